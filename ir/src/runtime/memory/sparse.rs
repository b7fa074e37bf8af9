//! Lines, grids and lattices: a dense window round the pointer, and a store for the other cells.
//!
//! The window doubles while it stays dense enough. Otherwise its cells go to the store and it
//! starts afresh at the pointer, so memory follows the cells written however a program walks.
//!
//! The limit is a number of cells that are not fresh. The window counts as full, and shrinks to one
//! cell before the limit is declared, so every engine stops at the same instruction.

use super::lattice::Lattice;
use super::plane::Plane;
use super::window::{Rectangle, Window};
use super::{Frame, Span, length};
use crate::{Area, Cell, Fault, Layout, Offset};

/// What a stored cell may cost at worst, while its table is being resized.
const BYTES_PER_CELL: usize = 160;
/// Each row of a window takes at least a page.
const CELLS_PER_PAGE: i64 = 4096 / BYTES_PER_CELL as i64 + 1;
/// A window of this many words may be all zeros.
const SMALL_WINDOW: i64 = 1 << 14;
/// A larger one needs a non-zero word among this many.
const SPARSEST: i64 = 64;

#[derive(Clone, Debug)]
enum Store {
    Plane(Plane),
    Lattice(Lattice),
}

#[derive(Debug)]
pub(super) struct Sparse {
    layout: Layout,
    column: i64,
    row: i64,
    window: Window,
    store: Store,
    most_cells: i64,
}

/// A clone has all its cells in the store: a grid's window reserves far more memory than it uses.
impl Clone for Sparse {
    fn clone(&self) -> Self {
        let mut store = self.store.clone();
        store.receive(&self.window, self.cell_words()).expect("there is no memory for a copy of the cells");
        Self { window: Window::new(self.layout), store, ..*self }
    }
}

impl Store {
    fn len(&self) -> usize {
        match self {
            Self::Plane(plane) => plane.cells.len(),
            Self::Lattice(lattice) => lattice.size(),
        }
    }

    fn receive(&mut self, window: &Window, cell_words: i64) -> Result<(), Fault> {
        window.written().try_for_each(|(column, row, cell)| match self {
            Self::Plane(plane) => plane.put(column, row, cell),
            Self::Lattice(lattice) => lattice.put(column / cell_words, cell),
        })
    }
}

impl Sparse {
    pub(super) fn new(layout: Layout, max_bytes: usize, remember_positions: bool) -> Self {
        let store = match layout {
            Layout::Lattice { .. } => Store::Lattice(Lattice::new(remember_positions)),
            _ => Store::Plane(Plane::default()),
        };
        let most_cells = (max_bytes / BYTES_PER_CELL) as i64;
        Self { layout, column: 0, row: 0, window: Window::new(layout), store, most_cells }
    }

    fn cell_words(&self) -> i64 {
        self.layout.cell_words().into()
    }

    /// The first column that exists.
    #[inline]
    fn wall(&self) -> i64 {
        if matches!(self.store, Store::Lattice(_)) { 0 } else { i64::MIN }
    }

    #[inline]
    pub(super) fn advance(&mut self, by: Offset) {
        let (columns, rows) = self.layout.split(by);
        self.column = (self.column + i64::from(columns)).max(self.wall());
        self.row += i64::from(rows);
    }

    /// A word of the cell under the pointer.
    #[inline]
    pub(super) fn word(&mut self, at: Offset) -> Result<&mut i64, Fault> {
        if !self.window.held.has(self.column, self.row) {
            self.bring_in(Area::cell(self.layout))?;
        }
        Ok(self.window.word(self.column + i64::from(at), self.row))
    }

    pub(super) fn turn(&mut self, backwards: bool) -> Result<(), Fault> {
        if matches!(&self.store, Store::Lattice(lattice) if lattice.can_turn(backwards)) {
            self.spill()?;
            let cell_words = self.cell_words();
            if let Store::Lattice(lattice) = &mut self.store {
                self.column = lattice.turn(backwards, self.column / cell_words)? * cell_words;
            }
        }
        self.word(0).map(drop)
    }

    pub(super) fn frame(&mut self) -> Frame {
        self.window.frame(self.column, self.row)
    }

    pub(super) fn follow(&mut self, frame: &Frame) {
        let (column, row) = self.window.locate(frame);
        // A scan that ran into the wall has stopped in the moat behind it.
        (self.column, self.row) = (column.max(self.wall()), row);
    }

    pub(super) fn cover(&mut self, frame: &Frame, area: Area, keep_all: bool) -> bool {
        let (column, row) = self.window.locate(frame);
        self.follow(frame);
        if column + i64::from(area.left) < self.wall() {
            return false;
        }
        // A scan that left the window saw a zero there, whatever the cell really holds.
        let before = self.window.held.clone();
        self.bring_in(area).is_ok()
            && (before.has(column, row) || self.peek().value == 0)
            && (!keep_all || self.window.held.encloses(&before))
    }

    #[cold]
    fn bring_in(&mut self, area: Area) -> Result<(), Fault> {
        let from = |base: i64, first: i32, last: i32| base + i64::from(first)..base + i64::from(last) + 1;
        let (columns, rows) = (from(self.column, area.left, area.right), from(self.row, area.bottom, area.top));
        let needed = Rectangle { columns, rows };
        if self.window.held.encloses(&needed) {
            return Ok(());
        }
        if let Some(grown) = self.grown(&needed) {
            return self.extend(grown);
        }
        self.spill()?;
        self.extend(needed)?;
        if !self.affords(&self.window.held) {
            self.spill()?;
            return Err(Fault::MemoryLimit);
        }
        Ok(())
    }

    /// The window doubled towards `needed`, if that is possible and worth it.
    fn grown(&self, needed: &Rectangle) -> Option<Rectangle> {
        let held = &self.window.held;
        let (least, (most_columns, most_rows)) = (held.hull(needed), self.window.largest());
        if held.words() == 0 || length(&least.columns) > most_columns || length(&least.rows) > most_rows {
            return None;
        }
        let columns = doubled(&held.columns, &least.columns, most_columns);
        let columns = columns.start.max(self.wall())..columns.end;
        let grown = Rectangle { columns, rows: doubled(&held.rows, &least.rows, most_rows) };
        let is_dense = || grown.words() <= SMALL_WINDOW || grown.words() <= SPARSEST * self.window.non_zero_words();
        (self.affords(&grown) && is_dense()).then_some(grown)
    }

    fn affords(&self, window: &Rectangle) -> bool {
        let pages = (length(&window.rows) - 1) * CELLS_PER_PAGE;
        (window.words() / self.cell_words()).max(pages) <= self.most_cells - self.store.len() as i64
    }

    /// Grows the window, and moves the cells that it gains out of the store.
    fn extend(&mut self, wanted: Rectangle) -> Result<(), Fault> {
        let old = self.window.held.clone();
        self.window.hold(wanted.clone())?;
        for row in wanted.rows {
            if old.rows.contains(&row) {
                self.fill(wanted.columns.start..old.columns.start, row);
                self.fill(old.columns.end..wanted.columns.end, row);
            } else {
                self.fill(wanted.columns.clone(), row);
            }
        }
        Ok(())
    }

    fn fill(&mut self, columns: Span, row: i64) {
        let cell_words = self.cell_words();
        match &mut self.store {
            _ if columns.is_empty() => {}
            Store::Plane(plane) => plane.take(columns, row, |column, cell| self.window.put(column, row, cell)),
            Store::Lattice(lattice) if lattice.is_empty() => {}
            Store::Lattice(lattice) => {
                for column in columns.step_by(cell_words as usize) {
                    if let Some(cell) = lattice.take(column / cell_words) {
                        self.window.put(column, row, cell);
                    }
                }
            }
        }
    }

    /// Empties the window into the store.
    fn spill(&mut self) -> Result<(), Fault> {
        let cell_words = self.cell_words();
        self.store.receive(&self.window, cell_words)?;
        self.window.clear();
        Ok(())
    }

    pub(super) fn peek(&self) -> Cell {
        match &self.store {
            _ if self.window.held.has(self.column, self.row) => self.window.cell(self.column, self.row),
            Store::Plane(plane) => plane.cells.get(&(self.row, self.column)).copied().unwrap_or_default(),
            Store::Lattice(lattice) => lattice.get(self.column / self.cell_words()).unwrap_or_default(),
        }
    }

    pub(super) fn cell_at(&self, point: &[i64]) -> Cell {
        let (stored, place) = match &self.store {
            Store::Plane(plane) => {
                let [x, y] = [0, 1].map(|axis| point.get(axis).copied().unwrap_or(0));
                let (along, row) = if self.is_transposed() { (y, x) } else { (x, y) };
                (plane.cells.get(&(row, along * self.cell_words())).copied(), Some((along, row)))
            }
            Store::Lattice(lattice) => {
                let (stored, along) = lattice.look_up(point);
                (stored, along.map(|along| (along, 0)))
            }
        };
        match place.map(|(along, row)| (along * self.cell_words(), row)) {
            Some((column, row)) if self.window.held.has(column, row) => self.window.cell(column, row),
            _ => stored.unwrap_or_default(),
        }
    }

    pub(super) fn coordinates(&self) -> Vec<i64> {
        match &self.store {
            Store::Plane(_) => <[i64; 2]>::from(self.point(self.column, self.row)).into(),
            Store::Lattice(lattice) => lattice.coordinates(self.column / self.cell_words()),
        }
    }

    pub(super) fn dimension(&self) -> usize {
        if let Store::Lattice(lattice) = &self.store { lattice.dimension() } else { 0 }
    }

    pub(super) fn footprint(&self) -> usize {
        (self.store.len() + (self.window.held.words() / self.cell_words()) as usize) * BYTES_PER_CELL / 2
    }

    fn is_transposed(&self) -> bool {
        matches!(self.layout, Layout::Line { vertical: true, .. } | Layout::Grid { transposed: true, .. })
    }

    /// A place on a plane as (x, y).
    fn point(&self, column: i64, row: i64) -> (i64, i64) {
        let along = column / self.cell_words();
        if self.is_transposed() { (row, along) } else { (along, row) }
    }

    pub(super) fn position(&self) -> String {
        match &self.store {
            Store::Plane(_) => format!("{:?}", self.point(self.column, self.row)),
            Store::Lattice(lattice) => lattice.position(self.column / self.cell_words()).to_string(),
        }
    }

    pub(super) fn written(&self) -> Box<dyn Iterator<Item = (String, Cell)>> {
        match &self.store {
            Store::Plane(plane) => {
                let stored = plane.cells.iter().map(|(&(row, column), &cell)| (column, row, cell));
                let cells =
                    stored.chain(self.window.written()).map(|(column, row, cell)| (self.point(column, row), cell));
                Box::new(in_order(cells).map(|(point, cell)| (format!("{point:?}"), cell)))
            }
            Store::Lattice(lattice) => {
                let held =
                    self.window.written().map(|(column, _, cell)| (lattice.position(column / self.cell_words()), cell));
                Box::new(in_order(lattice.written().chain(held)).map(|(position, cell)| (position.to_string(), cell)))
            }
        }
    }
}

fn in_order<P: Ord>(cells: impl Iterator<Item = (P, Cell)>) -> std::vec::IntoIter<(P, Cell)> {
    let mut cells: Vec<_> = cells.collect();
    cells.sort_unstable_by(|a, b| (&a.0, a.1.value, a.1.tag).cmp(&(&b.0, b.1.value, b.1.tag)));
    cells.into_iter()
}

/// `least`, lengthened by as much as `held` on the side where it outgrows that, up to `most` in all.
fn doubled(held: &Span, least: &Span, most: i64) -> Span {
    let spare = length(held).min(most - length(least));
    match (least.start < held.start, least.end > held.end) {
        (_, true) => least.start..least.end + spare,
        (true, false) => least.start - spare..least.end,
        (false, false) => least.clone(),
    }
}
