//! The IR of `esojit`, with its optimiser, memories and interpreters.
//!
//! **This crate is internal.** Any release may change any of it; depend on `esojit` instead.
//! It knows no syntax and no Cranelift.

mod access;
mod area;
mod bytecode;
mod dialect;
mod effect;
mod fault;
mod heat;
mod host;
mod interrupt;
mod layout;
mod machine;
mod memory;
mod mutation;
pub mod native;
mod op;
mod passes;
mod print;
mod program;
mod stepper;
mod unit;
mod verify;

pub use area::Area;
pub use bytecode::{Bytecode, Sampler};
pub use dialect::{Cell, Dialect, Numbers};
pub use fault::{Failure, Fault};
pub use heat::{Heat, Threshold};
pub use host::{Host, HostSettings};
pub use interrupt::Interrupt;
pub use layout::Layout;
pub use machine::{Machine, Next};
pub use memory::{Frame, Memory};
pub use mutation::Mutation;
pub use op::{Effect, Eof, Guard, Offset, Op, Operand, Operator, Pc, Term, Test};
pub use print::{Comments, print_program, print_unit};
pub use program::{Builder, LARGEST_UNIT, Place, Program, TooLarge};
pub use stepper::trace;
pub use unit::{Inst, Plan, Unit};
