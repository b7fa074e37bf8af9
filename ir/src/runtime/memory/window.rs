//! The part of one line of a sparse memory whose cells lie side by side, for direct code.

use super::cursor::{Cursor, Key, Leading, moved};
use super::table::{put_cell, to_cell};
use super::{Frame, Positions, length, zeroed};
use crate::limits::WINDOW_MARGIN;
use crate::{Cell, Fault, Layout};

const MARGIN: i64 = WINDOW_MARGIN as i64;
const FIRST_ROOM: i64 = 4096;

/// Every word of the buffer outside `held` is zero. The table has no value for a cell that is held.
#[derive(Clone, Debug)]
pub(super) struct Window {
    words: Vec<u64>,
    words_per_cell: usize,
    /// Coordinates along `axis`.
    pub(super) held: Positions,
    /// What the buffer has room for, between its margins.
    room: Positions,
    pub(super) axis: usize,
    /// The key and the position of the line's cell at coordinate 0.
    line: (Key, Leading),
}

impl Window {
    pub(super) fn new(layout: Layout) -> Self {
        let (words_per_cell, line) = (layout.cell_bytes() / 8, (Key::ORIGIN, Leading::default()));
        Self { words: Vec::new(), words_per_cell, held: 0..0, room: 0..0, axis: 0, line }
    }

    /// Whether it holds part of the line along `axis` through the cursor.
    #[inline]
    pub(super) fn is_on_line(&self, cursor: &Cursor, axis: usize) -> bool {
        !self.held.is_empty() && self.axis == axis && self.key(cursor.axes[axis].coordinate, cursor) == cursor.key
    }

    /// Whether it holds the cell with this key, whose coordinate along the window's axis is given.
    #[inline]
    pub(super) fn has(&self, key: Key, coordinate: i64, cursor: &Cursor) -> bool {
        self.held.contains(&coordinate) && self.key(coordinate, cursor) == key
    }

    #[inline]
    pub(super) fn key(&self, coordinate: i64, cursor: &Cursor) -> Key {
        self.line.0.plus(coordinate, cursor.axes[self.axis].stride)
    }

    pub(super) fn leading(&self, coordinate: i64) -> Leading {
        moved(self.line.1.clone(), self.axis, coordinate)
    }

    #[inline]
    fn index(&self, coordinate: i64) -> i64 {
        (coordinate - self.room.start + MARGIN) * self.words_per_cell as i64
    }

    fn part(&self, positions: &Positions) -> std::ops::Range<usize> {
        if positions.is_empty() {
            0..0
        } else {
            self.index(positions.start) as usize..self.index(positions.end) as usize
        }
    }

    #[inline]
    pub(super) fn words(&mut self, coordinate: i64) -> &mut [u64] {
        let index = self.index(coordinate) as usize;
        &mut self.words[index..][..self.words_per_cell]
    }

    pub(super) fn cell(&self, coordinate: i64) -> Cell {
        to_cell(&self.words[self.index(coordinate) as usize..][..self.words_per_cell])
    }

    /// Each cell that is held, with its coordinate.
    pub(super) fn cells(&self) -> impl Iterator<Item = (i64, Cell)> + '_ {
        self.held.clone().zip(self.words[self.part(&self.held)].chunks_exact(self.words_per_cell).map(to_cell))
    }

    /// Gives up the first cell that is held.
    #[inline]
    pub(super) fn pop_first(&mut self) -> Cell {
        let words = self.words(self.held.start);
        let cell = to_cell(words);
        put_cell(words, Cell::default());
        self.held.start += 1;
        cell
    }

    /// Puts an empty window on the line along `axis` through the cursor.
    pub(super) fn place(&mut self, cursor: &Cursor, axis: usize) {
        let back = -cursor.axes[axis].coordinate;
        (self.axis, self.line) =
            (axis, (cursor.key.plus(back, cursor.axes[axis].stride), moved(cursor.leading(), axis, back)));
    }

    /// Grows to `wanted`, which encloses what is held.
    pub(super) fn hold(&mut self, wanted: Positions) -> Result<(), Fault> {
        let around =
            |len: i64| wanted.start - (len - length(&wanted)) / 2..wanted.start - (len - length(&wanted)) / 2 + len;
        if self.held.is_empty() && length(&wanted) <= length(&self.room) {
            self.room = around(length(&self.room));
        } else if wanted.start < self.room.start || wanted.end > self.room.end {
            let (room, old_part) = (around((2 * length(&wanted)).max(FIRST_ROOM)), self.part(&self.held));
            let words = zeroed((length(&room) + 2 * MARGIN) as usize * self.words_per_cell)?;
            let old = std::mem::replace(&mut self.words, words);
            self.room = room;
            let part = self.part(&self.held);
            self.words[part].copy_from_slice(&old[old_part]);
        }
        self.held = wanted;
        Ok(())
    }

    /// The frame for code that moves along `axis`. It is closed if the window is elsewhere.
    pub(super) fn frame(&mut self, cursor: &Cursor, axis: usize) -> Frame {
        let base = self.words.as_mut_ptr();
        let held = if self.is_on_line(cursor, axis) { &self.held } else { &(0..0) };
        Frame::direct(cursor.axes[axis].coordinate, held, |coordinate| {
            base.wrapping_offset(self.index(coordinate) as isize).cast()
        })
    }

    /// The coordinate of a frame's pointer.
    pub(super) fn locate(&self, frame: &Frame) -> i64 {
        let bytes = (frame.pointer as isize).wrapping_sub(self.words.as_ptr() as isize) as i64;
        self.room.start - MARGIN + bytes / (8 * self.words_per_cell as i64)
    }
}
