//! The public face of the library. All of it is promised, so it is small.

mod buffered;
mod convert;
mod dump;
mod error;
mod interrupt;
mod log;
mod options;
mod program;
mod run;

pub use error::Error;
pub use interrupt::Interrupt;
pub use log::Log;
pub use options::{CellBits, ConvertOptions, DumpOptions, Engine, Eof, Format, Loops, ParseOptions, RunOptions, Stage};
pub use program::Program;
pub use run::{Report, Timings};
