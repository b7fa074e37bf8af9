//! Binds cells that are scattered over a grid or a lattice to offsets, so that code can use them as variables.
//!
//! ```text
//! while [0] {                           bind [0], [40, 7]
//!   step 40; step 0, 7                  while [0] {
//!   [0] += 1                      =>      [40, 7] += 1; [0] -= 1
//!   step -40; step 0, -7; [0] -= 1      }
//! }
//! ```
//!
//! Code is cut into *segments* wherever the pointer's position stops being known. Each starts by
//! finding its cells and testing its walls, those of its balanced loops included, and ends with one
//! `travel` for all its steps and turns. So a balanced nest hashes only on entry, and a walk once
//! for each cell.
//!
//! An inner loop may never be entered. If it would bring many cells to a walk, or a wall to a
//! segment that keeps meeting one, it becomes `if [0] { bind; while [0] { .. } }`. If that does
//! not help, what could meet the wall stays a checked step or turn.

use rustc_hash::FxHashMap;

use crate::analysis::footprint::{Footprint, balanced_loops, uses_cell};
use crate::limits::MAX_SPECULATIVE_CELLS;
use crate::passes::pass::Context;
use crate::{Addressing, Binding, Displacement, Inst, Layout, Lesson, Op, Pc, Span, Var};

struct Binder<'a> {
    context: &'a Context<'a>,
    has_walls: bool,
    out: Vec<Inst>,
    displacements: Vec<Displacement>,
    numbers: FxHashMap<Displacement, u32>,
    /// Those of the segments before the current one.
    bindings: Vec<Binding>,
    footprint: Footprint,
    wall: Option<Lesson>,
    /// How many unbalanced loops are open.
    walks: usize,
}

pub(in crate::passes) fn run(insts: &[Inst], context: &Context<'_>) -> (Vec<Inst>, Addressing) {
    let balanced = balanced_loops(insts);
    let mut binder = Binder {
        context,
        has_walls: matches!(context.layout, Layout::Lattice { .. }),
        out: Vec::with_capacity(insts.len()),
        displacements: Vec::new(),
        numbers: FxHashMap::default(),
        bindings: Vec::new(),
        footprint: Footprint::new(true),
        wall: None,
        walks: 0,
    };
    binder.position();
    let mut index = 0;
    while let Some(&inst) = insts.get(index) {
        if !binder.footprint.has_room() {
            binder.travel(inst, true);
            binder.begin(inst.origin, true);
        }
        match inst.op {
            Op::Loop { end, .. } if balanced[index] && binder.take_whole(&insts[index..=end as usize]) => {
                index = end as usize
            }
            Op::Loop { .. } | Op::End { .. } => {
                binder.walks = if inst.op.opens().is_some() { binder.walks + 1 } else { binder.walks - 1 };
                binder.cut(inst, inst.origin, true);
            }
            Op::Label => binder.cut(inst, inst.origin, false),
            Op::Decay { count, .. } => binder.cut(inst, inst.origin + Pc::from(count), false),
            Op::Step { by: ..0, .. } | Op::Turn(_) if binder.wall == Some(Lesson::OnWall) => {
                binder.cut(inst, inst.origin + 1, false);
                binder.wall = Some(Lesson::OnWall);
            }
            op if op.is_unstructured() => binder.cut(inst, inst.origin + 1, true),
            _ => binder.copy(inst),
        }
        index += 1;
    }
    binder.finish()
}

impl Binder<'_> {
    /// The number of the displacement that the pointer has got to.
    fn position(&mut self) -> u32 {
        let position = &self.footprint.position;
        self.numbers.get(position).copied().unwrap_or_else(|| {
            let number = self.displacements.len() as u32;
            self.displacements.push(position.clone());
            self.numbers.insert(position.clone(), number);
            number
        })
    }

    fn copy(&mut self, inst: Inst) {
        if !self.footprint.follow(inst.op, self.has_walls) {
            let at = if uses_cell(inst.op) { self.footprint.here() } else { 0 };
            let shift = self.position() as i32;
            self.out.push(Inst { op: inst.op.renamed(|_| at), shift, ..inst });
        }
    }

    /// Pays the moves that are owed before `next`. The cell there is found if it `is_used`.
    fn travel(&mut self, next: Inst, is_used: bool) {
        if !self.footprint.position.is_zero() {
            let (by, to) = (self.position(), if is_used { self.footprint.here() } else { 0 });
            self.out.push(Inst { shift: by as i32, ..next.with(Op::Travel { by, to }) });
        }
    }

    fn begin(&mut self, origin: Pc, keeps_first: bool) {
        self.bindings.push(std::mem::replace(&mut self.footprint, Footprint::new(keeps_first)).binding);
        self.wall = self.context.wall_at(origin);
        self.out.push(Inst::new(Op::Bind(self.bindings.len() as u32), origin));
    }

    /// Ends the segment before `inst`, and begins another after it.
    fn cut(&mut self, inst: Inst, origin: Pc, keeps_first: bool) {
        self.travel(inst, keeps_first && uses_cell(inst.op));
        self.out.push(inst);
        self.begin(origin, keeps_first);
    }

    /// Copies a balanced loop with no binding inside it, if that is possible and has not proved too much.
    fn take_whole(&mut self, whole: &[Inst]) -> bool {
        let (first, last) = (whole[0], whole[whole.len() - 1]);
        let (now, wall) = (&self.footprint.binding, self.wall);
        let fits =
            self.footprint.including(whole, self.has_walls).is_some_and(|Footprint { binding: both, .. }| {
                let is_cheap = self.walks == 0 || both.cells.len() <= now.cells.len() + MAX_SPECULATIVE_CELLS;
                is_cheap && (wall.is_none() || (&both.clearance, both.dimensions) == (&now.clearance, now.dimensions))
            });
        if !fits {
            if self.context.wall_at(first.origin).is_some()
                || Footprint::new(true).including(whole, self.has_walls).is_none()
            {
                return false;
            }
            self.cut(first.with(Op::begin_if(Var::Cell(0))), first.origin, true);
        }
        whole.iter().for_each(|&inst| self.copy(inst));
        if !fits {
            self.cut(last.with(Op::EndIf), last.origin, true);
            self.wall = self.wall.max(wall);
        }
        true
    }

    fn finish(mut self) -> (Vec<Inst>, Addressing) {
        self.bindings.push(self.footprint.binding);
        let is_idle = |binding: &Binding| {
            binding.keeps_first
                && binding.cells.len() == 1
                && binding.clearance.is_empty()
                && binding.dimensions == Span::HERE
        };
        self.out.retain(|inst| !matches!(inst.op, Op::Bind(number) if is_idle(&self.bindings[number as usize])));
        (self.out, Addressing::Hashed { displacements: self.displacements, bindings: self.bindings })
    }
}
