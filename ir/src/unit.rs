//! A range of a program, prepared for the fast tiers.

use std::ops::Range;

use crate::{Addressing, Guard, Layout, Op, Pc, Span};

/// An operation of a unit, with its way back to the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inst {
    pub op: Op,
    /// The operation that it came from. For a side exit, where the stepper takes over.
    pub origin: Pc,
    /// The moves that are still owed: where the program's pointer is, as [`Addressing`] says.
    pub shift: i32,
}

impl Inst {
    pub(crate) fn new(op: Op, origin: Pc) -> Self {
        Self { op, origin, shift: 0 }
    }

    /// Another operation in the same place.
    pub(crate) fn with(self, op: Op) -> Self {
        Self { op, ..self }
    }
}

/// Points the start and the end of each loop and if at one another.
pub(crate) fn link(insts: &mut [Inst]) {
    let mut open = Vec::new();
    for index in 0..insts.len() {
        match insts[index].op {
            Op::Loop { .. } | Op::If { .. } => open.push(index),
            Op::End { .. } | Op::EndIf => {
                let Some(opener) = open.pop() else { continue };
                if let Op::Loop { end, .. } | Op::If { end, .. } = &mut insts[opener].op {
                    *end = index as u32;
                }
                if let Op::End { start, .. } = &mut insts[index].op {
                    *start = opener as u32;
                }
            }
            _ => {}
        }
    }
}

/// Guarded, and perhaps optimised, code for a chunk or a loop.
///
/// It starts with a `Label` and ends with a jump to the end of its range. Targets are still indices
/// into the program, and stay in the unit if a label has that origin. Code from index 0 assumes a
/// fresh memory, unless something jumps there or the layout is fixed.
#[derive(Clone, Debug)]
pub struct Unit {
    insts: Vec<Inst>,
    /// Each label's origin and index, in order.
    labels: Vec<(Pc, usize)>,
    layout: Layout,
    addressing: Addressing,
    range: Range<Pc>,
    has_marks: bool,
}

impl Unit {
    /// Only the optimiser makes one, since the fast tiers trust its guards.
    pub(crate) fn new(insts: Vec<Inst>, layout: Layout, addressing: Addressing, range: Range<Pc>) -> Self {
        let labels = insts.iter().enumerate().filter(|(_, inst)| inst.op == Op::Label);
        let labels = labels.map(|(index, inst)| (inst.origin, index)).collect();
        let has_marks = insts.iter().any(|inst| matches!(inst.op, Op::Mark));
        Self { insts, labels, layout, addressing, range, has_marks }
    }

    pub fn insts(&self) -> &[Inst] {
        &self.insts
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn addressing(&self) -> &Addressing {
        &self.addressing
    }

    pub(crate) fn has_marks(&self) -> bool {
        self.has_marks
    }

    /// The part of the program that it stands for.
    pub fn range(&self) -> Range<Pc> {
        self.range.clone()
    }

    /// Each label's origin and index, in order.
    pub fn labels(&self) -> &[(Pc, usize)] {
        &self.labels
    }

    /// The place in [`Unit::labels`] of the label for `pc`.
    #[inline]
    pub fn label_number(&self, pc: Pc) -> Option<usize> {
        self.labels.binary_search_by_key(&pc, |label| label.0).ok()
    }

    /// The instructions that can be compiled alone from `start`: a loop, or from 0 the whole unit.
    pub fn region(&self, start: usize) -> Range<usize> {
        match self.insts[start].op {
            Op::Loop { end, .. } => start..end as usize + 1,
            _ => 0..self.insts.len(),
        }
    }

    /// What a guard must find within a [`crate::Frame`]'s bounds, counted from the frame's pointer.
    pub fn guarded_span(&self, guard: Guard, shift: i32) -> Span {
        // An endless tape's margins absorb the rest.
        if self.layout.is_endless_tape() { Span::HERE } else { guard.span.moved(shift) }
    }
}
