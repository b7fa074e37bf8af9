//! The flags that several commands share. The doc comments here are the text of `--help`.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use esojit::{CellBits, Engine, Eof, Language, Loops, ParseOptions, RunOptions};

use super::units;

/// The examples at the end of a `--help`.
macro_rules! examples {
    ($($line:literal),* $(,)?) => {
        concat!("\x1b[1m\x1b[4mExamples:\x1b[0m", $("\n  ", $line),*)
    };
}
pub(super) use examples;

/// The values of a flag, with their names.
pub type Choices<T> = &'static [(&'static str, T)];

pub const ENGINES: Choices<Engine> = &[("auto", Engine::Auto), ("jit", Engine::Jit), ("interp", Engine::Interp)];
const EOFS: Choices<Eof> = &[("zero", Eof::Zero), ("minus-one", Eof::MinusOne), ("unchanged", Eof::Unchanged)];
const LOOPS: Choices<Loops> = &[("nested", Loops::Nested), ("nearest", Loops::Nearest)];
const CELL_BITS: Choices<CellBits> =
    &[("8", CellBits::Eight), ("16", CellBits::Sixteen), ("32", CellBits::ThirtyTwo), ("64", CellBits::SixtyFour)];

pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(move |given| {
        choices.iter().find(|&&(name, _)| name == given).map(|&(_, value)| value).ok_or("no such value")
    })
}

fn language() -> impl TypedValueParser<Value = Language> {
    let spellings = |language: &Language| PossibleValue::new(language.name()).aliases(language.extensions());
    PossibleValuesParser::new(Language::ALL.iter().map(spellings))
        .try_map(|given| language_called(&given).ok_or("no such language"))
}

/// The language with this name or extension.
pub fn language_called(word: &str) -> Option<Language> {
    Language::from_name(word).or_else(|| {
        let has_extension = |language: &Language| language.extensions().iter().any(|it| it.eq_ignore_ascii_case(word));
        Language::ALL.iter().copied().find(has_extension)
    })
}

pub fn name_of<T: PartialEq>(value: T, choices: Choices<T>) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |&(name, _)| name)
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct OneSource {
    /// The program: .row, .b, .bf, .ringcode, .idtm, .ry or .larc; - is stdin
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The program's text, in place of a file; needs --lang
    #[arg(short = 'e', allow_hyphen_values = true)]
    pub code: Option<OsString>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Sources {
    /// The programs: .row, .b, .bf, .ringcode, .idtm, .ry or .larc; - is stdin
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

#[derive(Args)]
pub struct Passes {
    /// For esojit's own measurements, and not promised: leave a pass out of the optimiser; repeatable
    #[arg(long = "disable-pass", value_name = "NAME", hide = true)]
    #[arg(value_parser = PossibleValuesParser::new(RunOptions::pass_names()))]
    pub disabled: Vec<String>,
}

// What a run starts from, and how far it may go.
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
    /// Stop a run that would write more than this
    #[arg(long, value_name = "SIZE", value_parser = units::parse_size_or_zero)]
    pub max_output: Option<u64>,
}

impl Bounds {
    pub fn options(&self) -> RunOptions {
        let mut options = RunOptions::default();
        (options.seed, options.timeout, options.max_memory) = (self.seed, self.timeout, self.max_memory);
        options.max_output = self.max_output;
        options
    }
}

// What a source means.
#[derive(Args)]
#[command(about = None, long_about = None, next_help_heading = "Languages")]
pub struct Meaning {
    /// rowlang, brainfuck, ringcode, idtm, ringy or linguarcana
    /// [default: by the file's extension, or its #! line]
    #[arg(long, verbatim_doc_comment, hide_possible_values = true, ignore_case = true, value_parser = language())]
    pub lang: Option<Language>,
    /// RowLang, Brainfuck: the cell after a read at the end of input:
    /// zero, minus-one [RowLang's] or unchanged [Brainfuck's]
    #[arg(long, verbatim_doc_comment, hide_possible_values = true, value_parser = one_of(EOFS))]
    eof: Option<Eof>,
    /// RowLang, Brainfuck: allow only the cells 0 to N-1
    #[arg(long, value_name = "N")]
    tape_size: Option<NonZero<u64>>,
    /// RowLang, Brainfuck: the width of a cell: 8, 16, 32 or 64
    #[arg(long, value_name = "BITS", default_value = "8", value_parser = one_of(CELL_BITS))]
    #[arg(hide_possible_values = true)]
    cell_bits: CellBits,
    /// Other implementations call the width so, and by its spelling `--tape-size` would be suggested.
    #[arg(long, hide = true, value_name = "BITS", num_args = 0..=1, default_missing_value = "")]
    #[arg(value_parser = |_: &str| Err::<String, _>("the flag for the width of a cell is '--cell-bits'"))]
    cell_size: Option<String>,
    /// RowLang, Brainfuck: the source ends at its first !, and the rest is the input
    #[arg(long)]
    pub bang: bool,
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
        options.cell_bits = self.cell_bits;
        (options.delay, options.entropy) = (!self.no_delay, !self.no_entropy);
        (options.loops, options.keep_newlines) = (self.loops, self.keep_newlines);
        options
    }

    /// The flags that say the same to another esojit, but for the language and `--bang`.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        [
            self.eof.map(|eof| format!("--eof={}", name_of(eof, EOFS))),
            self.tape_size.map(|size| format!("--tape-size={size}")),
            Some(format!("--cell-bits={}", name_of(self.cell_bits, CELL_BITS))),
            self.no_delay.then(|| "--no-delay".into()),
            self.no_entropy.then(|| "--no-entropy".into()),
            Some(format!("--loops={}", name_of(self.loops, LOOPS))),
            self.keep_newlines.then(|| "--keep-newlines".into()),
        ]
        .into_iter()
        .flatten()
    }
}
