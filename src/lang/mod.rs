//! The front ends: from a source to what the engines run.

mod idtm;
mod language;
mod linguarcana;
mod loops;
mod ringcode;
mod ringy;
mod suggest;
pub(crate) mod tape;
pub(crate) mod tengwar;
#[cfg(test)]
pub(crate) mod testing;

use esojit_ir::{Builder, Eof, Mutation, Place, Program, Width};

use crate::diagnostic::{Diagnostic, Report};
use crate::source::{Source, clip};
pub(crate) use idtm::tehta_of;
pub use language::Language;
#[cfg(feature = "cli")]
pub(crate) use linguarcana::months;

/// The choices that change what a source means. A language ignores those that it has no use for.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// What a read does at the end of input, if not what the language does.
    pub(crate) eof: Option<Eof>,
    pub(crate) tape_size: Option<u64>,
    pub(crate) cell_width: Width,
    /// Whether RowLang's stroke rate pauses.
    pub(crate) delay: bool,
    /// Whether IDTM's instructions decay.
    pub(crate) entropy: bool,
    /// Whether IDTM's loop marks find the nearest partner, rather than nest.
    pub(crate) nearest_loops: bool,
    /// Whether RinGy's line breaks are cells.
    pub(crate) keep_newlines: bool,
    /// Whether a run of like commands may share an operation. A trace wants them apart.
    pub(crate) merge_runs: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            eof: None,
            tape_size: None,
            cell_width: Width::Bits8,
            delay: true,
            entropy: true,
            nearest_loops: false,
            keep_newlines: false,
            merge_runs: true,
        }
    }
}

/// A valid program.
#[derive(Clone, Debug)]
pub(crate) enum Code {
    Ir(Program),
    /// RinGy's cells, at least one. What they mean is known only as they run.
    Ring(Vec<(char, Place)>),
}

/// All that a front end makes of a source. There is code unless a diagnostic is an error.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub(crate) code: Option<Code>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

pub(crate) fn parse(source: &Source, language: Language, settings: &Settings) -> Parsed {
    let mut report = Report::new(source);
    let code = match language {
        Language::RowLang | Language::Brainfuck => finish(tape::lower(source, language, settings, &mut report)),
        Language::RingCode => finish(ringcode::lower(source, settings, &mut report)),
        Language::Idtm => finish(idtm::lower(source, settings, &mut report)),
        Language::Linguarcana => finish(linguarcana::lower(source, settings, &mut report)),
        Language::RinGy => ringy::load(source, settings, &mut report).map(Code::Ring),
    };
    if code.is_none() && !report.has_errors() {
        report.error(0, "the program is too large for the memory that is free");
    }
    Parsed { code, diagnostics: report.finish() }
}

/// A front end gives no builder for a source with errors.
fn finish(builder: Option<Builder>) -> Option<Code> {
    builder?.finish().ok().map(Code::Ir)
}

/// The command that starts at a place, fit to show. Tengwar are shown by name.
pub(crate) fn command_at(source: &Source, language: Language, place: Place) -> String {
    let rest = source.text().get(place as usize..).unwrap_or_default();
    match language {
        Language::RowLang => clip(&rest[..tape::Lexer::new(rest, 0, language).next().map_or(0, |token| token.end)]),
        Language::Brainfuck | Language::RinGy => clip(&rest[..rest.ceil_char_boundary(1)]),
        Language::RingCode | Language::Idtm => tengwar::first(rest).map(|it| it.to_string()).unwrap_or_default(),
        Language::Linguarcana => clip(rest).trim_end().to_owned(),
    }
}

/// The IDTM instruction at a place while it means `mutation`: its letter with that tehta, and the meaning in words.
pub(crate) fn decayed_command_at(source: &Source, place: Place, mutation: Mutation) -> String {
    let written = source.text().get(place as usize..).and_then(tengwar::first);
    let tengwa = written.map(|written| tengwar::Tengwa { tehta: tehta_of(mutation), ..written }.to_string());
    format!("{:<5} {}", tengwa.unwrap_or_default(), mutation.name())
}
