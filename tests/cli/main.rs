//! The `esojit` command, from outside.

mod bench;
mod harness;
mod limits;
mod readme;
mod run;
mod streams;
mod tools;
mod usage;
