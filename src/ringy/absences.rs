//! An index that makes long searches short.
//!
//! Every RinGy loop searches all the way round the ring, so a loop that grows its ring would take
//! quadratic time if each search read every cell.

use std::collections::TryReserveError;
use std::ops::Range;

/// The cells under one leaf of the tree.
const LEAF: usize = 64;

/// A binary tree over a buffer that remembers where labels were *not* found.
///
/// Searches fill it in and writes erase it, so a search reads only what has changed since the last.
#[derive(Debug, Default)]
pub(super) struct Absences {
    /// Node 1 is the root, and node `n` has the children `2n` and `2n + 1`. Bit `i` says that no
    /// cell under the node holds `labels[i]`; it is set in a node only if it is in both children.
    nodes: Vec<u64>,
    labels: Vec<i64>,
}

impl Absences {
    /// An index that knows nothing about a buffer of `cells`. It takes under a byte for each.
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
        let whole = 0..self.nodes.len() / 2 * LEAF;
        Search { nodes: &mut self.nodes, values, base, range, label, bit }.under(1, whole)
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

struct Search<'a> {
    nodes: &'a mut [u64],
    values: &'a [i64],
    base: usize,
    range: Range<usize>,
    label: i64,
    bit: u64,
}

impl Search<'_> {
    /// Searches under `node`, which covers `span`.
    fn under(&mut self, node: usize, span: Range<usize>) -> Option<usize> {
        if self.nodes[node] & self.bit != 0 || span.end <= self.range.start || self.range.end <= span.start {
            return None;
        }
        if span.len() == LEAF {
            return self.in_leaf(node, span);
        }
        let middle = span.start.midpoint(span.end);
        let found = self.under(2 * node, span.start..middle).or_else(|| self.under(2 * node + 1, middle..span.end));
        self.nodes[node] = self.nodes[2 * node] & self.nodes[2 * node + 1];
        found
    }

    fn in_leaf(&mut self, node: usize, span: Range<usize>) -> Option<usize> {
        let (start, end) = (span.start.max(self.range.start), span.end.min(self.range.end));
        let found = self.values[start - self.base..end - self.base].iter().position(|&value| value == self.label);
        if found.is_none() && end - start == LEAF {
            self.nodes[node] |= self.bit;
        }
        found.map(|offset| start + offset)
    }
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
