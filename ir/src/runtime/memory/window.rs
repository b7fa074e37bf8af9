//! The dense rectangle of a sparse memory that code addresses directly.

use super::{Frame, Span, hull, length, zeroed};
use crate::{Cell, Fault, Layout};

/// The zeros beside each row, at which a scan ends.
const MOAT: i64 = Layout::REACH as i64 + 100;
const GRID_COLUMNS: i64 = Layout::ROW as i64 - 2 * MOAT;
const GRID_ROWS: i64 = 1024;
const FIRST_LINE_COLUMNS: i64 = 4096;

/// Columns count words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Rectangle {
    pub(super) columns: Span,
    pub(super) rows: Span,
}

impl Rectangle {
    pub(super) fn words(&self) -> i64 {
        length(&self.columns).saturating_mul(length(&self.rows))
    }

    #[inline]
    pub(super) fn has(&self, column: i64, row: i64) -> bool {
        self.columns.contains(&column) && self.rows.contains(&row)
    }

    pub(super) fn hull(&self, other: &Self) -> Self {
        Self { columns: hull(&self.columns, &other.columns), rows: hull(&self.rows, &other.rows) }
    }

    pub(super) fn encloses(&self, other: &Self) -> bool {
        self.hull(other) == *self
    }
}

/// Every word of the buffer outside `held` is zero.
#[derive(Debug)]
pub(super) struct Window {
    words: Vec<i64>,
    pub(super) held: Rectangle,
    /// What the buffer has room for, between its moats.
    room: Rectangle,
    is_grid: bool,
    cell_words: usize,
}

impl Window {
    pub(super) fn new(layout: Layout) -> Self {
        let (is_grid, cell_words) = (matches!(layout, Layout::Grid { .. }), layout.cell_words() as usize);
        Self { words: Vec::new(), held: Rectangle::default(), room: Rectangle::default(), is_grid, cell_words }
    }

    /// The most columns and rows that it can hold.
    pub(super) fn largest(&self) -> (i64, i64) {
        if self.is_grid { (GRID_COLUMNS, GRID_ROWS) } else { (i64::MAX, 1) }
    }

    #[inline]
    fn index(&self, column: i64, row: i64) -> i64 {
        (row - self.room.rows.start) * i64::from(Layout::ROW) + column - self.room.columns.start + MOAT
    }

    #[inline]
    pub(super) fn word(&mut self, column: i64, row: i64) -> &mut i64 {
        let index = self.index(column, row);
        &mut self.words[index as usize]
    }

    pub(super) fn cell(&self, column: i64, row: i64) -> Cell {
        to_cell(&self.words[self.index(column, row) as usize..][..self.cell_words])
    }

    pub(super) fn put(&mut self, column: i64, row: i64, cell: Cell) {
        let index = self.index(column, row) as usize;
        self.words[index..][..self.cell_words].copy_from_slice(&[cell.value, cell.tag][..self.cell_words]);
    }

    fn held_part(&self, row: i64) -> std::ops::Range<usize> {
        self.index(self.held.columns.start, row) as usize..self.index(self.held.columns.end, row) as usize
    }

    pub(super) fn non_zero_words(&self) -> i64 {
        let in_row = |row| self.words[self.held_part(row)].iter().filter(|&&word| word != 0).count() as i64;
        self.held.rows.clone().map(in_row).sum()
    }

    /// The cells that are not fresh, as (column, row, cell).
    pub(super) fn written(&self) -> impl Iterator<Item = (i64, i64, Cell)> + '_ {
        self.held.rows.clone().flat_map(move |row| {
            let cells = self.words[self.held_part(row)].chunks_exact(self.cell_words).map(to_cell);
            let columns = self.held.columns.clone().step_by(self.cell_words);
            columns
                .zip(cells)
                .filter(|(_, cell)| *cell != Cell::default())
                .map(move |(column, cell)| (column, row, cell))
        })
    }

    pub(super) fn clear(&mut self) {
        for row in self.held.rows.clone() {
            let part = self.held_part(row);
            self.words[part].fill(0);
        }
        self.held = Rectangle::default();
    }

    /// Grows to `wanted`, which encloses what is held and is no larger than `largest`.
    pub(super) fn hold(&mut self, wanted: Rectangle) -> Result<(), Fault> {
        let is_empty = self.held.words() == 0;
        if is_empty && length(&wanted.columns) <= length(&self.room.columns) {
            self.room = centred(&wanted, length(&self.room.columns), length(&self.room.rows));
        } else if !self.room.encloses(&wanted) {
            let line = ((2 * length(&wanted.columns)).max(FIRST_LINE_COLUMNS), 1);
            let (columns, rows) = if self.is_grid { self.largest() } else { line };
            let words = zeroed(((columns + 2 * MOAT) * rows) as usize)?;
            let mut larger = Self { words, held: self.held.clone(), room: centred(&wanted, columns, rows), ..*self };
            for row in self.held.rows.clone() {
                let part = larger.held_part(row);
                larger.words[part].copy_from_slice(&self.words[self.held_part(row)]);
            }
            *self = larger;
        }
        self.held = wanted;
        Ok(())
    }

    pub(super) fn frame(&mut self, column: i64, row: i64) -> Frame {
        let base = self.words.as_mut_ptr();
        let address = |column, row| base.wrapping_offset(self.index(column, row) as isize).cast::<u8>();
        let first_row = self.room.rows.start;
        let row_bytes = |row: i64| ((row - first_row) * i64::from(Layout::ROW) * 8) as isize;
        let frame = Frame { row: row_bytes(row), ..Frame::closed(address(column, row)) };
        if self.held.words() == 0 {
            return frame;
        }
        Frame {
            low: address(self.held.columns.start, first_row) as isize,
            high: address(self.held.columns.end - 1, first_row) as isize,
            lowest_row: row_bytes(self.held.rows.start),
            highest_row: row_bytes(self.held.rows.end - 1),
            ..frame
        }
    }

    /// The column and row of a frame's pointer.
    pub(super) fn locate(&self, frame: &Frame) -> (i64, i64) {
        let into_row = (frame.pointer as isize).wrapping_sub(self.words.as_ptr() as isize) - frame.row;
        let row = frame.row as i64 / (i64::from(Layout::ROW) * 8);
        (self.room.columns.start + into_row as i64 / 8 - MOAT, self.room.rows.start + row)
    }
}

fn to_cell(words: &[i64]) -> Cell {
    Cell { value: words[0], tag: words.get(1).copied().unwrap_or(0) }
}

fn centred(on: &Rectangle, columns: i64, rows: i64) -> Rectangle {
    let around = |span: &Span, len: i64| {
        let start = span.start - (len - length(span)) / 2;
        start..start + len
    };
    Rectangle { columns: around(&on.columns, columns), rows: around(&on.rows, rows) }
}
