//! Writes a valid program in another form.
//!
//! Each function gives its warnings about what the target cannot say. If it gives an error, it has
//! written nothing.

mod c;
mod notation;
mod svg;
mod tape;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

pub(crate) use self::c::to_c;
pub(crate) use self::svg::inline::drawings;
use crate::diagnostic::Diagnostic;
use crate::lang::{Language, Settings};
use crate::source::Source;

type Outcome = io::Result<Vec<Diagnostic>>;

/// For RowLang and Brainfuck.
pub(crate) fn to_rowlang(source: &Source, from: Language, settings: &Settings, out: &mut dyn Write) -> Outcome {
    tape::convert(source, from, Language::RowLang, settings, out)
}

/// For RowLang and Brainfuck.
pub(crate) fn to_brainfuck(source: &Source, from: Language, settings: &Settings, out: &mut dyn Write) -> Outcome {
    tape::convert(source, from, Language::Brainfuck, settings, out)
}

/// For RingCode and IDTM.
pub(crate) fn to_tengwar(source: &Source, _: Language, _: &Settings, out: &mut dyn Write) -> Outcome {
    notation::write_unicode(source, out).map(|()| Vec::new())
}

/// For RingCode and IDTM.
pub(crate) fn to_names(source: &Source, _: Language, _: &Settings, out: &mut dyn Write) -> Outcome {
    notation::write_names(source, out)
}

/// For RingCode and IDTM.
pub(crate) fn to_svg(source: &Source, _: Language, _: &Settings, out: &mut dyn Write) -> Outcome {
    svg::draw(source, out)
}
