//! Finds RowLang commands that were meant as comment.

use esojit_ir::Place;

use super::Command;
use crate::diagnostic::Report;
use crate::lang::Language;
use crate::source::{Source, clip, is_blank};

/// Looks at each word: a run of letters of which at least one is no command.
pub(super) fn check_comments(source: &Source, report: &mut Report) {
    let (text, mut at) = (source.text(), source.start());
    while let Some(skipped) = find_comment(&text.as_bytes()[at..]) {
        let found = at + skipped;
        let end = text.len() - text[found..].trim_start_matches(is_letter).len();
        if end > found {
            let start = at + text[at..found].trim_end_matches(is_letter).len();
            check_word(&text[start..end], start, &text[end..], report);
        }
        at = text.ceil_char_boundary(end.max(found + 1));
    }
}

/// The first byte that may start a letter which is no command.
fn find_comment(text: &[u8]) -> Option<usize> {
    const BLOCK: usize = 32;
    let may_be_comment = |&byte: &u8| {
        !byte.is_ascii()
            | (byte.is_ascii_alphabetic() & (byte != b'P') & (byte != b'R') & (byte != b'S'))
                & (byte != b'B')
                & (byte != b'v')
    };
    // Without branches, a block of plain code is passed over in a few vector instructions.
    let is_code = |block: &&[u8; BLOCK]| !block.iter().fold(false, |found, byte| found | may_be_comment(byte));
    let code = BLOCK * text.as_chunks().0.iter().take_while(is_code).count();
    text[code..].iter().position(may_be_comment).map(|found| code + found)
}

/// Only Latin letters make a word with a command: other scripts may run on without spaces.
fn is_letter(character: char) -> bool {
    character < '\u{250}' && character.is_alphabetic()
}

fn check_word(word: &str, start: usize, after: &str, report: &mut Report) {
    let shown = std::fmt::from_fn(|out| out.write_str(&clip(word)));
    let mut seen = 0u16;
    for (offset, letter) in word.char_indices() {
        let Some(command) = Command::of(letter, Language::RowLang) else { continue };
        if seen & 1 << command as u8 == 0 {
            let (effect, other) = (effect(command), other_case(letter));
            let message =
                format_args!("the `{letter}` in `{shown}` is a command that {effect}; in a comment, write `{other}`");
            report.warning((start + offset) as Place, message);
        }
        seen |= 1 << command as u8;
    }
    let mut after = after.chars();
    if let Some(mark) = after.next()
        && let Some(command @ (Command::Write | Command::Read)) = Command::of(mark, Language::RowLang)
        && word.len() > 1
        && after.next().is_none_or(is_blank)
    {
        let effect = effect(command);
        let message =
            format_args!("the `{mark}` after `{shown}` is a command that {effect}; in a comment, leave it out");
        report.warning((start + word.len()) as Place, message);
    }
}

fn other_case(letter: char) -> char {
    if letter.is_ascii_uppercase() { letter.to_ascii_lowercase() } else { letter.to_ascii_uppercase() }
}

fn effect(command: Command) -> &'static str {
    match command {
        Command::Right => "moves the pointer right",
        Command::Left => "moves the pointer left",
        Command::Increment => "adds to the cell",
        Command::Decrement => "subtracts from the cell",
        Command::Write => "prints the cell",
        Command::Read => "reads input",
        Command::Begin => "begins a loop",
        Command::End => "ends a loop",
        Command::Faster => "shortens the delay",
        Command::Slower => "slows each later stroke by a second",
    }
}
