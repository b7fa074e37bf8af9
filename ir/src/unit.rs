//! A range of a program, prepared for the fast tiers.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::{Area, Guard, Layout, Offset, Op, Pc, Program, passes};

/// An operation of a unit, with its way back to the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inst {
    pub op: Op,
    /// The operation that it came from. For a guard, where the stepper takes over.
    pub origin: Pc,
    /// The moves that are still owed: the program's pointer is at this offset.
    pub shift: Offset,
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

/// How to prepare a unit.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Without this, only guards are added.
    pub optimise: bool,
    /// The origins of guards that keep failing at a wall, and so should ask for as little as they can.
    pub wary: BTreeSet<Pc>,
    /// The loops that have been seen to run many iterations at a time, if the program has run.
    pub long_loops: Option<BTreeSet<Pc>>,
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
    range: Range<Pc>,
    slots: usize,
    has_marks: bool,
}

impl Unit {
    /// `range` must be one of [`Program::chunks`], or one whole loop.
    pub fn new(program: &Program, range: Range<Pc>, plan: &Plan) -> Self {
        let layout = program.layout();
        let mut targets = program.targets_in(range.clone()).iter().copied().peekable();
        let is_fresh = range.start == 0 && targets.peek() != Some(&0) && !matches!(layout, Layout::Fixed { .. });
        let mut insts = Vec::with_capacity(range.len() + 8);
        for pc in range.clone() {
            if targets.next_if_eq(&pc).is_some() || pc == range.start {
                insts.push(Inst::new(Op::Label, pc));
            }
            insts.push(Inst::new(program.ops()[pc as usize], pc));
        }
        insts.push(Inst::new(Op::Jump { target: range.end }, range.end - 1));

        let insts = passes::prepare(insts, &passes::Context { layout, is_fresh, plan });
        let labels = insts.iter().enumerate().filter(|(_, inst)| inst.op == Op::Label);
        let labels = labels.map(|(index, inst)| (inst.origin, index)).collect();
        let has_marks = insts.iter().any(|inst| matches!(inst.op, Op::Mark));
        Self { insts, labels, layout, range, slots: program.mutations.len(), has_marks }
    }

    pub fn insts(&self) -> &[Inst] {
        &self.insts
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub(crate) fn has_marks(&self) -> bool {
        self.has_marks
    }

    /// How many decay slots its program has.
    pub(crate) fn slots(&self) -> usize {
        self.slots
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
    pub fn guarded_area(&self, guard: Guard, shift: Offset) -> Area {
        match self.layout {
            // The margins absorb the rest.
            Layout::Tape { size: None } => Area::default(),
            _ => guard.area.moved(self.layout, shift),
        }
    }
}
