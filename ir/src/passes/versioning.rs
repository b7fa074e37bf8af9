//! Gives a nest of loops a closed form that holds if its scratch cells start as zero, as they usually do.
//!
//! ```text
//! while [0] {                             if [1] and [2] are zero { [3] += 100 * [0]; [0] = 0 }
//!   [1] += 10                             while [0] {
//!   while [1] {                     =>      ..
//!     [2] += 10; .. }                     }
//!   [0] -= 1
//! }
//! ```
//!
//! The scratch cells are those that an iteration leaves zero. The other passes find the closed form, from
//! a copy of the loop that starts by clearing them. If it runs, the loop finds nothing left to do.

use super::pass::{Context, Shortcut, add_shortcuts};
use super::{constants, counted_loops, reassociate};
use crate::analysis::block::is_polynomial;
use crate::analysis::iteration::ShortLoop;
use crate::analysis::polynomial::Monomial;
use crate::analysis::summary::{Outcome, summaries};
use crate::unit::link;
use crate::{Behaviour, Inst, Op, Term, Var};

const HOLDS: Var = Var::Temp(0);

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let context = Context { is_fresh: false, ..*context };
    add_shortcuts(insts, context.layout, |head, short| shortcut(head, short, &context).map(Shortcut::Before))
}

fn shortcut(head: Inst, short: ShortLoop<'_>, context: &Context<'_>) -> Option<Vec<Op>> {
    if !only_counts_and_computes(short) {
        return None;
    }
    let whole = [&[head], short.body, &[head.with(Op::End { at: short.condition, start: 0 })]].concat();
    let written = summaries(&whole).swap_remove(0)?;
    let scratch = written.into_iter().filter(|entry| matches!(entry.1, Outcome::Is(0) | Outcome::IsOrKept(0)));
    let scratch: Vec<Var> = scratch.map(|entry| entry.0).filter(|var| matches!(var, Var::Cell(_))).collect();
    if scratch.is_empty() {
        return None;
    }

    let clears = scratch.iter().map(|&to| Op::Set { to, factor: 0, term: Term::One });
    let mut copy: Vec<Inst> = [Op::Label].into_iter().chain(clears).map(|op| head.with(op)).chain(whole).collect();
    for pass in [constants::run, counted_loops::run, constants::run, reassociate::run] {
        link(&mut copy);
        copy = pass(&copy, context);
    }
    if copy.iter().any(|inst| matches!(inst.op, Op::Loop { .. })) {
        return None;
    }
    let tests = scratch.iter().map(|&var| Op::Add { to: HOLDS, factor: -1, term: Monomial::When(var, HOLDS).term() });
    let mut ops = vec![Op::copy(HOLDS, Var::Cell(short.condition))];
    ops.extend(tests.chain([Op::begin_if(HOLDS)]).chain(copy[1..].iter().map(|inst| inst.op)).chain([Op::EndIf]));
    Some(ops)
}

/// Whether it is all arithmetic on cells, and only one addition changes the counter.
fn only_counts_and_computes(short: ShortLoop<'_>) -> bool {
    let ops = || short.body.iter().map(|inst| inst.op);
    let mut steps = ops().filter(|op| op.writes(Var::Cell(short.condition)));
    matches!((steps.next(), steps.next()), (Some(Op::Add { term: Term::One, .. }), None))
        && ops().all(|op| is_polynomial(op) || op.behaviour() == Behaviour::Structured)
        && !ops().any(|op| op.any_access(|var, _| matches!(var, Var::Temp(_))))
}
