//! A parsed program. Running, dumping and converting it each have a file of their own.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use esojit_ir::{Fault, Place};

use super::error::Error;
use super::options::{CellBits, Eof, Loops, ParseOptions};
use crate::lang::{self, Code, Parsed};
use crate::source::Source;
use crate::{Diagnostic, Language};
use esojit_ir::Width;

/// A valid program. Every run starts afresh, and any number of threads may run it at once.
pub struct Program {
    pub(crate) source: Source,
    pub(crate) language: Language,
    pub(crate) settings: lang::Settings,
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
    let &ParseOptions { eof, tape_size, cell_bits, delay, entropy, loops, keep_newlines } = options;
    let eof = eof.map(|eof| match eof {
        Eof::Zero => esojit_ir::Eof::Store(0),
        Eof::MinusOne => esojit_ir::Eof::Store(-1),
        Eof::Unchanged => esojit_ir::Eof::Keep,
    });
    let cell_width = match cell_bits {
        CellBits::Eight => Width::Bits8,
        CellBits::Sixteen => Width::Bits16,
        CellBits::ThirtyTwo => Width::Bits32,
        CellBits::SixtyFour => Width::Bits64,
    };
    let nearest_loops = loops == Loops::Nearest;
    lang::Settings { eof, tape_size, cell_width, delay, entropy, nearest_loops, keep_newlines, merge_runs: true }
}
