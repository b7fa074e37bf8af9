//! RinGy has no syntax: each character is a cell.

use esojit_ir::Place;
use rustc_hash::FxHashMap;

use super::Settings;
use crate::diagnostic::Report;
use crate::source::{Source, is_blank};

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
    lint(source, &cells, report);
    Some(cells)
}

/// Reads the ring as a run from cell 0 without jumps would, and warns of what an editor or a slip has put there.
fn lint(source: &Source, cells: &[(char, Place)], report: &mut Report) {
    let mut occurrences = FxHashMap::<char, u32>::default();
    cells.iter().for_each(|&(value, _)| *occurrences.entry(value).or_default() += 1);
    let mut blanks_end = 0;
    let mut rest = cells.iter();
    while let Some(&(value, place)) = rest.next() {
        match value {
            '\'' => _ = rest.next(),
            ':' => {
                let &(label, _) = rest.next().unwrap_or(&cells[0]);
                if occurrences[&label] == 1 {
                    const EFFECT: &str = "so this jump skips nothing unless a data cell comes to hold it";
                    report.warning(place, format_args!("the label `{label}` occurs nowhere else, {EFFECT}"));
                }
            }
            '\u{2018}'..='\u{201F}' | '´' | 'ʼ' | '′' => {
                report.warning(place, format_args!("`{value}` is a typographic quote; the instruction is a plain `'`"));
            }
            _ if is_blank_in_line(value) && place as usize >= blanks_end => {
                let after = source.text()[place as usize..].trim_start_matches(is_blank_in_line);
                blanks_end = source.text().len() - after.len();
                if after.is_empty() || after.starts_with('\n') {
                    report.warning(place, "a blank at the end of a line is a cell too, and running it is an error");
                }
            }
            _ => {}
        }
    }
}

fn is_blank_in_line(character: char) -> bool {
    character != '\n' && is_blank(character)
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
    fn what_an_editor_or_a_slip_leaves_is_a_warning() {
        let said = |text| Trial::new(Language::RinGy, text).diagnostics();
        assert_says(said("‘H.’i. q"), &["1:1: `‘` is a typographic quote", "1:4: `’`"]);
        assert_says(said("'H. \t\r\n'  \nq\u{A0}"), &["1:4: a blank at the end", "2:3: a blank", "3:2: a blank"]);
        assert_eq!(said("'H. \t \nq").lines().count(), 1);
        assert_says(said("l+:Lq"), &["1:3: the label `L` occurs nowhere else"]);
        assert_says(said("q:"), &["1:2: the label `q`"]);
        for clean in ["'’.' \n.'\n \n.q", "_'#,-:#q", "':q", "<.q a"] {
            assert_eq!(said(clean), "", "{clean}");
        }
        assert_eq!(Trial::new(Language::RinGy, "q\n\n").with(|it| it.keep_newlines = true).diagnostics(), "");
    }

    #[test]
    fn a_ring_needs_cells_that_can_be_read() {
        assert_says(Trial::new(Language::RinGy, "\n\n").errors(), &["empty"]);
        assert_says(Trial::new(Language::RinGy, b"q\xFF".as_slice()).errors(), &["1:2:", "UTF-8"]);
    }
}
