//! Grids and lattices: a hash table of cells, and a dense window for code that keeps to one line.
//!
//! The window doubles while it stays dense enough. Otherwise its cells go to the table and it
//! starts afresh at the pointer, so memory follows the cells written however a program walks.
//!
//! The limit is a number of cells that are not empty. Optimised code runs only while every entry
//! and every cell of the window could be filled within it. Nearer than that, the memory is *tight*:
//! only the stepper runs, and counts exactly. So every engine stops at the same instruction.

use super::churn::Churn;
use super::cursor::{Cursor, Key, Position, moved};
use super::dense::DenseFrame;
use super::frame::HashedFrame;
use super::table::{BYTES_PER_CELL, Entry, Table, put_cell, to_cell};
use super::window::Window;
use super::{ExitReason, Frame, Positions, hull, length};
use crate::limits::MAX_BOUND_CELLS;
use crate::{Binding, Cell, Fault, Layout, Span};

/// A window of this many cells may be all empty.
const SMALL_WINDOW: i64 = 1 << 14;
/// A larger one needs a cell that is not, among this many.
const SPARSEST: i64 = 64;
/// A memory is tight if a sweep leaves less than this part of the limit free, so that sweeps are rare.
const LEAST_FREE_PART: usize = 8;

/// A table in which hashed code finds nothing, and so calls [`Sparse::bind`].
static EMPTY_TABLE: (u32, Entry) = (0, Entry::NONE);

#[derive(Clone, Debug)]
pub(super) struct Sparse {
    layout: Layout,
    pub(super) cursor: Cursor,
    pub(super) table: Table,
    window: Window,
    churn: Churn,
    /// The addresses that the latest binding found.
    bound: [usize; MAX_BOUND_CELLS],
    max_cells: usize,
    /// While the memory is tight, the cells that are not empty. The window is then empty.
    exact_count: Option<usize>,
}

impl Sparse {
    pub(super) fn new(layout: Layout, max_bytes: usize, remember_positions: bool) -> Self {
        let is_grid = matches!(layout, Layout::Grid { .. });
        Self {
            layout,
            cursor: Cursor::new(if is_grid { 2 } else { 1 }),
            table: Table::new(layout, remember_positions && !is_grid),
            window: Window::new(layout),
            churn: Churn::default(),
            bound: [0; MAX_BOUND_CELLS],
            max_cells: max_bytes / BYTES_PER_CELL,
            exact_count: None,
        }
    }

    #[inline]
    fn is_grid(&self) -> bool {
        matches!(self.layout, Layout::Grid { .. })
    }

    /// The first coordinate that exists.
    #[inline]
    fn wall(&self) -> i64 {
        if self.is_grid() { i64::MIN } else { 0 }
    }

    #[inline(always)]
    pub(super) fn step(&mut self, axis: u8, by: i64) {
        let axis = self.cursor.dimension + usize::from(axis);
        self.move_to(axis, self.cursor.axes[axis].coordinate + by);
    }

    #[inline(always)]
    fn move_to(&mut self, axis: usize, coordinate: i64) {
        self.cursor.advance(axis, coordinate.max(self.wall()) - self.cursor.axes[axis].coordinate);
    }

    #[inline]
    pub(super) fn turn(&mut self, by: i32) -> Result<(), Fault> {
        let dimension = self.cursor.dimension.saturating_add_signed(by as isize);
        if dimension >= self.cursor.axes.len() {
            self.reach(dimension)?;
        }
        self.cursor.dimension = dimension;
        Ok(())
    }

    #[cold]
    fn reach(&mut self, dimension: usize) -> Result<(), Fault> {
        while dimension >= self.cursor.axes.len() {
            self.admit_one()?;
            self.cursor.add_dimension()?;
        }
        Ok(())
    }

    /// Changes the cell under the pointer, and returns it as it was.
    #[inline(always)]
    pub(super) fn update(&mut self, change: impl FnOnce(Cell) -> Cell) -> Result<Cell, Fault> {
        let (key, coordinate) = (self.cursor.key, self.cursor.axes[self.window.axis].coordinate);
        let words = if self.window.has(key, coordinate, &self.cursor) {
            self.window.words(coordinate)
        } else {
            match self.table.search(key) {
                Ok(number) if self.exact_count.is_none() => &mut self.table.entries[number].words,
                Err(vacant) if self.has_room_for_one() => {
                    let new = change(Cell::default());
                    if new != Cell::default() {
                        let number = self.table.insert(vacant, key, || self.cursor.leading());
                        put_cell(&mut self.table.entries[number].words, new);
                    }
                    return Ok(Cell::default());
                }
                _ => {
                    let old = self.admit_current()?;
                    let new = change(old);
                    return if new == old { Ok(old) } else { self.replace_current(old, new).map(|()| old) };
                }
            }
        };
        let old = to_cell(words);
        put_cell(words, change(old));
        Ok(old)
    }

    /// Whether an entry can be added with no thought for the limit or the table's size.
    #[inline]
    fn has_room_for_one(&self) -> bool {
        self.exact_count.is_none() && self.affords(1) && self.table.has_room(1)
    }

    /// Prefetches for the cells along a path of steps and turns. It need not be exact.
    #[inline]
    pub(super) fn prefetch_path(&self, path: impl Iterator<Item = (i32, i32)>) {
        let Cursor { mut key, mut dimension, ref axes, .. } = self.cursor;
        for (step, turn) in path {
            let Some(axis) = axes.get(dimension) else { return };
            key = key.plus(step.max(-axis.coordinate.min(1) as i32).into(), axis.stride);
            dimension = dimension.saturating_add_signed(turn as isize);
            self.table.index.prefetch(key);
        }
    }

    /// Gives the cell under the pointer an entry if that is easy, which spares the next binding a call.
    #[inline]
    pub(super) fn prepare_current(&mut self) {
        if self.window.held.is_empty() && self.has_room_for_one() {
            self.table.entry(self.cursor.key, || self.cursor.leading());
        }
    }

    /// The cell under the pointer, which is not in the window, if the limit allows for it.
    #[cold]
    fn admit_current(&mut self) -> Result<Cell, Fault> {
        let cell = if self.exact_count.is_some() { self.table.get(self.cursor.key) } else { Cell::default() };
        if self.layout.is_empty(cell) { self.admit_one().map(|()| cell) } else { Ok(cell) }
    }

    #[cold]
    fn replace_current(&mut self, old: Cell, new: Cell) -> Result<(), Fault> {
        self.table.reserve(1, self.cursor.key)?;
        let index = self.table.entry(self.cursor.key, || self.cursor.leading());
        put_cell(&mut self.table.entries[index].words, new);
        if let Some(count) = &mut self.exact_count {
            *count = *count + usize::from(self.layout.is_empty(old)) - usize::from(self.layout.is_empty(new));
        }
        Ok(())
    }

    /// Fails unless the limit allows for one more cell or dimension.
    fn admit_one(&mut self) -> Result<(), Fault> {
        if self.exact_count.is_none() {
            self.make_allowance(1)?;
        }
        if self.exact_count.is_some_and(|count| count + self.dimensions_cost() >= self.max_cells) {
            Err(Fault::MemoryLimit)
        } else {
            Ok(())
        }
    }

    /// Each further dimension of a lattice counts as a cell.
    fn dimensions_cost(&self) -> usize {
        if self.is_grid() { 0 } else { self.cursor.axes.len() - 1 }
    }

    /// Whether this many more cells, and all that are in use, could be filled within the limit.
    #[inline]
    fn affords(&self, more: usize) -> bool {
        self.table.len + length(&self.window.held) as usize + self.dimensions_cost() + more <= self.max_cells
    }

    /// Leaves the memory either able to afford `more` cells, or tight.
    #[inline]
    fn make_allowance(&mut self, more: usize) -> Result<(), Fault> {
        let is_worth_a_sweep = match self.exact_count {
            None => !self.affords(more),
            Some(count) => count + self.dimensions_cost() + more < self.max_cells / 2,
        };
        if is_worth_a_sweep {
            self.spill()?;
            self.table.sweep(self.cursor.key)?;
            self.exact_count =
                (!self.affords(more + self.max_cells / LEAST_FREE_PART)).then(|| self.table.written().count());
        }
        Ok(())
    }

    fn allow_optimised(&mut self, more: usize) -> Result<(), ExitReason> {
        self.make_allowance(more)?;
        if self.exact_count.is_some() { Err(ExitReason::MemoryLimit) } else { Ok(()) }
    }

    /// Whether hashed code may use the table as it is.
    #[inline]
    fn is_table_open(&self) -> bool {
        self.window.held.is_empty() && self.exact_count.is_none()
    }

    #[inline]
    pub(super) fn dense_frame(&mut self, pointer: Key) -> DenseFrame {
        if self.is_table_open() { self.table.dense_frame(pointer) } else { DenseFrame::closed(pointer) }
    }

    /// The frame for direct code along `axis`, or else for hashed code.
    #[inline]
    pub(super) fn frame(&mut self, axis: Option<u8>) -> Frame {
        if let Some(axis) = axis {
            return self.window.frame(&self.cursor, self.cursor.dimension + usize::from(axis));
        }
        let (index, entries, mask) = if self.is_table_open() {
            (self.table.index.slots.as_ptr(), self.table.entries.as_mut_ptr(), self.table.index.mask())
        } else {
            (&raw const EMPTY_TABLE.0, (&raw const EMPTY_TABLE.1).cast_mut(), 0)
        };
        let first_axis = self.cursor.axes.as_mut_ptr();
        let [axis, last_axis] =
            [self.cursor.dimension, self.cursor.axes.len() - 1].map(|index| first_axis.wrapping_add(index));
        let hashed = HashedFrame { key: self.cursor.key, index, entries, mask, axis, first_axis, last_axis };
        Frame { hashed, ..Frame::closed(self.bound.as_mut_ptr().cast()) }
    }

    #[inline]
    pub(super) fn follow(&mut self, frame: &Frame, axis: Option<u8>) {
        if let Some(axis) = axis {
            // A scan that ran into the wall has stopped in the margin behind it.
            return self.move_to(self.cursor.dimension + usize::from(axis), self.window.locate(frame));
        }
        self.cursor.key = frame.hashed.key;
        if self.is_grid() {
            self.cursor.axes.iter_mut().zip(frame.hashed.key.point()).for_each(|(axis, at)| axis.coordinate = at);
        } else {
            self.cursor.dimension =
                (frame.hashed.axis.addr() - frame.hashed.first_axis.addr()) / size_of_val(&self.cursor.axes[0]);
        }
    }

    /// Gives each cell of a binding an entry, and tries the dense part first if `densely`. The way must be clear.
    pub(super) fn bind(&mut self, binding: &Binding, densely: bool) -> Result<(), ExitReason> {
        self.spill()?;
        self.allow_optimised(binding.cells.len())?;
        // The other half of the limit keeps sweeps, which undo the dense part, rare.
        if densely && self.table.enclose(self.cursor.key, binding, self.max_cells / 2)? {
            return Ok(());
        }
        self.table.reserve(binding.cells.len(), self.cursor.key)?;
        self.table.is_dense &= !densely;
        let cursor = &self.cursor;
        for cell in &binding.cells {
            let legs = || cell.legs.iter().map(|leg| (cursor.dimension.wrapping_add_signed(leg.axis as isize), leg.by));
            let key = legs().fold(cursor.key, |key, (axis, by)| key.plus(by, cursor.axes[axis].stride));
            self.table.entry(key, || legs().fold(cursor.leading(), |leading, (axis, by)| moved(leading, axis, by)));
        }
        Ok(())
    }

    /// Brings `span` of the line along `axis` into the window.
    pub(super) fn cover(&mut self, frame: &Frame, axis: u8, span: Span, keep_all: bool) -> Result<(), ExitReason> {
        let coordinate = self.window.locate(frame);
        self.follow(frame, Some(axis));
        let needed = coordinate + i64::from(span.left)..coordinate + i64::from(span.right) + 1;
        if needed.start < self.wall() {
            return Err(ExitReason::Wall);
        }
        let axis = self.cursor.dimension + usize::from(axis);
        let before = self.window.is_on_line(&self.cursor, axis).then(|| self.window.held.clone());
        let is_kept = match before.as_ref().and_then(|held| self.grown(held, &needed)) {
            Some(grown) => self.extend(grown).map(|()| true)?,
            None => self.relocate(axis, needed).map(|()| false)?,
        };
        // A scan that left the window saw a zero there, whatever the cell really holds.
        let is_misled = before.as_ref().is_some_and(|held| !held.contains(&coordinate) && self.peek().value != 0);
        if is_misled || keep_all && before.is_some() && !is_kept { Err(ExitReason::WindowEdge) } else { Ok(()) }
    }

    /// What is held, doubled towards `needed` if it lacks that, if that is possible and worth it.
    fn grown(&self, held: &Positions, needed: &Positions) -> Option<Positions> {
        let least = hull(held, needed);
        let grown = match (least.start < held.start, least.end > held.end) {
            (_, true) => least.start..least.end + length(held),
            (true, false) => (least.start - length(held)).max(self.wall())..least.end,
            (false, false) => return Some(least),
        };
        let used = || self.window.cells().filter(|cell| cell.1.value != 0).count() as i64;
        let is_dense = || length(&grown) <= SMALL_WINDOW || length(&grown) <= SPARSEST * used();
        (self.affords((length(&grown) - length(held)) as usize) && is_dense()).then_some(grown)
    }

    fn relocate(&mut self, axis: usize, needed: Positions) -> Result<(), ExitReason> {
        self.spill()?;
        self.allow_optimised(length(&needed) as usize)?;
        if self.churn.note_move() {
            return Err(ExitReason::Churn);
        }
        self.window.place(&self.cursor, axis);
        Ok(self.extend(needed)?)
    }

    /// Grows the window, and moves the cells that it gains out of the table.
    fn extend(&mut self, wanted: Positions) -> Result<(), Fault> {
        let old = if self.window.held.is_empty() { wanted.start..wanted.start } else { self.window.held.clone() };
        self.window.hold(wanted.clone())?;
        if self.table.len > 0 {
            self.churn.note_cells((length(&wanted) - length(&old)) as usize, self.window.axis);
            self.window.held = old.clone();
            for (done, coordinate) in (wanted.start..old.start).rev().chain(old.end..wanted.end).enumerate() {
                self.table.poll(done)?;
                self.window.held = hull(&self.window.held, &(coordinate..coordinate + 1));
                if let Ok(index) = self.table.search(self.window.key(coordinate, &self.cursor)) {
                    put_cell(
                        self.window.words(coordinate),
                        to_cell(&std::mem::take(&mut self.table.entries[index].words)),
                    );
                }
            }
        }
        Ok(())
    }

    /// Empties the window into the table.
    #[inline]
    fn spill(&mut self) -> Result<(), Fault> {
        if self.window.held.is_empty() {
            return Ok(());
        }
        let Self { window, cursor, table, layout, .. } = self;
        let stays = |key, cell| cell != Cell::default() && (!layout.is_empty(cell) || key == cursor.key);
        let count = window.cells().filter(|&(at, cell)| stays(window.key(at, cursor), cell)).count();
        // Making room would undo a dense part that has an entry for each of them.
        if ![window.held.start, window.held.end - 1].into_iter().all(|at| table.dense.holds(window.key(at, cursor))) {
            table.reserve(count, cursor.key)?;
        }
        for (done, coordinate) in window.held.clone().enumerate() {
            table.poll(done)?;
            let (key, cell) = (window.key(coordinate, cursor), window.pop_first());
            if stays(key, cell) {
                let index = table.entry(key, || window.leading(coordinate));
                put_cell(&mut table.entries[index].words, cell);
            }
        }
        self.churn.note_cells(count, self.window.axis);
        Ok(())
    }

    fn cell(&self, key: Key, coordinate: i64) -> Cell {
        if self.window.has(key, coordinate, &self.cursor) { self.window.cell(coordinate) } else { self.table.get(key) }
    }

    pub(super) fn peek(&self) -> Cell {
        self.cell(self.cursor.key, self.cursor.axes[self.window.axis].coordinate)
    }

    pub(super) fn cell_at(&self, point: &[i64]) -> Cell {
        let coordinate = point.get(self.window.axis).copied().unwrap_or(0);
        self.cursor.key_of(point).map_or_else(Cell::default, |key| self.cell(key, coordinate))
    }

    pub(super) fn footprint(&self) -> usize {
        self.table.footprint()
            + 2 * length(&self.window.held) as usize * self.layout.cell_bytes()
            + size_of_val(&self.cursor.axes[..])
    }

    fn position_of(&self, key: Key, leading: &[i64]) -> Position {
        if self.is_grid() { Position::on_grid(key) } else { self.cursor.position(key, leading) }
    }

    pub(super) fn position(&self) -> Position {
        self.position_of(self.cursor.key, &self.cursor.leading())
    }

    /// In order. A lattice's table must have remembered its positions.
    pub(super) fn written(&self) -> Vec<(Position, Cell)> {
        let remembered = |key| {
            self.table.positions.as_ref().and_then(|positions| positions.get(&key)).map_or(&[][..], |leading| leading)
        };
        let stored = self.table.written().map(|(key, cell)| (self.position_of(key, remembered(key)), cell));
        let held = self.window.cells().filter(|cell| !self.layout.is_empty(cell.1));
        let held = held
            .map(|(at, cell)| (self.position_of(self.window.key(at, &self.cursor), &self.window.leading(at)), cell));
        let mut cells: Vec<_> = stored.chain(held).collect();
        cells.sort_unstable();
        cells
    }
}
