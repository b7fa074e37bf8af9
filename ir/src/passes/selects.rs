//! Replaces an `if` round a little arithmetic with arithmetic alone. It needs to know values, so
//! it runs as part of `constants`.
//!
//! ```text
//! if [0] { [1] += 5; [0] = 0 }    =>    [1] += 5 * min([0], 1); [0] = 0
//! ```
//!
//! Each word gains what it would have, times whether the condition holds. That spares a branch
//! which may be hard to predict, and lets an enclosing loop find its closed form.

use crate::analysis::block::{Block, cost};
use crate::analysis::facts::Facts;
use crate::analysis::polynomial::Polynomial;
use crate::{Inst, Layout, Op, Term};

/// The most work that is worth doing in vain to spare a branch.
const MAX_COST: usize = 7;

/// The select for the `if` at `head`, given what is known before it.
pub(super) fn convert(head: Inst, body: &[Inst], before: &Facts, layout: Layout) -> Option<Vec<Inst>> {
    let Op::If { at: condition, .. } = head.op else { return None };
    let taken = Block::new(layout).then(body)?;
    let holds = Polynomial::of(Term::Capped(condition, 1));
    let (mut either, mut is_unconditional) = (Block::new(layout), true);
    for (at, value) in taken.changes() {
        let gain = match before.value(at) {
            Some(old) if at != condition && !value.cells().any(|read| read == at) => {
                value.clone().plus_term(Term::One, old.wrapping_neg(), layout)?
            }
            _ => taken.gain(at)?,
        };
        let gain_if_taken = holds.times(&gain, layout)?;
        is_unconditional &= gain_if_taken == gain;
        either.set(at, gain_if_taken.plus_term(Term::Cell(at), 1, layout)?)?;
    }
    either.emit(head).filter(|select| is_unconditional || cost(select) <= MAX_COST)
}
