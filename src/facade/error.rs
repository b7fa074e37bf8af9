//! The one error type of the library.

use std::io;

use crate::Diagnostic;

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
    /// The run reached [`RunOptions::timeout`](crate::RunOptions::timeout).
    #[error("the time limit was reached")]
    Timeout,
    /// The run reached [`RunOptions::max_memory`](crate::RunOptions::max_memory), or the system had no more to give.
    #[error("{0}")]
    MemoryLimit(Diagnostic),
    /// The run's [`Interrupt`](crate::Interrupt) was raised.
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
}

fn paragraphs(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n")
}
