//! What one line says.
//!
//! ```text
//! line   = "Mense" month | "Supertempore" month | phrase | phrase word* number
//!        | ("Incedo" | "Retrocedo") word* number unit | prose
//! number = numeral | "illo" "numero"
//! ```

use std::fmt;

use super::numeral;
use super::spelling::{same, unmarked};
use super::vocabulary::{ADVANCE, CALL, Command, Meaning, Month, Number, PHRASES, RETREAT, SECTION, UNITS};
use crate::lang::suggest::{closest, guess_or};
use crate::source::{clip, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Section(Month),
    Command(Command),
    Prose,
}

/// Why a line that begins as a command is not one.
#[derive(Clone, Copy, Debug)]
pub(super) enum Partial<'text> {
    NoMonth,
    UnknownMonth(&'text str),
    AfterMonth(&'text str),
    NoUnit,
    UnknownUnit(&'text str),
    AfterUnit(&'text str),
    NoNumber,
    BadNumber(&'text str),
    Unfinished(&'static [&'static str]),
}

impl<'text> Partial<'text> {
    /// The word at fault, unless the fault is that one is missing.
    pub(super) fn word(self) -> Option<&'text str> {
        match self {
            Self::UnknownMonth(word)
            | Self::AfterMonth(word)
            | Self::UnknownUnit(word)
            | Self::AfterUnit(word)
            | Self::BadNumber(word) => Some(word),
            Self::NoMonth | Self::NoUnit | Self::NoNumber | Self::Unfinished(_) => None,
        }
    }
}

pub(super) fn is_separator(character: char) -> bool {
    character == ',' || is_blank(character)
}

pub(super) fn is_ignored_at_end(character: char) -> bool {
    matches!(character, '.' | '!') || is_separator(character)
}

/// Puts the words of a line into `words`, leaving out commas and the closing stop.
pub(super) fn split<'text>(line: &'text str, words: &mut Vec<&'text str>) {
    let line = line.trim_end_matches(is_ignored_at_end);
    words.clear();
    if line.is_ascii() {
        let mut start = 0;
        for word in line.as_bytes().split(|byte| matches!(byte, b',' | b' ' | b'\t'..=b'\r')) {
            words.extend(line.get(start..start + word.len()).filter(|word| !word.is_empty()));
            start += word.len() + 1;
        }
    } else {
        words.extend(line.split(is_separator).filter(|word| !word.is_empty()));
    }
}

pub(super) fn read<'text>(words: &[&'text str]) -> Result<Line, Partial<'text>> {
    match words {
        [verb, rest @ ..] if same(verb, ADVANCE) => march(rest, Command::Add, Command::Forwards),
        [verb, rest @ ..] if same(verb, RETREAT) => march(rest, Command::Subtract, Command::Backwards),
        [verb, rest @ ..] if same(verb, CALL) => Ok(Line::Command(Command::Call(month(rest)?))),
        [verb, rest @ ..] if same(verb, SECTION) => Ok(Line::Section(month(rest)?)),
        _ => phrase(words),
    }
}

fn month<'text>(words: &[&'text str]) -> Result<Month, Partial<'text>> {
    let (name, rest) = words.split_first().ok_or(Partial::NoMonth)?;
    let month = Month::from_name(name).ok_or(Partial::UnknownMonth(name))?;
    rest.first().map_or(Ok(month), |extra| Err(Partial::AfterMonth(extra)))
}

/// The index of a word in [`UNITS`].
pub(super) fn unit(word: &str) -> Option<usize> {
    UNITS.iter().position(|unit| same(word, unit))
}

fn march<'text>(
    words: &[&'text str],
    by_legions: fn(Number) -> Command,
    by_milestones: fn(Number) -> Command,
) -> Result<Line, Partial<'text>> {
    let (last, before) = words.split_last().ok_or(Partial::NoUnit)?;
    let Some(found) = unit(last) else {
        return Err(match words.windows(2).find(|pair| unit(pair[0].trim_end_matches(is_ignored_at_end)).is_some()) {
            Some(pair) => Partial::AfterUnit(pair[1]),
            None if number(words).is_ok() => Partial::NoUnit,
            None => Partial::UnknownUnit(last),
        });
    };
    let command = if found < 2 { by_legions } else { by_milestones };
    Ok(Line::Command(command(number(before)?)))
}

/// The number that `words` end with.
fn number<'text>(words: &[&'text str]) -> Result<Number, Partial<'text>> {
    match words {
        [] => Err(Partial::NoNumber),
        [.., that, last] if same(that, "illo") && same(last, "numero") => Ok(Number::Kept),
        [.., last] => numeral::parse(&unmarked(last)).map(Number::Literal).ok_or(Partial::BadNumber(last)),
    }
}

fn phrase<'text>(words: &[&'text str]) -> Result<Line, Partial<'text>> {
    let begins_alike = |known: &[&str]| words.iter().zip(known).all(|(word, known)| same(word, known));
    let Some(&(known, meaning)) = PHRASES.iter().find(|(known, _)| words.len() > 1 && begins_alike(known)) else {
        return Ok(Line::Prose);
    };
    match (words.get(known.len()..), meaning) {
        (None, _) => Err(Partial::Unfinished(known)),
        (Some([]), Meaning::Command(command)) => Ok(Line::Command(command)),
        (Some(_), Meaning::Command(_)) => Ok(Line::Prose),
        (Some(rest), Meaning::WithNumber(command)) => Ok(Line::Command(command(number(rest)?))),
    }
}

impl fmt::Display for Partial<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const UNIT_ADVICE: &str = "write `legionibus` to change the cell, or `miliariis` to move";
        let month_advice = || format!("the months are {}", Month::NAMES.join(", "));
        match *self {
            Self::NoMonth => write!(out, "the month is missing; {}", month_advice()),
            Self::UnknownMonth(word) => {
                let guess = closest(&unmarked(word), &Month::NAMES, 2);
                write!(out, "unknown month `{}`; {}", clip(word), guess_or(guess, &month_advice()))
            }
            Self::AfterMonth(word) => write!(out, "the line must end at the month, but `{}` follows", clip(word)),
            Self::NoUnit => write!(out, "the unit is missing; {UNIT_ADVICE}"),
            Self::UnknownUnit(word) => {
                write!(
                    out,
                    "unknown unit `{}`; {}",
                    clip(word),
                    guess_or(closest(&unmarked(word), &UNITS, 3), UNIT_ADVICE)
                )
            }
            Self::AfterUnit(word) => write!(out, "the line must end at the unit, but `{}` follows", clip(word)),
            Self::NoNumber => write!(out, "the number is missing; {NUMBER_ADVICE}"),
            Self::BadNumber(word) => explain_number(word, out),
            Self::Unfinished(known) => write!(out, "unfinished command; did you mean `{}`?", known.join(" ")),
        }
    }
}

const NUMBER_ADVICE: &str = "write a Roman numeral, `N` for zero, or `illo numero`";

fn explain_number(word: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let guess = match numeral::guess(&unmarked(word)) {
        Some(value) if value > numeral::MAX.into() => {
            let largest = numeral::spell(numeral::MAX);
            return write!(out, "`{}` is too large; the largest number is `{largest}`", clip(word));
        }
        Some(value) => Some(numeral::spell(value as u16)),
        None => closest(&unmarked(word), &["illo", "numero"], 1).map(|_| "illo numero".to_owned()),
    };
    write!(out, "`{}` is not a standard Roman numeral; {}", clip(word), guess_or(guess, NUMBER_ADVICE))
}
