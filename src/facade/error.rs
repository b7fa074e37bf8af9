//! The one error type of the library.

use std::io;

use esojit_ir::{Fault, Place};

use super::interrupt::Interrupt;
use super::options::RunOptions;
use crate::source::Source;
use crate::{Diagnostic, Severity};

/// Why a program could not be parsed, run, dumped or converted.
///
/// The wording of its `Display` may change between releases.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The source is invalid or past a limit. This holds at least one error, and any warnings.
    #[error("{}", paragraphs(.0))]
    Source(Vec<Diagnostic>),
    /// The program did something that its language forbids.
    #[error("{0}")]
    Runtime(Diagnostic),
    /// The run reached [`RunOptions::timeout`]. [`Report::stopped_at`](crate::Report::stopped_at) says where.
    #[error("the time limit was reached")]
    Timeout,
    /// The run reached [`RunOptions::max_memory`], or the system had no more to give.
    #[error("{0}")]
    MemoryLimit(Diagnostic),
    /// The run's [`Interrupt`] was raised.
    #[error("the run was interrupted")]
    Interrupted,
    /// Reading the input failed.
    #[error("cannot read the input: {0}")]
    Input(io::Error),
    /// Writing the output or the log failed.
    #[error("cannot write the output: {0}")]
    Output(io::Error),
    /// The request cannot be served: an unknown target, or a format that the language has no form in.
    #[error("{0}")]
    Unsupported(String),
    /// The program tried to write more than [`RunOptions::max_output`]. That much has been delivered.
    #[error("the output limit was reached")]
    OutputLimit,
}

/// A fault, and where in the source it was met, if anywhere.
pub(super) type Stop = (Fault, Option<Place>);

impl Error {
    pub(crate) fn of_run((fault, place): Stop, source: &Source, options: &RunOptions) -> Self {
        let located = |message: &str| located(source, place, message);
        match fault {
            Fault::Program(message) => Self::Runtime(located(&message)),
            Fault::MemoryLimit => {
                Self::MemoryLimit(located(&format!("the memory limit of {} was reached", size(options.max_memory))))
            }
            Fault::OutOfMemory => Self::MemoryLimit(located("the system has no more memory to give")),
            Fault::OutputLimit => Self::OutputLimit,
            Fault::Interrupted if options.interrupt.as_ref().is_some_and(Interrupt::is_raised) => Self::Interrupted,
            Fault::Interrupted => Self::Timeout,
            Fault::Input(cause) => Self::Input(cause),
            Fault::Output(cause) => Self::Output(cause),
        }
    }
}

pub(super) fn located(source: &Source, place: Option<Place>, message: &str) -> Diagnostic {
    match place {
        Some(place) => Diagnostic::new(Severity::Error, source, place, message),
        None => Diagnostic::about_file(source.name(), message),
    }
}

/// A size in the largest unit that divides it.
fn size(bytes: usize) -> String {
    let power = if bytes == 0 { 0 } else { (bytes.trailing_zeros() / 10).min(3) };
    format!("{} {}", bytes >> (10 * power), ["bytes", "KiB", "MiB", "GiB"][power as usize])
}

fn paragraphs(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n")
}
