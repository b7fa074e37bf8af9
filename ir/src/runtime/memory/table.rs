//! The cells of a grid or a lattice, in a hash table that machine code can search.
//!
//! That is why it is not a crate's: its layout is a contract. Entries lie in the order in which they were made,
//! so a program that wanders finds its recent cells in the cache, and only a small index is read at random.
//! Nothing is removed until the table is rebuilt, so a cell's address holds until then.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use super::cursor::{Key, Leading};
use super::dense::Rectangle;
use super::index::Index;
use super::pages::Pages;
use crate::{Cell, Fault, Interrupt, Kind, Layout};

/// Work that goes over many cells polls for an interrupt once in this many.
const CELLS_PER_POLL: usize = 1 << 16;
/// Up to this capacity a table grows even if its cells are empty, since they are likely to be visited again.
const FREE_CAPACITY: usize = 1 << 18;
/// A larger one grows if it is half full. If empty cells keep filling it, as the scratch fields of records do,
/// it is enough that one entry in this many is not empty.
const SPARSEST: usize = 6;
/// Enough for a cell's share of a table that is growing: two entries, and slots in the old index and in the new.
pub(super) const BYTES_PER_CELL: usize = 160;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub struct Entry {
    pub key: Key,
    /// The value and the kind.
    pub words: [u64; 2],
}

// SAFETY: it is four integers.
unsafe impl Zeroable for Entry {}
// SAFETY: likewise, with no padding.
unsafe impl Pod for Entry {}

impl Entry {
    /// Entry 0, which a vacant slot names. No cell has its key.
    pub(super) const NONE: Self = Self { key: Key { low: 0, high: 0 }, words: [0; 2] };
}

/// The cell that one or two words hold.
#[inline]
pub(super) fn to_cell(words: &[u64]) -> Cell {
    Cell { value: words[0] as i64, kind: words.get(1).map_or(Kind::Int, |&word| Kind::of_word(word)) }
}

#[inline]
pub(super) fn put_cell(words: &mut [u64], cell: Cell) {
    words[0] = cell.value as u64;
    if let Some(kind) = words.get_mut(1) {
        *kind = cell.kind as u64;
    }
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    layout: Layout,
    pub(super) index: Index,
    pub(super) entries: Pages<Entry>,
    /// The entries in use, empty cells included. They are numbered from 1.
    pub(super) len: usize,
    /// The cells that were not empty when it last ran out of room.
    last_kept: usize,
    /// The cells whose entries come first, row by row.
    pub(super) dense: Rectangle,
    /// Whether a dense part was worth having, when that was last asked.
    pub(super) is_dense: bool,
    /// A lattice's keys do not say where their cells are.
    pub(super) positions: Option<FxHashMap<Key, Leading>>,
    pub(super) interrupt: Option<Interrupt>,
}

impl Table {
    pub(super) const MIN_CAPACITY: usize = 64;

    pub(super) fn new(layout: Layout, remember_positions: bool) -> Self {
        let pages = Index::new(Self::MIN_CAPACITY).ok().zip(Pages::zeroed(Self::MIN_CAPACITY).ok());
        let (index, entries) = pages.expect("there is no memory for three pages");
        let positions = remember_positions.then(FxHashMap::default);
        let (dense, is_dense) = (Rectangle::default(), matches!(layout, Layout::Grid { .. }));
        Self { layout, index, entries, len: 0, last_kept: 0, dense, is_dense, positions, interrupt: None }
    }

    /// To be called with the number of cells done so far, whenever stopping would lose none.
    #[inline]
    pub(super) fn poll(&self, done: usize) -> Result<(), Fault> {
        self.interrupt
            .as_ref()
            .filter(|_| (done + 1).is_multiple_of(CELLS_PER_POLL))
            .map_or(Ok(()), Interrupt::check_now)
    }

    /// The number of the key's entry, or else the vacant slot where it belongs.
    #[inline(always)]
    pub(super) fn search(&self, key: Key) -> Result<usize, usize> {
        self.index.probe(key, |number| self.entries[number].key == key)
    }

    pub(super) fn get(&self, key: Key) -> Cell {
        self.search(key).map_or_else(|_| Cell::default(), |number| to_cell(&self.entries[number].words))
    }

    /// The number of the key's entry, which is made if there is none. There must be room.
    #[inline]
    pub(super) fn entry(&mut self, key: Key, position: impl FnOnce() -> Leading) -> usize {
        self.search(key).unwrap_or_else(|vacant| self.insert(vacant, key, position))
    }

    /// Makes an entry in the slot that a search has just found vacant.
    #[inline]
    pub(super) fn insert(&mut self, vacant: usize, key: Key, position: impl FnOnce() -> Leading) -> usize {
        if let Some(positions) = &mut self.positions {
            positions.insert(key, position());
        }
        self.len += 1;
        self.index.fill(vacant, self.len);
        self.entries[self.len] = Entry { key, ..Entry::NONE };
        self.len
    }

    #[inline]
    pub(super) fn has_room(&self, more: usize) -> bool {
        self.len + more < self.entries.len()
    }

    /// Makes room for `more` entries. That may [`sweep`](Self::sweep).
    #[inline]
    pub(super) fn reserve(&mut self, more: usize, pointer: Key) -> Result<(), Fault> {
        if self.has_room(more) { Ok(()) } else { self.grow(more, pointer) }
    }

    #[cold]
    fn grow(&mut self, more: usize, pointer: Key) -> Result<(), Fault> {
        let (kept, mut capacity) = (self.written().count() + 1, self.entries.len());
        let is_refilled_by_empty_cells = kept < self.last_kept + self.last_kept / 4;
        self.last_kept = kept;
        self.is_dense = matches!(self.layout, Layout::Grid { .. }) && self.looks_dense();
        if capacity < FREE_CAPACITY || kept > capacity / if is_refilled_by_empty_cells { SPARSEST } else { 2 } {
            capacity *= 2;
        }
        capacity = capacity.max((kept + more + 1).next_power_of_two());
        if let Some(positions) = &mut self.positions {
            positions.try_reserve(capacity.saturating_sub(positions.len())).map_err(|_| Fault::OutOfMemory)?;
        }
        self.rebuild(capacity, pointer)
    }

    /// Drops the empty cells.
    pub(super) fn sweep(&mut self, pointer: Key) -> Result<(), Fault> {
        self.rebuild(self.entries.len(), pointer)
    }

    /// The cell under the `pointer` stays, since it may be between the operations of one instruction.
    fn rebuild(&mut self, capacity: usize, pointer: Key) -> Result<(), Fault> {
        let (layout, mut index) = (self.layout, Index::new(capacity)?);
        let stays = |entry: &Entry| entry.key == pointer || !layout.is_empty(to_cell(&entry.words));
        for (number, entry) in (1..).zip(self.entries[1..=self.len].iter().filter(|entry| stays(entry))) {
            self.poll(number)?;
            index.add(entry.key, number);
        }
        self.entries.grow(capacity)?;
        (self.index, self.dense) = (index, Rectangle::default());
        for number in 1..=std::mem::take(&mut self.len) {
            let entry = self.entries[number];
            if stays(&entry) {
                self.len += 1;
                self.entries[self.len] = entry;
            } else if let Some(positions) = &mut self.positions {
                positions.remove(&entry.key);
            }
        }
        Ok(())
    }

    /// The cells that are not empty.
    pub(super) fn written(&self) -> impl Iterator<Item = (Key, Cell)> + '_ {
        let cells = self.entries[1..=self.len].iter().map(|entry| (entry.key, to_cell(&entry.words)));
        cells.filter(|entry| !self.layout.is_empty(entry.1))
    }

    pub(super) fn footprint(&self) -> usize {
        size_of_val(&self.index.slots[..]) + size_of_val(&self.entries[..])
    }
}
