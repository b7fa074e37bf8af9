//! The shapes of memory that programs run on.

use crate::{Cell, Kind, Offset, Width};

/// How a program's cells are arranged.
///
/// A cell is one word, its value. With `kinds` a second word says whether it is an int or a char.
/// A front end that can prove a single kind of cell leaves that out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A line, both ways without end or, with a `size`, from 0 to `size - 1`.
    Tape { width: Width, size: Option<u64> },
    /// A sparse plane. Axis 0 counts to the right and axis 1 upwards.
    Grid { kinds: bool },
    /// Sparse, in any number of dimensions, each with a wall before position 0.
    Lattice { kinds: bool },
    /// [`Layout::RING`] cells in a circle.
    Ring,
    /// A few cells at offsets `0..words` from a pointer that never moves.
    Fixed { words: u16 },
}

impl Layout {
    /// The number of cells in a ring.
    pub const RING: Offset = 64;

    #[inline]
    pub fn width(self) -> Width {
        match self {
            Self::Tape { width, .. } => width,
            // Enough for a product of two of Linguarcana's numbers, and quicker to divide than 64.
            Self::Ring => Width::Bits32,
            Self::Grid { .. } | Self::Lattice { .. } | Self::Fixed { .. } => Width::Bits64,
        }
    }

    #[inline]
    pub fn has_kinds(self) -> bool {
        matches!(self, Self::Grid { kinds: true } | Self::Lattice { kinds: true })
    }

    /// The bytes from one cell to the next, where cells lie side by side.
    #[inline]
    pub fn cell_bytes(self) -> usize {
        self.width().bytes() << usize::from(self.has_kinds())
    }

    #[inline]
    pub fn is_sparse(self) -> bool {
        matches!(self, Self::Grid { .. } | Self::Lattice { .. })
    }

    #[inline]
    pub fn is_endless_tape(self) -> bool {
        matches!(self, Self::Tape { size: None, .. })
    }

    /// Whether a cell is as good as one that was never written. A lattice's char 0 is its int 0.
    #[inline]
    pub fn is_empty(self, cell: Cell) -> bool {
        cell.value == 0 && (cell.kind == Kind::Int || matches!(self, Self::Lattice { .. }))
    }

    /// The one name of the cell at a distance from the pointer, so that different offsets never
    /// alias. There is none beyond [`crate::limits::REACH`].
    #[inline]
    pub fn offset(self, distance: i64) -> Option<Offset> {
        match self {
            Self::Ring => Some(distance.rem_euclid(Self::RING.into()) as Offset),
            _ => (distance.unsigned_abs() <= crate::limits::REACH as u64).then_some(distance as Offset),
        }
    }

    /// The offset of the cell that was at `at` before a move, while that stays within reach.
    #[inline]
    pub fn after_move(self, at: Offset, by: i32) -> Option<Offset> {
        self.offset(i64::from(at) - i64::from(by))
    }
}
