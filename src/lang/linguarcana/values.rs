//! Numbers and letters in one word: a letter is its index above all the numbers.

use esojit_ir::{Cell, Dialect, Numbers, Op, Operand};

use super::numeral;

pub(super) const ALPHABET: &[u8; 46] = b"abcdefghiklmnopqrstuxyzABCDEFGHIKLMNOPQRSTVXYZ";

/// The word that holds the first letter. No arithmetic gives more than the largest numeral.
pub(super) const FIRST_LETTER: u16 = 10_000;

/// What a command needs of a value.
#[derive(Clone, Copy)]
pub(super) enum Need {
    NumberInCell,
    LetterInCell,
    KeptNumber,
    Divisor,
}

impl Need {
    /// By the order of the variants.
    const COMPLAINTS: [&str; 4] = [
        "the cell holds a letter, but this needs a number; `Acta, non verba` makes it one",
        "the cell holds a number, but this needs a letter; `Verba volant, scripta manent` makes it one",
        "`illo numero` is a letter, but this needs a number",
        "division by zero",
    ];

    pub(super) fn check(self, operand: Operand) -> Op {
        let (min, max) = match self {
            Self::NumberInCell | Self::KeptNumber => (0, numeral::MAX),
            Self::LetterInCell => (FIRST_LETTER, FIRST_LETTER + ALPHABET.len() as u16 - 1),
            Self::Divisor => (1, numeral::MAX),
        };
        Op::Require { operand, min, max, complaint: self as u8 }
    }
}

#[derive(Debug)]
pub(super) struct NumbersAndLetters;

fn letter(cell: Cell) -> Option<char> {
    let index = usize::try_from(cell.value).ok()?.checked_sub(FIRST_LETTER.into())?;
    ALPHABET.get(index).copied().map(char::from)
}

impl Dialect for NumbersAndLetters {
    fn print(&self, cell: Cell, text: &mut String) -> Result<(), String> {
        match letter(cell) {
            Some(letter) => text.push(letter),
            None => Numbers.print(cell, text)?,
        }
        text.push('\n');
        Ok(())
    }

    fn complaint(&self, complaint: u8) -> &'static str {
        Need::COMPLAINTS[usize::from(complaint)]
    }

    fn describe(&self, cell: Cell) -> String {
        letter(cell).map_or_else(|| cell.value.to_string(), |letter| format!("{letter:?}"))
    }
}
