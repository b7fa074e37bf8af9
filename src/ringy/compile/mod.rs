//! Turns the code round IP into guarded IR.
//!
//! `plan` chooses a `frame` and has `explore` build a `graph` in it, `peel` lightens the inner
//! loops, and `lower` writes the IR. Nothing here changes a cell.

mod assumptions;
mod explore;
mod facts;
mod frame;
mod graph;
mod labels;
mod lower;
mod peel;
mod plan;
mod ranges;
#[cfg(test)]
mod tests;

use esojit_ir::{Place, Program};

use self::assumptions::Assumptions;
pub(super) use self::frame::{Frame, Point, Pointer, Position};
use self::graph::Action;
use self::labels::HeapLabels;
use self::lower::Lowered;
pub(super) use self::lower::{Exit, variables};
pub(super) use self::plan::{Effort, Planner};
use super::feedback::Lesson;
use super::reason::Decline;

/// All that the caller of a region's program must know.
pub(super) struct Interface {
    /// Where the frame was when it was compiled.
    pub frame: Frame,
    pub entries: Vec<Point>,
    /// By the code of each `Stop`.
    pub exits: Vec<Exit>,
    /// For each operation, the state before the instruction that it is a part of.
    pub points: Vec<Point>,
    /// The cells of the frame that are variables.
    pub words: Vec<Position>,
    /// Both ends of each jump.
    pub jumps: Vec<(Position, Position)>,
    pub assumptions: Assumptions,
    pub labels: HeapLabels,
    pub is_loop: bool,
    pub walks: bool,
    /// Whether a walking MP may read the frame, and go round the ring.
    pub circles: bool,
    pub inserts: bool,
    pub reads_heap: bool,
    pub writes_heap: bool,
    /// Whether the code can address a heap that has the cut inside it.
    pub is_split: bool,
}

impl Interface {
    /// Why the code ends at each `Stop`.
    pub fn reasons(&self) -> Vec<String> {
        self.exits.iter().map(|exit| exit.reason.to_string()).collect()
    }
}

/// Compiles what follows the ring's state.
pub(super) fn compile(planner: &mut Planner) -> Result<(Program, Interface), Decline> {
    let mut graph = planner.plan()?;
    let Planner { ring, feedback, interrupt, .. } = planner;
    let (frame, entries, is_loop) = (graph.frame, graph.entries(), graph.is_loop());
    let layout = graph.layout();
    let layout = peel::peel(&mut graph, &layout);

    let places: Vec<Place> =
        graph.nodes.iter().map(|node| ring.nearest_place(frame.index(ring, node.point.ip))).collect();
    let labels = HeapLabels::of(&graph, ring, feedback, interrupt).map_err(|_| Decline::Interrupted)?;
    let inserts = graph.inserts();
    let circles = feedback.has(Lesson::Circles) && graph.walks();
    let is_split = inserts || circles || feedback.has(Lesson::SplitHeap);
    let has_wide_text = feedback.has(Lesson::WideText) && graph.has(|action| *action == Action::PrintChar);
    let (graph, layout, places) = (&graph, &layout[..], &places[..]);
    let request =
        lower::Request { graph, layout, entries: &entries, labels: &labels, circles, is_split, has_wide_text, places };
    let Lowered { program, points, exits, words, jumps } = lower::lower(&request).map_err(|_| Decline::OutOfMemory)?;

    let in_heap = || graph.nodes.iter().filter(|node| node.uses_cell() && node.word(frame).is_none());
    let interface = Interface {
        frame,
        entries: entries.iter().map(|&node| graph.nodes[node].point).collect(),
        exits,
        points,
        words,
        jumps,
        assumptions: Assumptions::of(graph, ring),
        labels,
        is_loop,
        walks: graph.walks(),
        circles,
        inserts,
        reads_heap: in_heap().next().is_some(),
        writes_heap: inserts || in_heap().any(|node| node.writes()),
        is_split,
    };
    Ok((program, interface))
}
