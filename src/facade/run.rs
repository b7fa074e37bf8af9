//! One run of a program: its host, its engine, and what came of it.

use std::hash::{BuildHasher, RandomState};
use std::io::{Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use esojit_ir::{Dialect, Failure, Fault, Host, HostSettings, Interrupt, Memory, Numbers, Place};

use super::log::{Logger, Step};
use super::program::Loaded;
use super::watch::watched;
use crate::source::Source;
use crate::{Diagnostic, Engine, Error, Log, Program, RunOptions, Severity, engine, lang, ringy};

/// How a run ended, and what it took.
#[derive(Debug)]
#[must_use = "the run may have failed"]
#[non_exhaustive]
pub struct Report {
    /// What [`Program::run`] would have returned.
    pub result: Result<(), Error>,
    /// The seed that repeats this run, if the program drew a random number.
    pub seed: Option<u64>,
    /// Where the time went.
    pub timings: Timings,
}

/// The wall-clock time of each phase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timings {
    /// In [`Program::parse`].
    pub parse: Duration,
    /// In esojit's optimiser.
    pub optimise: Duration,
    /// In Cranelift, while the program waited.
    pub compile: Duration,
    /// Compiling on a second thread, while the program ran.
    pub background: Duration,
    /// Running, with any waiting for input and output.
    pub run: Duration,
}

impl Timings {
    /// The time from source to end: every phase but [`background`](Self::background).
    pub fn total(&self) -> Duration {
        self.parse + self.optimise + self.compile + self.run
    }
}

pub(super) fn run(
    program: &Program,
    options: &RunOptions,
    input: &mut dyn Read,
    output: &mut dyn Write,
    log: Log,
) -> Report {
    let needs_own_flag = options.timeout.is_some() || log.is_live();
    let run = |interrupt: &Interrupt| {
        let seed = options.seed.unwrap_or_else(system_seed);
        let (unbuffered, longest_line) = (options.unbuffered, options.max_memory);
        let host =
            Host::new(input, output, HostSettings { seed, unbuffered, longest_line, interrupt: interrupt.clone() });
        let logger = Logger::new(log, program, interrupt);
        Run { program, options, host, logger, spent: engine::Timings::default() }.report(seed)
    };
    if !needs_own_flag {
        return run(options.interrupt.clone().unwrap_or_default().flag());
    }
    watched(options.timeout, options.interrupt.as_ref(), run).unwrap_or_else(|_| Report {
        result: Err(error((Fault::OutOfMemory, None), &program.source, options)),
        seed: None,
        timings: Timings::default(),
    })
}

/// The standard library keys its hashers from the system's entropy, which cannot fail here and is asked once a thread.
fn system_seed() -> u64 {
    RandomState::new().hash_one(0)
}

/// A fault, and where in the source it was met, if anywhere.
type Stop = (Fault, Option<Place>);

struct Run<'run, 'io, 'sink> {
    program: &'run Program,
    options: &'run RunOptions,
    host: Host<'io>,
    logger: Logger<'run, 'sink>,
    spent: engine::Timings,
}

impl Run<'_, '_, '_> {
    fn report(mut self, seed: u64) -> Report {
        let start = Instant::now();
        let ended = match &self.program.code {
            Loaded::Ir(code) => self.run_ir(code),
            Loaded::Ring(cells) => self.run_ring(cells),
        };
        let engine::Timings { optimise, compile, compile_in_background: background } = self.spent;
        let run = start.elapsed().saturating_sub(optimise + compile);
        let ended = match (ended, self.logger.fault) {
            (Ok(()) | Err((Fault::Interrupted, _)), Some(fault)) => Err((fault, None)),
            (ended, _) => ended,
        };
        Report {
            result: ended.map_err(|stop| error(stop, &self.program.source, self.options)),
            seed: self.host.has_drawn().then_some(seed),
            timings: Timings { parse: self.program.parse_time, optimise, compile, background, run },
        }
    }

    fn run_ir(&mut self, code: &Arc<esojit_ir::Program>) -> Result<(), Stop> {
        let stepwise = self.logger.log.trace.then(|| self.program.stepwise()).transpose();
        let stepwise = stepwise.map_err(|fault| (fault, None))?;
        let code = stepwise.as_ref().unwrap_or(code);
        let shows_positions = self.logger.log.trace || self.logger.log.memory;
        let mut memory = Memory::new(code.layout(), self.options.max_memory, shows_positions);
        let ended = if self.logger.log.trace {
            self.trace_ir(code, &mut memory)
        } else {
            let mut runner = engine::Runner::new(Arc::clone(code), self.settings());
            let ended = runner.run(&mut memory, &mut self.host, &mut self.logger);
            self.spent = runner.timings();
            ended
        };
        let ended = self.flushed(ended.map(drop).map_err(|Failure { fault, place }| (fault, Some(place))));
        if self.logger.log.memory {
            self.logger.memory(memory.position(), memory.written_cells(), code.dialect());
        }
        ended
    }

    fn trace_ir(&mut self, code: &esojit_ir::Program, memory: &mut Memory) -> Result<u32, Failure> {
        let Self { program, host, logger, .. } = self;
        esojit_ir::trace(code, memory, host, &mut |place, memory, decayed_into| {
            logger.step(Step {
                place: Some(place),
                command: &lang::command_at(&program.source, program.language, place),
                pointer: memory.position(),
                cell: code.dialect().describe(memory.current()),
                decayed_into,
            });
        })
    }

    fn run_ring(&mut self, cells: &[(char, Place)]) -> Result<(), Stop> {
        let mut ring = ringy::Ring::load(cells, self.options.max_memory).map_err(|fault| (fault, None))?;
        let ended = if self.logger.log.trace {
            ringy::trace(&mut ring, &mut self.host, &mut |place, command, ring| {
                let (pointer, cell) = (ring.position(), Numbers.describe(ring.current()));
                self.logger.step(Step { place, command, pointer, cell, decayed_into: None });
            })
        } else {
            let (ended, spent) = ringy::run(&mut ring, self.settings(), &mut self.host, &mut self.logger);
            self.spent = spent;
            ended
        };
        let ended = self.flushed(ended.map_err(|fault| (fault, ring.place())));
        if self.logger.log.memory {
            self.logger.memory(ring.position(), ring.written_cells(), &Numbers);
        }
        ended
    }

    /// Pending output was written before whatever ended the run, so a failure to deliver it comes first.
    fn flushed(&mut self, ended: Result<(), Stop>) -> Result<(), Stop> {
        self.host.flush().map_err(|fault| (fault, None)).and(ended)
    }

    fn settings(&self) -> engine::Settings {
        let mode = match self.options.engine {
            Engine::Auto => engine::Mode::Auto,
            Engine::Jit => engine::Mode::Jit,
            Engine::Interp => engine::Mode::Interp,
        };
        engine::Settings { mode, optimise: self.options.optimise, eager: self.options.eager }
    }
}

pub(super) fn error((fault, place): Stop, source: &Source, options: &RunOptions) -> Error {
    let located = |message: &str| match place {
        Some(place) => Diagnostic::new(Severity::Error, source, place, message),
        None => Diagnostic::about_file(source.name(), message),
    };
    match fault {
        Fault::Program(message) => Error::Runtime(located(&message)),
        Fault::MemoryLimit => {
            Error::MemoryLimit(located(&format!("the memory limit of {} was reached", size(options.max_memory))))
        }
        Fault::OutOfMemory => Error::MemoryLimit(located("the system has no more memory to give")),
        Fault::Interrupted if options.interrupt.as_ref().is_some_and(crate::Interrupt::is_raised) => Error::Interrupted,
        Fault::Interrupted => Error::Timeout,
        Fault::Input(cause) => Error::Input(cause),
        Fault::Output(cause) => Error::Output(cause),
    }
}

/// A size in the largest unit that divides it.
fn size(bytes: usize) -> String {
    let power = if bytes == 0 { 0 } else { (bytes.trailing_zeros() / 10).min(3) };
    format!("{} {}", bytes >> (10 * power), ["bytes", "KiB", "MiB", "GiB"][power as usize])
}
