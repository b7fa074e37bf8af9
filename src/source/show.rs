//! Source text made safe and short enough for a terminal.

use std::ops::Range;

/// The most characters that are shown before a marked one, and from it on.
const BEFORE: usize = 40;
const AFTER: usize = 60;
const CUT: &str = "...";

/// A piece of one line, escaped, with one character marked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    pub(crate) text: String,
    pub(crate) marked: Range<usize>,
}

impl Excerpt {
    /// Marks the first character of `after`. The cost does not depend on the length of the line.
    pub(super) fn between(before: &str, after: &str) -> Self {
        let nearby = &before[before.char_indices().nth_back(BEFORE - 1).map_or(0, |(at, _)| at)..];
        let lead = match nearby.rsplit_once('\n') {
            Some((_, line)) => escape(line),
            None if nearby.len() == before.len() || before[..before.len() - nearby.len()].ends_with('\n') => {
                escape(nearby)
            }
            None => format!("{CUT}{}", escape(nearby)),
        };
        let first = after[..after.ceil_char_boundary(1)].trim_end_matches('\n');
        Self { marked: lead.len()..lead.len() + escape(first).len(), text: lead + &clip(after) }
    }
}

/// The start of the first line of `text`, escaped.
pub(crate) fn clip(text: &str) -> String {
    match text.char_indices().enumerate().find(|&(count, (_, character))| count == AFTER || character == '\n') {
        Some((_, (end, '\n'))) => escape(&text[..end]),
        Some((_, (end, _))) => escape(&text[..end]) + CUT,
        None => escape(text),
    }
}

/// Spells out each character that could command a terminal, reorder a line or hide.
pub(crate) fn escape(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => shown.push(' '),
            _ if character.is_control() || is_invisible(character) => shown.extend(character.escape_unicode()),
            _ => shown.push(character),
        }
    }
    shown
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{AD}' | '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}'
        | '\u{2060}'..='\u{206F}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}
