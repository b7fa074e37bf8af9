//! Which converter serves which language.

use std::io::Write;

use super::program::Loaded;
use crate::{ConvertOptions, Diagnostic, Error, Format, Language, Program, Severity, convert};

pub(super) fn convert(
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
