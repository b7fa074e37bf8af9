//! How a command fails: what it says on stderr, and its exit status.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use esojit::{Diagnostic, Error};

use super::streams::Stream;

const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
const BOLD: Style = Style::new().bold();
/// How long the last words of a stopped run wait for room on stderr.
const PATIENCE: Duration = Duration::from_millis(500);

/// The exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    RunTime = 1,
    Usage = 2,
    Limit = 3,
    /// The process dies of the signal, so this is seldom seen.
    Interrupted = 130,
}

/// A command's early end.
#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    /// Whole lines, with ANSI colours. It is empty if there is nothing to say.
    text: String,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self { status, text: format!("{ERROR}error{ERROR:#}{BOLD}: {message}{BOLD:#}\n") }
    }

    pub fn usage(message: impl Display) -> Self {
        Self::new(Status::Usage, message)
    }

    pub fn quiet(status: Status) -> Self {
        Self { status, text: String::new() }
    }

    pub fn with_help(mut self, help: impl Display) -> Self {
        self.text += &format!("  {BOLD}help{BOLD:#}: {help}\n");
        self
    }

    pub fn report(&self) -> Status {
        say(&self.text, self.status);
        self.status
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Source(diagnostics) => Self { status: Status::Usage, text: paragraphs(&diagnostics) },
            Error::Runtime(diagnostic) => Self { status: Status::RunTime, text: paragraphs(&[diagnostic]) },
            Error::MemoryLimit(diagnostic) => {
                Self { status: Status::Limit, text: paragraphs(&[diagnostic]) }.with_help("--max-memory sets the limit")
            }
            Error::Timeout => Self::new(Status::Limit, format_args!("{error} (--timeout)")),
            Error::Interrupted => Self::quiet(Status::Interrupted),
            Error::Output(cause) if cause.kind() == ErrorKind::BrokenPipe => Self::quiet(Status::Done),
            Error::Unsupported(_) => Self::usage(error),
            _ => Self::new(Status::RunTime, error),
        }
    }
}

/// Does `each` for every item, also after one has failed. The status is the gravest.
pub fn for_all<T>(
    items: impl IntoIterator<Item = T>,
    mut each: impl FnMut(T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut gravest = Status::Done;
    for item in items {
        match each(item) {
            Ok(()) => {}
            Err(failure) if matches!(failure.status, Status::Done | Status::Interrupted) => return Err(failure),
            Err(failure) => gravest = gravest.max(failure.report()),
        }
    }
    if gravest == Status::Done { Ok(()) } else { Err(Failure::quiet(gravest)) }
}

pub fn warn(warnings: &[Diagnostic]) {
    say(&paragraphs(warnings), Status::Done);
}

fn paragraphs(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| diagnostic.colored() + "\n").collect::<Vec<_>>().join("\n")
}

/// Writes to stderr, in colour where that is wanted. After a limit or a signal it does not wait
/// long: stderr may be the very pipe that the run was stuck on.
pub fn say(text: &str, status: Status) {
    if text.is_empty() {
        return;
    }
    let text = match AutoStream::choice(&io::stderr()) {
        ColorChoice::Never => anstream::adapter::strip_str(text).to_string(),
        _ => text.to_owned(),
    };
    let (mut stderr, mut unwritten, start) = (Stream::stderr(), text.as_bytes(), Instant::now());
    while !unwritten.is_empty() {
        match stderr.write(unwritten) {
            Ok(count @ 1..) => unwritten = &unwritten[count..],
            Err(error)
                if error.kind() == ErrorKind::Interrupted && (status < Status::Limit || start.elapsed() < PATIENCE) => {
            }
            // There is nowhere left to complain.
            _ => return,
        }
    }
}

/// A name from the command line, with its control characters spelt out.
pub fn printable(name: impl Display) -> String {
    let spelt = |character: char| {
        if character.is_control() { character.escape_unicode().collect() } else { character.to_string() }
    };
    name.to_string().chars().map(spelt).collect()
}
