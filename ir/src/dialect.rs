//! What a language tells the machine about its values.

use std::panic::RefUnwindSafe;

/// A cell's content. The tag is 0 in a layout without tags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    pub value: i64,
    pub tag: i64,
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
