//! The IR of `esojit`, with its optimiser, memories and interpreters.
//!
//! **This crate is internal.** Any release may change any of it; depend on `esojit` instead.
//! It knows no syntax and no Cranelift.
//!
//! The files at the top define the IR. Each folder uses only what comes before it here:
//! `analysis`, `passes`, `text`, `runtime`.

mod access;
mod analysis;
mod area;
mod dialect;
mod layout;
mod mutation;
mod op;
mod passes;
mod program;
mod runtime;
mod text;
mod unit;
mod verify;

pub use area::Area;
pub use dialect::{Cell, Dialect, Numbers};
pub use layout::Layout;
pub use mutation::Mutation;
pub use op::{Effect, Eof, Guard, Offset, Op, Operand, Operator, Pc, Term, Test};
pub use program::{Builder, MAX_UNIT_OPS, Place, Program, TooLarge};
pub use runtime::*;
pub use text::{Comments, print_program, print_unit};
pub use unit::{Inst, Plan, Unit};
