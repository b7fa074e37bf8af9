//! The ring between two insertions, as a plain slice.

use std::ops::Range;

use super::Address;
use super::label_index::{LabelIndex, position};
use crate::ringy::policy::SHORT_SEARCH;

pub(in crate::ringy) struct Cells<'a> {
    pub(super) values: &'a mut [i64],
    pub(super) origin: Address,
    pub(super) labels: &'a mut LabelIndex,
}

impl Cells<'_> {
    #[inline]
    pub fn values(&self) -> &[i64] {
        self.values
    }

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
        self.labels.note(self.origin + index as Address, value, self.values.len());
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

    /// The first cell after `operand` that holds the same value, round the ring. At worst, `operand` itself.
    #[inline]
    pub fn search(&mut self, operand: usize) -> usize {
        let label = self.value(operand);
        let recalled = self.labels.recall(self.origin + operand as Address, label);
        let recalled = recalled.map(|target| (target - self.origin) as usize);
        recalled.filter(|&target| self.get(target) == Some(label)).unwrap_or_else(|| self.search_anew(operand, label))
    }

    #[inline(never)]
    fn search_anew(&mut self, operand: usize, label: i64) -> usize {
        let found = self.find(operand + 1..self.values.len(), label).or_else(|| self.find(0..operand, label));
        let target = found.unwrap_or(operand);
        self.labels.remember(self.origin + operand as Address, label, self.origin + target as Address);
        target
    }

    /// How far from `start` the first cell that holds `label` is, among `count` cells round the ring.
    pub fn find_among(&mut self, start: usize, count: usize, label: i64) -> Option<usize> {
        let [near, wrapped] = self.arc(start, count);
        let offset = self.find(near.clone(), label).map(|index| index - start);
        offset.or_else(|| Some(near.len() + self.find(wrapped, label)?))
    }

    /// Tells the search index of `count` cells from `start`, which were written behind its back.
    pub fn reindex(&mut self, start: usize, count: usize) {
        for range in self.arc(start, count) {
            self.labels.note_all(self.origin + range.start as Address, &self.values[range], self.values.len());
        }
    }

    /// The indices of `count` cells from `start`, before and after the end of the slice.
    pub fn arc(&self, start: usize, count: usize) -> [Range<usize>; 2] {
        let end = (start + count).min(self.values.len());
        [start..end, 0..start + count - end]
    }

    #[inline(always)]
    fn find(&mut self, range: Range<usize>, label: i64) -> Option<usize> {
        let near = range.start..range.end.min(range.start + SHORT_SEARCH);
        match position(&self.values[near.clone()], label) {
            Some(offset) => Some(near.start + offset),
            None if near.end == range.end => None,
            None => self.labels.find(self.values, self.origin, near.end..range.end, label),
        }
    }
}
