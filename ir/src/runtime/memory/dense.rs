//! The dense part of a grid's table: a rectangle whose entries lie row by row, so that machine code
//! finds them by arithmetic.
//!
//! Like the array part of a Lua table, it grows only while enough of it is in use. It is no more than
//! an order of the entries: the index has them all, and any other code goes on hashing.

use super::cursor::Key;
use super::index::Index;
use super::pages::Pages;
use super::table::{Entry, Table};
use super::{Positions, hull, length};
use crate::{Binding, Fault};

/// A rectangle of this many cells may be all empty.
const SMALL_AREA: usize = 1 << 16;
/// A larger one needs a cell that is not, among this many.
const SPARSEST: usize = 8;
/// A new rectangle has this part of its length to spare on each side, and its table this part of its area.
const SPARE_PART: i64 = 16;

/// The columns and the rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Rectangle([Positions; 2]);

impl Rectangle {
    fn around(points: impl Iterator<Item = [i64; 2]>) -> Self {
        points.fold(Self::default(), |sum, point| sum.with(&Self(point.map(|at| at..at + 1))))
    }

    fn with(&self, other: &Self) -> Self {
        Self([0, 1].map(|axis| hull(&self.0[axis], &other.0[axis])))
    }

    fn area(&self) -> usize {
        length(&self.0[0]).saturating_mul(length(&self.0[1])) as usize
    }

    /// The number of the point's entry, if it is inside.
    fn number(&self, [x, y]: [i64; 2]) -> Option<usize> {
        let [columns, rows] = &self.0;
        let number = || 1 + (y - rows.start) * length(columns) + x - columns.start;
        (columns.contains(&x) && rows.contains(&y)).then(|| number() as usize)
    }

    pub(super) fn holds(&self, key: Key) -> bool {
        self.number(key.point()).is_some()
    }

    /// Takes in `needed`, and goes half as far again on each side that had to move.
    fn grown(&self, needed: &Self) -> Self {
        let [mut columns, rows] = [0, 1].map(|axis| {
            let (old, new) = (&self.0[axis], hull(&self.0[axis], &needed.0[axis]));
            let spare = |has_moved| match (old.is_empty(), has_moved) {
                (true, _) => length(&new) / SPARE_PART + 1,
                (_, true) => length(&new) / 2,
                _ => 0,
            };
            new.start - spare(new.start < old.start)..new.end + spare(new.end > old.end)
        });
        // An odd pitch spreads a column over all of a cache's sets.
        columns.end += 1 - length(&columns) % 2;
        Self([columns, rows])
    }
}

/// What machine code knows of the dense part. If it has no rows, every binding fails its test.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct DenseFrame {
    /// The pointer, from the first cell: in bytes along its row, and in rows.
    pub column: i64,
    pub row: i64,
    /// The bytes in a row.
    pub pitch: i64,
    pub rows: i64,
    pub first: *mut Entry,
    first_key: Key,
}

impl DenseFrame {
    pub const ENTRY_BYTES: i64 = size_of::<Entry>() as i64;

    pub(crate) const fn closed(pointer: Key) -> Self {
        Self { column: 0, row: 0, pitch: 0, rows: 0, first: std::ptr::null_mut(), first_key: pointer }
    }

    /// The pointer's key.
    pub(crate) fn key(&self) -> Key {
        let [along, up] = Key::GRID_STRIDES;
        self.first_key.plus(self.column / Self::ENTRY_BYTES, along).plus(self.row, up)
    }
}

impl Table {
    /// The frame is open if the pointer is in the dense part.
    #[inline]
    pub(super) fn dense_frame(&mut self, pointer: Key) -> DenseFrame {
        let ([x, y], Rectangle([columns, rows])) = (pointer.point(), &self.dense);
        if !self.dense.holds(pointer) {
            return DenseFrame::closed(pointer);
        }
        DenseFrame {
            column: (x - columns.start) * DenseFrame::ENTRY_BYTES,
            row: y - rows.start,
            pitch: length(columns) * DenseFrame::ENTRY_BYTES,
            rows: length(rows),
            first: self.entries.as_mut_ptr().wrapping_add(1),
            first_key: Key::of_point([columns.start, rows.start]),
        }
    }

    /// How many cells are not empty, and the rectangle round them.
    fn survey(&self) -> (usize, Rectangle) {
        let mut count = 0;
        let rectangle = Rectangle::around(self.written().inspect(|_| count += 1).map(|(key, _)| key.point()));
        (count, rectangle)
    }

    /// Whether a grid's cells lie closely enough for a dense part.
    pub(super) fn looks_dense(&self) -> bool {
        let (count, rectangle) = self.survey();
        is_worth_it(&rectangle, count)
    }

    /// Brings a binding's cells into the dense part, unless that would be too sparse or pass `max_area`.
    pub(super) fn enclose(&mut self, pointer: Key, binding: &Binding, max_area: usize) -> Result<bool, Fault> {
        let [x, y] = pointer.point();
        let points = || binding.cells.iter().map(|cell| [x + cell.along(0), y + cell.along(1)]);
        if points().all(|point| self.dense.number(point).is_some()) {
            return Ok(true);
        }
        let (count, written) = self.survey();
        let rectangle = self.dense.grown(&written.with(&Rectangle::around(points())));
        if rectangle.area() > max_area || !is_worth_it(&rectangle, count) {
            return Ok(false);
        }
        self.arrange(rectangle).map(|()| true)
    }

    /// Makes the table one rectangle, which must hold every cell that is not empty.
    fn arrange(&mut self, rectangle: Rectangle) -> Result<(), Fault> {
        let (area, [columns, rows]) = (rectangle.area(), rectangle.0.clone());
        let capacity = (area + area / SPARE_PART as usize + 1).next_power_of_two().max(Self::MIN_CAPACITY);
        let (mut index, mut entries) = (Index::new(capacity)?, Pages::<Entry>::zeroed(capacity)?);
        let keys = rows.flat_map(|y| columns.clone().map(move |x| Key::of_point([x, y])));
        for (number, key) in (1..).zip(keys) {
            self.poll(number)?;
            index.add(key, number);
            entries[number].key = key;
        }
        for (done, entry) in self.entries[1..=self.len].iter().enumerate() {
            self.poll(done)?;
            if let Some(number) = rectangle.number(entry.key.point()) {
                entries[number].words = entry.words;
            }
        }
        (self.index, self.entries, self.len, self.dense) = (index, entries, area, rectangle);
        Ok(())
    }
}

fn is_worth_it(rectangle: &Rectangle, written: usize) -> bool {
    rectangle.area() <= SMALL_AREA.max(SPARSEST * written)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Displacement, Layout};

    fn table_of(points: impl Iterator<Item = [i64; 2]>) -> Table {
        let mut table = Table::new(Layout::Grid { kinds: false }, false);
        for key in points.map(Key::of_point) {
            table.reserve(1, key).unwrap();
            let number = table.entry(key, Default::default);
            table.entries[number].words[0] = 1;
        }
        table
    }

    fn encloses_origin(table: &mut Table, max_area: usize) -> bool {
        let binding = Binding { cells: vec![Displacement::default()], ..Binding::default() };
        table.enclose(Key::ORIGIN, &binding, max_area).unwrap()
    }

    #[test]
    fn a_rectangle_grows_by_half_on_the_sides_that_were_passed() {
        let first = Rectangle::default().grown(&Rectangle([0..32, 0..64]));
        assert_eq!(first.0, [-3..36, -5..69]);
        assert_eq!(first.grown(&Rectangle([36..37, 0..1])).0, [-3..58, -5..69]);
        assert_eq!(first.grown(&Rectangle([0..1, -7..-6])).0, [-3..36, -45..69]);
    }

    #[test]
    fn a_large_rectangle_must_be_well_filled() {
        for (gap, is_dense) in [(4, true), (10, false)] {
            let mut table = table_of((0..400).flat_map(|y| (0..400).step_by(gap).map(move |x| [x, y])));
            assert_eq!((table.looks_dense(), encloses_origin(&mut table, usize::MAX)), (is_dense, is_dense));
        }
    }

    #[test]
    fn a_small_rectangle_may_be_empty_but_not_pass_the_limit() {
        // With what it has to spare, it is 45 by 44.
        let mut table = table_of([[0, 0], [37, 37]].into_iter());
        assert!(!encloses_origin(&mut table, 1979) && encloses_origin(&mut table, 1980));
        assert_eq!((table.len, table.entries.len()), (1980, 4096));
    }
}
