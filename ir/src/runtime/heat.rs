//! Counts the steps that the stepper spends in each loop.

use std::collections::BTreeSet;
use std::ops::Range;

use super::memory::zeroed;
use crate::{Fault, Pc, Program};

const LONG_LOOP: i16 = 8;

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
    /// At a loop's start, the steps spent in it; at its end, the time when its iteration began.
    counts: Vec<u32>,
    /// At a loop's start, how far its iterations are ahead of [`LONG_LOOP`] for each time it was entered.
    surplus_iterations: Vec<i16>,
    threshold: Threshold,
}

impl Heat {
    pub fn new(program: &Program, threshold: Threshold) -> Result<Self, Fault> {
        Ok(Self {
            clock: 0,
            counts: zeroed(program.ops().len())?,
            surplus_iterations: zeroed(program.ops().len())?,
            threshold,
        })
    }

    /// The loops in `range` that tend to run many iterations at a time.
    pub fn long_loops(&self, range: Range<Pc>) -> BTreeSet<Pc> {
        range.filter(|&start| self.surplus_iterations[start as usize] > 0).collect()
    }

    /// Makes the loop at `start` earn its heat again.
    pub fn cool(&mut self, start: Pc) {
        self.counts[start as usize] = 0;
    }

    #[inline]
    pub(crate) fn enter(&mut self, start: Pc, end: Pc) {
        self.surplus_iterations[start as usize] = self.surplus_iterations[start as usize].saturating_sub(LONG_LOOP);
        self.counts[end as usize] = self.clock;
    }

    #[inline]
    pub(crate) fn end_iteration(&mut self, start: Pc, end: Pc) {
        let iteration = self.clock.wrapping_sub(std::mem::replace(&mut self.counts[end as usize], self.clock));
        self.counts[start as usize] = self.counts[start as usize].saturating_add(iteration);
        self.surplus_iterations[start as usize] = self.surplus_iterations[start as usize].saturating_add(1);
    }

    #[inline]
    pub(crate) fn is_hot(&self, start: Pc, end: Pc) -> bool {
        self.counts[start as usize] >= self.threshold.for_size(end - start)
    }
}
