//! Replaces an `if` round a little arithmetic with arithmetic alone.
//!
//! ```text
//! if [0] { [1] += 5; [0] = 0 }    =>    [1] += 5 * min([0], 1); [0] = 0
//! ```
//!
//! Each word gains what it would have, times whether the condition holds. That spares a branch
//! which may be hard to predict, and lets an enclosing loop find its closed form.

use super::block::{Block, cost};
use super::polynomial::Polynomial;
use super::{Context, rewrite_innermost_first};
use crate::{Inst, Op, Term};

/// The most work that is worth doing in vain to spare a branch.
const MOST_COST: usize = 7;

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let layout = context.layout;
    rewrite_innermost_first(insts, |construct| {
        let [head @ Inst { op: Op::If { at: condition, .. }, .. }, ref body @ .., _] = *construct else { return None };
        let taken = Block::new(layout).then(body)?;
        let holds = Polynomial::of(Term::Capped(condition, 1));
        let mut either = Block::new(layout);
        for (at, _) in taken.changes() {
            either.set(at, Polynomial::cell(at).plus(1, &holds.times(&taken.gain(at)?, layout)?, layout)?)?;
        }
        let is_unconditional = taken.changes().all(|(at, value)| either.value(at) == *value);
        either.emit(head).filter(|select| is_unconditional || cost(select) <= MOST_COST)
    })
}
