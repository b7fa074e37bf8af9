//! The script that RingCode and IDTM share, as Unicode or as typed names.

mod reader;
mod script;
#[cfg(test)]
mod tests;

use std::cell::LazyCell;
use std::fmt;

use esojit_ir::{Cell, Place};

use super::suggest::{closest, guess_or};
use crate::diagnostic::Report;
use crate::source::{Source, clip};
use reader::Fault;
pub(crate) use reader::{Piece, Reader};
pub(crate) use script::{Letter, Tehta, Tengwa};

/// The instructions of a source. `meaning` gives a tengwa's, if it has one, or else objects to it.
pub(super) fn read<Instruction, Objection: fmt::Display>(
    source: &Source,
    report: &mut Report,
    meaning: impl Fn(Tengwa) -> Result<Option<Instruction>, Objection>,
) -> Vec<(Instruction, Place)> {
    let mut instructions = Vec::new();
    let has_signs = LazyCell::new(|| has_signs(source.text()));
    for (piece, range) in Reader::new(source.text()) {
        let place = range.start as Place;
        if matches!(piece, Piece::Tengwa(_)) && looks_like_full_stop(&source.text()[range.clone()]) && *has_signs {
            report.warning(place, COLON_WARNING);
        }
        match piece {
            Piece::Tengwa(tengwa) => match meaning(tengwa) {
                Ok(instruction) => instructions.extend(instruction.map(|instruction| (instruction, place))),
                Err(objection) => report.error(place, objection),
            },
            Piece::Fault(fault) => {
                report.error(place, fmt::from_fn(|out| explain(fault, &source.text()[range.clone()], source, out)));
            }
            Piece::Blank(_) | Piece::Punctuation(_) | Piece::Joiner | Piece::Comment => {}
        }
    }
    instructions
}

const COLON_WARNING: &str = "the `:` after this letter is the doubled dot, an instruction; \
                             write U+E061 for a full stop, or U+E042 for the doubled dot";

fn looks_like_full_stop(tengwa: &str) -> bool {
    tengwa.ends_with(':') && tengwa.starts_with(|first| Letter::from_char(first).is_some())
}

fn has_signs(text: &str) -> bool {
    Reader::new(text).any(|(piece, range)| matches!(piece, Piece::Tengwa(_)) && text[range].contains(reader::is_sign))
}

/// The tengwa that `text` starts with.
pub(super) fn first(text: &str) -> Option<Tengwa> {
    // A whole `Reader` would look ahead through an unspaced run of names, at each step of a trace.
    let (letter, length) = Letter::from_name(text.as_bytes())
        .or_else(|| text.chars().next().and_then(|first| Some((Letter::from_char(first)?, first.len_utf8()))))?;
    Some(Tengwa { letter, tehta: Reader::new(&text[length..]).marks(letter).ok()? })
}

fn explain(fault: Fault, text: &str, source: &Source, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    const COMMENT: &str = "a comment starts with `#`";
    match fault {
        Fault::Word => {
            let word = text.trim_end_matches(reader::is_mark);
            let guess = closest(word, &script::NAMES, 1);
            write!(out, "`{}` is not the name of a tengwa; {}", clip(word), guess_or(guess, COMMENT))
        }
        Fault::Character(found) => match source.encoding_fault(found) {
            Some(complaint) => out.write_str(&complaint),
            None => write!(out, "{} is neither a tengwa nor a tehta; {COMMENT}", shown(found)),
        },
        Fault::StrayMark(mark) => {
            write!(out, "{} stands on no tengwa; a tehta follows its letter directly", shown(mark))
        }
        Fault::UnknownSign(letter, sign) => write!(
            out,
            "{} carries the sign {}, which is no instruction in the Free Tengwar Font Project's mapping",
            letter.described(),
            shown(sign)
        ),
        Fault::Dots(letter, count) => {
            write!(out, "{} carries {count} dots, but a tehta is typed with 1, 2, 3 or 5", letter.described())
        }
        Fault::TwoTehtar(letter, first, second) => {
            write!(out, "{} carries both {first} and {second}; give each its own tengwa", letter.described())
        }
        Fault::MixedNotations(letter) => {
            write!(out, "{} carries both typed marks and Unicode signs; use one kind on a tengwa", letter.described())
        }
    }
}

/// A character by its code point and, if a usual font has it, as itself.
fn shown(character: char) -> String {
    let code_point = format!("U+{:04X}", u32::from(character));
    match character {
        '\u{E000}'..='\u{F8FF}' => code_point,
        _ => format!("`{character}` ({code_point})"),
    }
}

/// The cell for an int of the input, given as digits with or without a sign.
pub(super) fn parse_int(digits: &str) -> Result<Cell, String> {
    let value = digits.parse().map_err(|_| format!("the input {} does not fit in a 64-bit int", clip(digits)))?;
    Ok(Cell::int(value))
}
