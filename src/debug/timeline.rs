//! Any moment of a run, from the snapshot before it. The seed and the input fix all that a replay does.
//!
//! Snapshots are thinned so that their gaps grow with their distance from the present. So few are kept, and a
//! move costs work in proportion to its length.

use super::machine::{Machine, Moment, Obstacle, Point};
use super::streams::Input;

/// The least effort between snapshots: about a millisecond.
pub(super) const SPACING: u64 = 1 << 16;
/// A large machine is copied less often, since copying this many bytes takes about as long as a step.
const BYTES_PER_STEP: u64 = 32;
pub(super) const MAX_SNAPSHOTS: usize = 64;
const MAX_BYTES: usize = 256 << 20;

pub(super) struct Timeline<'a> {
    pub now: Machine<'a>,
    pub input: Input,
    /// In order. The first is the start, which is never dropped.
    pub snapshots: Vec<Machine<'a>>,
}

impl<'a> Timeline<'a> {
    pub fn new(start: Machine<'a>, input: Input) -> Self {
        Self { snapshots: vec![start.clone()], now: start, input }
    }

    /// Runs for a short while, as [`Machine::run`] does. An obstacle leaves the machine just before its step.
    pub fn advance(&mut self, watched: &[Point], stop: impl FnMut(Moment) -> bool) -> Result<bool, Obstacle> {
        // Each step reads every watched cell, by all its coordinates.
        let effort = SPACING / (1 + watched.iter().map(Vec::len).sum::<usize>() as u64);
        let outcome = self.now.run(&self.input, effort, watched, stop);
        if outcome.is_ok() {
            self.take_snapshot(SPACING.max(self.now.footprint() as u64 / BYTES_PER_STEP));
        } else {
            let steps = self.now.steps();
            self.now = self.snapshot_for(steps).clone();
            self.seek(steps);
        }
        outcome
    }

    /// Goes to a moment that the run has reached before.
    pub fn seek(&mut self, steps: u64) {
        let snapshot = self.snapshot_for(steps);
        if !(snapshot.steps()..=steps).contains(&self.now.steps()) {
            self.now = snapshot.clone();
        }
        // The next step back will come this way again, so even a large machine is worth a snapshot here.
        if self.now.steps() + 2 * SPACING < steps {
            self.replay(steps - SPACING);
            self.take_snapshot(SPACING);
        }
        self.replay(steps);
    }

    fn replay(&mut self, steps: u64) {
        // It fails only if the system now has less memory to give.
        while self.now.steps() < steps && self.advance(&[], |moment| moment.steps == steps).is_ok() {}
    }

    /// The latest snapshot that is not after `steps`.
    pub fn snapshot_for(&self, steps: u64) -> &Machine<'a> {
        &self.snapshots[self.index_after(steps) - 1]
    }

    fn index_after(&self, steps: u64) -> usize {
        self.snapshots.partition_point(|snapshot| snapshot.steps() <= steps)
    }

    fn take_snapshot(&mut self, least_gap: u64) {
        let (index, bytes) = (self.index_after(self.now.steps()), self.now.footprint());
        let gap = self.now.effort() - self.snapshots[index - 1].effort();
        if gap < least_gap || bytes > MAX_BYTES {
            return;
        }
        while self.snapshots.len() == MAX_SNAPSHOTS
            || self.snapshots[1..].iter().map(Machine::footprint).sum::<usize>() + bytes > MAX_BYTES
        {
            self.snapshots.remove(self.least_missed());
        }
        self.snapshots.insert(self.index_after(self.now.steps()), self.now.clone());
    }

    /// The snapshot whose loss leaves the smallest gap, for its distance from the present.
    fn least_missed(&self) -> usize {
        let now = self.now.effort();
        let loss = |index: usize| {
            let [before, at] = [index - 1, index].map(|index| self.snapshots[index].effort());
            let after = self.snapshots.get(index + 1).map_or(at.max(now), Machine::effort);
            (after - before) as f64 / (at.abs_diff(now) + SPACING) as f64
        };
        (1..self.snapshots.len()).min_by(|&a, &b| loss(a).total_cmp(&loss(b))).unwrap_or(1)
    }
}
