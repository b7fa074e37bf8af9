//! Makes a failing case small by deleting from its text, which gives far shorter programs than
//! simplifying the choices that generated it.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::case::{Case, Flags, Language};

/// After this long, the smallest case so far is reported.
const PATIENCE: Duration = Duration::from_secs(60);

/// The smallest case that can be found for which `fails` still holds.
pub fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    let start = Instant::now();
    let fails = |case: &Case| start.elapsed() < PATIENCE && fails(case);
    loop {
        let before = case.clone();
        let mut words = words(&case);
        let fails_as = |words: &[String]| fails(&Case { source: words.concat(), ..case.clone() });
        delete_runs(&mut words, fails_as);
        delete_loops(&mut words, fails_as);
        case.source = words.concat();

        let mut input = case.input.clone();
        delete_runs(&mut input, |input| fails(&Case { input: input.to_vec(), ..case.clone() }));
        case.input = input;

        let mut simpler = simpler_flags(case.flags).into_iter().filter(|&flags| flags != case.flags);
        case.flags = simpler.find(|&flags| fails(&Case { flags, ..case.clone() })).unwrap_or(case.flags);
        if case == before {
            return case;
        }
    }
}

/// The source in the pieces that it makes sense to delete.
fn words(case: &Case) -> Vec<String> {
    let ends_word = |character: char| match case.language {
        Language::Linguarcana => character == '\n',
        Language::RingCode | Language::Idtm => character.is_whitespace(),
        _ => true,
    };
    case.source.split_inclusive(ends_word).map(str::to_owned).collect()
}

fn without<T: Clone>(items: &[T], gap: Range<usize>) -> Vec<T> {
    [&items[..gap.start], &items[gap.end.min(items.len())..]].concat()
}

/// Tries ever shorter runs of items. The shortest are tried at every position.
fn delete_runs<T: Clone>(items: &mut Vec<T>, fails: impl Fn(&[T]) -> bool) {
    let mut length = items.len();
    while length > 0 {
        let mut start = 0;
        while start < items.len() {
            let shorter = without(items, start..start + length);
            if fails(&shorter) {
                *items = shorter;
            } else {
                start += if length <= 4 { 1 } else { length };
            }
        }
        length = if length <= 4 { length - 1 } else { length / 2 };
    }
}

/// Tries each loop whole, and then only its two marks.
fn delete_loops(words: &mut Vec<String>, fails: impl Fn(&[String]) -> bool) {
    let mut start = 0;
    while start < words.len() {
        let shorter = loop_end(words, start).and_then(|end| {
            let unwrapped = without(&without(words, end..end + 1), start..start + 1);
            [without(words, start..end + 1), unwrapped].into_iter().find(|shorter| fails(shorter))
        });
        match shorter {
            Some(shorter) => *words = shorter,
            None => start += 1,
        }
    }
}

fn loop_end(words: &[String], start: usize) -> Option<usize> {
    let has_one = |word: &str, marks: [char; 2]| i32::from(word.matches(marks).count() == 1);
    let mut depth = 0;
    let end = (start..words.len()).find(|&index| {
        depth += has_one(&words[index], ['[', '\u{E04C}']) - has_one(&words[index], [']', '\u{E04A}']);
        depth <= 0
    });
    end.filter(|&end| end > start)
}

fn simpler_flags(flags: Flags) -> [Flags; 7] {
    [
        Flags { seed: 0, ..flags },
        Flags { eof: None, ..flags },
        Flags { tape_size: None, ..flags },
        Flags { cell_bits: Default::default(), ..flags },
        Flags { max_memory: None, ..flags },
        Flags { nearest_loops: false, ..flags },
        Flags { keep_newlines: false, ..flags },
    ]
}
