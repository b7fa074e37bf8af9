//! Replaces each run of arithmetic with its net effect, where that is cheaper.
//!
//! ```text
//! [1] += [0]; [2] = [0]; [0] = 0        [1] += [0]
//! [0] += [2]; [2] = 0              =>   [2] = 0
//! ```
//!
//! This folds runs, and removes the copies through scratch cells that a tape forces on programs.

use super::pass::Context;
use crate::analysis::block::{Block, cost, is_polynomial};
use crate::limits::MAX_BLOCK_OPS;
use crate::{Inst, Op, Width};

pub(super) fn run(mut insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let mut out = Vec::with_capacity(insts.len());
    while !insts.is_empty() {
        let run = insts.iter().take(MAX_BLOCK_OPS).take_while(|inst| is_polynomial(inst.op)).count();
        let taken = simplify_prefix(&insts[..run.max(1)], context.width, &mut out);
        insts = &insts[taken..];
    }
    out
}

/// Emits the simplest form of a prefix of `run`, and returns the prefix's length.
fn simplify_prefix(run: &[Inst], width: Width, out: &mut Vec<Inst>) -> usize {
    if !has_redundancy(run) {
        out.extend(run);
        return run.len();
    }
    let mut block = Block::new(width);
    let followed = &run[..run.iter().take_while(|inst| block.apply(inst.op).is_some()).count()];
    match block.emit(run[0]) {
        Some(net) if !followed.is_empty() && cost(&net) <= cost(followed) => {
            out.extend(if cost(&net) < cost(followed) { &net[..] } else { followed });
            followed.len()
        }
        // A swap, or a sum that is used twice. A shorter prefix may avoid it.
        _ => simplify_prefix(&run[..(followed.len() / 2).max(1)], width, out),
    }
}

/// Whether some variable is written twice, without which there is nothing to gain.
fn has_redundancy(run: &[Inst]) -> bool {
    let written = |inst: &Inst| if let Op::Set { to, .. } | Op::Add { to, .. } = inst.op { Some(to) } else { None };
    (1..run.len()).any(|later| run[..later].iter().any(|earlier| written(earlier) == written(&run[later])))
}
