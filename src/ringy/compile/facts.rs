//! What one exploration takes as known, from the run's feedback and from the exploration before it.

use std::collections::{BTreeMap, BTreeSet};

use super::frame::{Frame, Position};
use super::graph::{Action, Graph, Stored};
use crate::ringy::feedback::{Feedback, Lesson};
use crate::ringy::policy::MAX_VARIANTS;
use crate::ringy::ring::Ring;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Facts {
    /// The cells that may change, each with values that it is likely to take.
    pub volatile: BTreeMap<Position, BTreeSet<i64>>,
    /// The cells on which jumps have been seen to land.
    pub catches: BTreeSet<Position>,
    /// For an instruction, the cells of the frame at which a walking MP has been seen.
    pub anchors: BTreeMap<Position, BTreeSet<Position>>,
}

impl Facts {
    pub fn learnt(feedback: &Feedback, ring: &Ring, frame: Frame) -> Self {
        let mut facts = Self::default();
        let locate = |id| Some(frame.position(ring, ring.index_of(id))).filter(|&cell| frame.contains(cell));
        for lesson in feedback.lessons() {
            match lesson {
                Lesson::Holds(id, value) if let Some(cell) = locate(id) => facts.may_hold(cell, value),
                Lesson::Catches(id) => facts.catches.extend(locate(id)),
                Lesson::Anchor(id, distance) if let Some(ip) = locate(id) => {
                    let cell = Some(frame.moved(ip, distance)).filter(|&cell| frame.contains(cell));
                    facts.anchors.entry(ip).or_default().extend(cell);
                }
                _ => {}
            }
        }
        facts
    }

    /// Adds what the graph writes.
    pub fn absorb(&mut self, graph: &Graph, ring: &Ring) {
        for node in &graph.nodes {
            let Some(cell) = node.written_word(graph.frame) else { continue };
            let present = ring.value(graph.frame.index(ring, cell));
            let likely = match node.action {
                Action::Store(Stored::Constant(value)) => value,
                Action::Add(amount) => present.wrapping_add(amount),
                _ => present,
            };
            self.may_hold(cell, likely);
        }
    }

    fn may_hold(&mut self, cell: Position, value: i64) {
        let values = self.volatile.entry(cell).or_default();
        if values.len() < MAX_VARIANTS {
            values.insert(value);
        }
    }
}
