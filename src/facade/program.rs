//! A parsed program, and all that can be done with it.

use std::fmt;
use std::io::{self, BufWriter, Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use esojit_ir::{Fault, Place};

use super::{convert, dump, run};
use crate::lang::{self, Code, Parsed};
use crate::source::Source;
use crate::{ConvertOptions, Diagnostic, DumpOptions, Eof, Error, Format, Language, Log, Loops, ParseOptions};
use crate::{Report, RunOptions};

/// A valid program. Every run starts afresh, and any number of threads may run it at once.
pub struct Program {
    pub(super) source: Source,
    pub(super) language: Language,
    pub(super) settings: lang::Settings,
    pub(super) code: Loaded,
    pub(super) parse_time: Duration,
    warnings: Vec<Diagnostic>,
}

/// A front end's [`Code`], in a form that runs can share.
pub(super) enum Loaded {
    Ir(Arc<esojit_ir::Program>),
    Ring(Vec<(char, Place)>),
}

impl Program {
    /// The size of the largest source that is accepted. A later release may raise it.
    pub const MAX_SOURCE_BYTES: usize = Source::MAX_BYTES;

    /// Reads a source in UTF-8, or in UTF-16 with a byte order mark. Diagnostics call it `name`.
    ///
    /// # Errors
    ///
    /// [`Error::Source`], with every error and warning.
    ///
    /// ```
    /// use esojit::{Error, Language, ParseOptions, Program};
    ///
    /// let parsed = Program::parse("open.row", "S3\n[B", Language::RowLang, &ParseOptions::default());
    /// let Err(Error::Source(diagnostics)) = parsed else { panic!("the loop is never closed") };
    /// assert_eq!((diagnostics[0].line(), diagnostics[0].column()), (2, 1));
    /// ```
    pub fn parse(
        name: &str,
        source: impl Into<Vec<u8>>,
        language: Language,
        options: &ParseOptions,
    ) -> Result<Self, Error> {
        let start = Instant::now();
        let source = Source::decode(name, source).map_err(|refusal| Error::Source(vec![refusal]))?;
        let settings = settings(options);
        let Parsed { code, diagnostics } = lang::parse(&source, language, &settings);
        let code = match code {
            Some(Code::Ir(program)) => Loaded::Ir(Arc::new(program)),
            Some(Code::Ring(cells)) => Loaded::Ring(cells),
            None => return Err(Error::Source(diagnostics)),
        };
        Ok(Self { source, language, settings, code, parse_time: start.elapsed(), warnings: diagnostics })
    }

    /// The language that it was parsed as.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The places where the source is valid, but may not do what its author meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Runs the program to its end.
    ///
    /// Both streams are buffered here, so `input` may be read further than the program asks. Output is
    /// written and flushed before each read of `input`, before a pause, and at the end, whatever the end is.
    ///
    /// A call of `input` or `output` that blocks cannot be broken into. To keep a timeout or an interrupt
    /// in force, have it give up now and then with [`io::ErrorKind::Interrupted`]: the limits are
    /// looked at, and the call is made again.
    ///
    /// # Errors
    ///
    /// [`Error::Runtime`], [`Error::Timeout`], [`Error::MemoryLimit`], [`Error::Interrupted`],
    /// [`Error::Input`] or [`Error::Output`].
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
        run::run(self, options, &mut input, &mut output, log)
    }

    /// Writes the program's IR or machine code, with its source lines as comments. For RinGy that is the
    /// code for the ring as loaded. The text is for people, and its form may change between releases.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] for a target that cannot be served, [`Error::MemoryLimit`] or [`Error::Output`].
    ///
    /// ```
    /// use esojit::{DumpOptions, Language, ParseOptions, Program};
    ///
    /// let program = Program::parse("double.b", ",[->++<]>.", Language::Brainfuck, &ParseOptions::default())?;
    /// let mut listing = Vec::new();
    /// program.dump(&DumpOptions::default(), &mut listing)?;
    /// assert!(String::from_utf8_lossy(&listing).contains(",[->++<]>."));
    /// # Ok::<(), esojit::Error>(())
    /// ```
    pub fn dump(&self, options: &DumpOptions, output: impl Write) -> Result<(), Error> {
        buffered(output, |output| dump::dump(self, options, output))
    }

    /// Writes the program in another format, and gives warnings about what that format cannot say.
    ///
    /// # Errors
    ///
    /// Before anything is written, [`Error::Unsupported`] if the language has no form in `format`, or
    /// [`Error::Source`] if the result would be too large to run. Later, [`Error::Output`].
    ///
    /// ```
    /// use esojit::{ConvertOptions, Format, Language, ParseOptions, Program};
    ///
    /// let program = Program::parse("three.row", "S3.", Language::RowLang, &ParseOptions::default())?;
    /// let mut brainfuck = Vec::new();
    /// let warnings = program.convert(Format::Brainfuck, &ConvertOptions::default(), &mut brainfuck)?;
    /// assert!(brainfuck.starts_with(b"+++.") && warnings.is_empty());
    /// # Ok::<(), esojit::Error>(())
    /// ```
    pub fn convert(
        &self,
        format: Format,
        options: &ConvertOptions,
        output: impl Write,
    ) -> Result<Vec<Diagnostic>, Error> {
        buffered(output, |output| convert::convert(self, format, options, output))
    }

    /// The IR again, with no two commands merged, as a trace needs it. Only memory can be lacking this time.
    pub(super) fn stepwise(&self) -> Result<Arc<esojit_ir::Program>, Fault> {
        let settings = lang::Settings { merge_runs: false, ..self.settings };
        match lang::parse(&self.source, self.language, &settings).code {
            Some(Code::Ir(program)) => Ok(Arc::new(program)),
            _ => Err(Fault::OutOfMemory),
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Program");
        fields.field("name", &self.source.name()).field("language", &self.language).finish_non_exhaustive()
    }
}

fn settings(options: &ParseOptions) -> lang::Settings {
    let &ParseOptions { eof, tape_size, delay, entropy, loops, keep_newlines } = options;
    let eof = eof.map(|eof| match eof {
        Eof::Zero => esojit_ir::Eof::Store(0),
        Eof::MinusOne => esojit_ir::Eof::Store(u8::MAX),
        Eof::Unchanged => esojit_ir::Eof::Keep,
    });
    let nearest_loops = loops == Loops::Nearest;
    lang::Settings { eof, tape_size, delay, entropy, nearest_loops, keep_newlines, merge_runs: true }
}

fn buffered<T>(output: impl Write, write: impl FnOnce(&mut dyn Write) -> Result<T, Error>) -> Result<T, Error> {
    let mut output = BufWriter::new(output);
    let outcome = write(&mut output)?;
    output.flush().map_err(Error::Output)?;
    Ok(outcome)
}
