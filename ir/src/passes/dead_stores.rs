//! Removes writes that are overwritten before anything can see them.
//!
//! ```text
//! [0] += 1; write [1]; [0] = 0    =>    write [1]; [0] = 0
//! ```

use super::Context;
use crate::{Inst, Offset, Op};

const MAX_WORDS: usize = 48;

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let layout = context.layout;
    let mut out: Vec<Inst> = Vec::with_capacity(insts.len());
    // Walking backwards: the words that every path from here sets before it reads them.
    let mut dead: Vec<Offset> = Vec::new();
    let mut dead_after_construct = Vec::new();
    for &inst in insts.iter().rev() {
        match inst.op {
            Op::Set { at, .. } | Op::Add { at, .. } | Op::Apply { at, .. } if dead.contains(&at) => continue,
            Op::Set { at, .. } if dead.len() < MAX_WORDS => dead.push(at),
            Op::EndIf => dead_after_construct.push(dead.clone()),
            Op::End { .. } => dead_after_construct.push(std::mem::take(&mut dead)),
            Op::Loop { .. } | Op::If { .. } => {
                let if_skipped = dead_after_construct.pop().unwrap_or_default();
                dead.retain(|at| if_skipped.contains(at));
            }
            Op::Move(_) | Op::Guard(_) => dead.clear(),
            op if op.loses_pointer() || op.is_unstructured() || op.may_fault() => dead.clear(),
            _ => {}
        }
        if !dead.is_empty() {
            let reads = inst.op.reads(layout);
            dead.retain(|at| !reads.contains(at));
        }
        out.push(inst);
    }
    out.reverse();
    out
}
