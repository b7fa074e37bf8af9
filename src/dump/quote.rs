//! The pieces of source that a listing shows as comments.

use esojit_ir::Place;

use crate::source::{Source, escape};

/// A longer line is quoted in pieces of this many characters, each above its own code.
const PIECE: usize = 64;

pub(super) struct Quoter<'a> {
    source: &'a Source,
    /// The line and the first column of the piece that was quoted last.
    last: Option<(usize, usize)>,
}

impl<'a> Quoter<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self { source, last: None }
    }

    /// Has even the latest piece quoted again.
    pub(super) fn start_afresh(&mut self) {
        self.last = None;
    }

    /// The piece of source that holds `place`, unless it has just been quoted.
    pub(super) fn quote(&mut self, place: Place) -> Option<String> {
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
        let mut quoter = Quoter::new(&source);
        let quotes = [2, 3, 8, 135, 136, 3].map(|place| quoter.quote(place).unwrap_or_default());
        assert_eq!(
            quotes,
            [r"1 | ab\u{1b}", "", &format!("2 | {}", "é".repeat(PIECE)), "2:65 | xyz", "", r"1 | ab\u{1b}"]
        );
    }
}
