//! Finds loops that divide, by what an iteration does rather than by how it is spelt.
//!
//! Such a loop counts a dividend down, and with it a second counter. The iteration that finds that
//! counter used up refills it, and counts one more in the quotient. It refills it from a constant,
//! from a word that does not change, or from a remainder that has been counting up meanwhile.
//!
//! ```text
//! while [n] { .. }    =>    if [n] and the assumptions hold {
//!                             the iterations before the first refill, all at once
//!                             if [n] { that refill; [n] / period whole periods; [n] % period iterations }
//!                           }
//!                           while [n] { .. }
//! ```
//!
//! The assumptions, such as that scratch words are zero, are tested when the code runs. If they
//! hold the loop finds nothing left to do, and if not it runs as before.

mod iterations;

use crate::analysis::iteration::{LAYOUT, ShortLoop, add_register, restore};
use crate::analysis::polynomial::Polynomial;
use crate::{Inst, Offset, Op, Operand, Operator, Term};
use iterations::{Guess, Iterations, follow};

/// A loop that writes more words than this, beside its dividend, is doing something else.
const MAX_WORDS: usize = 7;

/// The code to put before the loop, if it divides.
pub(super) fn shortcut(short: ShortLoop<'_>) -> Option<Vec<Op>> {
    guesses(short)
        .find_map(|guess| Division::of(guess, &follow(short, guess)?))
        .map(|division| division.guarded_shortcut())
}

fn guesses(ShortLoop { body, condition: dividend, .. }: ShortLoop<'_>) -> impl Iterator<Item = Guess> {
    let mut counters = Vec::new();
    // After an uneven move, the dividend has the offset that the iteration's last move will take away.
    let last_move = if let Some(Inst { op: Op::Move(by), .. }) = body.last() { *by } else { 0 };
    let counts_down = |inst: &Inst| [0, last_move].iter().any(|&by| inst.op == Op::add(dividend.wrapping_add(by), -1));
    if body.iter().any(counts_down) {
        for at in body.iter().flat_map(|inst| inst.op.writes(LAYOUT)) {
            counters.extend((at != dividend && !counters.contains(&at)).then_some(at));
        }
    }
    if counters.len() > MAX_WORDS {
        counters.clear();
    }
    counters.into_iter().flat_map(move |counter| [1, 0].map(|lowest| Guess { dividend, counter, lowest }))
}

/// What the iterations do to a word other than the dividend and the counter.
#[derive(Clone, Copy)]
enum Role {
    /// Gains one amount in a plain iteration and another in a refilling one, as a quotient does.
    Tally {
        plain: i32,
        refilling: i32,
    },
    /// Gains an amount in a plain iteration, and starts again in a refilling one.
    Remainder {
        plain: i32,
        start: i32,
    },
    Constant(i32),
}

struct Division {
    guess: Guess,
    roles: Vec<(Offset, Role)>,
    scratch: Vec<Offset>,
    /// The iterations from one refill to the next, in terms of the words when a refilling iteration begins.
    period: Polynomial,
    period_is_from_remainder: bool,
    /// A period of 256 would wrap to 0, and some spellings go astray on a period of 1.
    least_period: u8,
}

impl Division {
    fn of(guess: Guess, Iterations { plain, refilling, scratch, non_zero }: &Iterations) -> Option<Self> {
        let Guess { dividend, counter, lowest } = guess;
        if [plain.constant_gain(dividend), refilling.constant_gain(dividend), plain.constant_gain(counter)]
            != [Some(-1); 3]
        {
            return None;
        }
        let mut roles: Vec<(Offset, Role)> = Vec::new();
        for (at, _) in plain.changes().chain(refilling.changes()) {
            let ends = (plain.value(at).as_constant(), refilling.value(at).as_constant());
            let role = match (plain.constant_gain(at), refilling.constant_gain(at), ends) {
                _ if at == dividend || at == counter || roles.iter().any(|role| role.0 == at) => continue,
                (_, _, (Some(0), Some(0))) => Role::Constant(0),
                _ if scratch.contains(&at) => return None,
                (Some(plain), Some(refilling), _) => Role::Tally { plain, refilling },
                (Some(plain), _, (_, Some(start))) => Role::Remainder { plain, start },
                (_, _, (Some(value), Some(same))) if value == same => Role::Constant(value),
                _ => return None,
            };
            roles.push((at, role));
        }

        let plus = |value: &Polynomial, amount: i32| value.clone().plus_term(Term::One, amount.into(), LAYOUT);
        let period = plus(&refilling.value(counter), 1 - lowest)?;
        // A period's plain iterations, one fewer than the period, are what such a remainder has counted.
        let period_is_from_remainder = roles.iter().any(|&(at, role)| {
            matches!(role, Role::Remainder { plain: 1, start } if plus(&period, start - 1).is_some_and(|rest| rest.is_cell(at)))
        });
        if !period_is_from_remainder && period.cells().any(|at| plain.changes_word(at) || refilling.changes_word(at)) {
            return None;
        }
        let least_period = match non_zero {
            None => 1,
            Some(value) if *value == period => 1,
            Some(value) if plus(value, 1)? == period => 2,
            Some(_) => return None,
        };
        Some(Self { guess, roles, scratch: scratch.clone(), period, period_is_from_remainder, least_period })
    }

    /// The IR has no temporaries, so the counter counts broken assumptions while the register holds its value.
    fn guarded_shortcut(&self) -> Vec<Op> {
        let Guess { dividend, counter, lowest } = self.guess;
        let mut ops = vec![Op::If { at: dividend, end: 0 }, Op::Keep { at: counter }];
        // By the first refill, a remainder has gained what the counter has now.
        ops.push(if self.period_is_from_remainder { Op::add(counter, -lowest) } else { Op::set(counter, 0) });
        ops.extend(self.add_period());
        ops.push(Op::Set { at: counter, factor: -1, term: Term::Capped(counter, self.least_period) });
        ops.push(Op::add(counter, self.least_period.into()));
        ops.extend(self.scratch.iter().map(|&at| Op::Add { at: counter, factor: 1, term: Term::Capped(at, 1) }));
        ops.extend([Op::Set { at: counter, factor: -1, term: Term::Capped(counter, 1) }, Op::add(counter, 1)]);

        ops.push(Op::If { at: counter, end: 0 });
        ops.extend(restore(counter));
        ops.push(Op::add(counter, -lowest));
        self.iterations_before_refill(&mut ops);
        ops.push(Op::If { at: dividend, end: 0 });
        self.iterations_from_refill(&mut ops);
        ops.extend([Op::EndIf, Op::add(counter, lowest), Op::Keep { at: counter }, Op::EndIf]);
        ops.extend(restore(counter));
        ops.push(Op::EndIf);
        ops
    }

    fn add_period(&self) -> impl Iterator<Item = Op> {
        self.period.terms().iter().map(|&(term, factor)| Op::Add { at: self.guess.counter, factor, term })
    }

    fn iterations_before_refill(&self, ops: &mut Vec<Op>) {
        let Guess { dividend, counter, .. } = self.guess;
        let iterations = Term::Cell(dividend);
        ops.extend([Op::Keep { at: dividend }, self.by_counter(Operator::Minimum)]);
        ops.extend(self.roles.iter().map(|&(at, role)| match role {
            Role::Tally { plain, .. } | Role::Remainder { plain, .. } => {
                Op::Add { at, factor: plain, term: iterations }
            }
            Role::Constant(value) => Op::set(at, value),
        }));
        ops.extend([
            Op::Add { at: counter, factor: -1, term: iterations },
            Op::Set { at: dividend, factor: -1, term: iterations },
        ]);
        ops.push(add_register(dividend));
    }

    /// The counter is zero here.
    fn iterations_from_refill(&self, ops: &mut Vec<Op>) {
        let Guess { dividend, counter, .. } = self.guess;
        let times_dividend = |at, factor| Op::Add { at, factor, term: Term::Cell(dividend) };
        let tallies = || {
            self.roles.iter().filter_map(|&(at, role)| match role {
                Role::Tally { plain, refilling } => Some((at, plain, refilling)),
                _ => None,
            })
        };
        ops.extend(self.add_period());
        ops.push(Op::add(dividend, -1));
        ops.extend(tallies().flat_map(|(at, plain, refilling)| [Op::add(at, refilling), times_dividend(at, plain)]));

        ops.extend([Op::Keep { at: dividend }, self.by_counter(Operator::Divide)]);
        ops.extend(tallies().map(|(at, plain, refilling)| times_dividend(at, refilling - plain)));
        let whole_periods = Term::Product(dividend.min(counter), dividend.max(counter));
        ops.extend([Op::Set { at: dividend, factor: -1, term: whole_periods }, add_register(dividend)]);

        for &(at, role) in &self.roles {
            if let Role::Remainder { plain, start } = role {
                ops.extend([Op::set(at, start), times_dividend(at, plain)]);
            }
        }
        ops.extend([times_dividend(counter, -1), Op::add(counter, -1), Op::set(dividend, 0)]);
    }

    fn by_counter(&self, operator: Operator) -> Op {
        Op::Apply { at: self.guess.dividend, operator, operand: Operand::Cell(self.guess.counter) }
    }
}
