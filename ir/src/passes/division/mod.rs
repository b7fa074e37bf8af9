//! Finds loops that divide, by what an iteration does rather than by how it is spelt.
//!
//! Such a loop counts a dividend down, and with it a second counter. The iteration that finds that
//! counter used up refills it, and counts one more in the quotient. It refills it from a constant,
//! from a cell that does not change, or from a remainder that has been counting up meanwhile.
//!
//! ```text
//! while [n] { .. }    =>    if [n] and the assumptions hold {
//!                             the iterations before the first refill, all at once
//!                             if [n] { that refill; [n] / period whole periods; [n] % period iterations }
//!                           }
//!                           while [n] { .. }
//! ```
//!
//! The assumptions, such as that scratch cells are zero, are tested when the code runs. If they
//! hold the loop finds nothing left to do, and if not it runs as before.

mod iterations;

use super::pass::{Context, Shortcut, add_shortcuts};
use crate::analysis::iteration::ShortLoop;
use crate::analysis::polynomial::{Monomial, Polynomial};
use crate::limits::MAX_DIVISION_CELLS;
use crate::{Inst, Op, Operand, Operator, Term, Test, Var, Width};
use iterations::{Guess, Iterations, follow};

const TEMP: Var = Var::Temp(0);

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    add_shortcuts(insts, context.layout, |_, short| {
        let divides = |guess| Division::of(guess, &follow(short, guess)?, short.width);
        let division = short.has_tests().then(|| guesses(short).find_map(divides))??;
        Some(Shortcut::Before(division.shortcut()))
    })
}

fn guesses(ShortLoop { body, condition, .. }: ShortLoop<'_>) -> impl Iterator<Item = Guess> {
    let (dividend, mut counters) = (Var::Cell(condition), Vec::new());
    // After an uneven move, the dividend has the offset that the iteration's last move will take away.
    let last_move = if let Some(Inst { op: Op::Move(by), .. }) = body.last() { *by as i16 } else { 0 };
    let counts_down = |inst: &Inst| [0, last_move].iter().any(|&by| inst.op == Op::add(condition.wrapping_add(by), -1));
    if body.iter().any(counts_down) {
        for inst in body {
            inst.op.for_each_write(|var| counters.extend((var != dividend && !counters.contains(&var)).then_some(var)));
        }
    }
    if counters.len() > MAX_DIVISION_CELLS {
        counters.clear();
    }
    // One that no addition takes from is not counting down.
    counters.retain(|&var| body.iter().any(|inst| matches!(inst.op, Op::Add { to, factor: -1, .. } if to == var)));
    counters.into_iter().flat_map(move |counter| [1, 0].map(|lowest| Guess { dividend, counter, lowest }))
}

/// What the iterations do to a cell other than the dividend and the counter.
#[derive(Clone, Copy)]
enum Role {
    /// Gains one amount in a plain iteration and another in a refilling one, as a quotient does.
    Tally {
        plain: i64,
        refilling: i64,
    },
    /// Gains an amount in a plain iteration, and starts again in a refilling one.
    Remainder {
        plain: i64,
        start: i64,
    },
    Constant(i64),
}

struct Division {
    guess: Guess,
    roles: Vec<(Var, Role)>,
    scratch: Vec<Var>,
    /// The iterations from one refill to the next, in terms of the cells when a refilling iteration begins.
    period: Polynomial,
    period_is_from_remainder: bool,
    /// A period may have wrapped to 0, and some spellings go astray on a period of 1.
    least_period: u8,
}

impl Division {
    fn of(guess: Guess, Iterations { plain, refilling, scratch, non_zero }: &Iterations, width: Width) -> Option<Self> {
        let Guess { dividend, counter, lowest } = guess;
        if [plain.constant_gain(dividend), refilling.constant_gain(dividend), plain.constant_gain(counter)]
            != [Some(-1); 3]
        {
            return None;
        }
        let mut roles: Vec<(Var, Role)> = Vec::new();
        for (var, _) in plain.changes().chain(refilling.changes()) {
            let ends = (plain.value(var).as_constant(), refilling.value(var).as_constant());
            let role = match (plain.constant_gain(var), refilling.constant_gain(var), ends) {
                _ if var == dividend || var == counter || roles.iter().any(|role| role.0 == var) => continue,
                (_, _, (Some(0), Some(0))) => Role::Constant(0),
                _ if scratch.contains(&var) => return None,
                (Some(plain), Some(refilling), _) => Role::Tally { plain, refilling },
                (Some(plain), _, (_, Some(start))) => Role::Remainder { plain, start },
                (_, _, (Some(value), Some(same))) if value == same => Role::Constant(value),
                _ => return None,
            };
            roles.push((var, role));
        }

        let plus = |value: &Polynomial, amount: i64| value.clone().plus_term(Monomial::One, amount, width);
        let period = plus(&refilling.value(counter), 1 - lowest)?;
        // A period's plain iterations, one fewer than the period, are what such a remainder has counted.
        let period_is_from_remainder = roles.iter().any(|&(var, role)| {
            matches!(role, Role::Remainder { plain: 1, start } if plus(&period, start.wrapping_sub(1)).is_some_and(|rest| rest.is_var(var)))
        });
        if !period_is_from_remainder && period.vars().any(|var| plain.changes_var(var) || refilling.changes_var(var)) {
            return None;
        }
        let least_period = match non_zero {
            None => 1,
            Some(value) if *value == period => 1,
            Some(value) if plus(value, 1)? == period => 2,
            Some(_) => return None,
        };
        // Such a shortcut would never be taken, and would keep a useful one away.
        if period.as_constant().is_some_and(|period| width.wrap(period) < u64::from(least_period)) {
            return None;
        }
        Some(Self { guess, roles, scratch: scratch.clone(), period, period_is_from_remainder, least_period })
    }

    fn shortcut(&self) -> Vec<Op> {
        let Guess { dividend, counter, lowest } = self.guess;
        let mut ops = vec![Op::begin_if(dividend)];
        self.test_assumptions(&mut ops);
        ops.extend([Op::begin_if(TEMP), add(counter, -lowest)]);
        self.iterations_before_refill(&mut ops);
        ops.push(Op::begin_if(dividend));
        self.iterations_from_refill(&mut ops);
        ops.extend([Op::EndIf, add(counter, lowest), Op::EndIf, Op::EndIf]);
        ops
    }

    /// Leaves in the temporary whether they hold.
    fn test_assumptions(&self, ops: &mut Vec<Op>) {
        let Guess { counter, lowest, .. } = self.guess;
        ops.push(set(TEMP, 0));
        if self.period_is_from_remainder {
            // By the first refill, a remainder has gained what the counter has now.
            ops.extend([add_times(TEMP, 1, counter), add(TEMP, -lowest)]);
        }
        ops.extend(self.add_period(TEMP));
        let least = Operand::Const(self.least_period.into());
        ops.push(Op::assign(TEMP, Term::Binary(Operator::Compare(Test::NotBelow), TEMP, least)));
        ops.extend(self.scratch.iter().map(|&var| Op::Add {
            to: TEMP,
            factor: -1,
            term: Monomial::When(var, TEMP).term(),
        }));
    }

    fn add_period(&self, to: Var) -> impl Iterator<Item = Op> {
        self.period.terms().iter().map(move |&(monomial, factor)| Op::Add { to, factor, term: monomial.term() })
    }

    fn iterations_before_refill(&self, ops: &mut Vec<Op>) {
        let Guess { dividend, counter, .. } = self.guess;
        ops.push(Op::assign(TEMP, Term::Binary(Operator::Minimum, dividend, Operand::Var(counter))));
        ops.extend(self.roles.iter().map(|&(var, role)| match role {
            Role::Tally { plain, .. } | Role::Remainder { plain, .. } => add_times(var, plain, TEMP),
            Role::Constant(value) => set(var, value),
        }));
        ops.extend([add_times(counter, -1, TEMP), add_times(dividend, -1, TEMP)]);
    }

    /// The counter is zero here.
    fn iterations_from_refill(&self, ops: &mut Vec<Op>) {
        let Guess { dividend, counter, .. } = self.guess;
        ops.extend(self.add_period(counter));
        ops.extend([
            add(dividend, -1),
            Op::assign(TEMP, Term::Binary(Operator::Divide, dividend, Operand::Var(counter))),
        ]);
        for &(var, role) in &self.roles {
            if let Role::Tally { plain, refilling } = role {
                let each_period = refilling.wrapping_sub(plain);
                ops.extend([add(var, refilling), add_times(var, plain, dividend), add_times(var, each_period, TEMP)]);
            }
        }
        ops.push(Op::Add { to: dividend, factor: -1, term: Monomial::Product(counter, TEMP).term() });
        for &(var, role) in &self.roles {
            if let Role::Remainder { plain, start } = role {
                ops.extend([set(var, start), add_times(var, plain, dividend)]);
            }
        }
        ops.extend([add_times(counter, -1, dividend), add(counter, -1), set(dividend, 0)]);
    }
}

fn set(to: Var, value: i64) -> Op {
    Op::Set { to, factor: value, term: Term::One }
}

fn add(to: Var, amount: i64) -> Op {
    Op::Add { to, factor: amount, term: Term::One }
}

fn add_times(to: Var, factor: i64, var: Var) -> Op {
    Op::Add { to, factor, term: Term::Var(var) }
}
