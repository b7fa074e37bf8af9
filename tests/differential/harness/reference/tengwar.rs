//! Tengwar in either notation, read into letters with typed marks.

use super::{Command, Place};

/// The 24 tengwar of RingCode's table, in the order of their code points.
pub const NAMES: [&str; 24] = [
    "DR", "DRC", "DL", "DLC", "DR2", "DR2C", "DL2", "DL2C", "AR", "ARC", "AL", "ALC", "AR2", "AR2C", "AL2", "AL2C",
    "SR2", "SR2C", "SL2", "SL2C", "SR", "SRC", "SL", "SLC",
];

pub const FIRST_LETTER: u32 = 0xE000;

/// Each Unicode sign, and how it is typed. Two signs on one letter are typed one after the other.
pub const SIGNS: [(char, &str); 12] = [
    ('\u{E040}', "..."),
    ('\u{E043}', ".."),
    ('\u{E044}', "."),
    ('\u{E051}', "_"),
    ('\u{E055}', "^"),
    ('\u{E042}', ":"),
    ('\u{E048}', "//"),
    ('\u{E046}', "/"),
    ('\u{E04F}', "[["),
    ('\u{E04C}', "["),
    ('\u{E04E}', "]]"),
    ('\u{E04A}', "]"),
];

const OTHER_SPELLINGS: [(char, &str); 5] = [('…', "..."), ('ˀ', "["), ('ˁ', "]"), ('з', "[["), ('ԑ', "]]")];

/// Reads a text, and gives each letter's index and typed marks to `meaning`.
pub(super) fn read<Action>(
    mut text: &[(char, Place)],
    meaning: impl Fn(usize, &str) -> Option<Action>,
) -> Option<Vec<Command<Action>>> {
    let mut commands = Vec::new();
    while let Some(&(first, place)) = text.first() {
        if first == '#' {
            text = &text[text.iter().take_while(|next| next.0 != '\n').count()..];
        } else if first.is_whitespace() || ('\u{E060}'..='\u{E07F}').contains(&first) {
            text = &text[1..];
        } else {
            let (letter, length) = letter(text)?;
            let marks: Vec<String> = text[length..].iter().map_while(|next| typed(next.0)).collect();
            text = &text[length + marks.len()..];
            commands.push(Command { action: meaning(letter, &marks.concat())?, place, partner: 0 });
        }
    }
    Some(commands)
}

/// The index of the letter that starts the text, and its length in characters.
fn letter(text: &[(char, Place)]) -> Option<(usize, usize)> {
    if let Some(index @ 0..0x40) = u32::from(text[0].0).checked_sub(FIRST_LETTER) {
        return Some((index as usize, 1));
    }
    let ahead: String = text.iter().take(4).map(|next| next.0.to_ascii_uppercase()).collect();
    let fitting = NAMES.iter().enumerate().filter(|(_, name)| ahead.starts_with(*name));
    fitting.map(|(index, name)| (index, name.len())).max_by_key(|&(_, length)| length)
}

fn typed(mark: char) -> Option<String> {
    let respelled = SIGNS.iter().chain(&OTHER_SPELLINGS).find(|sign| sign.0 == mark);
    respelled.map(|sign| sign.1.to_owned()).or_else(|| "._^/[]:".contains(mark).then(|| mark.to_string()))
}
