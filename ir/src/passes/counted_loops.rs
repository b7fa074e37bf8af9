//! Replaces a loop that counts a word down to zero with its closed form.
//!
//! ```text
//! while [0] { [0] -= 1; [1] += 3; [2] += [5] }   =>   [1] += 3 * [0]; [2] += [0] * [5]; [0] = 0
//! ```
//!
//! An odd step reaches zero from any value, in a number of iterations that is a multiple of that value
//! in wrapping arithmetic. An even step may never get there, so that loop stays. Inner loops are
//! rewritten first, which is how nests collapse into products.

use super::{Context, rewrite_innermost_first};
use crate::analysis::block::Block;
use crate::analysis::polynomial::Polynomial;
use crate::{Inst, Layout, Offset, Op, Term};

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    rewrite_innermost_first(insts, |construct| {
        let [head @ Inst { op: Op::Loop { at, .. }, .. }, ref body @ .., _] = *construct else { return None };
        let counted = Counted { head, counter: at, layout: context.layout };
        if let Some(multiplication) = counted.multiplication(body) {
            return Some(multiplication);
        }
        let iteration = Block::new(context.layout).then(body)?;
        counted.closed_form(&iteration).or_else(|| counted.after_first_iteration(body, &iteration))
    })
}

struct Counted {
    head: Inst,
    counter: Offset,
    layout: Layout,
}

impl Counted {
    /// The commonest case, without the algebra: a step of -1, and constants added to other words.
    fn multiplication(&self, body: &[Inst]) -> Option<Vec<Inst>> {
        let step = body.iter().position(|inst| inst.op == Op::add(self.counter, -1))?;
        let times_counter = |inst: &Inst| match inst.op {
            Op::Add { at, factor, term: Term::One } if at != self.counter => {
                Some(self.head.with(Op::Add { at, factor, term: Term::Cell(self.counter) }))
            }
            _ => None,
        };
        let clear = self.head.with(Op::set(self.counter, 0));
        body[..step].iter().chain(&body[step + 1..]).map(times_counter).chain([Some(clear)]).collect()
    }

    /// The whole loop, given the effect of each iteration.
    fn closed_form(&self, iteration: &Block) -> Option<Vec<Inst>> {
        let Self { counter, layout, .. } = *self;
        let step = iteration.constant_gain(counter).filter(|step| step % 2 != 0)?;
        let iterations = Polynomial::default().plus_term(Term::Cell(counter), inverse(-i64::from(step)), layout)?;
        let mut before_last_iteration = Block::new(layout);
        before_last_iteration.set(counter, Polynomial::constant(-i64::from(step), layout)?)?;

        let mut whole = Block::new(layout);
        let mut needs_an_iteration = false;
        for (at, value) in iteration.changes().filter(|change| change.0 != counter) {
            let gain = iteration.gain(at)?;
            if !gain.cells().any(|read| iteration.changes_word(read)) {
                whole.set(at, Polynomial::cell(at).plus(1, &iterations.times(&gain, layout)?, layout)?)?;
            } else if value.cells().all(|read| read == counter || !iteration.changes_word(read)) {
                whole.set(at, before_last_iteration.substitute(value)?)?;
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
    /// the first leaves each temporary with the value that it keeps from then on.
    fn after_first_iteration(&self, body: &[Inst], iteration: &Block) -> Option<Vec<Inst>> {
        let mut settled = Block::new(self.layout);
        for (at, value) in
            iteration.changes().filter(|(_, value)| !value.cells().any(|read| iteration.changes_word(read)))
        {
            settled.set(at, value.clone())?;
        }
        let mut later_iteration = settled.clone().then(body)?;
        for (at, _) in settled.changes() {
            later_iteration.set(at, Polynomial::cell(at))?;
        }
        Some(self.if_entered(&[body, &self.closed_form(&later_iteration)?].concat()))
    }

    fn if_entered(&self, body: &[Inst]) -> Vec<Inst> {
        [&[self.head.with(Op::If { at: self.counter, end: 0 })], body, &[self.head.with(Op::EndIf)]].concat()
    }
}

/// The inverse of an odd number modulo 2^64, by Newton's method.
fn inverse(odd: i64) -> i64 {
    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(guess))))
}
