//! One run of a program: its host, its engine, and what came of it.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use esojit_ir::{Dialect, Failure, Fault, Host, HostSettings, Interrupt, Memory, Numbers, Place, Traced};

use super::error::{Error, Stop, located};
use super::log::{Log, Logger, Step, aside};
use super::options::{Engine, RunOptions};
use super::program::{Loaded, Program};
use crate::{Diagnostic, Profile, engine, lang, profile, ringy};

/// How a run ended, and what it took.
#[derive(Debug)]
#[must_use = "the run may have failed"]
#[non_exhaustive]
pub struct Report {
    /// What [`Program::run`] would have returned.
    pub result: Result<(), Error>,
    /// After [`Error::Timeout`] or [`Error::Interrupted`]: that error at the place which the run had reached,
    /// unless the program had ended and only its output was waiting.
    pub stopped_at: Option<Diagnostic>,
    /// The seed that repeats this run, if the program drew a random number.
    pub seed: Option<u64>,
    /// Where the time went.
    pub timings: Timings,
    /// The same by loop, if [`RunOptions::profile`] asked.
    pub profile: Option<Profile>,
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

impl Program {
    /// Runs the program to its end.
    ///
    /// Both streams are buffered here, so `input` may be read further than the program asks. Output is
    /// written and flushed before each read of `input`, before a pause, and at the end, whatever the end is,
    /// and in any case within about 0.2 s.
    ///
    /// A call of `input` or `output` that blocks cannot be broken into. To keep a timeout or an interrupt
    /// in force, have it give up now and then with [`io::ErrorKind::Interrupted`]: the limits are
    /// looked at, and the call is made again.
    ///
    /// # Errors
    ///
    /// [`Error::Runtime`], [`Error::Timeout`], [`Error::MemoryLimit`], [`Error::OutputLimit`],
    /// [`Error::Interrupted`], [`Error::Input`] or [`Error::Output`].
    ///
    /// # Panics
    ///
    /// Only if `input` or `output` does. The panic reaches the caller, and all that the run held is freed.
    pub fn run(&self, options: &RunOptions, input: impl Read, output: impl Write) -> Result<(), Error> {
        self.run_logged(options, input, output, Log::new(&mut io::sink())).result
    }

    /// Like [`run`](Self::run), but writes a log, and reports the timings and the seed.
    ///
    /// ```
    /// use std::io;
    /// use esojit::{Language, Log, ParseOptions, Program, RunOptions};
    ///
    /// let program = Program::parse("two.row", "S5 P S7", Language::RowLang, &ParseOptions::default())?;
    /// let mut text = Vec::new();
    /// let mut log = Log::new(&mut text);
    /// log.memory = true;
    ///
    /// let report = program.run_logged(&RunOptions::default(), io::empty(), io::sink(), log);
    /// println!("it took {:?}", report.timings.total());
    /// report.result?;
    /// assert_eq!(text, b"pointer: 1\ncell 0: 5\ncell 1: 7\n");
    /// # Ok::<(), esojit::Error>(())
    /// ```
    pub fn run_logged(
        &self,
        options: &RunOptions,
        mut input: impl Read,
        mut output: impl Write,
        log: Log<'_>,
    ) -> Report {
        run(self, options, &mut input, &mut output, log)
    }
}

fn run(program: &Program, options: &RunOptions, input: &mut dyn Read, output: &mut dyn Write, log: Log) -> Report {
    let &RunOptions { unbuffered, read_past_end, max_memory: longest_line, max_output, .. } = options;
    let interrupt = Interrupt::new(options.timeout, options.interrupt.as_ref().map(|request| Arc::clone(&request.0)));
    let seed = options.seed.unwrap_or_else(system_seed);
    let settings =
        HostSettings { seed, unbuffered, read_past_end, longest_line, max_output, interrupt: interrupt.clone() };
    let (host, logger) = (Host::new(input, output, settings), Logger::new(log, program, &interrupt));
    Run { program, options, host, logger, spent: engine::Timings::default() }.report(seed)
}

/// The standard library keys its hashers from the system's entropy, which cannot fail here and is asked once a thread.
fn system_seed() -> u64 {
    RandomState::new().hash_one(0)
}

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
        let (ended, profile) = if self.options.profile { self.run_profiled() } else { (self.run(), None) };
        let engine::Timings { optimise, compile, compile_in_background: background } = self.spent;
        let run = start.elapsed().saturating_sub(optimise + compile);
        let ended = match (ended, self.logger.fault) {
            (Ok(()), Some(fault)) => Err((fault, None)),
            (Err((Fault::Interrupted, place)), Some(fault)) => Err((fault, place)),
            (ended, _) => ended,
        };
        let source = &self.program.source;
        let reached = if let Err((Fault::Interrupted, place)) = ended { place } else { None };
        let result = ended.map_err(|stop| Error::of_run(stop, source, self.options));
        Report {
            stopped_at: result
                .as_ref()
                .err()
                .zip(reached)
                .map(|(error, _)| located(source, reached, &error.to_string())),
            result,
            seed: self.host.has_drawn().then_some(seed),
            timings: Timings { parse: self.program.parse_time, optimise, compile, background, run },
            profile,
        }
    }

    fn run(&mut self) -> Result<(), Stop> {
        match &self.program.code {
            Loaded::Ir(code) => self.run_ir(code),
            Loaded::Ring(cells) => self.run_ring(cells),
        }
    }

    fn run_profiled(&mut self) -> (Result<(), Stop>, Option<Profile>) {
        self.logger.history = Some(profile::History::new());
        let (ended, samples) = profile::sample(self.host.interrupt().clone().probe(), || self.run());
        let code = if let Loaded::Ir(code) = &self.program.code { Some(&**code) } else { None };
        (ended, self.logger.history.take().map(|history| Profile::new(samples, history, &self.program.source, code)))
    }

    fn run_ir(&mut self, code: &Arc<esojit_ir::Program>) -> Result<(), Stop> {
        let stepwise = self.logger.log.trace.then(|| self.program.stepwise()).transpose();
        let stepwise = stepwise.map_err(|fault| (fault, None))?;
        let code = stepwise.as_ref().unwrap_or(code);
        let shows_positions = self.logger.log.trace || self.logger.log.memory;
        let mut memory = Memory::new(code.layout(), self.options.max_memory, shows_positions);
        let (ended, register) = if self.logger.log.trace {
            self.trace_ir(code, &mut memory)
        } else {
            let mut runner = engine::Runner::new(Arc::clone(code), self.settings());
            let ended = runner.run(&mut memory, &mut [], &mut self.host, &mut self.logger);
            self.spent = runner.timings();
            (ended, runner.register)
        };
        let ended = self.flushed(ended.map(drop).map_err(|Failure { fault, place, .. }| (fault, Some(place))));
        if self.logger.log.memory {
            self.logger.memory(
                memory.position(),
                aside(code, &memory, register),
                memory.written_cells(),
                code.dialect(),
            );
        }
        ended
    }

    /// Also gives the register as the last command left it.
    fn trace_ir(&mut self, code: &esojit_ir::Program, memory: &mut Memory) -> (Result<u32, Failure>, u64) {
        let Self { program: Program { source, language, .. }, host, logger, .. } = self;
        let mut last_register = 0;
        let ended = esojit_ir::trace(code, memory, host, &mut |Traced { place, memory, register, decay }| {
            last_register = register;
            let (ran_as, decayed_into) = decay.unzip();
            logger.step(Step {
                place: Some(place),
                command: &match ran_as {
                    Some(mutation) => lang::decayed_command_at(source, place, mutation),
                    None => lang::command_at(source, *language, place),
                },
                pointer: memory.position(),
                aside: aside(code, memory, register),
                cell: code.dialect().describe(memory.current()),
                decayed_into,
            });
        });
        (ended, last_register)
    }

    fn run_ring(&mut self, cells: &[(char, Place)]) -> Result<(), Stop> {
        let mut ring = ringy::Ring::load(cells, self.options.max_memory).map_err(|fault| (fault, None))?;
        let ended = if self.logger.log.trace {
            ringy::trace(&mut ring, &mut self.host, &mut |place, command, ring| {
                let (pointer, cell) = (ring.position(), Numbers.describe(ring.current()));
                self.logger.step(Step { place, command, pointer, aside: None, cell, decayed_into: None });
            })
        } else {
            let (ended, spent) = ringy::run(&mut ring, self.settings(), &mut self.host, &mut self.logger);
            self.spent = spent;
            ended
        };
        let locate = |place| self.program.source.locate(place);
        let ended = self.flushed(ended.map_err(|fault| ringy::explain(&ring, fault, locate)));
        if self.logger.log.memory {
            self.logger.memory(ring.position(), None, ring.written_cells(), &Numbers);
        }
        ended
    }

    /// Pending output was written before whatever ended the run, so a failure to deliver it comes first.
    fn flushed(&mut self, ended: Result<(), Stop>) -> Result<(), Stop> {
        let place = ended.as_ref().err().and_then(|&(_, place)| place);
        self.host.flush().map_err(|fault| (fault, place)).and(ended)
    }

    fn settings(&self) -> engine::Settings {
        let mode = match self.options.engine {
            Engine::Auto => engine::Mode::Auto,
            Engine::Jit => engine::Mode::Jit,
            Engine::Interp => engine::Mode::Interp,
        };
        engine::Settings {
            mode,
            optimise: self.options.optimise,
            disabled_passes: self.options.disabled_passes.clone(),
            eager: self.options.eager,
        }
    }
}
