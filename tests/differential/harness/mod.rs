//! Holds every engine against a reference interpreter. The tests and the fuzzer share it.

pub mod case;
pub mod check;
pub mod engines;
pub mod generate;
pub mod outcome;
mod panics;
pub mod reference;
mod shrink;
pub mod stopping;
