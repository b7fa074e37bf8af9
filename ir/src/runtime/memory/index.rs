//! A table's index: open addressing, where each slot has the number of an entry.

use super::cursor::Key;
use super::pages::Pages;
use crate::Fault;

/// It is kept sparse, so that the first probe nearly always decides.
const SLOTS_PER_ENTRY: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Index {
    pub(super) slots: Pages<u32>,
    /// A bit for each slot that is in use. It stays in the cache long after the slots have outgrown it.
    occupied: Pages<u64>,
}

impl Index {
    pub(super) fn new(entries: usize) -> Result<Self, Fault> {
        u32::try_from(entries - 1).map_err(|_| Fault::OutOfMemory)?;
        let slots = entries * SLOTS_PER_ENTRY;
        Ok(Self { slots: Pages::zeroed(slots)?, occupied: Pages::zeroed(slots / 64)? })
    }

    /// The offset in bytes of the last slot.
    #[inline]
    pub(super) fn mask(&self) -> u64 {
        (self.slots.len() as u64 - 1) * Key::SLOT_BYTES
    }

    /// The first number on the key's probes that is sought, or else the vacant slot that ends them.
    #[inline(always)]
    pub(super) fn probe(&self, key: Key, is_sought: impl Fn(usize) -> bool) -> Result<usize, usize> {
        for slot in key.probes(self.mask()).map(|offset| offset / size_of::<u32>()) {
            if self.occupied[slot / 64] >> (slot % 64) & 1 == 0 {
                return Err(slot);
            } else if is_sought(self.slots[slot] as usize) {
                return Ok(self.slots[slot] as usize);
            }
        }
        unreachable!("the probes go on for ever")
    }

    #[inline]
    pub(super) fn fill(&mut self, vacant: usize, number: usize) {
        self.occupied[vacant / 64] |= 1 << (vacant % 64);
        self.slots[vacant] = number as u32;
    }

    /// Files a key that it does not have, so no entry need be read.
    #[inline]
    pub(super) fn add(&mut self, key: Key, number: usize) {
        let (Ok(vacant) | Err(vacant)) = self.probe(key, |_| false);
        self.fill(vacant, number);
    }

    /// Starts to fetch what the key's first probe will read.
    #[inline]
    pub(super) fn prefetch(&self, key: Key) {
        let slot = (key.low & self.mask()) as usize / size_of::<u32>();
        self.slots.prefetch(slot);
        self.occupied.prefetch(slot / 64);
    }
}
