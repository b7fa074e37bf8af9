//! The `esojit` command, from outside. These tests need a POSIX shell.

#![cfg(unix)]

mod bench;
mod converted;
mod debug;
mod harness;
mod limits;
mod profile;
mod readme;
mod released;
mod run;
mod signals;
mod sources;
mod streams;
mod tools;
mod usage;
