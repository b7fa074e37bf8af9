//! The standard streams, unbuffered, and during a run never blocking for long.
//!
//! No portable call breaks into a read or a write, so one that may block is made by a worker thread. While it
//! waits, the stream reports [`Interrupted`](std::io::ErrorKind::Interrupted) now and then. The library looks
//! at the run's limits and tries again, so a timeout or a signal also ends a run that waits. A call that is known
//! not to block is made directly, so most short runs start no thread.

mod console;
mod input;
mod output;
mod worker;

pub use input::Input;
pub use output::Output;
