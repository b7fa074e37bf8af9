//! A program with all that its run depends on.

use std::fmt;

pub use esojit::{CellBits, Eof, Language};

pub const LANGUAGES: [Language; 6] = [
    Language::RowLang,
    Language::Brainfuck,
    Language::RingCode,
    Language::Idtm,
    Language::RinGy,
    Language::Linguarcana,
];

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub language: Language,
    pub source: String,
    pub input: Vec<u8>,
    pub flags: Flags,
    /// How long the reference follows the run.
    pub steps: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flags {
    pub seed: u64,
    pub eof: Option<Eof>,
    pub tape_size: Option<u64>,
    pub cell_bits: CellBits,
    pub max_memory: Option<usize>,
    pub no_entropy: bool,
    pub nearest_loops: bool,
    pub keep_newlines: bool,
}

/// The largest value of a tape's cell.
pub fn mask(bits: CellBits) -> u64 {
    match bits {
        CellBits::Eight => u8::MAX.into(),
        CellBits::Sixteen => u16::MAX.into(),
        CellBits::ThirtyTwo => u32::MAX.into(),
        CellBits::SixtyFour => u64::MAX,
        other => panic!("{other:?} has no reference"),
    }
}

impl Case {
    pub const STEPS: u64 = 400_000;

    pub fn new(language: Language) -> Self {
        Self { language, source: String::new(), input: Vec::new(), flags: Flags::default(), steps: Self::STEPS }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{:?}, {:?}", self.language, self.flags)?;
        writeln!(out, "input: b\"{}\"", self.input.escape_ascii())?;
        write!(out, "source: {:?}", self.source)
    }
}
