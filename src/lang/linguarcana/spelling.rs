//! The ways in which one Latin word is printed: `Iunio`, `Jūniō`, `IVNIO`.

use std::borrow::Cow;

const COMBINING_MACRON: char = '\u{304}';
const COMBINING_BREVE: char = '\u{306}';

/// The letters of a word without the marks that give a vowel's length.
fn unmarked_letters(word: &str) -> impl Iterator<Item = char> {
    word.chars().filter(|&mark| mark != COMBINING_MACRON && mark != COMBINING_BREVE).map(|letter| match letter {
        'ā' | 'ă' | 'Ā' | 'Ă' => 'a',
        'ē' | 'ĕ' | 'Ē' | 'Ĕ' => 'e',
        'ī' | 'ĭ' | 'Ī' | 'Ĭ' => 'i',
        'ō' | 'ŏ' | 'Ō' | 'Ŏ' => 'o',
        'ū' | 'ŭ' | 'Ū' | 'Ŭ' => 'u',
        _ => letter,
    })
}

/// A word without macrons and breves.
pub(super) fn unmarked(word: &str) -> Cow<'_, str> {
    if word.is_ascii() { word.into() } else { unmarked_letters(word).collect() }
}

/// Latin has one letter for `u` and `v`, and one for `i` and `j`.
fn fold(letter: char) -> char {
    match letter.to_ascii_lowercase() {
        'v' => 'u',
        'j' => 'i',
        other => other,
    }
}

/// The letters that are left of `word` after a spelling of `stem`, if it starts with one.
pub(super) fn after_stem(word: &str, stem: &str) -> Option<impl Iterator<Item = char>> {
    let mut letters = unmarked_letters(word).map(fold);
    stem.chars().all(|wanted| letters.next() == Some(fold(wanted))).then_some(letters)
}

/// Whether `word` is a spelling of `keyword`.
pub(super) fn same(word: &str, keyword: &str) -> bool {
    // Each line is compared with every keyword. Only a marked spelling has more bytes than the plain one.
    if word.len() == keyword.len() {
        return word.bytes().zip(keyword.bytes()).all(|(found, wanted)| fold(found.into()) == fold(wanted.into()));
    }
    !word.is_ascii() && after_stem(word, keyword).is_some_and(|mut rest| rest.next().is_none())
}

/// Whether this is a letter, or a mark that combines with one.
pub(super) fn is_in_word(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '\u{300}'..='\u{36F}')
}
