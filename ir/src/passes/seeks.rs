//! Finds loops that look for a marker other than zero.
//!
//! ```text
//! while [0] {                          while [0] {
//!   [0] -= 1; [1] += 1           =>      [0] -= 1; seek -1 at [1] by 1; [1] += 1
//!   guard right; move 1                  guard right; move 1
//! }                                    }
//! ```
//!
//! Each iteration takes back what the one before added, so the iterations up to the marker only move. No margin
//! holds a marker, so a seek gives up near the bounds, and the loop's own guard grows the tape.

use super::pass::{Context, rewrite_innermost_first};
use crate::limits::MAX_SEEK_STRIDE;
use crate::{Inst, Offset, Op, Term, Var};

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    rewrite_innermost_first(insts, |_, construct| {
        let [head, first, second, guard, step, end] = *construct else { return None };
        let (Op::Loop { at, .. }, Op::Guard(_), Op::Move(stride)) = (head.op, guard.op, step.op) else { return None };
        if !context.layout.is_endless_tape() || !(1..=MAX_SEEK_STRIDE as u32).contains(&stride.unsigned_abs()) {
            return None;
        }
        let stride = stride as Offset;
        let next = context.layout.offset((at + stride).into())?;
        [(first, second), (second, first)].into_iter().find_map(|(take_back, add)| {
            let Op::Add { to: Var::Cell(here), factor, term: Term::One } = take_back.op else { return None };
            let seek = head.with(Op::Seek { at: next, stride, marker: context.width.signed(factor).try_into().ok()? });
            (here == at && add.op == Op::add(next, context.width.signed(factor.wrapping_neg())))
                .then(|| vec![head, take_back, seek, add, guard, step, end])
        })
    })
}
