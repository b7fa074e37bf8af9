//! Finds loops that look for a marker other than zero.
//!
//! ```text
//! while [0] {                          while [0] {
//!   [0] -= 1; [1] += 1           =>      [0] -= 1; seek 255 at [1] by 1; [1] += 1
//!   guard right; move 1                  guard right; move 1
//! }                                    }
//! ```
//!
//! Each iteration takes back what the one before added, so the iterations up to the marker only move. No margin
//! holds a marker, so a seek gives up near the bounds, and the loop's own guard grows the tape.

use super::{Context, rewrite_innermost_first};
use crate::{Inst, Layout, Op, Term};

/// A seek may overshoot the bounds by some steps, which must stay well within a reach.
const WIDEST_STRIDE: u32 = 64;

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    rewrite_innermost_first(insts, |construct| {
        let [head, first, second, guard, step, end] = *construct else { return None };
        let (Op::Loop { at, .. }, Op::Guard(_), Op::Move(stride)) = (head.op, guard.op, step.op) else { return None };
        if context.layout != (Layout::Tape { size: None }) || !(1..=WIDEST_STRIDE).contains(&stride.unsigned_abs()) {
            return None;
        }
        [(first, second), (second, first)].into_iter().find_map(|(take_back, add)| {
            let Op::Add { at: here, factor, term: Term::One } = take_back.op else { return None };
            let seek = head.with(Op::Seek { at: at + stride, stride, marker: factor as u8 });
            (here == at && add.op == Op::add(at + stride, factor.wrapping_neg()))
                .then(|| vec![head, take_back, seek, add, guard, step, end])
        })
    })
}
