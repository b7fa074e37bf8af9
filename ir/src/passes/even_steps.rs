//! Gives a shortcut to a loop that counts in even steps, and so may never reach zero.
//!
//! ```text
//! while [0] {                     t0 = [0] / 2
//!   [0] -= 2; [1] += 3      =>    if t0 { [0] -= 2 * t0; [1] += 3 * t0 }
//! }                               while [0] { [0] -= 2; [1] += 3 }
//! ```
//!
//! If the loop ends, `t0` is its trip count and it finds nothing left to do. If not, it goes on for ever as before.

use super::pass::{Context, Shortcut, add_shortcuts};
use crate::analysis::block::Block;
use crate::analysis::iteration::{ShortLoop, repeated};
use crate::analysis::polynomial::inverse;
use crate::{Inst, Op, Operand, Operator, Term, Var};

const TRIPS: Var = Var::Temp(0);

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    add_shortcuts(insts, context.layout, |_, short| shortcut(short).map(Shortcut::Before))
}

fn shortcut(ShortLoop { condition, body, width, .. }: ShortLoop<'_>) -> Option<Vec<Op>> {
    let (counter, iteration) = (Var::Cell(condition), Block::new(width).then(body)?);
    let step = iteration.constant_gain(counter).filter(|step| step % 2 == 0)?;
    let twos = 1i16.checked_shl(step.trailing_zeros()).filter(|&twos| twos > 0)?;
    // Times this, the counter is the trip count times the step's power of two.
    let factor = width.signed(inverse(-(step / i64::from(twos))));
    let count = [
        Op::Set { to: TRIPS, factor, term: Term::Var(counter) },
        Op::assign(TRIPS, Term::Binary(Operator::Divide, TRIPS, Operand::Const(twos))),
    ];
    Some([&count[..], &repeated(&iteration, TRIPS, width)?].concat())
}
