//! What compiled code takes for granted about the frame when it is entered.

use std::collections::BTreeSet;

use esojit_ir::{Fault, Interrupt};

use super::frame::{Frame, Position};
use super::graph::{Action, Graph};
use crate::ringy::feedback::Lesson;
use crate::ringy::policy::{CELLS_PER_COST, MAX_REWRITTEN, SEARCH_COST};
use crate::ringy::ring::Ring;

/// Facts about the cells that the region does not write.
#[derive(Debug)]
pub(in crate::ringy) struct Assumptions {
    /// Runs of cells, each with its first position and the values that it must hold.
    code: Vec<(Position, Vec<i64>)>,
    /// Ranges of cells that must not hold a label.
    paths: Vec<(i64, Position, Position)>,
    /// The cells that the code guards for itself.
    volatile: BTreeSet<Position>,
}

impl Assumptions {
    pub(super) fn of(graph: &Graph, ring: &Ring) -> Self {
        let frame = graph.frame;
        let cells: BTreeSet<Position> = graph.nodes.iter().flat_map(|node| node.code(frame)).collect();
        let cells: Vec<Position> = cells.difference(&graph.volatile).copied().collect();
        let values = |run: &[Position]| run.iter().map(|&cell| ring.value(frame.index(ring, cell))).collect();
        let code = cells.chunk_by(|cell, next| cell + 1 == *next).map(|run| (run[0], values(run))).collect();
        let mut paths = BTreeSet::new();
        for node in &graph.nodes {
            if let Action::Search { label, after, target, .. } = node.action {
                let parts = frame.path(after, target).into_iter().filter(|(start, end)| start < end);
                paths.extend(parts.map(|(start, end)| (label, start, end)));
            }
        }
        Self { code, paths: paths.into_iter().collect(), volatile: graph.volatile.clone() }
    }

    /// What checking them costs, in instructions interpreted.
    pub fn cost(&self) -> u64 {
        let cells: usize = self.code.iter().map(|(_, values)| values.len()).sum();
        cells as u64 / CELLS_PER_COST + self.paths.len() as u64 * SEARCH_COST
    }

    /// `None` if they hold. Otherwise what would let the next region do without those that fail.
    pub fn check(&self, ring: &mut Ring, frame: Frame, interrupt: &Interrupt) -> Result<Option<Vec<Lesson>>, Fault> {
        if !self.code.iter().all(|(start, values)| holds(ring, frame.index(ring, *start), values)) {
            return Ok(Some(self.rewritten(ring, frame)));
        }
        for &(label, mut start, end) in &self.paths {
            interrupt.check()?;
            while let Some(cell) = frame.find(ring, start, end, label) {
                if !self.volatile.contains(&cell) {
                    return Ok(Some(vec![Lesson::Holds(ring.id_of(frame.index(ring, cell)), label)]));
                }
                start = cell + 1;
            }
        }
        Ok(None)
    }

    /// Nothing is learnt if many cells differ, as they do once an insertion has shifted them.
    fn rewritten(&self, ring: &Ring, frame: Frame) -> Vec<Lesson> {
        let assumed = self.code.iter().flat_map(|(start, values)| (*start..).zip(values));
        let assumed = assumed.map(|(cell, &value)| (frame.index(ring, cell), value));
        let changed: Vec<_> =
            assumed.filter(|&(index, value)| ring.value(index) != value).take(MAX_REWRITTEN + 1).collect();
        let both_values = |&(index, old)| [old, ring.value(index)].map(|value| Lesson::Holds(ring.id_of(index), value));
        changed.iter().filter(|_| changed.len() <= MAX_REWRITTEN).flat_map(both_values).collect()
    }
}

fn holds(ring: &mut Ring, start: usize, expected: &[i64]) -> bool {
    let cells = ring.cells();
    let [near, wrapped] = cells.arc(start, expected.len()).map(|range| &cells.values()[range]);
    expected.split_at(near.len()) == (near, wrapped)
}
