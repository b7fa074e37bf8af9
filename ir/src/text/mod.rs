//! The IR as text.

mod print;

pub use print::{Comments, print_program, print_unit};
