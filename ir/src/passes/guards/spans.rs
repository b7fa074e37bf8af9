//! Places guards on memories with exact bounds: a bounded tape, and the sparse ones.
//!
//! Code is cut into *segments* wherever the pointer's position stops being known. Each starts with
//! a guard for every cell that it may visit, those of its balanced loops included, and the guard
//! checks only the sides that the code before it leaves in doubt.
//!
//! Near a wall that can ask too much: a balanced loop that would cross the wall may never be
//! entered. So a *wary* segment leaves such a loop out, and guards it once it is entered:
//!
//! ```text
//! while [0] { .. }    =>    if [0] { guard; while [0] { .. } }
//! ```

use crate::analysis::shape::shapes;
use crate::passes::Context;
use crate::{Area, Guard, Inst, Layout, Offset, Op, Pc};

struct Segment {
    /// The index of its guard in the output.
    guard: usize,
    /// What it visits, and what is known to be addressable, both from where it begins.
    area: Area,
    known: Area,
    /// Where the pointer has got to.
    position: Offset,
    is_wary: bool,
}

struct Placer<'a> {
    context: &'a Context<'a>,
    out: Vec<Inst>,
    /// The last is the current one.
    segments: Vec<Segment>,
}

pub(crate) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let layout = context.layout;
    let shapes = shapes(insts, layout);
    let mut placer = Placer { context, out: Vec::with_capacity(insts.len() + 16), segments: Vec::new() };
    // The first segment of each open loop.
    let mut heads = Vec::new();
    let mut index = 0;
    while let Some(&inst) = insts.get(index) {
        match inst.op {
            Op::Label => placer.begin_after(inst, Area::NOTHING, inst.origin),
            Op::Move(by) => placer.advance(inst, by),
            Op::Scan { stride, .. } => {
                let before = placer.visited();
                let known =
                    if stride < 0 { Area { left: i32::MAX, ..before } } else { Area { right: i32::MIN, ..before } };
                placer.begin_after(inst, known, inst.origin);
            }
            Op::Turn { .. } | Op::Decay { .. } => placer.begin_after(inst, Area::cell(layout), inst.origin + 1),
            Op::Loop { end, .. } => {
                let balanced = shapes[index].filter(|shape| shape.stride == 0);
                if balanced.is_some_and(|shape| placer.take_whole(&insts[index..=end as usize], shape.area)) {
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

    /// The current segment's area, from where the pointer is now. Nothing more is known to be
    /// addressable, because answering a guard may move the window.
    fn visited(&self) -> Area {
        self.segments.last().map_or(Area::NOTHING, |segment| segment.area.moved(self.context.layout, -segment.position))
    }

    fn begin(&mut self, known: Area, origin: Pc) {
        let (area, is_wary) = (Area::cell(self.context.layout), self.context.plan.wary.contains(&origin));
        self.segments.push(Segment { guard: self.out.len(), area, known, position: 0, is_wary });
        let undecided = Guard { area, check_left: true, check_right: true, check_rows: true };
        self.out.push(Inst::new(Op::Guard(undecided), origin));
    }

    fn begin_after(&mut self, inst: Inst, known: Area, origin: Pc) {
        self.out.push(inst);
        self.begin(known, origin);
    }

    fn visit(&mut self, area: Area) {
        let layout = self.context.layout;
        let segment = self.current();
        segment.area = segment.area.union(area.moved(layout, segment.position));
    }

    fn advance(&mut self, inst: Inst, by: Offset) {
        let layout = self.context.layout;
        if !layout.reaches(by) {
            return self.begin_after(inst, Area::NOTHING, inst.origin + 1);
        }
        if !layout.reaches(self.current().position + by) {
            self.begin(self.visited(), inst.origin);
        }
        self.out.push(inst);
        self.current().position += by;
        self.visit(Area::cell(layout));
    }

    /// Copies a balanced loop with no guard inside it, unless even that has proved too much.
    fn take_whole(&mut self, whole: &[Inst], area: Area) -> bool {
        let (first, last, before) = (whole[0], whole[whole.len() - 1], self.visited());
        if !self.current().is_wary || before.union(area) == before {
            self.visit(area);
            self.out.extend(whole);
            return true;
        }
        if self.context.plan.wary.contains(&first.origin) {
            return false;
        }
        self.begin_after(first.with(Op::If { at: 0, end: 0 }), before, first.origin);
        self.visit(area);
        self.out.extend(whole);
        self.begin_after(last.with(Op::EndIf), before.intersection(area), last.origin);
        self.current().is_wary = true;
        true
    }

    fn finish(mut self) -> Vec<Inst> {
        let has_rows = matches!(self.context.layout, Layout::Grid { .. });
        for &Segment { guard, area, known, .. } in &self.segments {
            self.out[guard].op = Op::Guard(Guard {
                area,
                check_left: area.left < known.left,
                check_right: area.right > known.right,
                check_rows: has_rows && (area.bottom < known.bottom || area.top > known.top),
            });
        }
        self.out.retain(|inst| {
            !matches!(inst.op, Op::Guard(Guard { check_left: false, check_right: false, check_rows: false, .. }))
        });
        self.out
    }
}
