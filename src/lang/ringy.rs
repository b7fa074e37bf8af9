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
