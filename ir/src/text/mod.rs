//! The IR as text, in the notation of `docs/ir.md`. Only tests read it back.

mod parse;
mod print;

pub use parse::{ParseError, parse_listings};
pub use print::{Lines, header, print_insts, print_program, print_unit};
