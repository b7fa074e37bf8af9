//! Counts the steps that the stepper spends in each loop.

use crate::memory::zeroed;
use crate::{Fault, Pc, Program};

/// An amount of work that grows with the size of the code in question.
#[derive(Clone, Copy, Debug)]
pub struct Threshold {
    pub fixed: u32,
    pub per_op: u32,
}

impl Threshold {
    #[inline]
    pub fn for_size(self, ops: u32) -> u32 {
        self.fixed + self.per_op * ops
    }
}

/// The stepper's clock, and each loop's share of it.
#[derive(Debug)]
pub struct Heat {
    /// Operations stepped so far. It wraps.
    pub clock: u32,
    /// At a loop's start, the steps spent in it; at its end, the time when its lap began.
    counts: Vec<u32>,
    threshold: Threshold,
}

impl Heat {
    pub fn new(program: &Program, threshold: Threshold) -> Result<Self, Fault> {
        Ok(Self { clock: 0, counts: zeroed(program.ops().len())?, threshold })
    }

    /// Makes the loop at `start` earn its heat again.
    pub fn cool(&mut self, start: Pc) {
        self.counts[start as usize] = 0;
    }

    #[inline]
    pub(crate) fn begin_lap(&mut self, end: Pc) {
        self.counts[end as usize] = self.clock;
    }

    #[inline]
    pub(crate) fn end_lap(&mut self, start: Pc, end: Pc) {
        let lap = self.clock.wrapping_sub(std::mem::replace(&mut self.counts[end as usize], self.clock));
        self.counts[start as usize] = self.counts[start as usize].saturating_add(lap);
    }

    #[inline]
    pub(crate) fn is_hot(&self, start: Pc, end: Pc) -> bool {
        self.counts[start as usize] >= self.threshold.for_size(end - start)
    }
}
