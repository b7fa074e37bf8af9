//! Chooses a region's frame, and explores it until what is known settles.
//!
//! A survey of the whole ring finds the code. The heap is then one of the gaps between the code: that
//! in which MP walks or inserts. Data stays in the frame, and so in registers, unless MP may walk over it.

use std::collections::BTreeSet;

use esojit_ir::Interrupt;

use super::explore::{Exploration, Request, explore};
use super::facts::Facts;
use super::frame::{Frame, Point, Pointer, Position};
use super::graph::{Action, Graph, Node};
use crate::ringy::feedback::{Feedback, Lesson};
use crate::ringy::policy::{MAX_PASSES, Thresholds};
use crate::ringy::reason::{Decline, SideExit};
use crate::ringy::ring::Ring;

pub(in crate::ringy) struct Planner<'a> {
    pub ring: &'a mut Ring,
    pub feedback: &'a Feedback,
    pub thresholds: &'a Thresholds,
    pub interrupt: &'a Interrupt,
    pub effort: Effort,
}

/// The work that planning has done.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::ringy) struct Effort {
    pub explored_nodes: u64,
    /// Whether there was more code than a region can hold.
    pub met_limit: bool,
}

/// Cells that the code does not need.
#[derive(Clone, Copy, Debug)]
struct Gap {
    start: usize,
    len: usize,
}

impl<'a> Planner<'a> {
    pub fn new(
        ring: &'a mut Ring,
        feedback: &'a Feedback,
        thresholds: &'a Thresholds,
        interrupt: &'a Interrupt,
    ) -> Self {
        Self { ring, feedback, thresholds, interrupt, effort: Effort::default() }
    }

    /// The graph that starts at the ring's state.
    pub(super) fn plan(&mut self) -> Result<Graph, Decline> {
        let whole = Frame::whole(self.ring);
        let mp = whole.position(self.ring, self.ring.state.mp);
        let survey = self.settle(whole, mp, true)?;
        let graph = match self.choose_heap(&survey)? {
            Some(graph) => graph,
            None => self.settle(whole, mp, false)?.graph,
        };
        match graph.nodes[0].reason() {
            Some(reason) => Err(Decline::LeavesAtOnce(reason)),
            None => Ok(graph),
        }
    }

    fn choose_heap(&mut self, survey: &Exploration) -> Result<Option<Graph>, Decline> {
        let (graph, ring) = (&survey.graph, &*self.ring);
        let words: BTreeSet<Position> = graph.nodes.iter().filter_map(|node| node.word(graph.frame)).collect();
        let needs_heap = graph.walks() || words.len() > self.thresholds.max_words;
        let gaps = gaps(graph, ring, !needs_heap);
        let round = |index: usize| gaps.iter().copied().find(|gap| ring.distance(gap.start, index) <= gap.len);
        let longest = gaps.iter().copied().max_by_key(|gap| gap.len);
        if !needs_heap {
            // The region will outlast insertions in its heap, and those are likeliest at the cut.
            return round(0).or(longest).map(|gap| self.with_heap(gap, false)).transpose();
        }

        let code: BTreeSet<Position> =
            graph.nodes.iter().filter(|node| node.width > 0).map(|node| node.point.ip).collect();
        let first_of = |sightings: &[(Position, Position)]| {
            sightings.iter().find(|(ip, _)| code.contains(ip)).map(|&(_, mp)| graph.frame.index(ring, mp))
        };
        let insertion = first_of(&survey.insertions).map(|at| (at, round(at).unwrap_or(Gap { start: at, len: 0 })));
        let walked = first_of(&survey.drifts).and_then(round).or(round(ring.state.mp));
        if let Some((at, gap)) = insertion {
            // MP need not walk if it keeps to one side of the insertions.
            let before = ring.distance(gap.start, at);
            for (gap, is_after) in
                [(Gap { len: before, ..gap }, false), (Gap { start: at, len: gap.len - before }, true)]
            {
                if let Ok(graph) = self.with_heap(gap, is_after)
                    && graph.inserts()
                    && !graph.walks()
                {
                    return Ok(Some(graph));
                }
            }
        }
        insertion.map(|(_, gap)| gap).or(walked).or(longest).map(|gap| self.with_heap(gap, false)).transpose()
    }

    /// An MP in the heap is taken to lie after the frame if `is_after`, and else before it.
    fn with_heap(&mut self, heap: Gap, is_after: bool) -> Result<Graph, Decline> {
        let frame = Frame::all_but(self.ring, heap.start, heap.len);
        let into_heap = self.ring.distance(heap.start, self.ring.state.mp);
        let mp = match is_after && into_heap < heap.len.max(1) {
            true => frame.len + into_heap as Position,
            false => into_heap as Position - heap.len as Position,
        };
        Ok(self.settle(frame, mp, false)?.graph)
    }

    /// Explores again and again, each time knowing where MP walks and which cells change.
    fn settle(&mut self, frame: Frame, mp: Position, is_survey: bool) -> Result<Exploration, Decline> {
        let Self { thresholds, interrupt, .. } = *self;
        let learnt = Facts::learnt(self.feedback, self.ring, frame);
        let roams = self.feedback.has(Lesson::Roams(self.ring.id_of(self.ring.state.ip)));
        let pointer = if roams && (is_survey || frame.has_heap) { Pointer::Walking } else { Pointer::At(mp) };
        let mut start = Point { ip: frame.position(self.ring, self.ring.state.ip), mp: pointer };
        let (mut facts, mut walking) = (learnt.clone(), BTreeSet::new());
        let (mut drifts, mut insertions) = (Vec::new(), Vec::new());
        // A counter that equals its label hides its loop until it is known to change. So at first
        // all writes count, and only then just those of the loop.
        let mut is_pruned = false;
        let mut passes = 0;
        let mut graph = loop {
            interrupt.check().map_err(|_| Decline::Interrupted)?;
            let request = Request { frame, start, facts: &facts, walking: &walking, is_survey, thresholds, interrupt };
            let mut found = explore(self.ring, &request);
            self.effort.explored_nodes += found.graph.nodes.len() as u64;
            self.effort.met_limit |= found.graph.has(|action| *action == Action::Exit(SideExit::TooLong));
            insertions.append(&mut found.insertions);
            passes += 1;
            if passes == MAX_PASSES {
                break found.graph;
            }
            if !found.drifts.is_empty() && (is_survey || frame.has_heap) {
                walking.extend(found.drifts.iter().map(|&(ip, _)| ip));
                drifts.append(&mut found.drifts);
                (facts, is_pruned) = (learnt.clone(), false);
                continue;
            }
            // An outer loop may come back here with MP walking. Only an inner loop on fixed cells is better off alone.
            let walker = Point { mp: Pointer::Walking, ..start };
            let is_fixed_loop = !is_survey && frame.contains(mp) && found.graph.is_loop();
            if !is_fixed_loop && start != walker && found.graph.nodes.iter().any(|node| node.point == walker) {
                (start, facts, is_pruned) = (walker, learnt.clone(), false);
                continue;
            }
            let mut next = facts.clone();
            if !is_pruned {
                next.absorb(&found.graph, self.ring);
            }
            if next == facts {
                if !found.graph.is_loop() && !thresholds.straight_code {
                    break found.graph;
                }
                found.graph.prune();
                if !std::mem::replace(&mut is_pruned, true) {
                    next = learnt.clone();
                }
                next.absorb(&found.graph, self.ring);
                if next == facts {
                    break found.graph;
                }
            }
            facts = next;
        };
        for node in &mut graph.nodes {
            if node.written_word(frame).is_some_and(|cell| !graph.volatile.contains(&cell)) {
                *node = Node::exit(node.point, SideExit::Unsettled);
            }
        }
        let telling = graph.nodes.iter().filter_map(Node::reason).max_by_key(|&reason| reason as u8);
        graph.prune();
        if !graph.is_loop() && !thresholds.straight_code {
            return Err(Decline::NoLoop(telling.unwrap_or(SideExit::Outside)));
        }
        Ok(Exploration { graph, drifts, insertions })
    }
}

/// The gaps between a survey's code, and between the cells that MP passes too if `with_data`.
fn gaps(survey: &Graph, ring: &Ring, with_data: bool) -> Vec<Gap> {
    let frame = survey.frame;
    let mut used = Vec::new();
    for node in survey.nodes.iter().filter(|node| node.reason().is_none()) {
        used.extend(node.code(frame).map(|cell| (cell, cell + 1)));
        if let (true, Pointer::At(cell)) = (with_data, node.point.mp) {
            let by = if let Action::Move(by) = node.action { by } else { 0 };
            let start = frame.moved(cell, by.min(0));
            used.extend([(start, start + by.abs() + 1), (start - frame.len, start - frame.len + by.abs() + 1)]);
        }
    }
    used.retain(|&(_, end)| end > 0);
    used.sort_unstable();
    let Some(&(lowest, mut reached)) = used.first() else { return Vec::new() };
    let mut gaps = Vec::new();
    for (start, end) in used.into_iter().chain([(lowest + frame.len, 0)]) {
        if start > reached {
            gaps.push(Gap { start: frame.index(ring, reached), len: (start - reached) as usize });
        }
        reached = reached.max(end);
    }
    gaps
}
