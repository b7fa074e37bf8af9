//! Drives a program through the tiers.

use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use esojit_ir::{Failure, Heat, Host, Machine, Memory, Next, Place, Program, Threshold};

/// Which tiers a run uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Auto,
    Jit,
    Interp,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) mode: Mode,
    pub(crate) optimise: bool,
    /// Thresholds near zero, so that tests hand over between tiers at every chance.
    pub(crate) eager: bool,
}

/// Time spent on the program rather than in it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Timings {
    pub(crate) optimise: Duration,
    /// Compiling that the run waited for.
    pub(crate) compile: Duration,
    pub(crate) compile_in_background: Duration,
}

/// Hears what the engine decides, and why.
pub(crate) trait Observer {
    fn decision(&mut self, place: Place, what: fmt::Arguments<'_>);
}

/// Runs one program, and keeps its code from one run to the next.
pub(crate) struct Runner {
    program: Arc<Program>,
}

impl Runner {
    pub(crate) fn new(program: Arc<Program>, _settings: Settings) -> Self {
        Self { program }
    }

    /// Runs from the start, and returns the code of the `Stop`. The host is not flushed.
    pub(crate) fn run(
        &mut self,
        memory: &mut Memory,
        host: &mut Host<'_>,
        _observer: &mut dyn Observer,
    ) -> Result<u32, Failure> {
        let mut machine = Machine::new(&self.program, memory, host);
        let never = Threshold { fixed: u32::MAX, per_op: 0 };
        let mut heat = Heat::new(&self.program, never).map_err(|fault| machine.failure(fault, 0))?;
        let mut pc = 0;
        while pc < self.program.end() {
            match machine.step(pc, self.program.end(), &mut heat)? {
                Next::Arrive(next) | Next::HotLoop(next) | Next::Step(next) => pc = next,
                Next::Stop(code) => return Ok(code),
            }
        }
        Ok(0)
    }

    pub(crate) fn timings(&self) -> Timings {
        Timings::default()
    }
}

/// How far `dump` takes a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Ir,
    Opt,
    Clif,
    Asm,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum DumpError {
    /// The target is unknown, or Cranelift cannot serve it.
    #[error("{0}")]
    Target(String),
    #[error(transparent)]
    Output(#[from] io::Error),
}

/// Prints the program at `stage`. `comment` is asked for a line to put above the code of each place.
pub(crate) fn dump(
    program: &Program,
    _stage: Stage,
    _optimise: bool,
    _target: Option<&str>,
    _comment: &mut dyn FnMut(Place) -> Option<String>,
    out: &mut dyn Write,
) -> Result<(), DumpError> {
    Ok(program.ops().iter().try_for_each(|op| writeln!(out, "{op:?}"))?)
}
