//! Folds moves into the offsets of the operations after them.
//!
//! ```text
//! move 2                        while [2] {
//! while [0] {                     [3] += 1
//!   move 1; [0] += 1     =>       move 9
//!   move 8                      }
//! }                             [0] = 0
//! move -2; [0] = 0
//! ```
//!
//! The moves stay owed, even through loops. An iteration pays only what it moved itself, so a balanced
//! loop has no move left in it.

use super::pass::Context;
use crate::{Inst, Layout, Op};

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    if context.is_hashed {
        // Binding has done this already.
        return insts.to_vec();
    }
    let layout = context.layout;
    let mut out = Vec::with_capacity(insts.len());
    let mut shift = 0;
    let mut shifts_at_heads = Vec::new();
    for &inst in insts {
        let still_owed = match inst.op {
            Op::Move(by) => {
                match layout.offset(i64::from(shift) + i64::from(by)) {
                    Some(sum) => shift = sum,
                    None => out.push(inst),
                }
                continue;
            }
            Op::Loop { .. } | Op::If { .. } => {
                // Leave the body room, or it might have to move and seem unbalanced.
                shifts_at_heads.push(layout.offset(2 * i64::from(shift)).map_or(0, |_| shift));
                shifts_at_heads[shifts_at_heads.len() - 1]
            }
            Op::End { .. } | Op::EndIf => shifts_at_heads.pop().unwrap_or(0),
            Op::Step { .. } | Op::Turn(_) | Op::Decay { .. } => 0,
            op if op.is_unstructured() => 0,
            _ => shift,
        };
        if shift != still_owed {
            out.push(inst.with(Op::Move((shift - still_owed).into())));
            shift = still_owed;
        }
        let op = match layout {
            Layout::Ring => inst.op.renamed(|at| (at + shift) % Layout::RING),
            _ => inst.op.renamed(|at| at + shift),
        };
        out.push(Inst { op, shift: shift.into(), ..inst });
    }
    out
}
