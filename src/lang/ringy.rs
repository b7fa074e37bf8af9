//! RinGy has no syntax: each character is a cell.

use esojit_ir::Place;

use super::Settings;
use crate::diagnostic::Report;
use crate::source::Source;

pub(super) fn load(source: &Source, settings: &Settings, report: &mut Report) -> Option<Vec<(char, Place)>> {
    let text = &source.text()[source.start()..];
    let mut cells = Vec::new();
    cells.try_reserve_exact(text.chars().count()).ok()?;
    for (offset, character) in text.char_indices() {
        let place = (source.start() + offset) as Place;
        if let Some(fault) = source.encoding_fault(character) {
            report.error(place, fault);
            return None;
        }
        if character != '\n' || settings.keep_newlines {
            cells.push((character, place));
        }
    }
    if cells.is_empty() {
        report.error(0, "the program is empty, and a ring needs at least one cell");
        return None;
    }
    Some(cells)
}

#[cfg(test)]
mod tests {
    use crate::lang::testing::{Trial, assert_says};
    use crate::lang::{Code, Language};

    #[test]
    fn line_breaks_are_cells_only_on_request() {
        let cells =
            |keep| match Trial::new(Language::RinGy, "#!\né\r\nq").with(|it| it.keep_newlines = keep).parsed().code {
                Some(Code::Ring(cells)) => cells,
                other => panic!("{other:?}"),
            };
        assert_eq!(cells(false), [('é', 3), ('q', 6)]);
        assert_eq!(cells(true), [('é', 3), ('\n', 5), ('q', 6)]);
    }

    #[test]
    fn a_ring_needs_cells_that_can_be_read() {
        assert_says(Trial::new(Language::RinGy, "\n\n").errors(), &["empty"]);
        assert_says(Trial::new(Language::RinGy, b"q\xFF".as_slice()).errors(), &["1:2:", "UTF-8"]);
    }
}
