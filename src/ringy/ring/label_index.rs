//! An index that makes long searches short.
//!
//! Every RinGy loop searches all the way round the ring, so a loop that grows its ring would take
//! quadratic time if each search read every cell.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Address;
use crate::ringy::instruction::JUMP;
use crate::ringy::policy::{
    INDEX_ALL_AFTER, INDEX_ALL_MAX_CELLS, INDEX_BLOCK, INDEX_CELLS_PER_ENTRY, INDEX_FREE_ENTRIES, INDEX_SLOTS,
    SHORT_SEARCH,
};

const BLOCK: Address = INDEX_BLOCK as Address;

/// What is known of the values that share their low bits.
#[derive(Clone, Copy, Debug)]
struct Slot {
    /// The operand of the latest jump to one of them, until one of them is written or carried.
    operand: Address,
    /// Where that jump landed.
    target: Address,
    /// Whether one of them is an indexed label.
    is_indexed: bool,
}

const NOWHERE: Address = Address::MIN;

/// For each label that is searched for often, the blocks of cells that may hold it.
///
/// A write adds its block, and a search removes those that it reads in vain. A label is indexed
/// once plain searches for it have read the ring twice. If there are many
/// labels, one pass indexes them all.
#[derive(Clone, Debug)]
pub(super) struct LabelIndex {
    blocks: FxHashMap<i64, BTreeSet<Address>>,
    /// The cells that have been read in search of each other label.
    read: FxHashMap<i64, usize>,
    /// The cells that have been read for any label, since all were last indexed.
    read_in_all: usize,
    slots: Box<[Slot; INDEX_SLOTS]>,
    entries: usize,
    free_entries: usize,
}

impl LabelIndex {
    pub fn new(source_len: usize) -> Self {
        let (blocks, read) = Default::default();
        let slots = vec![Slot { operand: NOWHERE, target: NOWHERE, is_indexed: false }; INDEX_SLOTS];
        let slots = slots.try_into().expect("the length is right");
        let free_entries = source_len.clamp(*INDEX_FREE_ENTRIES.start(), *INDEX_FREE_ENTRIES.end());
        Self { blocks, read, read_in_all: 0, slots, entries: 0, free_entries }
    }

    #[inline]
    fn slot(&mut self, value: i64) -> &mut Slot {
        &mut self.slots[value as usize % INDEX_SLOTS]
    }

    /// Where a jump landed last time, if no other cell can have come to hold its label.
    #[inline]
    pub fn recall(&mut self, operand: Address, label: i64) -> Option<Address> {
        Some(*self.slot(label)).filter(|slot| slot.operand == operand).map(|slot| slot.target)
    }

    #[inline]
    pub fn remember(&mut self, operand: Address, label: i64, target: Address) {
        let slot = self.slot(label);
        (slot.operand, slot.target) = (operand, target);
    }

    /// Notes that the cell at `address`, in a ring of `len`, now holds `value`.
    #[inline]
    pub fn note(&mut self, address: Address, value: i64, len: usize) {
        let slot = self.slot(value);
        slot.operand = NOWHERE;
        if slot.is_indexed {
            self.add(address, value, len);
        }
    }

    /// Notes the values of the cells from `first` on.
    #[inline]
    pub fn note_all(&mut self, first: Address, values: &[i64], len: usize) {
        (first..).zip(values).for_each(|(address, &value)| self.note(address, value, len));
    }

    #[inline(never)]
    fn add(&mut self, address: Address, value: i64, len: usize) {
        if let Some(blocks) = self.blocks.get_mut(&value) {
            self.entries += usize::from(blocks.insert(address.div_euclid(BLOCK)));
            self.limit(len);
        }
    }

    /// Starts afresh rather than take much more than a byte for each cell.
    fn limit(&mut self, len: usize) {
        if self.entries + self.blocks.len() + self.read.len() > self.free_entries + len / INDEX_CELLS_PER_ENTRY {
            *self = Self::new(self.free_entries);
        }
    }

    /// The first index in `range` that holds `label`. `values` is the ring, and `origin` its first address.
    pub fn find(&mut self, values: &[i64], origin: Address, range: Range<usize>, label: i64) -> Option<usize> {
        let Some(blocks) = self.blocks.get_mut(&label) else { return self.find_plainly(values, origin, range, label) };
        let (mut from, end) = (origin + range.start as Address, origin + range.end as Address);
        while from < end {
            let block = *blocks.range(from.div_euclid(BLOCK)..=(end - 1).div_euclid(BLOCK)).next()?;
            let part = from.max(block * BLOCK)..end.min((block + 1) * BLOCK);
            let cells = (part.start - origin) as usize..(part.end - origin) as usize;
            if let Some(offset) = position(&values[cells.clone()], label) {
                return Some(cells.start + offset);
            }
            if cells.len() == INDEX_BLOCK {
                self.entries -= usize::from(blocks.remove(&block));
            }
            from = part.end;
        }
        None
    }

    fn find_plainly(&mut self, values: &[i64], origin: Address, range: Range<usize>, label: i64) -> Option<usize> {
        let read = self.read.entry(label).or_default();
        // A search either reads or indexes, so that it passes over a long ring just once between two polls.
        let found = if *read + range.len() > 2 * values.len() {
            self.start_indexing(values, origin, label);
            self.find(values, origin, range, label)
        } else {
            let offset = position(&values[range.clone()], label);
            *read += offset.unwrap_or(range.len());
            self.read_in_all += offset.unwrap_or(range.len());
            offset.map(|offset| range.start + offset)
        };
        if self.read_in_all >= INDEX_ALL_AFTER * values.len() && values.len() <= INDEX_ALL_MAX_CELLS {
            self.index_all(values, origin);
        }
        self.limit(values.len());
        found
    }

    /// Indexes the label of each jump that has to search far.
    #[cold]
    fn index_all(&mut self, values: &[i64], origin: Address) {
        let operands = (1..values.len()).filter(|&index| values[index - 1] == JUMP);
        let is_far =
            |&operand: &usize| !values[operand + 1..].iter().take(SHORT_SEARCH).any(|&it| it == values[operand]);
        let labels = operands.filter(is_far).map(|operand| values[operand]);
        let mut new: FxHashMap<i64, BTreeSet<Address>> =
            labels.filter(|label| !self.blocks.contains_key(label)).map(|label| (label, BTreeSet::new())).collect();
        for (address, value) in (origin..).zip(values) {
            if let Some(blocks) = new.get_mut(value) {
                blocks.insert(address.div_euclid(BLOCK));
            }
        }
        new.into_iter().for_each(|(label, blocks)| self.keep(label, blocks));
        self.read_in_all = 0;
    }

    #[cold]
    fn start_indexing(&mut self, values: &[i64], origin: Address, label: i64) {
        let (mut blocks, mut from) = (BTreeSet::new(), 0);
        while let Some(offset) = values.get(from..).and_then(|rest| position(rest, label)) {
            let block = (origin + (from + offset) as Address).div_euclid(BLOCK);
            blocks.insert(block);
            from = ((block + 1) * BLOCK - origin) as usize;
        }
        self.keep(label, blocks);
    }

    fn keep(&mut self, label: i64, blocks: BTreeSet<Address>) {
        self.entries += blocks.len();
        self.read.remove(&label);
        self.blocks.insert(label, blocks);
        self.slot(label).is_indexed = true;
    }
}

/// The first index that holds `label`. Several cells are compared in each iteration.
#[inline(always)]
pub(super) fn position(values: &[i64], label: i64) -> Option<usize> {
    let within = |part: &[i64]| part.iter().position(|&value| value == label);
    let (groups, rest) = values.as_chunks::<8>();
    let in_groups = groups.iter().enumerate().find_map(|(index, group)| Some(8 * index + within(group)?));
    in_groups.or_else(|| Some(8 * groups.len() + within(rest)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_is_found_where_a_search_had_found_nothing() {
        let (mut values, mut index) = (vec![0; 1000], LabelIndex::new(0));
        (0..3).for_each(|_| assert_eq!(index.find(&values, -77, 0..1000, 7), None));
        values[300] = 7;
        index.note(300 - 77, 7, 1000);
        assert_eq!(index.find(&values, -77, 0..1000, 7), Some(300));
        assert_eq!(index.find(&values, -77, 301..1000, 7), None);
        assert_eq!(index.find(&values, -77, 300..301, 7), Some(300));
    }

    #[test]
    fn no_cell_is_read_again_for_any_of_many_labels() {
        let mut index = LabelIndex::new(0);
        let labels = 1..=1000;
        for label in labels.clone().cycle().take(3000) {
            assert_eq!(index.find(&[0; 1000], 0, 0..1000, label), None);
        }
        // The index has not been told of these values, so only reading would find them.
        let values: Vec<i64> = labels.clone().collect();
        labels.for_each(|label| assert_eq!(index.find(&values, 0, 0..1000, label), None));
    }

    #[test]
    fn the_labels_of_many_jumps_are_indexed_together() {
        let values: Vec<i64> = (1000..2000).flat_map(|label| [label, JUMP, label]).collect();
        let mut index = LabelIndex::new(0);
        for (number, label) in (1000..1200).enumerate() {
            assert_eq!(index.find(&values, -5, 3 * number + 3..3000, label), None);
        }
        assert_eq!(index.blocks.len(), 1000);
        for (number, label) in (1000..2000).enumerate() {
            assert_eq!(index.find(&values, -5, 0..3000, label), Some(3 * number));
        }
    }
}
