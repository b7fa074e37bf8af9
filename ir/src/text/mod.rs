//! The IR as text.

mod print;

pub use print::{Lines, print_insts, print_program, print_unit};
