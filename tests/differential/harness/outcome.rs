//! Everything that can be seen of a run.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub output: Vec<u8>,
    pub end: End,
    /// `None` where it is not known.
    pub memory: Option<Memory>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Done,
    /// A run-time error.
    Error(Place),
    OutOfMemory(Place),
    /// Time, steps or room for the output ran out.
    Unfinished,
    /// The program is known never to end.
    Never,
}

impl End {
    /// Whether every run of the program must end just so.
    pub fn is_final(self) -> bool {
        matches!(self, Self::Done | Self::Error(_) | Self::OutOfMemory(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

/// A cell's coordinates.
pub type Position = Vec<i64>;

#[derive(Clone, Debug, PartialEq)]
pub struct Memory {
    pointer: Position,
    /// IDTM's dimension, or Linguarcana's `illo numero`.
    aside: Option<String>,
    /// All but those that hold the int 0, as `--dump-memory` shows them.
    cells: BTreeMap<Position, String>,
}

impl Memory {
    pub fn new(pointer: Position, cells: impl IntoIterator<Item = (Position, impl fmt::Display)>) -> Self {
        let cells = cells.into_iter().map(|(position, value)| (trimmed(position), value.to_string()));
        Self { pointer: trimmed(pointer), aside: None, cells: cells.filter(|cell| cell.1 != "0").collect() }
    }

    pub fn with_aside(self, aside: Option<impl fmt::Display>) -> Self {
        Self { aside: aside.map(|value| value.to_string()), ..self }
    }

    pub fn of_row(pointer: usize, values: impl IntoIterator<Item = Value>) -> Self {
        Self::new(vec![pointer as i64], (0..).map(|index| vec![index]).zip(values))
    }

    /// The first way in which `found` differs from this.
    pub fn difference(&self, found: &Self) -> Option<String> {
        if self.pointer != found.pointer {
            return Some(format!("the pointer is at {:?}, not {:?}", found.pointer, self.pointer));
        }
        if self.aside != found.aside {
            return Some(format!("beside the cells is {:?}, not {:?}", found.aside, self.aside));
        }
        let at = self.cells.keys().chain(found.cells.keys()).find(|at| self.value(at) != found.value(at))?;
        Some(format!("cell {at:?} holds {}, not {}", found.value(at), self.value(at)))
    }

    fn value(&self, position: &Position) -> &str {
        self.cells.get(position).map_or("0", String::as_str)
    }
}

/// Without trailing zeros, but for the first coordinate.
fn trimmed(mut position: Position) -> Position {
    position.resize(position.iter().rposition(|&coordinate| coordinate != 0).unwrap_or(0) + 1, 0);
    position
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Int(i64),
    /// A code point, which RingCode may have counted out of range.
    Char(i64),
}

impl Value {
    pub const ZERO: Self = Self::Int(0);

    pub fn number(self) -> i64 {
        let (Self::Int(number) | Self::Char(number)) = self;
        number
    }

    pub fn int(self) -> Option<i64> {
        if let Self::Int(int) = self { Some(int) } else { None }
    }
}

impl From<char> for Value {
    fn from(character: char) -> Self {
        Self::Char(character as i64)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (self, u32::try_from(self.number()).ok().and_then(char::from_u32)) {
            (Self::Int(int), _) => write!(out, "{int}"),
            (Self::Char(_), Some(character)) => write!(out, "{character:?}"),
            (Self::Char(code), None) => write!(out, "char {code}"),
        }
    }
}
