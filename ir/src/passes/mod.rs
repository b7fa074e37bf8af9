//! The optimiser: one pass a file, each linear in the size of a unit.
//!
//! Guards are placed first, while each operation still matches the program. Later passes keep
//! memory as the program would have it at every guard, and touch no word that the guards in force
//! do not cover. So none of them needs to think about bounds.

mod constants;
mod counted_loops;
mod dead_stores;
mod division;
mod fast_forward;
mod guards;
mod if_chains;
mod inline;
mod offsets;
mod output;
mod reassociate;
mod rewinds;
mod scans;
mod seeks;
mod selects;
mod shortcuts;
#[cfg(test)]
mod tests;

use crate::verify::verify;
use crate::{Inst, Layout, Op, Plan};

/// Each round can expose a further level of a loop nest to the next.
const MAX_ROUNDS: usize = 4;

/// What a pass knows beyond the instructions.
pub(crate) struct Context<'plan> {
    pub(crate) layout: Layout,
    /// Every word is zero at the first label.
    pub(crate) is_fresh: bool,
    pub(crate) plan: &'plan Plan,
}

/// A pass need not keep the indices in loops and ifs up to date.
type Pass = fn(&[Inst], &Context<'_>) -> Vec<Inst>;

const ROUND: [(&str, Pass); 5] = [
    ("counted loops", counted_loops::run),
    ("if chains", if_chains::run),
    ("constants", constants::run),
    ("reassociate", reassociate::run),
    ("dead stores", dead_stores::run),
];

pub(crate) fn prepare(insts: Vec<Inst>, context: &Context<'_>) -> Vec<Inst> {
    let mut pipeline = Pipeline { insts, context };
    pipeline.link();
    // Memory safety rests on the front end's offsets, so those are checked in every build.
    pipeline.verify("the front end");
    if context.plan.optimise {
        pipeline.run("scans", scans::run);
    }
    match context.layout {
        Layout::Ring | Layout::Fixed { .. } => {}
        Layout::Tape { size: None } => pipeline.run("guards", guards::margins::run),
        _ => pipeline.run("guards", guards::spans::run),
    }
    if context.plan.optimise {
        pipeline.run("offsets", offsets::run);
        for _ in 0..MAX_ROUNDS {
            let before = pipeline.insts.clone();
            ROUND.iter().for_each(|&(name, pass)| pipeline.run(name, pass));
            if pipeline.insts == before {
                break;
            }
        }
        let before = pipeline.insts.len();
        pipeline.run("shortcuts", shortcuts::run);
        if pipeline.insts.len() != before {
            pipeline.run("constants", constants::run);
            pipeline.run("dead stores", dead_stores::run);
        }
        pipeline.run("seeks", seeks::run);
        pipeline.run("rewinds", rewinds::run);
        pipeline.run("output", output::run);
    }
    pipeline.insts
}

struct Pipeline<'a> {
    insts: Vec<Inst>,
    context: &'a Context<'a>,
}

impl Pipeline<'_> {
    fn run(&mut self, name: &str, pass: Pass) {
        self.insts = pass(&self.insts, self.context);
        self.link();
        if cfg!(debug_assertions) {
            self.verify(name);
        }
    }

    fn verify(&self, culprit: &str) {
        if let Err((index, rule)) = verify(&self.insts, self.context.layout) {
            panic!("after {culprit}, {:?} breaks the rule that {rule}", self.insts[index]);
        }
    }

    /// Points the marks of each loop and if at one another.
    fn link(&mut self) {
        let mut open = Vec::new();
        for index in 0..self.insts.len() {
            match self.insts[index].op {
                Op::Loop { .. } | Op::If { .. } => open.push(index),
                Op::End { .. } | Op::EndIf => {
                    let Some(opener) = open.pop() else { continue };
                    if let Op::Loop { end, .. } | Op::If { end, .. } = &mut self.insts[opener].op {
                        *end = index as u32;
                    }
                    if let Op::End { start, .. } = &mut self.insts[index].op {
                        *start = opener as u32;
                    }
                }
                _ => {}
            }
        }
    }
}

/// Copies `insts`, offering each loop or if to `rewrite` once its own body has been rewritten.
/// `rewrite` gets the instructions from the opening mark to the closing one.
fn rewrite_innermost_first(insts: &[Inst], mut rewrite: impl FnMut(&[Inst]) -> Option<Vec<Inst>>) -> Vec<Inst> {
    let mut out = Vec::with_capacity(insts.len());
    let mut open = Vec::new();
    for &inst in insts {
        out.push(inst);
        match inst.op {
            Op::Loop { .. } | Op::If { .. } => open.push(out.len() - 1),
            Op::End { .. } | Op::EndIf => {
                let start = open.pop().unwrap_or(0);
                if let Some(replacement) = rewrite(&out[start..]) {
                    out.truncate(start);
                    out.extend(replacement);
                }
            }
            _ => {}
        }
    }
    out
}
