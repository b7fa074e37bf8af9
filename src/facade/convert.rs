//! Which converter serves which language.

use std::io::Write;

use super::buffered::buffered;
use super::error::Error;
use super::options::{ConvertOptions, Format};
use super::program::{Loaded, Program};
use crate::{Diagnostic, Language, Severity, convert};

impl Program {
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
        buffered(output, |output| convert(self, format, options, output))
    }
}

fn convert(
    program: &Program,
    format: Format,
    options: &ConvertOptions,
    output: &mut dyn Write,
) -> Result<Vec<Diagnostic>, Error> {
    let &Program { ref source, language, ref settings, ref code, .. } = program;
    let on_a_tape = matches!(language, Language::RowLang | Language::Brainfuck);
    let in_tengwar = matches!(language, Language::RingCode | Language::Idtm);
    let converted = match (format, code) {
        (Format::RowLang, _) if on_a_tape => convert::to_rowlang(source, language, settings, output),
        (Format::Brainfuck, _) if on_a_tape => convert::to_brainfuck(source, language, settings, output),
        (Format::C, Loaded::Ir(code)) if on_a_tape => {
            convert::to_c(source, code, options.optimise, output).map(|()| Vec::new())
        }
        (Format::Tengwar, _) if in_tengwar => convert::to_tengwar(source, language, settings, output),
        (Format::Names, _) if in_tengwar => convert::to_names(source, language, settings, output),
        (Format::Svg, _) if in_tengwar => convert::to_svg(source, language, settings, output),
        _ if on_a_tape => {
            return Err(Error::Unsupported(format!("{language} converts only to rowlang, brainfuck or c")));
        }
        _ if in_tengwar => {
            return Err(Error::Unsupported(format!("{language} converts only to tengwar, names or svg")));
        }
        _ => return Err(Error::Unsupported(format!("{language} has no other form to convert to"))),
    };
    let diagnostics = converted.map_err(Error::Output)?;
    let is_refused = diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error);
    if is_refused { Err(Error::Source(diagnostics)) } else { Ok(diagnostics) }
}
