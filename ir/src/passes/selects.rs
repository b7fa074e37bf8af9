//! Replaces an `if` round a little arithmetic with arithmetic alone. It needs to know values, so
//! it runs as part of `constants`.
//!
//! ```text
//! if [0] { [1] += 5; [0] = 0 }    =>    [1] += 5 * min([0], 1); [0] = 0
//! ```
//!
//! Each variable gains what it would have, times whether the condition holds. That spares a branch
//! which may be hard to predict, and lets an enclosing loop find its closed form.

use crate::analysis::block::{Block, cost};
use crate::analysis::facts::Facts;
use crate::analysis::polynomial::{Monomial, Polynomial};
use crate::limits::{MAX_SELECT_COST, MAX_SELECT_OPS};
use crate::{Inst, Op, Var, Width};

pub(super) const NAME: &str = "selects";

/// The select for the `if` at `head`, given what is known before it.
pub(super) fn convert(head: Inst, body: &[Inst], before: &Facts, width: Width) -> Option<Vec<Inst>> {
    let Op::If { condition, .. } = head.op else { return None };
    if body.len() > MAX_SELECT_OPS {
        return None;
    }
    let taken = Block::new(width).then(body)?;
    let holds = Polynomial::of(Monomial::Capped(condition, 1));
    let (mut either, mut is_unconditional) = (Block::new(width), true);
    for (var, value) in taken.changes() {
        let gain = match before.value(var) {
            // It may have no old value to gain on.
            _ if matches!(var, Var::Temp(_)) => return None,
            Some(old) if var != condition && !value.vars().any(|read| read == var) => {
                value.clone().plus_term(Monomial::One, old.wrapping_neg() as i64, width)?
            }
            _ => taken.gain(var)?,
        };
        let gain_if_taken = holds.times(&gain, width)?;
        is_unconditional &= gain_if_taken == gain;
        either.set(var, gain_if_taken.plus_term(Monomial::Var(var), 1, width)?)?;
    }
    either.emit(head).filter(|select| is_unconditional || cost(select) <= MAX_SELECT_COST)
}
