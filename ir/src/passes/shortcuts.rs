//! Gives a loop that has no closed form a shortcut, which does most of its iterations when it can.

use super::{Context, division, fast_forward};
use crate::Inst;
use crate::analysis::iteration::ShortLoop;

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let mut out = Vec::with_capacity(insts.len());
    for (start, &inst) in insts.iter().enumerate() {
        let short = ShortLoop::at(insts, start, context.layout).filter(ShortLoop::has_tests);
        let before = short.and_then(division::shortcut);
        // This one costs every iteration, so it is for loops that are not known to be over soon.
        let may_be_long = || context.plan.long_loops.as_ref().is_none_or(|long| long.contains(&inst.origin));
        let within = short.filter(|_| before.is_none() && may_be_long()).map(fast_forward::shortcut);
        out.extend(before.into_iter().flatten().map(|op| inst.with(op)));
        out.push(inst);
        out.extend(within.into_iter().flatten().map(|op| inst.with(op)));
    }
    out
}
