//! Cuts a text in either notation into pieces.
//!
//! ```text
//! text   = ( tengwa | blank | punctuation | joiner | "#" rest-of-line )*
//! tengwa = ( name | U+E000..E03F ) ( typed-mark* | sign* )
//! name   = ("S" | "A" | "D") ("L" | "R") "2"? "C"?
//! ```

use std::ops::Range;

use super::{Letter, Tehta, Tengwa};
use crate::source::is_blank;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Tengwa(Tengwa),
    /// One character of white space.
    Blank(char),
    /// A Tengwar digit or punctuation mark, or the ordinary character that transcribers write for one.
    Punctuation(char),
    /// What asks a font for a ligature, or for none.
    Joiner,
    Comment,
    Fault(Fault),
}

/// Text that is not Tengwar, or not the Tengwar of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Word,
    Character(char),
    /// Marks without a letter, by the first of them.
    StrayMark(char),
    UnknownSign(Letter, char),
    Dots(Letter, usize),
    TwoTehtar(Letter, Tehta, Tehta),
    MixedNotations(Letter),
}

/// Gives each piece with the bytes that it covers.
pub(crate) struct Reader<'text> {
    text: &'text str,
    at: usize,
    /// The letters and digits up to here are known to be names and nothing else.
    names_end: usize,
    /// A `:` here follows a Unicode sign, so it is a full stop and not a typed mark.
    stop_at: Option<usize>,
}

impl<'text> Reader<'text> {
    pub(crate) fn new(text: &'text str) -> Self {
        Self { text, at: 0, names_end: 0, stop_at: None }
    }

    fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    fn skip_while(&mut self, test: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.text[self.at..].trim_start_matches(test).len();
    }

    fn piece(&mut self, first: char) -> Piece {
        if is_in_word(first) {
            return self.name();
        }
        let may_be_stop = self.stop_at == Some(self.at);
        self.at += first.len_utf8();
        match first {
            ':' if may_be_stop => {
                self.stop_at = Some(self.at);
                Piece::Punctuation(first)
            }
            _ if is_joiner(first) => {
                self.stop_at = may_be_stop.then_some(self.at);
                Piece::Joiner
            }
            _ if is_blank(first) => Piece::Blank(first),
            _ if let Some(letter) = Letter::from_char(first) => self.marked(letter),
            _ if is_punctuation(first) => Piece::Punctuation(first),
            '#' => {
                self.skip_while(|next| next != '\n');
                Piece::Comment
            }
            _ if is_mark(first) => {
                self.skip_while(is_mark);
                Piece::Fault(Fault::StrayMark(first))
            }
            _ => {
                self.skip_while(|next| next == first || is_mark(next));
                Piece::Fault(Fault::Character(first))
            }
        }
    }

    /// A word such as "drink" is one fault, and not `DR` before another.
    fn name(&mut self) -> Piece {
        let name_at = |at: usize| Letter::from_name(&self.text.as_bytes()[at..]);
        let name = name_at(self.at);
        self.names_end = self.names_end.max(self.at);
        if self.names_end == self.at {
            while let Some((_, length)) = name_at(self.names_end) {
                self.names_end += length;
            }
        }
        match name {
            Some((letter, length)) if !self.text[self.names_end..].starts_with(is_in_word) => {
                self.at += length;
                self.marked(letter)
            }
            _ => {
                self.skip_while(is_in_word);
                self.skip_while(is_mark);
                Piece::Fault(Fault::Word)
            }
        }
    }

    fn marked(&mut self, letter: Letter) -> Piece {
        match self.marks(letter) {
            Ok(tehta) => Piece::Tengwa(Tengwa { letter, tehta }),
            Err(fault) => {
                self.skip_while(is_mark);
                Piece::Fault(fault)
            }
        }
    }

    pub(super) fn marks(&mut self, letter: Letter) -> Result<Tehta, Fault> {
        let (mut all, mut in_signs) = (Tehta::Bare, None);
        loop {
            let rest = self.text[self.at..].trim_start_matches(is_joiner);
            let is_stop = |next| next == ':' && in_signs == Some(true);
            let Some(mark) = rest.chars().next().filter(|&next| is_mark(next) && !is_stop(next)) else { break };
            self.at = self.text.len() - rest.len();
            let tehta = if dots(mark) > 0 {
                let count = self.count_dots();
                Tehta::from_dots(count).ok_or(Fault::Dots(letter, count))?
            } else {
                self.at += mark.len_utf8();
                Tehta::from_typed(mark).or_else(|| Tehta::from_sign(mark)).ok_or(Fault::UnknownSign(letter, mark))?
            };
            if *in_signs.get_or_insert(is_sign(mark)) != is_sign(mark) {
                return Err(Fault::MixedNotations(letter));
            }
            all = all.with(tehta).ok_or(Fault::TwoTehtar(letter, all, tehta))?;
        }
        self.stop_at = (in_signs == Some(true)).then_some(self.at);
        Ok(all)
    }

    fn count_dots(&mut self) -> usize {
        let start = self.at;
        self.skip_while(|next| dots(next) > 0);
        self.text[start..self.at].chars().map(dots).sum()
    }
}

impl Iterator for Reader<'_> {
    type Item = (Piece, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let start = self.at;
        let piece = self.piece(self.peek()?);
        Some((piece, start..self.at))
    }
}

fn dots(character: char) -> usize {
    match character {
        '.' => 1,
        '…' => 3,
        _ => 0,
    }
}

fn is_punctuation(character: char) -> bool {
    matches!(character, '\u{E060}'..='\u{E07F}' | '·' | '჻' | '⁘' | '⁝' | '⸬' | '⸭' | '⸱')
}

fn is_joiner(character: char) -> bool {
    matches!(character, '\u{200C}' | '\u{200D}')
}

/// Whether this is in the mapping's block of tehtar, known to us or not.
pub(super) fn is_sign(character: char) -> bool {
    matches!(character, '\u{E040}'..='\u{E05F}')
}

pub(super) fn is_mark(character: char) -> bool {
    dots(character) > 0 || is_sign(character) || Tehta::from_typed(character).is_some()
}

/// Some typed marks are letters to Unicode.
fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || (!character.is_ascii() && !is_mark(character) && character.is_alphanumeric())
}
