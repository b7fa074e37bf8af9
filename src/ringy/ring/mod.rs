//! The ring of cells, and its two pointers.

mod cells;
mod label_index;
mod sources;
#[cfg(test)]
mod tests;

use std::ops::Range;

use esojit_ir::{Cell, Fault, Interrupt, Place};

pub(super) use self::cells::Cells;
use self::label_index::LabelIndex;
use self::sources::Sources;
use super::policy::{BYTES_PER_CELL, CELLS_PER_POLL, CELLS_PER_SPARE_CELL, MIN_SPARE_CELLS};

/// Names a cell for as long as it is not carried: its index, plus the address of index 0.
type Address = i64;

/// IP and MP, as indices into [`Cells`]. An insertion changes what an index means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct State {
    pub ip: usize,
    pub mp: usize,
}

/// A jump that was taken: the indices of its `:` and of the cell that held its label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Jump {
    pub from: usize,
    pub to: usize,
}

/// Names a cell across insertions elsewhere: it lies `before` cells before a cell of the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CellId {
    source: u32,
    before: usize,
}

/// A RinGy machine's memory.
///
/// It is a gap buffer bent into a circle: the ring is *cut* open at the latest insertion and laid
/// out flat, with spare room at both ends. To insert elsewhere, cells are *carried* from one end to
/// the other, the shorter way round, which costs no more than MP's walk there did.
#[derive(Clone, Debug)]
pub(crate) struct Ring {
    buffer: Vec<i64>,
    /// The part of the buffer that is the ring.
    live: Range<usize>,
    /// The address of index 0.
    origin: Address,
    /// The place of each cell of the source.
    places: Vec<Place>,
    sources: Sources,
    labels: LabelIndex,
    max_cells: usize,
    /// The index of the cell that users know as cell 0.
    pub(super) first: usize,
    pub(super) state: State,
    pub(super) last_jump: Option<Jump>,
}

/// What compiled code must know to insert cells by itself.
pub(super) struct Room {
    /// Where the ring starts in the buffer.
    pub start: usize,
    /// The spare cells at both ends together.
    pub spare: usize,
    pub max_cells: usize,
    /// The inserted cells just after the cut and just before it. Only those may be carried.
    pub leading: usize,
    pub trailing: usize,
}

impl Ring {
    /// The ring of a source, which must not be empty.
    pub fn load(source: &[(char, Place)], max_bytes: usize) -> Result<Self, Fault> {
        let (len, max_cells) = (source.len(), max_bytes / BYTES_PER_CELL);
        if len > max_cells {
            return Err(Fault::MemoryLimit);
        }
        let (mut buffer, mut places) = (Vec::new(), Vec::new());
        buffer.try_reserve_exact(len).and_then(|()| places.try_reserve_exact(len)).map_err(|_| Fault::OutOfMemory)?;
        buffer.extend(source.iter().map(|&(character, _)| character as i64));
        places.extend(source.iter().map(|&(_, place)| place));
        let (sources, labels, state) = (Sources::new(len as u32), LabelIndex::new(len), State::default());
        Ok(Self {
            buffer,
            live: 0..len,
            origin: 0,
            places,
            sources,
            labels,
            max_cells,
            first: 0,
            state,
            last_jump: None,
        })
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
        let (before_first, from_first) = self.buffer[self.live.clone()].split_at(self.first);
        let written = from_first.iter().chain(before_first).enumerate().filter(|&(_, &value)| value != 0);
        written.map(|(number, &value)| (number.to_string(), Cell::int(value)))
    }

    pub(super) fn len(&self) -> usize {
        self.live.len()
    }

    pub(super) fn value(&self, index: usize) -> i64 {
        self.buffer[self.live.start + index]
    }

    pub(super) fn place_of(&self, index: usize) -> Option<Place> {
        let CellId { source, before } = self.id_of(index);
        (before == 0).then(|| self.places[source as usize])
    }

    /// The place of a cell or, if it was inserted, of the next one that was not.
    pub(super) fn nearest_place(&self, index: usize) -> Place {
        self.places[self.id_of(index).source as usize]
    }

    /// How far the cell at `index` is from cell 0.
    pub(super) fn number_of(&self, index: usize) -> usize {
        self.distance(self.first, index)
    }

    /// The steps forwards from one index to another.
    pub(super) fn distance(&self, from: usize, to: usize) -> usize {
        if from <= to { to - from } else { to + self.len() - from }
    }

    /// The index that lies any number of `steps` from `index`.
    #[inline]
    pub(super) fn offset(&self, index: usize, steps: isize) -> usize {
        match index.wrapping_add_signed(steps) {
            inside if inside < self.len() => inside,
            outside => (outside as isize).rem_euclid(self.len() as isize) as usize,
        }
    }

    pub(super) fn id_of(&self, index: usize) -> CellId {
        let (source, before) = self.sources.next(self.origin + index as Address, self.len());
        CellId { source, before }
    }

    pub(super) fn index_of(&self, id: CellId) -> usize {
        self.offset((self.sources.address_of(id.source) - self.origin) as usize, -(id.before as isize))
    }

    #[inline]
    pub(super) fn cells(&mut self) -> Cells<'_> {
        Cells { values: &mut self.buffer[self.live.clone()], origin: self.origin, labels: &mut self.labels }
    }

    /// Puts a 0 before the cell at MP, and points MP at it. IP stays on its cell.
    #[inline]
    pub(super) fn insert(&mut self, interrupt: &Interrupt) -> Result<(), Fault> {
        if self.len() == self.max_cells {
            return Err(Fault::MemoryLimit);
        }
        self.cut_before(self.state.mp, interrupt)?;
        if self.live.start == 0 {
            self.renew_spare_room(interrupt)?;
        }
        let is_first = self.first == 0;
        self.resize(self.live.start - 1, self.len() + 1);
        self.renumber(|index| index + 1);
        self.cells().set(0, 0);
        self.state.mp = 0;
        self.first -= usize::from(is_first);
        Ok(())
    }

    /// Carries cells until the one at `index` has index 0. If interrupted, the ring is cut elsewhere.
    #[inline]
    pub(super) fn cut_before(&mut self, index: usize, interrupt: &Interrupt) -> Result<(), Fault> {
        let is_upwards = index <= self.len() - index;
        let mut left = index.min(self.len() - index);
        while left > 0 {
            let room = if is_upwards { self.buffer.len() - self.live.end } else { self.live.start };
            match left.min(room).min(CELLS_PER_POLL) {
                0 => self.renew_spare_room(interrupt)?,
                count => {
                    self.carry(count, is_upwards);
                    left -= count;
                }
            }
            if left > 0 {
                interrupt.check()?;
            }
        }
        Ok(())
    }

    /// Carries `count` cells from the start to the end, or else from the end to the start.
    #[inline]
    fn carry(&mut self, count: usize, is_upwards: bool) {
        let (Range { start, end }, len) = (self.live.clone(), self.len());
        let cut = if is_upwards { count } else { len - count };
        let moved_to = if is_upwards {
            self.buffer.copy_within(start..start + count, end);
            self.sources.carry_up(self.origin + cut as Address, len);
            self.resize(start + count, len);
            len - count
        } else {
            self.buffer.copy_within(end - count..end, start - count);
            self.sources.carry_down(self.origin + cut as Address, len);
            self.resize(start - count, len);
            0
        };
        self.renumber(|index| if index < cut { index + len - cut } else { index - cut });
        self.cells().reindex(moved_to, count);
    }

    #[inline]
    fn renumber(&mut self, new: impl Fn(usize) -> usize) {
        self.first = new(self.first);
        self.state = State { ip: new(self.state.ip), mp: new(self.state.mp) };
        self.last_jump = self.last_jump.map(|Jump { from, to }| Jump { from: new(from), to: new(to) });
    }

    #[cold]
    fn renew_spare_room(&mut self, interrupt: &Interrupt) -> Result<(), Fault> {
        let len = self.len();
        let spare = len / CELLS_PER_SPARE_CELL + MIN_SPARE_CELLS;
        // An end that has room to spare is left as it is, so that no cell need move.
        let start = if (spare / 2..=spare).contains(&self.live.start) { self.live.start } else { spare };
        let size = start + len + spare;
        self.buffer.try_reserve_exact(size.saturating_sub(self.buffer.len())).map_err(|_| Fault::OutOfMemory)?;
        while self.buffer.len() < size {
            interrupt.check()?;
            self.buffer.resize(size.min(self.buffer.len() + CELLS_PER_POLL), 0);
        }
        if start != self.live.start {
            self.buffer.copy_within(self.live.clone(), start);
            self.live = start..start + len;
        }
        Ok(())
    }

    pub(super) fn room(&self) -> Room {
        let (lowest, end) = self.sources.bounds();
        Room {
            start: self.live.start,
            spare: self.buffer.len() - self.len(),
            max_cells: self.max_cells,
            leading: (lowest - self.origin) as usize,
            trailing: self.len() - (end - self.origin) as usize,
        }
    }

    /// The buffer, for compiled code. The caller must then [`Cells::reindex`] what was written.
    pub(super) fn buffer(&mut self) -> &mut [i64] {
        &mut self.buffer
    }

    /// Makes the ring `len` cells from `start` in the buffer. The caller must renew every index.
    #[inline]
    pub(super) fn resize(&mut self, start: usize, len: usize) {
        self.origin += start as Address - self.live.start as Address;
        self.live = start..start + len;
    }
}
