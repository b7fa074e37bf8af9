//! How a region knows that no cell of the heap will catch a jump that searches through it.
//!
//! Most labels are *absent*: the heap holds none on entry, and a write that would make one takes a
//! side exit. But a counter often starts at its own label, as in `'#,-:#`. Such a label is *counted*:
//! every write keeps the number of its occurrences up to date, and the jump needs that to be 0.

use std::collections::BTreeSet;

use esojit_ir::{Fault, Interrupt};

use super::graph::{Action, Graph, Stored};
use super::ranges::cover;
use crate::ringy::feedback::{Feedback, Lesson};
use crate::ringy::policy::MAX_COUNTED_LABELS;
use crate::ringy::ring::Ring;

#[derive(Clone, Debug, Default)]
pub(in crate::ringy) struct HeapLabels {
    pub absent: Vec<i64>,
    pub counted: Vec<i64>,
    /// Inclusive ranges that cover the absent labels.
    pub(super) ranges: Vec<(i64, i64)>,
}

impl HeapLabels {
    pub(super) fn of(
        graph: &Graph,
        ring: &mut Ring,
        feedback: &Feedback,
        interrupt: &Interrupt,
    ) -> Result<Self, Fault> {
        let (frame, mut labels, mut expected) = (graph.frame, BTreeSet::new(), BTreeSet::new());
        for node in graph.nodes.iter().filter(|_| frame.has_heap) {
            match node.action {
                Action::Search { label, after, target, .. } if target <= after => drop(labels.insert(label)),
                Action::Store(Stored::Constant(value)) if node.word(frame).is_none() => drop(expected.insert(value)),
                Action::Insert => drop(expected.insert(0)),
                _ => {}
            }
        }
        let learnt = |lesson| if let Lesson::InHeap(value) = lesson { Some(value) } else { None };
        expected.extend(feedback.lessons().filter_map(learnt));

        let mut plan = Self::default();
        let end = ring.len() as isize;
        for label in labels {
            interrupt.check()?;
            let is_counted = plan.counted.len() < MAX_COUNTED_LABELS
                && (expected.contains(&label) || frame.find(ring, frame.len, end, label).is_some());
            if is_counted { &mut plan.counted } else { &mut plan.absent }.push(label);
        }
        plan.ranges = cover(&plan.absent, &expected);
        Ok(plan)
    }

    pub(super) fn is_absent(&self, value: i64) -> bool {
        self.absent.binary_search(&value).is_ok()
    }
}
