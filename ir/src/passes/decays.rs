//! Merges instructions that decay, so that a run of them is one call.
//!
//! ```text
//! decay 4; decay 5; decay 6    =>    decay 4..=6
//! ```
//!
//! What each will do is random, so there is nothing to gain from compiling them apart.

use super::pass::Context;
use crate::{Inst, Op};

pub(super) fn run(insts: &[Inst], _: &Context<'_>) -> Vec<Inst> {
    let mut out: Vec<Inst> = Vec::with_capacity(insts.len());
    for &inst in insts {
        match (out.last_mut().map(|last| &mut last.op), inst.op) {
            (Some(Op::Decay { first, count }), Op::Decay { first: next, count: more })
                if *first + u32::from(*count) == next =>
            {
                *count += more
            }
            _ => out.push(inst),
        }
    }
    out
}
