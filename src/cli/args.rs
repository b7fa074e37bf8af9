//! The commands and their flags. The doc comments here are the text of `--help`.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use clap_complete::Shell;
use esojit::{Engine, Eof, Format, Language, Loops, ParseOptions, RunOptions, Stage};

use super::{examples, units};

/// The values of a flag, with their names.
type Choices<T> = &'static [(&'static str, T)];

pub const ENGINES: Choices<Engine> = &[("auto", Engine::Auto), ("jit", Engine::Jit), ("interp", Engine::Interp)];
const EOFS: Choices<Eof> = &[("zero", Eof::Zero), ("minus-one", Eof::MinusOne), ("unchanged", Eof::Unchanged)];
const LOOPS: Choices<Loops> = &[("nested", Loops::Nested), ("nearest", Loops::Nearest)];
const STAGES: Choices<Stage> = &[("ir", Stage::Ir), ("opt", Stage::Opt), ("clif", Stage::Clif), ("asm", Stage::Asm)];
const FORMATS: Choices<Format> = &[
    ("rowlang", Format::RowLang),
    ("brainfuck", Format::Brainfuck),
    ("c", Format::C),
    ("tengwar", Format::Tengwar),
    ("names", Format::Names),
    ("svg", Format::Svg),
];

fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(move |given| {
        choices.iter().find(|&&(name, _)| name == given).map(|&(_, value)| value).ok_or("no such value")
    })
}

fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::ALL.iter().map(|language| language.name()))
        .try_map(|given| Language::from_name(&given).ok_or("no such language"))
}

pub fn name_of<T: PartialEq>(value: T, choices: Choices<T>) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |&(name, _)| name)
}

/// A native JIT compiler for RowLang, RingCode, IDTM, RinGy, Linguarcana and Brainfuck
#[derive(Parser)]
#[command(name = "esojit", version, args_override_self = true, after_help = examples::ALL)]
#[command(override_usage = "esojit <FILE> [OPTIONS]\n       esojit <COMMAND> ...")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program (the default command)
    #[command(after_help = examples::RUN)]
    Run(Run),
    /// Time the engines, and other implementations, on each program
    #[command(after_help = examples::BENCH)]
    Bench(Bench),
    /// Print a program's IR or machine code
    #[command(after_help = examples::DUMP)]
    Dump(Dump),
    /// Report errors and warnings, and run nothing
    #[command(after_help = examples::CHECK)]
    Check(Check),
    /// Translate a program to another language or notation, or draw it
    #[command(after_help = examples::CONVERT)]
    Convert(Convert),
    /// Print a shell's completion script
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub source: OneSource,
    /// auto: start at once, and compile what gets hot [default]
    /// jit: compile everything first
    /// interp: make no machine code
    #[arg(long, default_value = "auto", value_parser = one_of(ENGINES))]
    #[arg(verbatim_doc_comment, hide_default_value = true, hide_possible_values = true)]
    pub engine: Engine,
    #[command(flatten)]
    pub level: Level,
    #[command(flatten)]
    pub bounds: Bounds,
    /// Print the time of each phase, and the seed if one was used
    #[arg(long, help_heading = "Reports, on stderr")]
    pub time: bool,
    /// Print each decision of the JIT, with its place and reason
    #[arg(long, help_heading = "Reports, on stderr")]
    pub log_jit: bool,
    /// Print each instruction run, with the pointer and the cell
    #[arg(long, help_heading = "Reports, on stderr")]
    pub trace: bool,
    /// Print the memory at the end
    #[arg(long, help_heading = "Reports, on stderr")]
    pub dump_memory: bool,
    /// For esojit's own tests, and not promised: hand over between tiers at every chance
    #[arg(long, hide = true)]
    pub eager: bool,
    #[command(flatten)]
    pub meaning: Meaning,
}

#[derive(Args)]
pub struct Bench {
    #[command(flatten)]
    pub sources: Sources,
    /// The input of every run [default: none]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub input: Option<PathBuf>,
    /// Add an implementation, with {} for the file; repeatable
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString)]
    pub vs: Vec<String>,
    /// Time each entrant N times [default: 3 to 200]
    #[arg(long, value_name = "N")]
    pub runs: Option<NonZero<usize>>,
    /// Print the table as Markdown
    #[arg(long, conflicts_with = "json")]
    pub markdown: bool,
    /// Print every timing as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub bounds: Bounds,
    #[command(flatten)]
    pub meaning: Meaning,
}

#[derive(Args)]
pub struct Dump {
    #[command(flatten)]
    pub source: OneSource,
    /// ir: esojit's IR, as the front end made it
    /// opt: the same, optimised [default]
    /// clif: Cranelift's IR
    /// asm: machine code, as assembly
    #[arg(long, default_value = "opt", value_parser = one_of(STAGES))]
    #[arg(verbatim_doc_comment, hide_default_value = true, hide_possible_values = true)]
    pub stage: Stage,
    /// An x86-64, aarch64 or riscv64 machine [default: this one]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    #[command(flatten)]
    pub level: Level,
    #[command(flatten)]
    pub meaning: Meaning,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub sources: Sources,
    #[command(flatten)]
    pub meaning: Meaning,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub source: OneSource,
    /// rowlang, brainfuck or c: from RowLang or Brainfuck
    /// tengwar, names or svg: from RingCode or IDTM
    #[arg(long, value_name = "FORMAT", value_parser = one_of(FORMATS))]
    #[arg(verbatim_doc_comment, hide_possible_values = true)]
    pub to: Format,
    /// Write to this file [default: stdout]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub level: Level,
    #[command(flatten)]
    pub meaning: Meaning,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct OneSource {
    /// The program: .row, .b, .bf, .ringcode, .idtm, .ry or .larc
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The program's text, in place of a file; needs --lang
    #[arg(short = 'e', allow_hyphen_values = true)]
    pub code: Option<OsString>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Sources {
    /// The programs: .row, .b, .bf, .ringcode, .idtm, .ry or .larc
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// A program's text, in place of a file; needs --lang
    #[arg(short = 'e', allow_hyphen_values = true)]
    pub code: Option<OsString>,
}

#[derive(Args)]
pub struct Level {
    /// -O0 skips esojit's optimiser
    #[arg(short = 'O', value_name = "LEVEL", default_value = "1", value_parser = one_of(&[("0", false), ("1", true)]))]
    #[arg(action = clap::ArgAction::Set, hide_possible_values = true)]
    pub optimise: bool,
}

/// What a run starts from, and how far it may go.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct Bounds {
    /// Seed IDTM and Linguarcana [default: at random]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Stop a run after this long; fractions are allowed
    #[arg(long, value_name = "SECONDS", value_parser = units::parse_seconds)]
    pub timeout: Option<Duration>,
    /// Bound the memory for the program's cells
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = units::parse_size)]
    pub max_memory: usize,
}

impl Bounds {
    pub fn options(&self) -> RunOptions {
        let mut options = RunOptions::default();
        (options.seed, options.timeout, options.max_memory) = (self.seed, self.timeout, self.max_memory);
        options
    }
}

/// What a source means.
#[derive(Args)]
#[command(about = None, long_about = None, next_help_heading = "Languages")]
pub struct Meaning {
    /// rowlang, brainfuck, ringcode, idtm, ringy or linguarcana
    /// [default: by the file's extension]
    #[arg(long, verbatim_doc_comment, hide_possible_values = true, ignore_case = true, value_parser = language())]
    pub lang: Option<Language>,
    /// RowLang, Brainfuck: the cell after a read at the end of input:
    /// zero, minus-one [RowLang's] or unchanged [Brainfuck's]
    #[arg(long, verbatim_doc_comment, hide_possible_values = true, value_parser = one_of(EOFS))]
    eof: Option<Eof>,
    /// RowLang, Brainfuck: allow only the cells 0 to N-1
    #[arg(long, value_name = "N")]
    tape_size: Option<NonZero<u64>>,
    /// RowLang: drop the pauses of the stroke rate
    #[arg(long)]
    no_delay: bool,
    /// IDTM: keep instructions from decaying
    #[arg(long)]
    no_entropy: bool,
    /// IDTM: how loop marks pair, nested or nearest
    #[arg(long, hide_possible_values = true, default_value = "nested", value_parser = one_of(LOOPS))]
    loops: Loops,
    /// RinGy: keep line breaks as cells
    #[arg(long)]
    keep_newlines: bool,
}

impl Meaning {
    pub fn options(&self) -> ParseOptions {
        let mut options = ParseOptions::default();
        (options.eof, options.tape_size) = (self.eof, self.tape_size.map(NonZero::get));
        (options.delay, options.entropy) = (!self.no_delay, !self.no_entropy);
        (options.loops, options.keep_newlines) = (self.loops, self.keep_newlines);
        options
    }

    /// The flags that say the same to another esojit, but for the language.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        [
            self.eof.map(|eof| format!("--eof={}", name_of(eof, EOFS))),
            self.tape_size.map(|size| format!("--tape-size={size}")),
            self.no_delay.then(|| "--no-delay".into()),
            self.no_entropy.then(|| "--no-entropy".into()),
            Some(format!("--loops={}", name_of(self.loops, LOOPS))),
            self.keep_newlines.then(|| "--keep-newlines".into()),
        ]
        .into_iter()
        .flatten()
    }
}
