//! One run of an entrant, in this process or in one of its own.

use std::io::{self, Write};
use std::time::Duration;

use esojit::{Engine, Error, Log, Program, Report, RunOptions};

use super::entrant::{Entrant, Kind, Printed, Sample};
use super::process::Launcher;
use crate::cli::failure::Failure;

/// A program with its input and options. Each kind of run gives `None` if it passed the timeout.
pub struct Contest<'a> {
    pub program: &'a Program,
    pub input: &'a [u8],
    pub options: &'a RunOptions,
    pub launcher: Launcher<'a>,
    pub whole_processes: bool,
}

impl Contest<'_> {
    /// A run whose output is kept. Our engines make it in this process, where their phases can be seen,
    /// and have until `patience` is over.
    pub fn rehearse(
        &self,
        entrant: &Entrant,
        patience: Option<Duration>,
        printed: &mut Printed,
    ) -> Result<Option<Sample>, Failure> {
        match entrant.kind {
            Kind::Ours { engine, optimise } => self.run_here(engine, optimise, patience, printed),
            Kind::Other(_) => self.launcher.run(entrant, Some(printed)),
        }
    }

    /// A run whose output is thrown away.
    pub fn time(&self, entrant: &Entrant) -> Result<Option<Sample>, Failure> {
        match entrant.kind {
            Kind::Ours { engine, optimise } if !self.whole_processes => {
                self.run_here(engine, optimise, self.options.timeout, io::sink())
            }
            _ => self.launcher.run(entrant, None),
        }
    }

    fn run_here(
        &self,
        engine: Engine,
        optimise: bool,
        timeout: Option<Duration>,
        output: impl Write,
    ) -> Result<Option<Sample>, Failure> {
        let mut options = self.options.clone();
        options.timeout = timeout;
        (options.engine, options.optimise) = (engine, optimise);
        let report = self.program.run_logged(&options, self.input, output, Log::new(&mut io::sink()));
        let Report { result, seed, timings, .. } = report;
        let seconds = (timings.total() - timings.parse).as_secs_f64();
        match result {
            Ok(()) | Err(Error::OutputLimit) => Ok(Some(Sample { seconds, timings: Some(timings), seed })),
            Err(Error::Timeout) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }
}
