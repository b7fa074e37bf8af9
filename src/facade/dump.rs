//! Listings of a program's code, tied to its source.

use std::io::Write;

use esojit_ir::Place;

use super::buffered::buffered;
use super::error::Error;
use super::options::{DumpOptions, RunOptions, Stage};
use super::program::{Loaded, Program};
use crate::engine::{self, DumpError};
use crate::ringy;
use crate::source::{Source, escape};

/// A longer line is quoted in pieces of this many characters, each above its own code.
const PIECE: usize = 64;

impl Program {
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
        buffered(output, |output| dump(self, options, output))
    }
}

fn dump(program: &Program, options: &DumpOptions, output: &mut dyn Write) -> Result<(), Error> {
    let code = match &program.code {
        Loaded::Ir(code) => &**code,
        Loaded::Ring(cells) => &ringy::program_as_loaded(cells)
            .map_err(|fault| Error::of_run((fault, None), &program.source, &RunOptions::default()))?,
    };
    let stage = match options.stage {
        Stage::Ir => engine::Stage::Ir,
        Stage::Opt => engine::Stage::Opt,
        Stage::Clif => engine::Stage::Clif,
        Stage::Asm => engine::Stage::Asm,
    };
    let mut quoter = Quoter { source: &program.source, last: None };
    let plan =
        esojit_ir::Plan { optimise: options.optimise, disabled: options.disabled_passes.clone(), ..Default::default() };
    let target = options.target.as_deref();
    engine::dump(code, stage, &plan, target, &mut |place| quoter.quote(place), output).map_err(|error| match error {
        DumpError::Target(message) => Error::Unsupported(escape(&message)),
        DumpError::Output(cause) => Error::Output(cause),
    })
}

struct Quoter<'a> {
    source: &'a Source,
    /// The line and the first column of the piece that was quoted last.
    last: Option<(usize, usize)>,
}

impl Quoter<'_> {
    /// The piece of source that holds `place`, unless it has just been quoted.
    fn quote(&mut self, place: Place) -> Option<String> {
        let (line, column) = self.source.locate(place);
        let into_piece = (column - 1) % PIECE;
        let first_column = column - into_piece;
        if self.last.replace((line, first_column)) == self.last {
            return None;
        }
        let text = self.source.text();
        let before = &text[..text.floor_char_boundary(place as usize)];
        let start = before.len() - before.chars().rev().take(into_piece).map(char::len_utf8).sum::<usize>();
        let piece: String = text[start..].chars().take(PIECE).take_while(|&character| character != '\n').collect();
        let label = if first_column == 1 { line.to_string() } else { format!("{line}:{first_column}") };
        Some(format!("{label} | {}", escape(piece.trim())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_line_or_piece_of_a_long_one_is_quoted_once() {
        let source = Source::decode("a", format!("  ab\u{1b}\n{}xyz", "é".repeat(PIECE))).unwrap();
        let mut quoter = Quoter { source: &source, last: None };
        let quotes = [2, 3, 8, 135, 136, 3].map(|place| quoter.quote(place).unwrap_or_default());
        assert_eq!(
            quotes,
            [r"1 | ab\u{1b}", "", &format!("2 | {}", "é".repeat(PIECE)), "2:65 | xyz", "", r"1 | ab\u{1b}"]
        );
    }
}
