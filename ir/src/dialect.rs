//! What a language tells the machine about its values.

use std::panic::RefUnwindSafe;

/// What a cell's value stands for. The dialect says which char a number is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    #[default]
    Int = 0,
    Char = 1,
}

impl Kind {
    #[inline]
    pub(crate) fn of_word(word: u64) -> Self {
        if word == 0 { Self::Int } else { Self::Char }
    }
}

/// A cell's content. In a layout without kinds each is an int. A narrow value is not sign-extended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub value: i64,
    pub kind: Kind,
}

impl Cell {
    #[inline]
    pub const fn int(value: i64) -> Self {
        Self { value, kind: Kind::Int }
    }

    /// As [`crate::Op::Coerce`] leaves it.
    #[inline]
    pub(crate) fn coerced(self, kind: Kind) -> Self {
        Self { value: if self.kind == kind { self.value } else { 0 }, kind }
    }
}

/// How a language writes and reads its cells. Errors are messages for the user.
pub trait Dialect: std::fmt::Debug + Sync + RefUnwindSafe {
    /// Appends what [`crate::Effect::Print`] writes.
    fn print(&self, cell: Cell, text: &mut String) -> Result<(), String> {
        text.push_str(itoa::Buffer::new().format(cell.value));
        Ok(())
    }

    /// The cell that [`crate::Effect::ReadLine`] makes of a line, given without its line end.
    fn parse_line(&self, _line: &str) -> Result<Cell, String> {
        Ok(Cell::default())
    }

    /// Why an [`crate::Op::Require`] failed.
    fn complaint(&self, _complaint: u8) -> &'static str {
        "the value is out of range"
    }

    /// The cell as traces and memory dumps show it.
    fn describe(&self, cell: Cell) -> String {
        cell.value.to_string()
    }
}

/// The dialect of plain numbers.
#[derive(Debug)]
pub struct Numbers;

impl Dialect for Numbers {}

/// The dialect of a tape, whose cells are never negative.
#[derive(Debug)]
pub struct Unsigned;

impl Dialect for Unsigned {
    fn describe(&self, cell: Cell) -> String {
        (cell.value as u64).to_string()
    }
}
