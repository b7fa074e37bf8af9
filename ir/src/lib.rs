//! The IR of `esojit`, with its optimiser, memories and interpreters.
//!
//! **This crate is internal.** Any release may change any of it; depend on `esojit` instead.
//! It knows no syntax and no Cranelift.

mod dialect;
mod fault;
mod host;
mod layout;
mod mutation;
mod op;
mod program;

pub use dialect::{Cell, Dialect, Numbers};
pub use fault::{Failure, Fault};
pub use host::{Host, HostSettings, Interrupt};
pub use layout::Layout;
pub use mutation::Mutation;
pub use op::{Area, Effect, Eof, Guard, Offset, Op, Operand, Operator, Pc, Term, Test};
pub use program::{Builder, LARGEST_UNIT, Place, Program, TooLarge};
