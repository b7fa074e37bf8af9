//! The public face of the library. All of it is promised, so it is small.

mod convert;
mod dump;
mod error;
mod log;
mod options;
mod program;
mod run;
mod watch;

pub use error::Error;
pub use log::Log;
pub use options::{ConvertOptions, DumpOptions, Engine, Eof, Format, Loops, ParseOptions, RunOptions, Stage};
pub use program::Program;
pub use run::{Report, Timings};
pub use watch::Interrupt;
