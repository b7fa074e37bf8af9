//! Runs a case on the product, through the library's facade.

use std::fmt;
use std::time::Duration;

use esojit::{Diagnostic, Engine, Error, Log, Loops, ParseOptions, Program, RunOptions};

use super::case::{Case, Flags, Language};
use super::outcome::{End, Memory, Outcome, Place, Position};

/// One way to run a program. It displays as its flags.
#[derive(Clone, Copy)]
pub struct Setup {
    engine: Engine,
    pub optimise: bool,
    eager: bool,
    disabled_pass: Option<&'static str>,
}

/// The engine with the least to go wrong.
pub const PLAIN: Setup = Setup { engine: Engine::Interp, optimise: false, eager: false, disabled_pass: None };

pub const ENGINES: [Setup; 8] = [
    PLAIN,
    Setup { engine: Engine::Interp, optimise: true, eager: false, ..PLAIN },
    Setup { engine: Engine::Interp, optimise: true, eager: true, ..PLAIN },
    Setup { engine: Engine::Jit, optimise: false, eager: false, ..PLAIN },
    Setup { engine: Engine::Jit, optimise: true, eager: false, ..PLAIN },
    Setup { engine: Engine::Auto, optimise: false, eager: true, ..PLAIN },
    Setup { engine: Engine::Auto, optimise: true, eager: false, ..PLAIN },
    Setup { engine: Engine::Auto, optimise: true, eager: true, ..PLAIN },
];

impl Setup {
    /// Whole chunks as machine code, and loops in every tier.
    #[allow(dead_code, reason = "the fuzzer leaves no pass out")]
    pub fn without(pass: &'static str) -> [Self; 2] {
        let setup = |engine, eager| Self { engine, optimise: true, eager, disabled_pass: Some(pass) };
        [setup(Engine::Jit, false), setup(Engine::Auto, true)]
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let engine = format!("{:?}", self.engine).to_lowercase();
        let (level, eager) = (if self.optimise { "" } else { " -O0" }, if self.eager { " --eager" } else { "" });
        write!(out, "--engine {engine}{level}{eager}")?;
        self.disabled_pass.map_or(Ok(()), |pass| write!(out, " --disable-pass {pass}"))
    }
}

pub fn parse(source: &[u8], language: Language, flags: Flags) -> Result<Program, Error> {
    let mut options = ParseOptions::default();
    options.eof = flags.eof;
    options.tape_size = flags.tape_size;
    options.cell_bits = flags.cell_bits;
    options.delay = false;
    options.entropy = !flags.no_entropy;
    options.loops = if flags.nearest_loops { Loops::Nearest } else { Loops::Nested };
    options.keep_newlines = flags.keep_newlines;
    Program::parse("case", source, language, &options)
}

/// The memory is left out of the outcome of a run that was cut short.
pub fn run(program: &Program, case: &Case, setup: Setup, timeout: Duration) -> Outcome {
    let mut options = RunOptions::default();
    (options.engine, options.optimise, options.eager) = (setup.engine, setup.optimise, setup.eager);
    options.disabled_passes.extend(setup.disabled_pass.map(String::from));
    options.seed = Some(case.flags.seed);
    options.timeout = Some(timeout);
    options.max_memory = case.flags.max_memory.unwrap_or(options.max_memory);

    let (mut output, mut dump) = (Capped::default(), Capped::default());
    let mut log = Log::new(&mut dump);
    log.memory = true;
    let end = match program.run_logged(&options, &case.input[..], &mut output, log).result {
        Ok(()) => End::Done,
        Err(Error::Runtime(diagnostic)) => End::Error(place(&diagnostic)),
        Err(Error::MemoryLimit(diagnostic)) => End::OutOfMemory(place(&diagnostic)),
        Err(Error::Timeout | Error::Output(_)) => End::Unfinished,
        Err(other) => panic!("no run ends with {other:?}"),
    };
    let dump = String::from_utf8(dump.0).expect("a memory dump is text");
    // A ring that does not fit is never loaded, a position in very many dimensions is shown only in part,
    // and the timeout may come during the dump.
    let is_whole = !dump.is_empty() && !dump.contains("…)") && !dump.ends_with("cells are left out\n");
    let memory = (end.is_final() && is_whole).then(|| memory(&dump));
    Outcome { output: output.0, end, memory }
}

fn place(diagnostic: &Diagnostic) -> Place {
    Place { line: diagnostic.line(), column: diagnostic.column() }
}

/// Reads `pointer: POSITION`, perhaps one other value, and then lines of `cell POSITION: VALUE`.
fn memory(dump: &str) -> Memory {
    let mut lines = dump.lines().map(|line| line.split_once(": ").expect("each line of a dump has a colon")).peekable();
    let pointer = position(lines.next().expect("a dump starts with the pointer").1);
    let aside = lines.next_if(|(name, _)| !name.starts_with("cell ")).map(|(_, value)| value);
    Memory::new(pointer, lines.map(|(cell, value)| (position(cell), value))).with_aside(aside)
}

fn position(text: &str) -> Position {
    text.split([' ', '(', ',', ')']).filter_map(|word| word.parse().ok()).collect()
}

/// A buffer that an endless program cannot fill the machine with.
#[derive(Default)]
struct Capped(Vec<u8>);

impl std::io::Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if self.0.len() > 16 << 20 { Ok(0) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
