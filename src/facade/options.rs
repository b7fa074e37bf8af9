//! What a caller can choose. Start from `default()` and set fields.

use std::time::Duration;

use super::interrupt::Interrupt;

/// The choices that change what a source means. One that means nothing for the language is ignored.
///
/// ```
/// use esojit::{Eof, Language, ParseOptions, Program, RunOptions};
///
/// let mut options = ParseOptions::default();
/// options.eof = Some(Eof::Zero);
/// let cat = Program::parse("cat.row", ",[.,]", Language::RowLang, &options)?;
///
/// let mut output = Vec::new();
/// cat.run(&RunOptions::default(), "oars".as_bytes(), &mut output)?;
/// assert_eq!(output, b"oars");
/// # Ok::<(), esojit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ParseOptions {
    /// RowLang, Brainfuck: what a read does at the end of input. The default, `None`, is
    /// [`Eof::MinusOne`] for RowLang and [`Eof::Unchanged`] for Brainfuck.
    pub eof: Option<Eof>,
    /// RowLang, Brainfuck: makes it an error to touch a cell outside `0..tape_size`. By default the tape has no ends.
    pub tape_size: Option<u64>,
    /// RowLang, Brainfuck: the width at which a cell wraps.
    pub cell_bits: CellBits,
    /// RowLang: whether the stroke rate pauses the program. On by default.
    pub delay: bool,
    /// IDTM: whether instructions decay. On by default.
    pub entropy: bool,
    /// IDTM: how loop marks pair.
    pub loops: Loops,
    /// RinGy: whether line breaks are cells. Off by default.
    pub keep_newlines: bool,
}

impl Default for ParseOptions {
    fn default() -> Self {
        Self {
            eof: None,
            tape_size: None,
            cell_bits: CellBits::Eight,
            delay: true,
            entropy: true,
            loops: Loops::Nested,
            keep_newlines: false,
        }
    }
}

/// The width of a cell on a tape. Whatever it is, input and output are bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CellBits {
    /// 8 bits.
    #[default]
    Eight,
    /// 16 bits.
    Sixteen,
    /// 32 bits.
    ThirtyTwo,
    /// 64 bits.
    SixtyFour,
}

/// What a read of a byte does at the end of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Eof {
    /// Stores 0.
    Zero,
    /// Stores 255.
    MinusOne,
    /// Leaves the cell as it is.
    Unchanged,
}

/// How IDTM's loop marks pair.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Loops {
    /// Like brackets.
    #[default]
    Nested,
    /// Each with the nearest mark of the other kind in the text.
    Nearest,
}

/// How a program is run, and within what limits.
///
/// ```
/// use std::{io, time::Duration};
/// use esojit::{Error, Language, ParseOptions, Program, RunOptions};
///
/// let endless = Program::parse("endless.b", "+.[]", Language::Brainfuck, &ParseOptions::default())?;
/// let mut options = RunOptions::default();
/// options.timeout = Some(Duration::from_millis(300));
///
/// let mut output = Vec::new();
/// assert!(matches!(endless.run(&options, io::empty(), &mut output), Err(Error::Timeout)));
/// assert_eq!(output, [1]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// What runs the program. Every engine gives the same result.
    pub engine: Engine,
    /// Whether esojit's optimiser runs. On by default.
    pub optimise: bool,
    /// The seed of IDTM's entropy and Linguarcana's random numbers. By default the system gives one.
    pub seed: Option<u64>,
    /// Ends the run with [`Error::Timeout`](crate::Error::Timeout) after this long. There is none by default.
    pub timeout: Option<Duration>,
    /// The most bytes for the program's cells, and for a line of input. The default is 1 GiB.
    pub max_memory: usize,
    /// Delivers this many bytes, and ends a run that would write one more with
    /// [`Error::OutputLimit`](crate::Error::OutputLimit). There is no limit by default.
    pub max_output: Option<u64>,
    /// Delivers each write at once, as a terminal needs. Off by default.
    pub unbuffered: bool,
    /// Asks the input again after it has ended, as a terminal needs after Ctrl-D. Off by default.
    pub read_past_end: bool,
    /// Ends the run with [`Error::Interrupted`](crate::Error::Interrupted) once raised.
    pub interrupt: Option<Interrupt>,
    /// Samples the run from a second thread, and gives a [`Report::profile`](crate::Report::profile). Off by default.
    pub profile: bool,
    /// For esojit's own tests, and not promised: hands over between tiers at every chance.
    #[doc(hidden)]
    pub eager: bool,
    /// For esojit's own measurements, and not promised: the passes of the optimiser to leave out.
    #[doc(hidden)]
    pub disabled_passes: Vec<String>,
}

impl RunOptions {
    /// Not promised: what `disabled_passes` may name.
    #[doc(hidden)]
    pub fn pass_names() -> impl Iterator<Item = &'static str> {
        esojit_ir::pass_names()
    }
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            optimise: true,
            seed: None,
            timeout: None,
            max_memory: 1 << 30,
            max_output: None,
            unbuffered: false,
            read_past_end: false,
            interrupt: None,
            profile: false,
            eager: false,
            disabled_passes: Vec::new(),
        }
    }
}

/// What runs a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Starts in the interpreter, and compiles what is worth it.
    #[default]
    Auto,
    /// Compiles everything before it runs.
    Jit,
    /// Makes no machine code.
    Interp,
}

/// What [`Program::dump`](crate::Program::dump) shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DumpOptions {
    /// How far the program is taken.
    pub stage: Stage,
    /// Whether esojit's optimiser runs. On by default.
    pub optimise: bool,
    /// The triple of an x86-64, aarch64 or riscv64 machine to compile for. The default is this one.
    pub target: Option<String>,
    /// Shows the IR as the front end made it, and after each pass that changed it. Off by default.
    pub passes: bool,
    /// Colours the text with ANSI escape codes. Off by default.
    pub colored: bool,
    /// Writes one self-contained HTML page with every stage, instead of the text of one. Off by default.
    pub html: bool,
    /// Where the time went in a run of the same program, to be shown with its code.
    pub profile: Option<crate::Profile>,
    /// For esojit's own measurements, and not promised: the passes of the optimiser to leave out.
    #[doc(hidden)]
    pub disabled_passes: Vec<String>,
}

impl Default for DumpOptions {
    fn default() -> Self {
        Self {
            stage: Stage::Opt,
            optimise: true,
            target: None,
            passes: false,
            colored: false,
            html: false,
            profile: None,
            disabled_passes: Vec::new(),
        }
    }
}

/// A step on the way from source to machine code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// esojit's IR, as the front end made it.
    Ir,
    /// esojit's IR, optimised.
    #[default]
    Opt,
    /// Cranelift's IR.
    Clif,
    /// Machine code, as assembly.
    Asm,
}

/// How [`Program::convert`](crate::Program::convert) works.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// [`Format::C`]: whether esojit's optimiser runs. On by default.
    pub optimise: bool,
}

impl Default for ConvertOptions {
    fn default() -> Self {
        Self { optimise: true }
    }
}

/// What [`Program::convert`](crate::Program::convert) writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// RowLang, from RowLang or Brainfuck.
    RowLang,
    /// Brainfuck, from RowLang or Brainfuck.
    Brainfuck,
    /// Optimised, standalone C, from RowLang or Brainfuck.
    C,
    /// Unicode Tengwar, from RingCode or IDTM.
    Tengwar,
    /// The typed names of tengwar, from RingCode or IDTM.
    Names,
    /// A picture of the tengwar, from RingCode or IDTM.
    Svg,
}
