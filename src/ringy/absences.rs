//! An index that makes long searches short.
//!
//! Every RinGy loop searches all the way round the ring, so a loop that grows its ring would take
//! quadratic time if each search read every cell.

use std::collections::TryReserveError;
use std::ops::Range;

/// The cells under one leaf of the tree.
const LEAF: usize = 32;

/// A binary tree over a buffer that remembers where labels were *not* found.
///
/// Searches fill it in and writes erase it, so a search reads only what has changed since the last.
#[derive(Clone, Debug, Default)]
pub(super) struct Absences {
    /// Node 1 is the root, and node `n` has the children `2n` and `2n + 1`. Bit `i` says that no
    /// cell under the node holds `labels[i]`; it is set in a node only if it is in both children.
    nodes: Vec<u64>,
    labels: Vec<i64>,
}

impl Absences {
    /// An index that knows nothing about a buffer of `cells`. It takes at most a byte for each.
    pub fn new(cells: usize) -> Result<Self, TryReserveError> {
        let count = 2 * cells.div_ceil(LEAF).next_power_of_two();
        let mut nodes = Vec::new();
        nodes.try_reserve_exact(count)?;
        nodes.resize(count, 0);
        Ok(Self { nodes, labels: Vec::new() })
    }

    /// Notes a write to the cell at `index`.
    #[inline]
    pub fn forget(&mut self, index: usize) {
        let mut node = self.nodes.len() / 2 + index / LEAF;
        while let Some(known @ 1..) = self.nodes.get_mut(node) {
            *known = 0;
            node /= 2;
        }
    }

    /// Notes writes to a range of cells.
    pub fn forget_all(&mut self, range: Range<usize>) {
        (range.start / LEAF..range.end.div_ceil(LEAF)).for_each(|leaf| self.forget(leaf * LEAF));
    }

    /// The first index in `range` that holds `label`. `values` are the buffer's cells from `base` on.
    pub fn find(&mut self, values: &[i64], base: usize, range: Range<usize>, label: i64) -> Option<usize> {
        let bit = self.bit_for(label);
        let (mut node, mut width) = (self.nodes.len() / 2 + range.start / LEAF, LEAF);
        let mut start = range.start / LEAF * LEAF;
        loop {
            while self.nodes[node] & bit == 0 && width > LEAF {
                (node, width) = (2 * node, width / 2);
            }
            if self.nodes[node] & bit == 0 {
                let part = start.max(range.start)..(start + LEAF).min(range.end);
                if let Some(offset) = position(&values[part.start - base..part.end - base], label) {
                    return Some(part.start + offset);
                }
                self.nodes[node] |= if part.len() == LEAF { bit } else { 0 };
            }
            start += width;
            if start >= range.end {
                return None;
            }
            // Climb out of each subtree that is now behind, and sum it up on the way.
            while node % 2 == 1 {
                self.nodes[node / 2] = self.nodes[node - 1] & self.nodes[node];
                (node, width) = (node / 2, 2 * width);
            }
            node += 1;
        }
    }

    fn bit_for(&mut self, label: i64) -> u64 {
        if let Some(index) = self.labels.iter().position(|&known| known == label) {
            return 1 << index;
        }
        if self.labels.len() == u64::BITS as usize {
            self.labels.clear();
            self.nodes.fill(0);
        }
        self.labels.push(label);
        1 << (self.labels.len() - 1)
    }
}

/// The first index that holds `label`. Several cells are compared for each turn of the loop.
#[inline(always)]
pub(super) fn position(values: &[i64], label: i64) -> Option<usize> {
    let within = |part: &[i64]| part.iter().position(|&value| value == label);
    let (blocks, rest) = values.as_chunks::<8>();
    let in_blocks = blocks.iter().enumerate().find_map(|(index, block)| Some(8 * index + within(block)?));
    in_blocks.or_else(|| Some(8 * blocks.len() + within(rest)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_is_found_where_a_search_had_found_nothing() {
        let mut values = vec![0; 1000];
        let mut absences = Absences::new(values.len()).unwrap();
        assert_eq!(absences.find(&values, 0, 0..1000, 7), None);
        values[300] = 7;
        assert_eq!(absences.find(&values, 0, 0..1000, 7), None, "cells are not read twice");
        absences.forget(300);
        assert_eq!(absences.find(&values, 0, 0..1000, 7), Some(300));
        assert_eq!(absences.find(&values, 0, 301..1000, 7), None);
        assert_eq!(absences.find(&values, 0, 300..301, 7), Some(300));
    }

    #[test]
    fn there_may_be_more_labels_than_bits() {
        let values: Vec<i64> = (0..1000).collect();
        let mut absences = Absences::new(values.len()).unwrap();
        for label in (0..1000).rev().chain(0..1000) {
            assert_eq!(absences.find(&values, 0, 0..1000, label), Some(label as usize));
        }
    }
}
