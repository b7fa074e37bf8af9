//! Who takes part in a comparison, and what a run of one gives.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use esojit::{Engine, Timings};

use crate::cli::failure::{Failure, printable};
use crate::cli::flags::{ENGINES, name_of};

/// How much of an output is compared byte for byte. Of the rest, only the length is.
const COMPARED_BYTES: usize = 256 << 20;

pub struct Entrant {
    pub name: String,
    pub kind: Kind,
}

pub enum Kind {
    Ours {
        engine: Engine,
        optimise: bool,
    },
    /// The words of a command.
    Other(Vec<String>),
}

impl Entrant {
    /// Our engines, then the commands of `--vs`.
    pub fn all(commands: &[String]) -> Result<Vec<Self>, Failure> {
        let ours = [(Engine::Interp, false), (Engine::Interp, true), (Engine::Jit, true), (Engine::Auto, true)];
        let ours = ours.map(|(engine, optimise)| {
            let name = name_of(engine, ENGINES).to_owned() + if optimise { "" } else { " -O0" };
            Ok(Self { name, kind: Kind::Ours { engine, optimise } })
        });
        ours.into_iter().chain(commands.iter().map(|command| Self::other(command))).collect()
    }

    fn other(command: &str) -> Result<Self, Failure> {
        match shlex::split(command) {
            Some(words) if !words.is_empty() => Ok(Self { name: command.to_owned(), kind: Kind::Other(words) }),
            Some(_) => Err(Failure::usage("the command of --vs is empty")),
            None => Err(Failure::usage(format!("the command `{}` has an unclosed quote", printable(command)))),
        }
    }
}

/// What an entrant printed.
#[derive(Default)]
pub struct Printed {
    start: Vec<u8>,
    /// Shared with the progress bar.
    pub written: Arc<AtomicU64>,
}

impl Printed {
    pub fn length(&self) -> u64 {
        self.written.load(Relaxed)
    }

    /// How this output and another differ, if they do.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let at = self.start.iter().zip(&other.start).take_while(|(one, other)| one == other).count();
        if at == self.start.len() && self.length() == other.length() {
            return None;
        }
        let rest = |printed: &Self| printed.start[at..printed.start.len().min(at + 16)].escape_ascii().to_string();
        let (lengths, rests) = ((self.length(), other.length()), (rest(self), rest(other)));
        Some(format!(
            "{} and {} bytes; after the first {at}, \"{}\" and \"{}\"",
            lengths.0, lengths.1, rests.0, rests.1
        ))
    }
}

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.start.extend_from_slice(&bytes[..bytes.len().min(COMPARED_BYTES - self.start.len())]);
        self.written.fetch_add(bytes.len() as u64, Relaxed);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One run that ended in time.
pub struct Sample {
    pub seconds: f64,
    /// Known only of a run inside this process, as is the seed.
    pub timings: Option<Timings>,
    pub seed: Option<u64>,
}
