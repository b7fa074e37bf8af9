//! Guesses at the word that was meant.

use std::fmt;

/// The candidate that is fewest slips of the hand from `word`, if it is within `max_slips`.
pub(super) fn closest<'a>(word: &str, candidates: &[&'a str], max_slips: usize) -> Option<&'a str> {
    let slips = |candidate: &str| strsim::osa_distance(&word.to_ascii_lowercase(), &candidate.to_ascii_lowercase());
    candidates
        .iter()
        // A word may be as long as the source, and comparing costs the product of the lengths.
        .filter(|candidate| word.len().abs_diff(candidate.len()) <= max_slips * char::MAX_LEN_UTF8)
        .map(|&candidate| (slips(candidate), candidate))
        .filter(|&(slips, _)| slips <= max_slips)
        .min_by_key(|&(slips, _)| slips)
        .map(|(_, candidate)| candidate)
}

/// The end of a message: the guess or, without one, the advice.
pub(super) fn guess_or(guess: Option<impl fmt::Display>, advice: &str) -> impl fmt::Display {
    fmt::from_fn(move |out| match &guess {
        Some(guess) => write!(out, "did you mean `{guess}`?"),
        None => out.write_str(advice),
    })
}
