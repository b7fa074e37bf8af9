//! Warnings about lines that are valid, and may not say what was meant.

use std::fmt;

use super::line::{self, Line, unit};
use super::numeral;
use super::spelling::{after_stem, is_in_word, same, unmarked};
use super::vocabulary::{ADVANCE, CALL, Command, Meaning, Month, Number, PHRASES, RETREAT, SECTION, UNITS};
use crate::diagnostic::Report;
use crate::lang::suggest::closest;
use crate::source::clip;

/// How many words of a prose line are compared with the commands, the longest of which has eight.
const MAX_WORDS: usize = 16;

pub(super) fn check_command(command: Command, words: &[&str], report: &mut Report) {
    use Command::{Add, Backwards, Divide, Forwards, Multiply, Subtract};
    match (command, words) {
        (Add(number) | Subtract(number) | Forwards(number) | Backwards(number), [before @ .., numeral, last]) => {
            if let Some(earlier) = before.iter().find(|word| unit(without_stop(word)).is_some()) {
                let message = "a line holds one command, so only its last number and unit count; break the line here";
                report.warning(report.place_of(earlier), message);
            }
            if let Number::Literal(value) = number {
                check_numeral(&before[before.len() - 1..], numeral, report);
                check_agreement(value, last, report);
            }
        }
        (Divide(Number::Literal(0)), [.., zero]) => {
            report.warning(report.place_of(zero), "this divides by zero, which will end the run");
        }
        (Multiply(Number::Literal(_)) | Divide(Number::Literal(_)), [before @ .., numeral]) => {
            check_numeral(before, numeral, report);
        }
        _ => {}
    }
}

fn without_stop(word: &str) -> &str {
    word.trim_end_matches(|last| !is_in_word(last))
}

/// Zero goes with either form.
fn check_agreement(value: u16, word: &str, report: &mut Report) {
    let Some(found) = unit(word) else { return };
    let wanted = found / 2 * 2 + usize::from(value > 1);
    if value > 0 && wanted != found {
        let (form, found, wanted) = (if value > 1 { "plural" } else { "singular" }, UNITS[found], UNITS[wanted]);
        let message = format_args!("the number {value} takes the {form} `{wanted}`, not `{found}`");
        report.warning(report.place_of(word), message);
    }
}

fn check_numeral(before: &[&str], number: &str, report: &mut Report) {
    // In lower case, a word such as "vi" is more likely Latin than a numeral.
    let is_numeral =
        |word: &&str| word.bytes().all(|letter| letter.is_ascii_uppercase()) && numeral::parse(word).is_some();
    if let Some(ignored) = before.iter().map(|word| without_stop(word)).find(is_numeral) {
        let message = format_args!("only `{}` is the number here; the `{ignored}` before it is ignored", clip(number));
        report.warning(report.place_of(ignored), message);
    }
    if !number.is_ascii() {
        report.warning(report.place_of(number), "a mark over a numeral is ignored, and does not multiply it by 1000");
    }
}

pub(super) fn check_prose(text: &str, words: &[&str], report: &mut Report) {
    if words.first().is_none_or(|first| after_stem(first, "Commentari").is_some()) {
        return;
    }
    // Quotation marks, stops and the like are what most often keeps a line from being a command.
    let bare: Vec<_> = text.split(|it| !is_in_word(it)).filter(|word| !word.is_empty()).take(MAX_WORDS).collect();
    let is_commented_out = ["#", "//", ";", "--"].iter().any(|mark| text.starts_with(mark));
    let near_miss = || leading_command(text, &bare).or_else(|| misspelling(&bare)).or_else(|| dropped_word(&bare));
    if let Some((at, slip)) = (!is_commented_out).then(near_miss).flatten().or_else(|| inner_heading(words)) {
        const SILENCE: &str = "to keep it as prose, start it with `Commentarium`";
        report.warning(report.place_of(at), format_args!("this line is prose and does nothing: {slip} ({SILENCE})"));
    }
}

/// What keeps a line from being a command.
enum Slip<'text> {
    Before(&'text str),
    After(&'text str),
    Punctuation,
    Misspelt { word: &'text str, meant: &'static str },
    Dropped(&'static str),
    DroppedVerb([&'static str; 2]),
    InnerHeading(Month),
}

/// The text at fault, and the fault.
type Finding<'text> = Option<(&'text str, Slip<'text>)>;

fn leading_command<'text>(text: &'text str, words: &[&'text str]) -> Finding<'text> {
    let is_whole = |&count: &usize| matches!(line::read(&words[..count]), Ok(Line::Command(_) | Line::Section(_)));
    let last = words[(1..=words.len()).find(is_whole)? - 1];
    let offset = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
    let before = text[..offset(words[0])].trim_matches(line::is_separator);
    let after = text[offset(last) + last.len()..].trim_start_matches(line::is_ignored_at_end).trim_end();
    Some(match (before, after) {
        ("", "") => (text, Slip::Punctuation),
        ("", _) => (after, Slip::After(after)),
        _ => (before, Slip::Before(before)),
    })
}

fn inner_heading<'text>(words: &[&'text str]) -> Finding<'text> {
    let mut pairs = words.windows(2).filter(|pair| same(pair[0], SECTION));
    pairs.find_map(|pair| Some((pair[0], Slip::InnerHeading(Month::from_name(without_stop(pair[1]))?))))
}

/// The verbs that could stand before these words.
fn verbs_before(words: &[&str]) -> Option<[&'static str; 2]> {
    match words {
        [name] if Month::from_name(name).is_some() => Some([SECTION, CALL]),
        [_, .., last] if unit(last).is_some() => Some([ADVANCE, RETREAT]),
        _ => None,
    }
}

fn misspelling<'text>(words: &[&'text str]) -> Finding<'text> {
    let (&first, rest) = words.split_first()?;
    let verb = verbs_before(rest).and_then(|verbs| Some((first, closest(&unmarked(first), &verbs, 2)?)));
    let (word, meant) = verb.filter(|(word, meant)| !same(word, meant)).or_else(|| misspelt_phrase(words))?;
    Some((word, Slip::Misspelt { word, meant }))
}

/// Finds a phrase that each word is close to, and gives the first that differs.
fn misspelt_phrase<'text>(words: &[&'text str]) -> Option<(&'text str, &'static str)> {
    PHRASES.iter().find_map(|&(known, meaning)| {
        let fits = match meaning {
            Meaning::Command(_) => words.len() == known.len(),
            Meaning::WithNumber(_) => words.len() > known.len(),
        };
        let differences = || words.iter().zip(known).filter(|(word, known)| !same(word, known));
        let is_close = |(word, meant): (&&str, &&str)| {
            // One letter turns a short word into another, as "Hic est" into "Hoc est".
            let max_slips = usize::from(meant.len() > 3 || known.len() > 2) + usize::from(meant.len() > 7);
            closest(&unmarked(word), &[meant], max_slips).is_some()
        };
        let (word, meant) = (fits && differences().all(is_close)).then(|| differences().next())??;
        Some((*word, *meant))
    })
}

/// Points at the word that stands in the missing one's place.
fn dropped_word<'text>(words: &[&'text str]) -> Finding<'text> {
    let is_whole_with = |at: usize, word: &str| {
        let mended = [&words[..at], &[word], &words[at..]].concat();
        matches!(line::read(&mended), Ok(Line::Command(_)))
    };
    // Any words may stand between a verb and its number, so a longer line is likelier to be prose.
    let is_only_operands = words.len() <= 2 || same(words[0], "illo");
    if let Some(verbs) = verbs_before(words).filter(|verbs| is_only_operands && is_whole_with(0, verbs[1])) {
        return Some((words[0], Slip::DroppedVerb(verbs)));
    }
    PHRASES.iter().find_map(|&(known, _)| {
        let at = words.iter().zip(known).take_while(|(word, known)| same(word, known)).count();
        let (&missing, later) = known[at..].split_first()?;
        let goes_on = later.first().is_none_or(|next| words.get(at).is_some_and(|word| same(word, next)));
        let shown = words.get(at).or(words.last())?;
        (goes_on && is_whole_with(at, missing)).then_some((*shown, Slip::Dropped(missing)))
    })
}

impl fmt::Display for Slip<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ALONE: &str = "a command runs only on a line of its own";
        match *self {
            Self::Before(text) => write!(out, "{ALONE}, but `{}` stands before it", clip(text)),
            Self::After(text) => write!(out, "{ALONE}, but `{}` follows it", clip(text)),
            Self::Punctuation => out.write_str("only blanks and commas may stand between the words of a command"),
            Self::Misspelt { word, meant } => write!(out, "is `{}` meant to be `{meant}`?", clip(word)),
            Self::Dropped(word) => write!(out, "is `{word}` missing?"),
            Self::DroppedVerb([one, other]) => write!(out, "is `{one}` or `{other}` missing?"),
            Self::InnerHeading(month) => write!(out, "`{SECTION} {month}` starts a section only on a line of its own"),
        }
    }
}
