//! Replaces a loop that counts a cell down to zero with its closed form.
//!
//! ```text
//! while [0] { [0] -= 1; [1] += 3; [2] += [5] }   =>   [1] += 3 * [0]; [2] += [0] * [5]; [0] = 0
//! ```
//!
//! An odd step reaches zero from any value, with a trip count that is a multiple of that value
//! in wrapping arithmetic. An even step may never get there, so that loop stays for `even_steps`. Inner loops are
//! rewritten first, which is how nests collapse into products.

use super::pass::{Context, rewrite_innermost_first};
use crate::analysis::block::{Block, is_polynomial};
use crate::analysis::polynomial::{Monomial, Polynomial, inverse};
use crate::limits::MAX_BLOCK_OPS;
use crate::{Inst, Op, Term, Var, Width};

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    rewrite_innermost_first(insts, |before, construct| {
        let [head @ Inst { op: Op::Loop { at, .. }, .. }, ref body @ .., _] = *construct else { return None };
        let counted = Counted { head, before, counter: Var::Cell(at), width: context.width };
        if let Some(multiplication) = counted.multiplication(body) {
            return Some(multiplication);
        }
        let iteration = Block::new(context.width).then(body)?;
        counted.closed_form(&iteration).or_else(|| counted.after_first_iteration(body, &iteration))
    })
}

struct Counted<'a> {
    head: Inst,
    before: &'a [Inst],
    counter: Var,
    width: Width,
}

impl Counted<'_> {
    /// The commonest case, without the algebra: a step of -1, and constants added to other cells.
    fn multiplication(&self, body: &[Inst]) -> Option<Vec<Inst>> {
        let step = body.iter().position(|inst| inst.op == Op::Add { to: self.counter, factor: -1, term: Term::One })?;
        let times_counter = |inst: &Inst| match inst.op {
            Op::Add { to, factor, term: Term::One } if to != self.counter => {
                Some(self.head.with(Op::Add { to, factor, term: Term::Var(self.counter) }))
            }
            _ => None,
        };
        let clear = self.head.with(Op::Set { to: self.counter, factor: 0, term: Term::One });
        body[..step].iter().chain(&body[step + 1..]).map(times_counter).chain([Some(clear)]).collect()
    }

    /// The whole loop, given the effect of each iteration.
    fn closed_form(&self, iteration: &Block) -> Option<Vec<Inst>> {
        let Self { counter, width, .. } = *self;
        let step = iteration.constant_gain(counter).filter(|step| step % 2 != 0)?;
        let trips = Polynomial::default().plus_term(Monomial::Var(counter), inverse(step.wrapping_neg()), width)?;
        let mut before_last_iteration = Block::new(width);
        before_last_iteration.set(counter, Polynomial::constant(step.wrapping_neg(), width))?;

        let mut whole = Block::new(width);
        let mut needs_an_iteration = false;
        for (var, value) in iteration.changes().filter(|change| change.0 != counter) {
            if let Some(gain) = iteration.invariant_gain(var) {
                whole.set(var, Polynomial::var(var).plus(1, &trips.times(&gain, width)?, width)?)?;
            } else if value.vars().all(|read| read == counter || !iteration.changes_var(read)) {
                whole.set(var, before_last_iteration.substitute(value)?)?;
                needs_an_iteration = true;
            } else {
                return None;
            }
        }
        whole.set(counter, Polynomial::default())?;
        let whole = whole.emit(self.head)?;
        Some(if needs_an_iteration { self.if_entered(&whole) } else { whole })
    }

    /// The first iteration as it stands, and the others in closed form. They can be simpler, because
    /// the first leaves each scratch cell with the value that it keeps from then on.
    fn after_first_iteration(&self, body: &[Inst], iteration: &Block) -> Option<Vec<Inst>> {
        let mut settled = Block::new(self.width);
        for (var, value) in iteration.changes().filter(|(_, value)| iteration.is_invariant(value)) {
            settled.set(var, value.clone())?;
        }
        let mut later_iteration = settled.clone().then(body)?;
        for (var, _) in settled.changes() {
            later_iteration.set(var, Polynomial::var(var))?;
        }
        // A loop that is sure of one iteration need not have a second.
        let before = [&self.before[self.before.len().saturating_sub(MAX_BLOCK_OPS)..], body].concat();
        let rest = Counted { before: &before, ..*self }.closed_form(&later_iteration)?;
        Some(self.if_entered(&[body, &rest].concat()))
    }

    fn if_entered(&self, body: &[Inst]) -> Vec<Inst> {
        if self.is_surely_entered() {
            return body.to_vec();
        }
        [&[self.head.with(Op::begin_if(self.counter))], body, &[self.head.with(Op::EndIf)]].concat()
    }

    /// Whether the arithmetic just before the loop gives its counter a constant other than zero. With
    /// no `if` left, the loop round it can follow at once, however deep the nest.
    fn is_surely_entered(&self) -> bool {
        let arithmetic = self.before.iter().rev().take(MAX_BLOCK_OPS).take_while(|inst| is_polynomial(inst.op));
        let mut added = 0i64;
        for inst in arithmetic.filter(|inst| inst.op.writes(self.counter)) {
            match inst.op {
                Op::Add { factor, term: Term::One, .. } => added = added.wrapping_add(factor),
                Op::Set { factor, term: Term::One, .. } => return self.width.wrap(factor.wrapping_add(added)) != 0,
                _ => break,
            }
        }
        false
    }
}
