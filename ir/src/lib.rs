//! The IR of `esojit`, with its optimiser, memories and interpreters.
//!
//! **This crate is internal.** Any release may change any of it; depend on `esojit` instead.
//! It knows no syntax and no Cranelift.
//!
//! The files at the top define the IR. Each folder uses only those and what comes before it here:
//! `verify`, `text`, `analysis`, `passes`, `runtime`.

mod access;
mod addressing;
mod analysis;
mod builder;
mod dialect;
mod layout;
pub mod limits;
mod listing;
mod mutation;
mod op;
mod passes;
mod plan;
mod program;
mod runtime;
mod term;
mod text;
mod unit;
mod verify;

pub use access::{Access, Behaviour};
pub use addressing::{Addressing, Binding, Displacement, Leg, Span};
pub use builder::{Builder, TooLarge};
pub use dialect::{Cell, Dialect, Kind, Numbers, Unsigned};
pub use layout::Layout;
pub use listing::Listing;
pub use mutation::Mutation;
pub use op::{Effect, Eof, Guard, Offset, Op, Pc, TEXT_BYTES};
pub use passes::{inline, optimise, optimise_observed, pass_names};
pub use plan::{Lesson, Plan};
pub use program::{Place, Program};
pub use runtime::*;
pub use term::{Operand, Operator, TEMPS, Term, Test, Var, Width};
pub use text::{Lines, ParseError, header, parse_listings, print_insts, print_program, print_unit};
pub use unit::{Inst, Unit};
