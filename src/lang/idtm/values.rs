//! IDTM's ints and its 90 chars, as they are read and printed.

use esojit_ir::{Cell, Dialect, Kind, Mutation, Numbers};

use crate::lang::tengwar;

/// The chars from index 1 on. Index 0 is the empty char, which is the same as the int 0.
const CHARS: [char; Mutation::CHARS as usize - 1] = [
    'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l', 'm', 'n', 'o', 'p', 'q', 'r', 's', 't', 'u', 'v', 'w',
    'x', 'y', 'z', ' ', 'A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'I', 'J', 'K', 'L', 'M', 'N', 'O', 'P', 'Q', 'R', 'S',
    'T', 'U', 'V', 'W', 'X', 'Y', 'Z', '.', ',', '!', '?', '(', ')', '[', ']', '{', '}', '=', '+', '-', '*', '/', '\\',
    '%', '"', '£', '$', '€', '^', '&', '_', ':', ';', '@', '\'', '~', '#', '<', '>', '|', '¬', '`', '¦',
];

/// The cells of a program.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Values {
    /// All are of this kind, and need not say so.
    Only(Kind),
    Mixed,
}

impl Values {
    fn character(&self, cell: Cell) -> Option<char> {
        let is_char = *self == Self::Only(Kind::Char) || cell.kind == Kind::Char;
        CHARS.get(usize::try_from(cell.value).ok()?.checked_sub(1)?).copied().filter(|_| is_char)
    }
}

impl Dialect for Values {
    fn print(&self, cell: Cell, text: &mut String) -> Result<(), String> {
        let Some(character) = self.character(cell) else { return Numbers.print(cell, text) };
        text.push(character);
        Ok(())
    }

    fn parse_line(&self, line: &str) -> Result<Cell, String> {
        for (start, first) in line.char_indices() {
            let unsigned = &line[start + usize::from(first == '-')..];
            let after = unsigned.trim_start_matches(|next: char| next.is_ascii_digit());
            if after.len() < unsigned.len() {
                return tengwar::parse_int(&line[start..line.len() - after.len()]);
            }
            if let Some(index) = CHARS.iter().position(|&listed| listed == first) {
                return Ok(Cell { value: index as i64 + 1, kind: Kind::Char });
            }
        }
        Ok(Cell::default())
    }

    fn describe(&self, cell: Cell) -> String {
        self.character(cell).map_or_else(|| cell.value.to_string(), |character| format!("{character:?}"))
    }
}
