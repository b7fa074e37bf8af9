//! Places guards on an endless tape.
//!
//! The tape has wide margins, so the pointer may stray some way past the bounds unchecked. This
//! pass bounds the overshoot on each side, and guards only where it could grow without end:
//!
//! - a balanced loop needs no guard;
//! - a scan, or a loop that strides over cells it does not write, must stop at the margin's zeros,
//!   and needs one guard after it, on the side that it moves towards;
//! - any other loop needs one for each iteration, on each side that an iteration can gain.

use crate::analysis::shape::{Shape, shapes};
use crate::limits::{MAX_OVERSHOOT, REACH};
use crate::passes::pass::Context;
use crate::{Access, Guard, Inst, Op, Pc, Span};

/// The overshoot that every loop allows at its head, so that small moves after a guard need no second one.
const HEAD_ALLOWANCE: i64 = REACH as i64;
const UNRELATED: i64 = i64::MIN / 2;

/// On one side, the pointer is past the bound by at most the greater of two amounts.
#[derive(Clone, Copy)]
struct Overshoot {
    /// The most that the overshoot can be at the head of the innermost loop.
    at_head: i64,
    /// One amount is the overshoot at that head plus this.
    since_head: i64,
    /// The other is this.
    since_guard: i64,
}

impl Overshoot {
    fn most(self) -> i64 {
        (self.at_head + self.since_head).max(self.since_guard)
    }

    fn grows_with_each_iteration(self) -> bool {
        self.since_head > 0 || self.since_guard > self.at_head
    }
}

struct Placer {
    out: Vec<Inst>,
    /// Left, then right.
    sides: [Overshoot; 2],
}

pub(in crate::passes) fn run(insts: &[Inst], _: &Context<'_>) -> Vec<Inst> {
    let shapes = shapes(insts);
    let sides = [Overshoot { at_head: 0, since_head: UNRELATED, since_guard: 0 }; 2];
    let mut placer = Placer { out: Vec::with_capacity(insts.len() + 16), sides };
    let mut outer = Vec::new();
    let mut index = 0;
    while let Some(&inst) = insts.get(index) {
        // A loop whose body ends with a loop on the same cell never comes round again.
        if matches!(inst.op, Op::End { .. }) && !matches!(insts[index - 1].op, Op::End { .. } | Op::Scan { .. }) {
            placer.guard(placer.sides.map(Overshoot::grows_with_each_iteration), inst.origin);
        }
        placer.out.push(inst);
        match inst.op {
            Op::Label => placer.guard([true, true], inst.origin),
            Op::Move(by) => placer.advance(by, inst.origin + 1),
            Op::Scan { stride, .. } => placer.guard([stride < 0, stride > 0], inst.origin),
            Op::Loop { end, .. } => {
                let rest = &insts[index + 1..=end as usize];
                if let Some(Shape { stride, .. }) = shapes[index].filter(|&shape| stays_in_margin(shape, rest)) {
                    placer.out.extend(rest);
                    placer.guard([stride < 0, stride > 0], insts[end as usize].origin);
                    index = end as usize;
                } else {
                    outer.push(placer.sides);
                    let head = |side: Overshoot| side.most().max(HEAD_ALLOWANCE);
                    placer.sides = placer.sides.map(|side| Overshoot {
                        at_head: head(side),
                        since_head: 0,
                        since_guard: UNRELATED,
                    });
                }
            }
            Op::End { .. } => {
                for (side, before) in placer.sides.iter_mut().zip(outer.pop().unwrap_or(sides)) {
                    let gain = side.since_head.max(0);
                    let since_guard = (before.since_guard + gain).max(side.since_guard);
                    *side = Overshoot { since_head: before.since_head + gain, since_guard, ..before };
                }
            }
            _ => {}
        }
        index += 1;
    }
    placer.out
}

/// Whether the loop is balanced, or writes no cell that a later iteration tests.
fn stays_in_margin(shape: Shape, body: &[Inst]) -> bool {
    let is_tested_later = |at: i32| at % shape.stride == 0 && at / shape.stride > 0;
    let mut position = 0;
    shape.stride == 0
        || body.iter().all(|inst| {
            if let Op::Move(by) = inst.op {
                position += by;
            }
            !inst.op.any_access(|var, access| {
                access != Access::Read && var.offset().is_some_and(|at| is_tested_later(position + i32::from(at)))
            })
        })
}

impl Placer {
    fn advance(&mut self, by: i32, next: Pc) {
        for (side, gain) in self.sides.iter_mut().zip([-i64::from(by), i64::from(by)]) {
            side.since_head += gain;
            side.since_guard += gain;
        }
        self.guard(self.sides.map(|side| side.most() > MAX_OVERSHOOT.into()), next);
    }

    fn guard(&mut self, checks: [bool; 2], origin: Pc) {
        if checks == [false, false] {
            return;
        }
        let guard = Guard { span: Span::HERE, check_left: checks[0], check_right: checks[1] };
        self.out.push(Inst::new(Op::Guard(guard), origin));
        for (side, is_checked) in self.sides.iter_mut().zip(checks) {
            if is_checked {
                (side.since_head, side.since_guard) = (UNRELATED, 0);
            } else {
                // Growing a tape that is at its limit may trim its other end up to the pointer.
                side.since_guard = side.since_guard.max(0);
            }
        }
    }
}
