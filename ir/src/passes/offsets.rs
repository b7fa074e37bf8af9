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

use super::Context;
use crate::{Inst, Layout, Offset, Op};

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let layout = context.layout;
    let mut out = Vec::with_capacity(insts.len());
    let mut shift: Offset = 0;
    let mut shifts_at_heads = Vec::new();
    for &inst in insts {
        let still_owed = match inst.op {
            Op::Move(by) => {
                match shift.checked_add(by).map(|sum| layout.canonical(sum)).filter(|&sum| layout.reaches(sum)) {
                    Some(sum) => shift = sum,
                    None => out.push(inst),
                }
                continue;
            }
            Op::Loop { .. } | Op::If { .. } => {
                // Leave the body room, or it might have to move and seem unbalanced.
                shifts_at_heads.push(if layout.reaches(2 * shift) { shift } else { 0 });
                shifts_at_heads[shifts_at_heads.len() - 1]
            }
            Op::End { .. } | Op::EndIf => shifts_at_heads.pop().unwrap_or(0),
            Op::Turn { .. } | Op::Decay { .. } => 0,
            op if op.is_unstructured() => 0,
            _ => shift,
        };
        if shift != still_owed {
            out.push(inst.with(Op::Move(shift - still_owed)));
            shift = still_owed;
        }
        let op = if layout == Layout::Ring || shift != 0 {
            inst.op.renamed(|at| layout.canonical(at + shift))
        } else {
            inst.op
        };
        out.push(Inst { op, shift, ..inst });
    }
    out
}
