//! Who takes part in a comparison, and one run of each.

use std::io::{self, Write};

use esojit::{Engine, Error, Log, Program, Report, RunOptions, Timings};

use super::process::Launcher;
use crate::cli::args::{ENGINES, name_of};
use crate::cli::failure::{Failure, printable};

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
    length: u64,
}

impl Printed {
    /// How this output and another differ, if they do.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let at = self.start.iter().zip(&other.start).take_while(|(one, other)| one == other).count();
        if at == self.start.len() && self.length == other.length {
            return None;
        }
        let rest = |printed: &Self| printed.start[at..printed.start.len().min(at + 16)].escape_ascii().to_string();
        let (lengths, rests) = ((self.length, other.length), (rest(self), rest(other)));
        Some(format!(
            "{} and {} bytes; after the first {at}, \"{}\" and \"{}\"",
            lengths.0, lengths.1, rests.0, rests.1
        ))
    }
}

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.start.extend_from_slice(&bytes[..bytes.len().min(COMPARED_BYTES - self.start.len())]);
        self.length += bytes.len() as u64;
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

/// A program with its input and options. Each kind of run gives `None` if it passed the timeout.
pub struct Contest<'a> {
    pub program: &'a Program,
    pub input: &'a [u8],
    pub options: &'a RunOptions,
    pub launcher: Launcher<'a>,
    pub whole_processes: bool,
}

impl Contest<'_> {
    /// A run whose output is kept. Our engines make it in this process, where their phases can be seen.
    pub fn rehearse(&self, entrant: &Entrant) -> Result<Option<(Sample, Printed)>, Failure> {
        let mut printed = Printed::default();
        let sample = match entrant.kind {
            Kind::Ours { engine, optimise } => self.run_here(engine, optimise, &mut printed)?,
            Kind::Other(_) => self.launcher.run(entrant, Some(&mut printed))?,
        };
        Ok(sample.map(|sample| (sample, printed)))
    }

    /// A run whose output is thrown away.
    pub fn time(&self, entrant: &Entrant) -> Result<Option<Sample>, Failure> {
        match entrant.kind {
            Kind::Ours { engine, optimise } if !self.whole_processes => self.run_here(engine, optimise, io::sink()),
            _ => self.launcher.run(entrant, None),
        }
    }

    fn run_here(&self, engine: Engine, optimise: bool, output: impl Write) -> Result<Option<Sample>, Failure> {
        let mut options = self.options.clone();
        (options.engine, options.optimise) = (engine, optimise);
        let report = self.program.run_logged(&options, self.input, output, Log::new(&mut io::sink()));
        let Report { result, seed, timings, .. } = report;
        let seconds = (timings.total() - timings.parse).as_secs_f64();
        match result {
            Ok(()) => Ok(Some(Sample { seconds, timings: Some(timings), seed })),
            Err(Error::Timeout) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }
}
