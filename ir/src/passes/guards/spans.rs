//! Places guards on memories with exact bounds: a bounded tape, and a sparse memory's window.
//!
//! Code is cut into *segments* wherever the pointer's position stops being known. Each starts with
//! a guard for every cell that it may visit, those of its balanced loops included, and the guard
//! checks only the sides that the code before it leaves in doubt.
//!
//! Near a wall that can ask too much: a balanced loop that would cross the wall may never be
//! entered. So a segment that keeps meeting a wall leaves such a loop out, and guards it once it is entered:
//!
//! ```text
//! while [0] { .. }    =>    if [0] { guard; while [0] { .. } }
//! ```
//!
//! If a lattice's wall is met even so, each move towards it becomes a checked step.

use crate::analysis::shape::shapes;
use crate::limits::REACH;
use crate::passes::pass::Context;
use crate::{Guard, Inst, Lesson, Op, Pc, Span, Var};

struct Segment {
    /// The index of its guard in the output.
    guard: usize,
    /// What it visits, and what is known to be addressable, both from where it begins.
    span: Span,
    known: Span,
    /// Where the pointer has got to.
    position: i32,
    wall: Option<Lesson>,
}

struct Placer<'a> {
    context: &'a Context<'a>,
    out: Vec<Inst>,
    /// The last is the current one.
    segments: Vec<Segment>,
}

pub(in crate::passes) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let shapes = shapes(insts);
    let mut placer = Placer { context, out: Vec::with_capacity(insts.len() + 16), segments: Vec::new() };
    // The first segment of each open loop.
    let mut heads = Vec::new();
    let mut index = 0;
    while let Some(&inst) = insts.get(index) {
        match inst.op {
            Op::Label => placer.begin_after(inst, Span::NOTHING, inst.origin),
            Op::Move(by @ ..0) if placer.current().wall == Some(Lesson::OnWall) => {
                let known = Span { left: i32::MAX, ..placer.visited() };
                placer.begin_after(inst.with(Op::Step { axis: 0, by }), known, inst.origin + 1);
                placer.current().wall = Some(Lesson::OnWall);
            }
            Op::Move(by) => placer.advance(inst, by),
            Op::Scan { stride, .. } => {
                let before = placer.visited();
                let known =
                    if stride < 0 { Span { left: i32::MAX, ..before } } else { Span { right: i32::MIN, ..before } };
                placer.begin_after(inst, known, inst.origin);
            }
            Op::Step { .. } | Op::Turn(_) => placer.begin_after(inst, Span::NOTHING, inst.origin + 1),
            Op::Decay { count, .. } => placer.begin_after(inst, Span::NOTHING, inst.origin + Pc::from(count)),
            Op::Loop { end, .. } => {
                let balanced = shapes[index].filter(|shape| shape.stride == 0);
                if balanced.is_some_and(|shape| placer.take_whole(&insts[index..=end as usize], shape.span)) {
                    index = end as usize;
                } else {
                    heads.push(placer.segments.len());
                    placer.begin_after(inst, placer.visited(), inst.origin);
                }
            }
            Op::End { .. } => {
                let (visited, head) = (placer.visited(), heads.pop().unwrap_or(0));
                let known = placer.segments[head].known.intersection(visited);
                placer.segments[head].known = known;
                placer.begin_after(inst, known, inst.origin);
            }
            _ => placer.out.push(inst),
        }
        index += 1;
    }
    placer.finish()
}

impl Placer<'_> {
    fn current(&mut self) -> &mut Segment {
        self.segments.last_mut().expect("a unit starts with a label")
    }

    /// The current segment's span, from where the pointer is now. Nothing more is known to be
    /// addressable, because answering a guard may move the window.
    fn visited(&self) -> Span {
        self.segments.last().map_or(Span::NOTHING, |segment| segment.span.moved(-segment.position))
    }

    fn begin(&mut self, known: Span, origin: Pc) {
        let (span, wall) = (Span::HERE, self.context.wall_at(origin));
        self.segments.push(Segment { guard: self.out.len(), span, known, position: 0, wall });
        let undecided = Guard { span, check_left: true, check_right: true };
        self.out.push(Inst::new(Op::Guard(undecided), origin));
    }

    fn begin_after(&mut self, inst: Inst, known: Span, origin: Pc) {
        self.out.push(inst);
        self.begin(known, origin);
    }

    fn visit(&mut self, span: Span) {
        let segment = self.current();
        segment.span = segment.span.union(span.moved(segment.position));
    }

    fn advance(&mut self, inst: Inst, by: i32) {
        let reaches = |distance: i32| distance.unsigned_abs() <= REACH as u32;
        if !reaches(by) {
            return self.begin_after(inst, Span::NOTHING, inst.origin + 1);
        }
        if !reaches(self.current().position + by) {
            self.begin(self.visited(), inst.origin);
        }
        self.out.push(inst);
        self.current().position += by;
        self.visit(Span::HERE);
    }

    /// Copies a balanced loop with no guard inside it, unless even that has proved too much.
    fn take_whole(&mut self, whole: &[Inst], span: Span) -> bool {
        let (first, last, before) = (whole[0], whole[whole.len() - 1], self.visited());
        let wall = self.current().wall;
        if wall.is_none() || before.union(span) == before {
            self.visit(span);
            self.out.extend(whole);
            return true;
        }
        if self.context.wall_at(first.origin).is_some() {
            return false;
        }
        self.begin_after(first.with(Op::begin_if(Var::Cell(0))), before, first.origin);
        self.visit(span);
        self.out.extend(whole);
        self.begin_after(last.with(Op::EndIf), before.intersection(span), last.origin);
        self.current().wall = self.current().wall.max(wall);
        true
    }

    fn finish(mut self) -> Vec<Inst> {
        for &Segment { guard, span, known, .. } in &self.segments {
            self.out[guard].op =
                Op::Guard(Guard { span, check_left: span.left < known.left, check_right: span.right > known.right });
        }
        self.out.retain(|inst| !matches!(inst.op, Op::Guard(Guard { check_left: false, check_right: false, .. })));
        self.out
    }
}
