//! Decides whether a unit on a grid or a lattice keeps to a line, and so can use the window.

use std::ops::Range;

use crate::limits::OPS_PER_DEPARTURE;
use crate::passes::pass::Context;
use crate::{Inst, Lesson, Op, Pc};

/// The axis along which its cells are to lie side by side. With none, it must find them by hashing.
pub(in crate::passes) fn choose(insts: &[Inst], range: Range<Pc>, context: &Context<'_>) -> Option<u8> {
    if !context.layout.is_sparse() {
        return Some(0);
    }
    let jumps_back = insts.iter().any(|inst| inst.op.target().is_some_and(|target| target <= inst.origin));
    let (mut depth, mut repeated, mut turns, mut steps) = (usize::from(jumps_back), 0, 0, [0; 2]);
    for inst in insts {
        repeated += depth.min(1);
        match inst.op {
            Op::Loop { .. } => depth += 1,
            Op::End { .. } => depth -= 1,
            Op::Step { axis, .. } => steps[usize::from(axis)] += depth.min(1),
            Op::Turn(_) | Op::Decay { .. } => turns += depth.min(1),
            _ => {}
        }
    }
    let axis = usize::from(steps[1] > steps[0]);
    let keeps_to_line = (turns + steps[1 - axis]) * OPS_PER_DEPARTURE <= repeated;
    (keeps_to_line && context.plan.lessons_in(range).all(|(_, lesson)| lesson != Lesson::Windowless))
        .then_some(axis as u8)
}

/// Makes a move of each step along the axis.
pub(in crate::passes) fn project(insts: &mut [Inst], axis: u8) {
    for inst in insts {
        if let Op::Step { axis: own, by } = inst.op
            && own == axis
        {
            inst.op = Op::Move(by);
        }
    }
}
