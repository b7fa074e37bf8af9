//! The memories that programs run on.
//!
//! The stepper goes through [`Memory`]'s checked methods, which are exact about walls and limits.
//! Optimised code addresses cells directly, through a [`Frame`].

mod churn;
mod cursor;
mod dense;
mod frame;
mod index;
#[cfg(test)]
mod model;
mod pages;
mod sparse;
mod table;
mod tape;
#[cfg(test)]
mod tests;
mod window;

pub use cursor::{Axis, Key};
pub use dense::DenseFrame;
pub use frame::{Frame, HashedFrame};
use sparse::Sparse;
pub use table::Entry as TableEntry;
use tape::Tape;

use crate::limits::{MAX_SMALL_TABLE_CELLS, MAX_SMALL_TAPE_BYTES};
use crate::{Assumptions, Binding, Cell, Fault, Interrupt, Layout, Offset, Span};

/// Why optimised code has to leave something to the stepper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitReason {
    /// It might pass the end of a tape or a lattice's wall, or reach a new dimension.
    Wall,
    /// A cell that it takes for an int is a char.
    Char,
    /// A scan ran off the window, or the window had to move from under a mark.
    WindowEdge,
    /// The window moves so often that the code would be better without it.
    Churn,
    /// Memory is near its limit, or could not be had.
    MemoryLimit,
}

impl From<Fault> for ExitReason {
    /// The stepper will meet the fault itself, if the program really does.
    fn from(fault: Fault) -> Self {
        if matches!(fault, Fault::Program(_)) { Self::Wall } else { Self::MemoryLimit }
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
    Ring { words: Box<[u32; Layout::RING as usize]>, position: usize },
    Fixed(Vec<i64>),
}

impl Memory {
    /// An empty memory that will not grow past `max_bytes`. A lattice knows where its cells are,
    /// for [`Memory::written_cells`], only if it is asked to `remember_positions`.
    pub fn new(layout: Layout, max_bytes: usize, remember_positions: bool) -> Self {
        let cells = match layout {
            Layout::Tape { width, size } => Cells::Tape(Tape::new(width, size, max_bytes)),
            Layout::Ring => Cells::Ring { words: Box::new([0; _]), position: 0 },
            Layout::Fixed { words } => Cells::Fixed(vec![0; words.into()]),
            Layout::Grid { .. } | Layout::Lattice { .. } => {
                Cells::Sparse(Box::new(Sparse::new(layout, max_bytes, remember_positions)))
            }
        };
        Self { layout, cells }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The pointer's coordinates: one on a tape or a ring, (x, y) on a grid, and on a lattice one
    /// for each dimension reached.
    pub fn coordinates(&self) -> Vec<i64> {
        match &self.cells {
            Cells::Tape(tape) => vec![tape.position],
            Cells::Sparse(sparse) => sparse.cursor.axes.iter().map(|axis| axis.coordinate).collect(),
            Cells::Ring { position, .. } => vec![*position as i64],
            Cells::Fixed(_) => vec![0],
        }
    }

    /// The dimension of a lattice that the pointer moves in. It is 0 in any other layout.
    pub fn dimension(&self) -> usize {
        if let Cells::Sparse(sparse) = &self.cells { sparse.cursor.dimension } else { 0 }
    }

    /// Where the pointer is, for people: `7`, or coordinates such as `(3, -1)`.
    pub fn position(&self) -> String {
        match &self.cells {
            Cells::Sparse(sparse) => sparse.position().to_string(),
            _ => self.coordinates()[0].to_string(),
        }
    }

    /// The cell under the pointer.
    pub fn current(&self) -> Cell {
        if let Cells::Sparse(sparse) = &self.cells { sparse.peek() } else { self.cell_at(&self.coordinates()) }
    }

    /// The cell at any [`coordinates`](Self::coordinates). Those left out are 0, and a cell that does not exist is empty.
    pub fn cell_at(&self, coordinates: &[i64]) -> Cell {
        let first = coordinates.first().copied().unwrap_or(0);
        match &self.cells {
            Cells::Tape(tape) => Cell::int(tape.peek_at(first)),
            Cells::Sparse(sparse) => sparse.cell_at(coordinates),
            Cells::Ring { words, .. } => Cell::int(words.get(first as usize).map_or(0, |&word| word.into())),
            Cells::Fixed(words) => Cell::int(words.get(first as usize).copied().unwrap_or(0)),
        }
    }

    /// Each cell that is not empty, with its position, in order.
    pub fn written_cells(&self) -> impl Iterator<Item = (String, Cell)> + '_ {
        let positions = match &self.cells {
            Cells::Sparse(sparse) => {
                let cells = sparse.written().into_iter().map(|(position, cell)| (position.to_string(), cell));
                return Box::new(cells) as Box<dyn Iterator<Item = _>>;
            }
            Cells::Tape(tape) => return Box::new(tape.written().map(|(at, value)| (at.to_string(), Cell::int(value)))),
            Cells::Ring { words, .. } => 0..words.len() as i64,
            Cells::Fixed(words) => 0..words.len() as i64,
        };
        Box::new(positions.map(|at| (at.to_string(), self.cell_at(&[at]))).filter(|cell| cell.1.value != 0))
    }

    /// Roughly the bytes that a clone takes, found in constant time.
    #[inline]
    pub fn footprint(&self) -> usize {
        match &self.cells {
            Cells::Tape(tape) => tape.footprint(),
            Cells::Sparse(sparse) => sparse.footprint(),
            Cells::Ring { words, .. } => size_of_val(&**words),
            Cells::Fixed(words) => size_of_val(&words[..]),
        }
    }

    /// Those that are true of it now.
    #[inline]
    pub(crate) fn assumptions(&self) -> Assumptions {
        match &self.cells {
            Cells::Sparse(sparse) => {
                Assumptions { is_small: sparse.table.len <= MAX_SMALL_TABLE_CELLS, is_dense: sparse.table.is_dense }
            }
            _ => Assumptions { is_small: self.footprint() <= MAX_SMALL_TAPE_BYTES, is_dense: false },
        }
    }

    /// The words of a fixed layout. Empty for any other.
    #[inline]
    pub fn fixed_words(&mut self) -> &mut [i64] {
        if let Cells::Fixed(words) = &mut self.cells { words } else { &mut [] }
    }

    /// Lets the run be stopped while a large memory is searched or rearranged.
    pub(crate) fn heed(&mut self, interrupt: &Interrupt) {
        match &mut self.cells {
            Cells::Tape(tape) => tape.interrupt = Some(interrupt.clone()),
            Cells::Sparse(sparse) => sparse.table.interrupt = Some(interrupt.clone()),
            Cells::Ring { .. } | Cells::Fixed(_) => {}
        }
    }

    /// Replaces a cell with `change` of it, and returns it as it was. On a sparse memory `at` must be 0.
    #[inline(always)]
    pub(crate) fn update(&mut self, at: Offset, change: impl FnOnce(Cell) -> Cell) -> Result<Cell, Fault> {
        Ok(Cell::int(match &mut self.cells {
            Cells::Sparse(sparse) => return sparse.update(change),
            Cells::Tape(tape) => tape.update(at, |old| change(Cell::int(old)).value)?,
            Cells::Ring { words, position } => {
                let word = &mut words[(*position + at as usize) % Layout::RING as usize];
                std::mem::replace(word, change(Cell::int((*word).into())).value as u32).into()
            }
            Cells::Fixed(words) => {
                let word = &mut words[at as usize];
                std::mem::replace(word, change(Cell::int(*word)).value)
            }
        }))
    }

    /// `axis` matters only on a grid.
    #[inline(always)]
    pub(crate) fn advance(&mut self, axis: u8, by: i32) {
        match &mut self.cells {
            Cells::Tape(tape) => tape.position += i64::from(by),
            Cells::Sparse(sparse) => sparse.step(axis, by.into()),
            Cells::Ring { words, position } => *position = position.wrapping_add_signed(by as isize) % words.len(),
            Cells::Fixed(_) => {}
        }
    }

    #[inline]
    pub(crate) fn turn(&mut self, by: i32) -> Result<(), Fault> {
        if let Cells::Sparse(sparse) = &mut self.cells { sparse.turn(by) } else { Ok(()) }
    }

    /// A hint that the pointer is about to take these steps and turns.
    #[inline]
    pub(crate) fn prefetch_path(&self, path: impl Iterator<Item = (i32, i32)>) {
        if let Cells::Sparse(sparse) = &self.cells {
            sparse.prefetch_path(path);
        }
    }

    /// A hint that a binding will want the cell under the pointer.
    #[inline]
    pub(crate) fn prepare_current(&mut self) {
        if let Cells::Sparse(sparse) = &mut self.cells {
            sparse.prepare_current();
        }
    }

    /// Runs `work` on the bytes of a tape that need no growth. It is given the pointer's index
    /// among those cells, which may be past them, and may change it.
    #[inline]
    pub(crate) fn with_tape_zone(&mut self, work: impl FnOnce(&mut [u8], &mut usize)) {
        if let Cells::Tape(tape) = &mut self.cells {
            tape.with_zone(work);
        }
    }

    /// The frame for direct code along `axis`, or else for hashed code. It is valid until the next
    /// call of a checked method.
    #[inline]
    pub(crate) fn frame(&mut self, axis: Option<u8>) -> Frame {
        match &mut self.cells {
            Cells::Tape(tape) => tape.frame(),
            Cells::Sparse(sparse) => sparse.frame(axis),
            Cells::Ring { words, position } => {
                Frame { rotation: *position * size_of::<u32>(), ..Frame::closed(words.as_mut_ptr().cast()) }
            }
            Cells::Fixed(words) => Frame::closed(words.as_mut_ptr().cast()),
        }
    }

    /// What dense code needs beside the current frame for hashed code.
    #[inline]
    pub(crate) fn dense_frame(&mut self, frame: &Frame) -> DenseFrame {
        let pointer = frame.hashed.key;
        if let Cells::Sparse(sparse) = &mut self.cells {
            sparse.dense_frame(pointer)
        } else {
            DenseFrame::closed(pointer)
        }
    }

    /// Takes the pointer back from a frame.
    #[inline]
    pub(crate) fn follow(&mut self, frame: &Frame, axis: Option<u8>) {
        match &mut self.cells {
            Cells::Tape(tape) => tape.follow(frame),
            Cells::Sparse(sparse) => sparse.follow(frame, axis),
            Cells::Ring { position, .. } => *position = frame.rotation / size_of::<u32>(),
            Cells::Fixed(_) => {}
        }
    }

    /// Answers a failed guard: follows the frame, and tries to make `span` addressable.
    /// With `keep_all`, what was addressable must stay so.
    pub(crate) fn cover(&mut self, frame: &Frame, axis: u8, span: Span, keep_all: bool) -> Result<(), ExitReason> {
        match &mut self.cells {
            Cells::Tape(tape) => tape.cover(frame, span),
            Cells::Sparse(sparse) => sparse.cover(frame, axis, span, keep_all),
            Cells::Ring { .. } | Cells::Fixed(_) => Ok(()),
        }
    }

    /// Answers a binding that missed a cell: follows the frame, and gives each cell an entry.
    /// With `densely`, those are in the dense part, or else the memory is dense no more.
    pub(crate) fn bind(&mut self, frame: &Frame, binding: &Binding, densely: bool) -> Result<(), ExitReason> {
        self.follow(frame, None);
        if let Cells::Sparse(sparse) = &mut self.cells { sparse.bind(binding, densely) } else { Err(ExitReason::Wall) }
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

type Positions = std::ops::Range<i64>;

/// The least range that holds both. An empty one counts for nothing.
fn hull(a: &Positions, b: &Positions) -> Positions {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b.clone(),
        (_, true) => a.clone(),
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

#[inline]
fn length(positions: &Positions) -> i64 {
    positions.end - positions.start
}
