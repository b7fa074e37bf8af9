//! How a command fails: what it says on stderr, and its exit status.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use esojit::{Diagnostic, Error};

use super::streams::Output;

const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const BOLD: Style = Style::new().bold();
/// How long the last words of a stopped run wait for room on stderr.
const PATIENCE: Duration = Duration::from_millis(60);

/// Since when the process has been in a [`hurry`].
static HURRIED: OnceLock<Instant> = OnceLock::new();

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

    /// A limit that was reached at a place, and the flag that sets it.
    pub fn limit(place: Diagnostic, flag: &str) -> Self {
        Self { status: Status::Limit, text: paragraphs(&[place]) }.with_help(format_args!("{flag} sets the limit"))
    }

    pub fn quiet(status: Status) -> Self {
        Self { status, text: String::new() }
    }

    pub fn with_help(mut self, help: impl Display) -> Self {
        self.text += &format!("  {BOLD}help{BOLD:#}: {help}\n");
        self
    }

    pub fn report(&self) -> Status {
        say(&self.text);
        self.status
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Source(diagnostics) => Self { status: Status::Usage, text: paragraphs(&diagnostics) },
            Error::Runtime(diagnostic) => Self { status: Status::RunTime, text: paragraphs(&[diagnostic]) },
            Error::MemoryLimit(diagnostic) => Self::limit(diagnostic, "--max-memory"),
            Error::OutputLimit => Self::new(Status::Limit, format_args!("{error} (--max-output)")),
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
    say(&paragraphs(warnings));
}

/// A warning that has no place in a source.
pub fn caution(message: impl Display) {
    say(&format!("{WARNING}warning{WARNING:#}{BOLD}: {message}{BOLD:#}\n"));
}

fn paragraphs(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| diagnostic.colored() + "\n").collect::<Vec<_>>().join("\n")
}

/// From now on, messages do not wait long for stderr: it may be the very stream that a stopped run was stuck on.
pub fn hurry() {
    HURRIED.get_or_init(Instant::now);
}

/// Writes to stderr, in colour where that is wanted.
pub fn say(text: &str) {
    if text.is_empty() {
        return;
    }
    // Making the stream also turns on a Windows console's escape codes.
    let text = match AutoStream::auto(io::stderr()).current_choice() {
        ColorChoice::AlwaysAnsi => text.to_owned(),
        _ => anstream::adapter::strip_str(text).to_string(),
    };
    // If this fails, there is nowhere left to complain.
    let _ = match HURRIED.get() {
        None => Output::stderr().write_all(text.as_bytes()),
        Some(&since) => say_by(since + PATIENCE, text.as_bytes()),
    };
}

fn say_by(deadline: Instant, mut unwritten: &[u8]) -> io::Result<()> {
    let mut stderr = Output::stderr().interruptible();
    loop {
        let outcome = if unwritten.is_empty() { stderr.flush().map(|()| 0) } else { stderr.write(unwritten) };
        match outcome {
            Ok(0) => return Ok(()),
            Ok(count) => unwritten = &unwritten[count..],
            Err(error) if error.kind() == ErrorKind::Interrupted && Instant::now() < deadline => {}
            Err(error) => return Err(error),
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
