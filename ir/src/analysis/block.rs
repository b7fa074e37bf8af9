//! The net effect of straight-line arithmetic: what each variable ends as, in terms of how they began.

use smallvec::SmallVec;

use super::polynomial::{Monomial, Polynomial};
use crate::limits::{MAX_BLOCK_OPS, MAX_TERMS, MAX_TRACKED_VARS};
use crate::{Inst, Op, Term, Var, Width};

#[derive(Clone, Debug)]
pub(crate) struct Block {
    width: Width,
    /// Each variable written, with its value.
    vars: Vec<(Var, Polynomial)>,
}

/// Whether the operation is arithmetic that a block understands.
#[inline]
pub(crate) fn is_polynomial(op: Op) -> bool {
    matches!(op, Op::Set { term, .. } | Op::Add { term, .. } if Monomial::of(term).is_some())
}

impl Block {
    pub(crate) fn new(width: Width) -> Self {
        Self { width, vars: Vec::with_capacity(8) }
    }

    /// A block in which these variables start as zero.
    pub(crate) fn with_zeros(zeros: &[Var], width: Width) -> Option<Self> {
        let mut block = Self::new(width);
        zeros.iter().try_for_each(|&var| block.set(var, Polynomial::default()))?;
        Some(block)
    }

    /// This block followed by `insts`, if they are all arithmetic that it can follow.
    pub(crate) fn then(mut self, insts: &[Inst]) -> Option<Self> {
        if insts.len() > MAX_BLOCK_OPS || !insts.iter().all(|inst| is_polynomial(inst.op)) {
            return None;
        }
        insts.iter().try_for_each(|inst| self.apply(inst.op))?;
        Some(self)
    }

    /// Follows one more operation, or fails and stays as it was.
    pub(crate) fn apply(&mut self, op: Op) -> Option<()> {
        let (Op::Set { to, factor, term } | Op::Add { to, factor, term }) = op else { return None };
        let (monomial, adds, width) = (Monomial::of(term)?, matches!(op, Op::Add { .. }), self.width);
        let is_changed = monomial.vars().any(|read| self.position(read).is_some());
        // Most operations add one term, which is done in place.
        if !is_changed && let Some(value) = self.value_mut(to).filter(|value| value.terms().len() < MAX_TERMS) {
            if !adds {
                value.clear();
            }
            value.add_term(monomial, factor, width);
            return Some(());
        }
        let base = if adds { self.value(to) } else { Polynomial::default() };
        self.set(to, base.plus(factor, &self.evaluate(monomial)?, width)?)
    }

    #[inline]
    fn position(&self, var: Var) -> Option<usize> {
        self.vars.iter().position(|entry| entry.0 == var)
    }

    /// `None` if no more variables can be followed.
    #[inline]
    fn value_mut(&mut self, var: Var) -> Option<&mut Polynomial> {
        let index = self.position(var).unwrap_or(self.vars.len());
        if index == self.vars.len() && index < MAX_TRACKED_VARS {
            self.vars.push((var, Polynomial::var(var)));
        }
        self.vars.get_mut(index).map(|entry| &mut entry.1)
    }

    pub(crate) fn value(&self, var: Var) -> Polynomial {
        self.vars.iter().find(|entry| entry.0 == var).map_or_else(|| Polynomial::var(var), |entry| entry.1.clone())
    }

    /// What the block adds to a variable.
    pub(crate) fn gain(&self, var: Var) -> Option<Polynomial> {
        self.value(var).plus_term(Monomial::Var(var), -1, self.width)
    }

    pub(crate) fn constant_gain(&self, var: Var) -> Option<i64> {
        self.gain(var)?.as_constant()
    }

    /// What the block adds to a variable, if it would add the same each time that it was repeated.
    pub(crate) fn invariant_gain(&self, var: Var) -> Option<Polynomial> {
        self.gain(var).filter(|gain| self.is_invariant(gain))
    }

    pub(crate) fn is_invariant(&self, value: &Polynomial) -> bool {
        !value.vars().any(|read| self.changes_var(read))
    }

    pub(crate) fn set(&mut self, var: Var, value: Polynomial) -> Option<()> {
        self.value_mut(var).map(|own| *own = value)
    }

    /// The variables that may end otherwise than they began, with their values.
    pub(crate) fn changes(&self) -> impl Iterator<Item = (Var, &Polynomial)> {
        self.vars.iter().filter(|(var, value)| !value.is_var(*var)).map(|(var, value)| (*var, value))
    }

    pub(crate) fn changes_var(&self, var: Var) -> bool {
        self.vars.iter().any(|(own, value)| *own == var && !value.is_var(var))
    }

    fn evaluate(&self, monomial: Monomial) -> Option<Polynomial> {
        match monomial {
            Monomial::One => Some(Polynomial::of(monomial)),
            Monomial::Var(a) => Some(self.value(a)),
            Monomial::Product(a, b) => self.value(a).times(&self.value(b), self.width),
            Monomial::Capped(a, cap) => self.value(a).capped(cap, self.width),
            Monomial::When(a, b) => self.value(a).capped(1, self.width)?.times(&self.value(b), self.width),
        }
    }

    /// `value`, which is in terms of the variables after the block, in terms of those before it.
    pub(crate) fn substitute(&self, value: &Polynomial) -> Option<Polynomial> {
        let add = |sum: Polynomial, &(monomial, factor)| sum.plus(factor, &self.evaluate(monomial)?, self.width);
        value.terms().iter().try_fold(Polynomial::default(), add)
    }

    /// Instructions with the block's effect, in the place of `like`. There are none if variables
    /// would have to be exchanged, which would be no cheaper than the code that did so.
    pub(crate) fn emit(&self, like: Inst) -> Option<Vec<Inst>> {
        let changes: SmallVec<[_; 8]> = self.changes().collect();
        // For each variable, the set of the others that need its old value.
        let mut readers = [0u64; MAX_TRACKED_VARS];
        for (reader, (own, value)) in changes.iter().enumerate() {
            let others = value.vars().filter(|var| var != own);
            for read in others.filter_map(|var| changes.iter().position(|change| change.0 == var)) {
                readers[read] |= 1 << reader;
            }
        }
        let mut pending = (1u64 << changes.len()) - 1;
        let mut out = Vec::with_capacity(2 * changes.len());
        while pending != 0 {
            let next = (0..changes.len()).find(|&var| pending & 1 << var != 0 && pending & readers[var] == 0)?;
            pending &= !(1 << next);
            assign(changes[next].0, changes[next].1, &mut |op| out.push(like.with(op)))?;
        }
        Some(out)
    }
}

/// Emits `to = value`. Only the first operation can still read the old value.
fn assign(to: Var, value: &Polynomial, emit: &mut impl FnMut(Op)) -> Option<()> {
    let kept = (Monomial::Var(to), 1);
    let mut terms = value.terms().iter().copied().filter(|&entry| entry != kept);
    let mut own = terms.clone().filter(|entry| entry.0.reads(to));
    let first = own.next().or_else(|| terms.next());
    if own.next().is_some() {
        return None;
    }
    let (term, factor) = first.map_or((Term::One, 0), |(monomial, factor)| (monomial.term(), factor));
    emit(if value.terms().contains(&kept) { Op::Add { to, factor, term } } else { Op::Set { to, factor, term } });
    for (monomial, factor) in terms.filter(|entry| !entry.0.reads(to)) {
        emit(Op::Add { to, factor, term: monomial.term() });
    }
    Some(())
}

/// A rough measure of the time that arithmetic takes.
pub(crate) fn cost(insts: &[Inst]) -> usize {
    let of_op = |inst: &Inst| match inst.op {
        Op::Set { term: Term::One, .. } => 1,
        Op::Set { term: Term::Var(_), .. } | Op::Add { term: Term::One | Term::Var(_), .. } => 2,
        _ => 3,
    };
    insts.iter().map(of_op).sum()
}
