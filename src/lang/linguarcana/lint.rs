//! Warnings about lines that are valid, and may not say what was meant.

use esojit_ir::Place;

use super::line::{same, unit};
use super::numeral;
use super::vocabulary::{ADVANCE, CALL, Command, Meaning, Month, Number, PHRASES, RETREAT, SECTION, UNITS};
use crate::diagnostic::Report;
use crate::lang::suggest::closest;

pub(super) fn check_command(command: Command, words: &[&str], place: Place, report: &mut Report) {
    use Command::{Add, Backwards, Divide, Forwards, Multiply, Subtract};
    match (command, words) {
        (
            Add(Number::Literal(value))
            | Subtract(Number::Literal(value))
            | Forwards(Number::Literal(value))
            | Backwards(Number::Literal(value)),
            [.., before, number, last],
        ) => {
            check_agreement(value, last, place, report);
            check_split_numeral(before, number, place, report);
        }
        (Divide(Number::Literal(0)), _) => report.warning(place, "this divides by zero, which will end the run"),
        (Multiply(Number::Literal(_)) | Divide(Number::Literal(_)), [.., before, number]) => {
            check_split_numeral(before, number, place, report);
        }
        _ => {}
    }
}

/// Zero goes with either form.
fn check_agreement(value: u16, word: &str, place: Place, report: &mut Report) {
    let Some(found) = unit(word) else { return };
    let wanted = found / 2 * 2 + usize::from(value > 1);
    if value > 0 && wanted != found {
        let (form, found, wanted) = (if value > 1 { "plural" } else { "singular" }, UNITS[found], UNITS[wanted]);
        report.warning(place, format_args!("the number {value} takes the {form} `{wanted}`, not `{found}`"));
    }
}

/// In lower case, a word such as "vi" is more likely Latin than a numeral.
fn check_split_numeral(before: &str, number: &str, place: Place, report: &mut Report) {
    if before.bytes().all(|letter| letter.is_ascii_uppercase()) && numeral::parse(before).is_some() {
        report.warning(place, format_args!("only `{number}` is the number here; the `{before}` before it is ignored"));
    }
}

pub(super) fn check_prose(words: &[&str], place: Place, report: &mut Report) {
    const COMMENT: &str = "Commentari";
    if words.first().and_then(|first| first.get(..COMMENT.len())).is_some_and(|stem| same(stem, COMMENT)) {
        return;
    }
    let heading = words.windows(2).filter(|pair| same(pair[0], SECTION)).find_map(|pair| Month::from_name(pair[1]));
    if let Some(month) = heading {
        report.warning(place, format_args!("`{SECTION} {month}` starts a section only on a line of its own"));
    } else if let Some((word, meant)) = misspelt_verb(words).or_else(|| misspelt_phrase(words)) {
        report.warning(place, format_args!("this line is prose and does nothing; is `{word}` meant to be `{meant}`?"));
    }
}

fn misspelt_verb<'text>(words: &[&'text str]) -> Option<(&'text str, &'static str)> {
    let verbs = match words {
        [_, name] if Month::from_name(name).is_some() => [SECTION, CALL],
        [_, _, .., last] if unit(last).is_some() => [ADVANCE, RETREAT],
        _ => return None,
    };
    Some((words[0], closest(words[0], &verbs, 2)?))
}

/// Finds the one word by which a line misses a command.
fn misspelt_phrase<'text>(words: &[&'text str]) -> Option<(&'text str, &'static str)> {
    PHRASES.iter().find_map(|&(known, meaning)| {
        let fits = match meaning {
            Meaning::Command(_) => words.len() == known.len(),
            Meaning::WithNumber(_) => words.len() > known.len(),
        };
        let mut differences = words.iter().zip(known).filter(|(word, known)| fits && !same(word, known));
        let (word, meant) = differences.next().filter(|_| differences.next().is_none())?;
        // One letter turns a short word into another, as "Hic est" into "Hoc est".
        let most_slips = usize::from(meant.len() > 3 || known.len() > 2) + usize::from(meant.len() > 7);
        Some((*word, closest(word, &[meant], most_slips)?))
    })
}
