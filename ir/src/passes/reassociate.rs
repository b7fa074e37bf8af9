//! Replaces each run of arithmetic with its net effect, where that is cheaper.
//!
//! ```text
//! [1] += [0]; [2] = [0]; [0] = 0        [1] += [0]
//! [0] += [2]; [2] = 0              =>   [2] = 0
//! ```
//!
//! This folds runs, and removes the copies through temporaries that a tape forces on programs.

use super::Context;
use crate::analysis::block::{Block, LONGEST_BLOCK, cost};
use crate::{Inst, Layout};

pub(super) fn run(mut insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let mut out = Vec::with_capacity(insts.len());
    while !insts.is_empty() {
        let run = insts.iter().take(LONGEST_BLOCK).take_while(|inst| inst.op.is_arithmetic()).count();
        let taken = simplify_prefix(&insts[..run.max(1)], context.layout, &mut out);
        insts = &insts[taken..];
    }
    out
}

/// Emits the simplest form of a prefix of `run`, and returns the prefix's length.
fn simplify_prefix(run: &[Inst], layout: Layout, out: &mut Vec<Inst>) -> usize {
    if !has_redundancy(run) {
        out.extend(run);
        return run.len();
    }
    let mut block = Block::new(layout);
    let followed = &run[..run.iter().take_while(|inst| block.apply(inst.op).is_some()).count()];
    match block.emit(run[0]) {
        Some(net) if !followed.is_empty() && cost(&net) <= cost(followed) => {
            out.extend(if cost(&net) < cost(followed) { &net[..] } else { followed });
            followed.len()
        }
        // A swap, or a sum that is used twice. A shorter prefix may avoid it.
        _ => simplify_prefix(&run[..(followed.len() / 2).max(1)], layout, out),
    }
}

/// Whether some word is written twice, without which there is nothing to gain.
fn has_redundancy(run: &[Inst]) -> bool {
    let written = |inst: &Inst| inst.op.writes(Layout::Ring).start;
    (1..run.len()).any(|later| run[..later].iter().any(|earlier| written(earlier) == written(&run[later])))
}
