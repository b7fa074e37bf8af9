//! Speculates that cells which are used as ints are ints already.
//!
//! ```text
//! while [0] {                            expect int [0]; expect int [1]
//!   coerce [0] to int; [0] -= 1    =>    while [0] {
//!   coerce [1] to int; [1] += 1            [0] -= 1; [1] += 1
//! }                                      }
//! ```
//!
//! That leaves plain arithmetic for the other passes. An empty cell is an int, so this fails only
//! where a program reuses a char's cell. If it keeps failing, the loops within are tried alone.

use super::pass::Context;
use crate::{Behaviour, Effect, Inst, Kind, Lesson, Op, Var};

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    if !insts.iter().any(|inst| matches!(inst.op, Op::Coerce { .. })) {
        return insts.to_vec();
    }
    // How many instructions before each index cannot be part of a run.
    let mut barriers = vec![0];
    barriers.extend(insts.iter().scan(0, |count, inst| {
        *count += usize::from(is_barrier(inst.op));
        Some(*count)
    }));
    // The index after the instruction or the whole construct at `index`, if that can be part of a run.
    let after = |index: usize| {
        let next = insts[index].op.opens().map_or(index, |(_, end)| end) + 1;
        (barriers[next] == barriers[index] && !matches!(insts[index].op, Op::End { .. } | Op::EndIf)).then_some(next)
    };
    let (mut out, mut index) = (Vec::with_capacity(insts.len()), 0);
    // The end of the latest run whose speculation has failed.
    let mut failed_until = 0;
    while let Some(&inst) = insts.get(index) {
        let end = match after(index) {
            Some(end) if index < failed_until => inst.op.opens().map(|_| end),
            first => std::iter::successors(first, |&next| after(next)).last(),
        };
        match end {
            Some(end) if !context.plan.knows(inst.origin, Lesson::HasChars) => {
                speculate(&insts[index..end], &mut out);
                index = end;
            }
            _ => {
                failed_until = failed_until.max(end.unwrap_or(0));
                out.push(inst);
                index += 1;
            }
        }
    }
    out
}

/// Whether what is known before the operation may be no use after it.
fn is_barrier(op: Op) -> bool {
    matches!(op, Op::Guard(_) | Op::Effect { effect: Effect::ReadLine, .. })
        || matches!(op.behaviour(), Behaviour::Moves(_) | Behaviour::LosesPointer | Behaviour::Unstructured)
}

fn speculate(run: &[Inst], out: &mut Vec<Inst>) {
    let (mut ints, mut others) = (Vec::new(), Vec::new());
    for inst in run {
        match inst.op {
            Op::Coerce { at, kind: Kind::Int } => ints.push(at),
            op => op.for_each_write(|var| {
                if let Var::Kind(at) = var {
                    others.push(at)
                }
            }),
        }
    }
    others.sort_unstable();
    ints.sort_unstable();
    ints.dedup();
    ints.retain(|at| others.binary_search(at).is_err());
    out.extend(ints.iter().map(|&at| run[0].with(Op::ExpectInt { at })));
    out.extend(run.iter().filter(|inst| !matches!(inst.op, Op::Coerce { at, .. } if ints.binary_search(&at).is_ok())));
}
