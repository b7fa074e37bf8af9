//! The ring of cells, and its two pointers.

use std::ops::Range;

use esojit_ir::{Cell, Fault, Place};

use super::absences::{Absences, position};

/// A value, a place, and a share of the search index.
const BYTES_PER_CELL: usize = size_of::<i64>() + size_of::<Place>() + 1;
/// Set in the place of a cell that `_` made. The other bits tell such cells apart.
const INSERTED: Place = 1 << 31;
/// Reading this many cells is quicker than asking the index.
const SHORT_SEARCH: usize = 64;

/// IP and MP, as indices into [`Cells`]. An insertion changes what an index means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub ip: usize,
    pub mp: usize,
}

/// A RinGy machine's memory.
///
/// It is a gap buffer bent into a circle: the ring is cut open at the latest insertion and laid
/// out flat, with spare room at both ends. To insert elsewhere, cells are carried from one end to
/// the other, the shorter way round, which costs no more than MP's walk there did.
#[derive(Clone, Debug)]
pub(crate) struct Ring {
    values: Vec<i64>,
    places: Vec<Place>,
    absences: Absences,
    /// The part of the buffers that is the ring.
    live: Range<usize>,
    /// The index of the cell that users know as cell 0.
    first: usize,
    most_cells: usize,
    pub(super) state: State,
}

impl Ring {
    /// The ring of a source, which must not be empty.
    pub fn load(source: &[(char, Place)], max_bytes: usize) -> Result<Self, Fault> {
        let (values, places, absences, state) = Default::default();
        let most_cells = max_bytes / BYTES_PER_CELL;
        if source.len() > most_cells {
            return Err(Fault::MemoryLimit);
        }
        let mut ring = Self { values, places, absences, live: 0..source.len(), first: 0, most_cells, state };
        ring.reserve(source.len())?;
        ring.values.extend(source.iter().map(|&(character, _)| character as i64));
        ring.places.extend(source.iter().map(|&(_, place)| place));
        Ok(ring)
    }

    /// The place in the source of the cell at IP, unless it was inserted.
    pub fn place(&self) -> Option<Place> {
        self.place_of(self.state.ip)
    }

    /// The number of the cell at MP.
    pub fn position(&self) -> String {
        self.number_of(self.state.mp).to_string()
    }

    /// The cell at MP.
    pub fn current(&self) -> Cell {
        Cell::int(self.value(self.state.mp))
    }

    /// Each cell that is not 0, with its number, in order.
    pub fn written_cells(&self) -> impl Iterator<Item = (String, Cell)> {
        let (before_first, from_first) = self.values[self.live.clone()].split_at(self.first);
        let written = from_first.iter().chain(before_first).enumerate().filter(|&(_, &value)| value != 0);
        written.map(|(number, &value)| (number.to_string(), Cell::int(value)))
    }

    pub(crate) fn len(&self) -> usize {
        self.live.len()
    }

    pub(super) fn value(&self, index: usize) -> i64 {
        self.values[self.live.start + index]
    }

    pub(super) fn place_of(&self, index: usize) -> Option<Place> {
        Some(self.places[self.live.start + index]).filter(|&place| place < INSERTED)
    }

    /// How far the cell at `index` is from cell 0.
    pub(super) fn number_of(&self, index: usize) -> usize {
        distance(self.first, index, self.len())
    }

    #[inline]
    pub(super) fn cells(&mut self) -> Cells<'_> {
        Cells { values: &mut self.values[self.live.clone()], base: self.live.start, absences: &mut self.absences }
    }

    /// Puts a 0 before the cell at MP, and points MP at it. IP stays on its cell.
    pub(super) fn insert(&mut self) -> Result<(), Fault> {
        let (len, mp) = (self.len(), self.state.mp);
        let carried = mp.min(len - mp);
        if self.live.start <= carried || self.values.len() - self.live.end < carried {
            self.lay_out_from(mp)?;
        } else if mp > 0 {
            self.carry_round_to(mp);
        }
        self.live.start -= 1;
        self.values[self.live.start] = 0;
        self.places[self.live.start] = INSERTED | len as Place;
        self.absences.forget(self.live.start);
        self.state = State { ip: distance(mp, self.state.ip, len) + 1, mp: 0 };
        self.first = if self.first == mp { 0 } else { distance(mp, self.first, len) + 1 };
        Ok(())
    }

    /// Makes the cell at `index` the first of the live part, within the spare room.
    fn carry_round_to(&mut self, index: usize) {
        let Range { start, end } = self.live;
        let after = self.len() - index;
        let (carried, to, new_start) = match index <= after {
            true => (start..start + index, end, start + index),
            false => (start + index..end, start - after, start - after),
        };
        self.absences.forget_all(to..to + carried.len());
        self.values.copy_within(carried.clone(), to);
        self.places.copy_within(carried, to);
        self.live = new_start..new_start + self.len();
    }

    /// Makes the cell at `index` the first of the live part, and renews the spare room.
    #[cold]
    fn lay_out_from(&mut self, index: usize) -> Result<(), Fault> {
        fn lay_out<T: Copy + Default>(buffer: &mut Vec<T>, size: usize, live: Range<usize>, index: usize, to: usize) {
            buffer.resize(size, T::default());
            buffer[live.clone()].rotate_left(index);
            buffer.copy_within(live, to);
        }

        let len = self.len();
        let size = (2 * len + 64).min(self.most_cells);
        if size == len {
            return Err(Fault::MemoryLimit);
        }
        self.reserve(size)?;
        // Insertions use up the room in front.
        let start = (size - len) - (size - len) / 4;
        lay_out(&mut self.values, size, self.live.clone(), index, start);
        lay_out(&mut self.places, size, self.live.clone(), index, start);
        self.live = start..start + len;
        Ok(())
    }

    /// Makes room for `size` cells, and starts the search index afresh.
    fn reserve(&mut self, size: usize) -> Result<(), Fault> {
        let more = size - self.values.len();
        let reserved = self.values.try_reserve_exact(more).and_then(|()| self.places.try_reserve_exact(more));
        self.absences = reserved.and_then(|()| Absences::new(size)).map_err(|_| Fault::OutOfMemory)?;
        Ok(())
    }
}

/// What a debugger needs. It knows cells by their numbers.
#[cfg(feature = "cli")]
impl Ring {
    /// The numbers of the cells at IP and at MP.
    pub fn pointers(&self) -> (usize, usize) {
        (self.number_of(self.state.ip), self.number_of(self.state.mp))
    }

    /// A cell's value, and a name that no insertion changes: its place in the source, or else a number past any place.
    pub fn numbered(&self, number: usize) -> (i64, u32) {
        let index = (self.first + number) % self.len();
        (self.value(index), self.places[self.live.start + index])
    }

    /// The number of the cell that holds the label of the jump at IP, if a jump is there.
    pub fn label_of_jump(&mut self) -> Option<usize> {
        let ip = self.state.ip;
        let mut cells = self.cells();
        let operand = cells.next(ip);
        let label = (cells.value(ip) == super::JUMP).then(|| cells.search(operand, cells.value(operand)));
        label.map(|index| self.number_of(index))
    }

    /// Runs one instruction, and says whether the program goes on.
    pub fn step(&mut self, host: &mut esojit_ir::Host) -> Result<bool, Fault> {
        super::interpret::step(self, host).map(|progress| progress == super::Progress::Running)
    }
}

/// The steps forwards from one index to another in a ring of `len`.
fn distance(from: usize, to: usize, len: usize) -> usize {
    if from <= to { to - from } else { to + len - from }
}

/// The ring between two insertions, as a plain slice.
pub(super) struct Cells<'a> {
    values: &'a mut [i64],
    /// Where the slice starts in the buffer that `absences` describes.
    base: usize,
    absences: &'a mut Absences,
}

impl Cells<'_> {
    /// The value at `index`, or `None` past the end of the slice.
    #[inline]
    pub fn get(&self, index: usize) -> Option<i64> {
        self.values.get(index).copied()
    }

    #[inline]
    pub fn value(&self, index: usize) -> i64 {
        self.values[index]
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: i64) {
        self.values[index] = value;
        self.absences.forget(self.base + index);
    }

    #[inline]
    pub fn next(&self, index: usize) -> usize {
        if index + 1 == self.values.len() { 0 } else { index + 1 }
    }

    /// The index `steps` away from `index`, for at most one turn of the ring either way.
    #[inline]
    pub fn moved(&self, index: usize, steps: isize) -> usize {
        match index.wrapping_add_signed(steps) {
            inside if inside < self.values.len() => inside,
            before if steps < 0 => before.wrapping_add(self.values.len()),
            beyond => beyond - self.values.len(),
        }
    }

    /// How many cells a search from `after` passes before it reaches `cell`.
    pub fn passed(&self, after: usize, cell: usize) -> usize {
        distance(self.next(after), cell, self.values.len())
    }

    /// The first cell after `after` that holds `label`, round the ring. Failing that, `after` itself.
    #[inline]
    pub fn search(&mut self, after: usize, label: i64) -> usize {
        self.find(after + 1..self.values.len(), label).or_else(|| self.find(0..after, label)).unwrap_or(after)
    }

    #[inline(always)]
    fn find(&mut self, range: Range<usize>, label: i64) -> Option<usize> {
        let near = range.start..range.end.min(range.start + SHORT_SEARCH);
        match position(&self.values[near.clone()], label) {
            Some(offset) => Some(near.start + offset),
            None if near.end == range.end => None,
            None => {
                let far = self.base + near.end..self.base + range.end;
                self.absences.find(self.values, self.base, far, label).map(|index| index - self.base)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::ringy::tests::{load, source};

    #[test]
    fn the_ring_grows_to_the_limit_and_no_further() {
        let mut ring = Ring::load(&source("abc"), 100 * BYTES_PER_CELL).unwrap();
        while ring.len() < 100 {
            ring.insert().unwrap();
            ring.state.mp = ring.len() / 3;
        }
        assert!(matches!(ring.insert(), Err(Fault::MemoryLimit)));
        assert_eq!((ring.values.capacity(), ring.written_cells().count()), (100, 3));
        assert!(matches!(Ring::load(&source("abc"), 2 * BYTES_PER_CELL), Err(Fault::MemoryLimit)));
    }

    #[test]
    fn inserting_on_both_sides_of_the_cut_carries_few_cells() {
        let mut ring = load(&"x".repeat(1000));
        ring.insert().unwrap();
        for _ in 0..100 {
            let start = ring.live.start;
            ring.state.mp = ring.len() - 1;
            ring.insert().unwrap();
            assert_eq!(ring.live.start, start - 2);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 32, failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_ring_behaves_as_a_vector(
            len in 1..1500usize,
            edits in prop::collection::vec((-90..90isize, any::<bool>(), 0..6i64, any::<prop::sample::Index>()), 1..400),
        ) {
            let mut ring = load(&"x".repeat(len));
            let mut plain: Vec<_> = (0..len as Place).map(|place| ('x' as i64, Some(place))).collect();
            let mut mp = 0;
            for (walk, inserts, value, after) in edits {
                mp = (mp as isize + walk).rem_euclid(plain.len() as isize) as usize;
                ring.state.mp = (ring.first + mp) % ring.len();
                if inserts {
                    ring.insert().unwrap();
                    plain.insert(mp, (0, None));
                }
                let written = ring.state.mp;
                ring.cells().set(written, value);
                plain[mp].0 = value;

                let (len, after, label) = (plain.len(), after.index(plain.len()), (value + 1) % 6);
                let expected = (after + 1..after + len).map(|cell| cell % len).find(|&cell| plain[cell].0 == label);
                let start = (ring.first + after) % len;
                let found = ring.cells().search(start, label);
                prop_assert_eq!(ring.number_of(found), expected.unwrap_or(after));
            }
            prop_assert_eq!(ring.place(), Some(0));
            for index in 0..ring.len() {
                prop_assert_eq!((ring.value(index), ring.place_of(index)), plain[ring.number_of(index)]);
            }
        }
    }
}
