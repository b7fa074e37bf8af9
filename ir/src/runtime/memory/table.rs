//! The cells of a grid or a lattice, in a hash table that machine code can search.
//!
//! That is why it is not a crate's: its layout is a contract. It uses open addressing, and nothing
//! is removed until it is rebuilt, so a cell's address holds until then.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use super::cursor::{Key, Leading};
use super::pages::Pages;
use crate::{Cell, Fault, Kind, Layout};

const MIN_CAPACITY: usize = 256;
/// Up to this capacity a table is kept sparse, so that the first probe nearly always finds its cell.
const SMALL_CAPACITY: usize = 1 << 16;
/// Up to this one it grows even if its cells are empty, since they are likely to be visited again.
const FREE_CAPACITY: usize = 1 << 19;
/// At worst 32 bytes at a load of 5/16, beside the table of half the size that is being replaced.
pub(super) const BYTES_PER_CELL: usize = 160;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub struct Entry {
    pub key: Key,
    /// The value and the kind.
    pub words: [u64; 2],
}

const _: () = assert!(size_of::<Entry>() as u64 == Key::ENTRY_BYTES);

// SAFETY: it is four integers.
unsafe impl Zeroable for Entry {}
// SAFETY: likewise, with no padding.
unsafe impl Pod for Entry {}

impl Entry {
    #[inline]
    pub(super) fn is_vacant(&self) -> bool {
        self.key.high == 0
    }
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
    pub(super) entries: Pages<Entry>,
    /// The entries in use, empty cells included.
    pub(super) len: usize,
    /// A lattice's keys do not say where their cells are.
    pub(super) positions: Option<FxHashMap<Key, Leading>>,
}

impl Table {
    pub(super) fn new(layout: Layout, remember_positions: bool) -> Self {
        let positions = remember_positions.then(FxHashMap::default);
        Self {
            layout,
            entries: Pages::zeroed(MIN_CAPACITY).expect("there is no memory for two pages"),
            len: 0,
            positions,
        }
    }

    #[inline]
    pub(super) fn mask(&self) -> u64 {
        (self.entries.len() as u64 - 1) * Key::ENTRY_BYTES
    }

    /// The index of the key's entry, or else of the vacant one where it belongs.
    #[inline]
    pub(super) fn search(&self, key: Key) -> Result<usize, usize> {
        for index in key.probes(self.mask()).map(|offset| offset / size_of::<Entry>()) {
            match &self.entries[index] {
                entry if entry.key == key => return Ok(index),
                entry if entry.is_vacant() => return Err(index),
                _ => {}
            }
        }
        unreachable!("the probes go on for ever")
    }

    pub(super) fn get(&self, key: Key) -> Cell {
        self.search(key).map_or_else(|_| Cell::default(), |index| to_cell(&self.entries[index].words))
    }

    /// The index of the key's entry, which is made if there is none. There must be room.
    #[inline]
    pub(super) fn entry(&mut self, key: Key, position: impl FnOnce() -> Leading) -> usize {
        self.search(key).unwrap_or_else(|vacant| {
            self.entries[vacant].key = key;
            self.len += 1;
            if let Some(positions) = &mut self.positions {
                positions.insert(key, position());
            }
            vacant
        })
    }

    /// Makes room for `more` entries. That may [`sweep`](Self::sweep).
    #[inline]
    pub(super) fn reserve(&mut self, more: usize, pointer: Key) -> Result<(), Fault> {
        if self.len + more <= room(self.entries.len()) { Ok(()) } else { self.grow(more, pointer) }
    }

    #[cold]
    fn grow(&mut self, more: usize, pointer: Key) -> Result<(), Fault> {
        let (kept, mut capacity) = (self.written().count() + 1, self.entries.len());
        if capacity < FREE_CAPACITY || kept > room(capacity) / 2 {
            capacity *= 2;
        }
        while room(capacity) < kept + more {
            capacity *= 2;
        }
        if let Some(positions) = &mut self.positions {
            positions.try_reserve(room(capacity).saturating_sub(positions.len())).map_err(|_| Fault::OutOfMemory)?;
        }
        self.rebuild(capacity, pointer)
    }

    /// Drops the empty cells.
    pub(super) fn sweep(&mut self, pointer: Key) -> Result<(), Fault> {
        self.rebuild(self.entries.len(), pointer)
    }

    /// The cell under the `pointer` stays, since it may be between the operations of one instruction.
    fn rebuild(&mut self, capacity: usize, pointer: Key) -> Result<(), Fault> {
        let old = std::mem::replace(&mut self.entries, Pages::zeroed(capacity)?);
        self.len = 0;
        for entry in old.iter().filter(|entry| !entry.is_vacant()) {
            if entry.key == pointer || !self.layout.is_empty(to_cell(&entry.words)) {
                let (Ok(index) | Err(index)) = self.search(entry.key);
                self.entries[index] = *entry;
                self.len += 1;
            } else if let Some(positions) = &mut self.positions {
                positions.remove(&entry.key);
            }
        }
        Ok(())
    }

    /// The cells that are not empty.
    pub(super) fn written(&self) -> impl Iterator<Item = (Key, Cell)> + '_ {
        self.entries
            .iter()
            .map(|entry| (entry.key, to_cell(&entry.words)))
            .filter(|entry| !self.layout.is_empty(entry.1))
    }
}

/// The entries that a table of this capacity may use.
#[inline]
fn room(capacity: usize) -> usize {
    if capacity <= SMALL_CAPACITY { capacity / 4 } else { capacity / 8 * 5 }
}
