//! The memories that programs run on.
//!
//! The stepper goes through [`Memory`]'s checked methods, which are exact about walls and limits.
//! Optimised code addresses words directly, through a [`Frame`].

mod lattice;
mod plane;
mod sparse;
mod tape;
#[cfg(test)]
mod tests;
mod window;

use crate::{Area, Cell, Fault, Layout, Offset};
use sparse::Sparse;
use tape::Tape;

/// The directly addressable part of a memory, and the pointer's place relative to it.
///
/// Addresses are compared as signed, so that a long move to the left cannot wrap.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Frame {
    /// The word under the pointer, which may lie outside the bounds. On a ring, the first word.
    pub pointer: *mut u8,
    /// Where `Mark` left the pointer.
    pub mark: *mut u8,
    /// The bytes from the first row to the pointer's. On a ring, from the first word to the pointer's.
    pub row: isize,
    /// The first and the last word that a guard accepts, as addresses in the first row.
    pub low: isize,
    pub high: isize,
    /// The first and the last value of `row` that a guard accepts.
    pub lowest_row: isize,
    pub highest_row: isize,
}

impl Frame {
    /// A frame in which every guard fails.
    pub(crate) const fn closed(pointer: *mut u8) -> Self {
        Self { pointer, mark: pointer, row: 0, low: isize::MAX, high: isize::MIN, lowest_row: 0, highest_row: 0 }
    }

    /// Whether all of `area` is within the bounds.
    pub(crate) fn holds(&self, layout: Layout, area: Area) -> bool {
        let word = layout.word_bytes() as isize;
        let column = |column: i32| (self.pointer as isize).wrapping_sub(self.row).wrapping_add(column as isize * word);
        let row = |row: i32| self.row + (row * Layout::ROW) as isize * word;
        (column(area.left) >= self.low && column(area.right) <= self.high)
            && (row(area.bottom) >= self.lowest_row && row(area.top) <= self.highest_row)
    }

    /// Moves the pointer without any check.
    #[inline]
    pub(crate) fn advance(&mut self, layout: Layout, by: Offset) {
        let word = layout.word_bytes() as isize;
        if layout == Layout::Ring {
            self.row = (self.row + by as isize * word) & (Layout::RING as isize * word - 1);
        } else {
            self.pointer = self.pointer.wrapping_offset(by as isize * word);
            self.row += (layout.split(by).1 * Layout::ROW) as isize * word;
        }
    }
}

/// A program's cells and its pointer.
#[derive(Clone, Debug)]
pub struct Memory {
    layout: Layout,
    cells: Cells,
}

#[derive(Clone, Debug)]
enum Cells {
    Tape(Tape),
    Sparse(Box<Sparse>),
    /// A ring, or fixed words.
    Few {
        words: Vec<i64>,
        position: usize,
    },
}

impl Memory {
    /// An empty memory that will not grow past `max_bytes`. A lattice knows where its cells are,
    /// for [`Memory::written_cells`], only if it is asked to `remember_positions`.
    pub fn new(layout: Layout, max_bytes: usize, remember_positions: bool) -> Self {
        let cells = match layout {
            Layout::Tape { size } => Cells::Tape(Tape::new(size, max_bytes)),
            Layout::Ring => Cells::Few { words: vec![0; Layout::RING as usize], position: 0 },
            Layout::Fixed { words } => Cells::Few { words: vec![0; words.into()], position: 0 },
            _ => Cells::Sparse(Box::new(Sparse::new(layout, max_bytes, remember_positions))),
        };
        Self { layout, cells }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// Where the pointer is, for people: `7`, or coordinates such as `(3, -1)`.
    pub fn position(&self) -> String {
        match &self.cells {
            Cells::Tape(tape) => tape.position.to_string(),
            Cells::Sparse(sparse) => sparse.position(),
            Cells::Few { position, .. } => position.to_string(),
        }
    }

    /// The cell under the pointer.
    pub fn current(&self) -> Cell {
        match &self.cells {
            Cells::Tape(tape) => Cell { value: tape.peek().into(), tag: 0 },
            Cells::Sparse(sparse) => sparse.peek(),
            Cells::Few { words, position } => Cell { value: words.get(*position).copied().unwrap_or(0), tag: 0 },
        }
    }

    /// The pointer's coordinates: one on a tape or a ring, (x, y) on a line or a grid, and on a lattice
    /// one for each dimension reached.
    pub fn coordinates(&self) -> Vec<i64> {
        match &self.cells {
            Cells::Tape(tape) => vec![tape.position],
            Cells::Sparse(sparse) => sparse.coordinates(),
            Cells::Few { position, .. } => vec![*position as i64],
        }
    }

    /// The dimension of a lattice that the pointer moves in. It is 0 in any other layout.
    pub fn dimension(&self) -> usize {
        if let Cells::Sparse(sparse) = &self.cells { sparse.dimension() } else { 0 }
    }

    /// The cell at any [`coordinates`](Self::coordinates). Those left out are 0, and a cell that does not exist is fresh.
    pub fn cell_at(&self, coordinates: &[i64]) -> Cell {
        let first = coordinates.first().copied().unwrap_or(0);
        match &self.cells {
            Cells::Tape(tape) => Cell { value: tape.peek_at(first).into(), tag: 0 },
            Cells::Sparse(sparse) => sparse.cell_at(coordinates),
            Cells::Few { words, .. } => Cell { value: words.get(first as usize).copied().unwrap_or(0), tag: 0 },
        }
    }

    /// Roughly the bytes that a clone takes, found in constant time.
    pub fn footprint(&self) -> usize {
        match &self.cells {
            Cells::Tape(tape) => tape.footprint(),
            Cells::Sparse(sparse) => sparse.footprint(),
            Cells::Few { words, .. } => size_of_val(&words[..]),
        }
    }

    /// Each cell that differs from a fresh one, with its position, in order.
    pub fn written_cells(&self) -> impl Iterator<Item = (String, Cell)> + '_ {
        let plain = |(position, value): (i64, i64)| (position.to_string(), Cell { value, tag: 0 });
        let cells: Box<dyn Iterator<Item = (String, Cell)>> = match &self.cells {
            Cells::Tape(tape) => Box::new(tape.written().map(plain)),
            Cells::Sparse(sparse) => sparse.written(),
            Cells::Few { words, .. } => Box::new((0..).zip(words.iter().copied()).filter(|w| w.1 != 0).map(plain)),
        };
        cells
    }

    /// The words of a ring or a fixed layout. Empty for any other.
    pub fn fixed_words(&mut self) -> &mut [i64] {
        match &mut self.cells {
            Cells::Few { words, .. } => words,
            _ => &mut [],
        }
    }

    /// Replaces the word at `at` with `change` of it, and returns the old value.
    #[inline(always)]
    pub(crate) fn update(&mut self, at: Offset, change: impl FnOnce(i64) -> i64) -> Result<i64, Fault> {
        let word = match &mut self.cells {
            Cells::Tape(tape) => {
                let byte = tape.byte(at)?;
                return Ok(std::mem::replace(byte, change((*byte).into()) as u8).into());
            }
            Cells::Sparse(sparse) => sparse.word(at)?,
            Cells::Few { words, position } => &mut words[self.layout.canonical(*position as Offset + at) as usize],
        };
        Ok(std::mem::replace(word, change(*word)))
    }

    #[inline(always)]
    pub(crate) fn load(&mut self, at: Offset) -> Result<i64, Fault> {
        self.update(at, |value| value)
    }

    #[inline(always)]
    pub(crate) fn store(&mut self, at: Offset, value: i64) -> Result<(), Fault> {
        self.update(at, |_| value).map(drop)
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, by: Offset) {
        match &mut self.cells {
            Cells::Tape(tape) => tape.position += i64::from(by),
            Cells::Sparse(sparse) => sparse.advance(by),
            Cells::Few { position, .. } => {
                *position = position.wrapping_add_signed(by as isize) % Layout::RING as usize
            }
        }
    }

    /// The bytes of a tape that need no growth, and the pointer's index, which may be past them.
    #[inline]
    pub(crate) fn tape_zone(&mut self) -> Option<(&mut [u8], usize)> {
        if let Cells::Tape(tape) = &mut self.cells { Some(tape.zone_mut()) } else { None }
    }

    #[inline]
    pub(crate) fn advance_on_tape(&mut self, by: isize) {
        if let Cells::Tape(tape) = &mut self.cells {
            tape.position += by as i64;
        }
    }

    /// Steps to another dimension. Afterwards the cell under the pointer is addressable.
    pub(crate) fn turn(&mut self, backwards: bool) -> Result<(), Fault> {
        match &mut self.cells {
            Cells::Sparse(sparse) => sparse.turn(backwards),
            _ => Ok(()),
        }
    }

    /// The frame for optimised code. It is valid until the next call of a checked method.
    #[inline]
    pub(crate) fn frame(&mut self) -> Frame {
        match &mut self.cells {
            Cells::Tape(tape) => tape.frame(),
            Cells::Sparse(sparse) => sparse.frame(),
            Cells::Few { words, position } => {
                Frame { row: *position as isize * 8, ..Frame::closed(words.as_mut_ptr().cast()) }
            }
        }
    }

    /// Takes the pointer back from a frame.
    #[inline]
    pub(crate) fn follow(&mut self, frame: &Frame) {
        match &mut self.cells {
            Cells::Tape(tape) => tape.follow(frame),
            Cells::Sparse(sparse) => sparse.follow(frame),
            Cells::Few { position, .. } => *position = frame.row as usize / 8,
        }
    }

    /// Answers a failed guard: follows the frame, and tries to make `area` addressable.
    /// With `keep_all`, what was addressable must stay so. False means that optimised code cannot go on.
    pub(crate) fn cover(&mut self, frame: &Frame, area: Area, keep_all: bool) -> bool {
        match &mut self.cells {
            Cells::Tape(tape) => tape.cover(frame, area),
            Cells::Sparse(sparse) => sparse.cover(frame, area, keep_all),
            Cells::Few { .. } => true,
        }
    }

    /// Records that optimised code stopped between two guards.
    pub(crate) fn abandon_frame(&mut self) {
        if let Cells::Tape(tape) = &mut self.cells {
            tape.close();
        }
    }
}

/// `len` zeros, which the system provides page by page as they are touched.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(len: usize) -> Result<Vec<T>, Fault> {
    bytemuck::allocation::try_zeroed_vec(len).map_err(|()| Fault::OutOfMemory)
}

type Span = std::ops::Range<i64>;

/// The least span that holds both. An empty one counts for nothing.
fn hull(a: &Span, b: &Span) -> Span {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b.clone(),
        (_, true) => a.clone(),
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

fn length(span: &Span) -> i64 {
    span.end - span.start
}
