//! The shapes of memory that programs run on.

use crate::Offset;

/// How a program's cells are arranged.
///
/// A word is a byte on a tape and 64 bits elsewhere. A cell is one word or, where the layout is
/// `tagged`, two: the value at offset 0 and a tag at offset 1 that only the dialect interprets.
/// A front end that can prove a single kind of cell leaves tags out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Bytes, both ways without end or, with a `size`, from 0 to `size - 1`.
    Tape { size: Option<u64> },
    /// One sparse row of a grid: `vertical` says which way it runs, for display.
    Line { tagged: bool, vertical: bool },
    /// A sparse plane. An offset is `column + row * ROW`. Unless `transposed`, columns count to
    /// the right and rows upwards; if so, columns count upwards and rows to the right.
    Grid { tagged: bool, transposed: bool },
    /// Sparse, in any number of dimensions, each with a wall before position 0.
    Lattice { tagged: bool },
    /// [`Layout::RING`] words in a circle.
    Ring,
    /// A few words at offsets `0..words` from a pointer that never moves.
    Fixed { words: u16 },
}

impl Layout {
    /// The offset from one row of a grid to the next. It is no power of two, so that a column
    /// spreads over the sets of the processor's cache.
    pub const ROW: Offset = 8200;
    /// The number of words in a ring.
    pub const RING: Offset = 64;
    /// The most words that optimised code reaches to either side of the pointer.
    pub const REACH: Offset = 1000;
    /// How far past the bounds that guards check optimised code may write on an endless tape.
    pub const OVERHANG: Offset = 6 * Self::REACH;
    /// The most rows that optimised code reaches above or below the pointer.
    pub const ROW_REACH: Offset = 60;

    /// Whether words are bytes.
    pub fn has_bytes(self) -> bool {
        matches!(self, Self::Tape { .. })
    }

    /// Whether each cell has a tag.
    pub fn is_tagged(self) -> bool {
        matches!(
            self,
            Self::Line { tagged: true, .. } | Self::Grid { tagged: true, .. } | Self::Lattice { tagged: true }
        )
    }

    /// The offset from one cell to the next.
    pub fn cell_words(self) -> Offset {
        1 + Offset::from(self.is_tagged())
    }

    /// The size of a word in bytes.
    pub fn word_bytes(self) -> usize {
        if self.has_bytes() { 1 } else { 8 }
    }

    /// An offset as (columns, rows).
    pub fn split(self, offset: Offset) -> (Offset, Offset) {
        match self {
            Self::Grid { .. } => {
                let rows = (offset + Self::ROW / 2).div_euclid(Self::ROW);
                (offset - rows * Self::ROW, rows)
            }
            _ => (offset, 0),
        }
    }

    /// Whether optimised code may address `offset` without moving the pointer.
    pub fn reaches(self, offset: Offset) -> bool {
        let (columns, rows) = self.split(offset);
        columns.unsigned_abs() <= Self::REACH as u32 && rows.abs() <= Self::ROW_REACH
    }

    /// The one name of the word at `offset`, so that different offsets never alias.
    pub fn canonical(self, offset: Offset) -> Offset {
        if self == Self::Ring { offset.rem_euclid(Self::RING) } else { offset }
    }

    /// The offset of the word that was at `at` before a move, while that stays within reach.
    pub fn after_move(self, at: Offset, by: Offset) -> Option<Offset> {
        at.checked_sub(by).map(|at| self.canonical(at)).filter(|&at| self.reaches(at))
    }

    /// `value` as a word holds it. Bytes are unsigned.
    pub fn wrap(self, value: i64) -> i64 {
        if self.has_bytes() { value & 0xff } else { value }
    }

    /// The factor nearest to 0 that acts on words as `value` does, if one fits in an operation.
    pub(crate) fn factor(self, value: i64) -> Option<i32> {
        if self.has_bytes() { Some((value as i8).into()) } else { value.try_into().ok() }
    }

    /// Whether there are positions that hold no cell.
    pub fn has_walls(self) -> bool {
        matches!(self, Self::Tape { size: Some(_) } | Self::Lattice { .. })
    }
}
