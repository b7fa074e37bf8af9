//! The net effect of straight-line arithmetic: what each word ends as, in terms of how they began.

use smallvec::SmallVec;

use super::polynomial::Polynomial;
use crate::{Inst, Layout, Offset, Op, Term};

const MAX_WORDS: usize = 32;
/// The longest run that is analysed as one block.
pub(crate) const LONGEST_BLOCK: usize = 96;

#[derive(Clone, Debug)]
pub(crate) struct Block {
    layout: Layout,
    /// Each word written, with its value.
    words: SmallVec<[(Offset, Polynomial); 6]>,
}

impl Block {
    pub(crate) fn new(layout: Layout) -> Self {
        Self { layout, words: SmallVec::new() }
    }

    /// This block followed by `insts`, if they are all arithmetic that it can follow.
    pub(crate) fn then(mut self, insts: &[Inst]) -> Option<Self> {
        if insts.len() > LONGEST_BLOCK || !insts.iter().all(|inst| inst.op.is_arithmetic()) {
            return None;
        }
        insts.iter().try_for_each(|inst| self.apply(inst.op))?;
        Some(self)
    }

    /// Follows one more operation, or fails and stays as it was.
    pub(crate) fn apply(&mut self, op: Op) -> Option<()> {
        let (at, base, factor, term) = match op {
            Op::Set { at, factor, term } => (at, Polynomial::default(), factor, term),
            Op::Add { at, factor, term } => (at, self.value(at), factor, term),
            _ => return None,
        };
        let value = match term {
            Term::One => base.plus_term(term, factor.into(), self.layout),
            _ => base.plus(factor, &self.term(term)?, self.layout),
        };
        self.set(at, value?)
    }

    pub(crate) fn value(&self, at: Offset) -> Polynomial {
        self.words.iter().find(|word| word.0 == at).map_or_else(|| Polynomial::cell(at), |word| word.1.clone())
    }

    /// What the block adds to a word.
    pub(crate) fn gain(&self, at: Offset) -> Option<Polynomial> {
        self.value(at).plus_term(Term::Cell(at), -1, self.layout)
    }

    pub(crate) fn constant_gain(&self, at: Offset) -> Option<i32> {
        self.gain(at)?.as_constant()
    }

    pub(crate) fn set(&mut self, at: Offset, value: Polynomial) -> Option<()> {
        match self.words.iter().position(|word| word.0 == at) {
            Some(index) => self.words[index].1 = value,
            None if self.words.len() < MAX_WORDS => self.words.push((at, value)),
            None => return None,
        }
        Some(())
    }

    /// The words that may end otherwise than they began, with their values.
    pub(crate) fn changes(&self) -> impl Iterator<Item = (Offset, &Polynomial)> {
        self.words.iter().filter(|(at, value)| !value.is_cell(*at)).map(|(at, value)| (*at, value))
    }

    pub(crate) fn changes_word(&self, at: Offset) -> bool {
        self.changes().any(|change| change.0 == at)
    }

    fn term(&self, term: Term) -> Option<Polynomial> {
        match term {
            Term::One => Some(Polynomial::of(term)),
            Term::Cell(a) => Some(self.value(a)),
            Term::Product(a, b) => self.value(a).times(&self.value(b), self.layout),
            Term::Capped(a, cap) => self.value(a).capped(cap, self.layout),
            Term::When(a, b) => self.value(a).capped(1, self.layout)?.times(&self.value(b), self.layout),
        }
    }

    /// `value`, which is in terms of the words after the block, in terms of the words before it.
    pub(crate) fn substitute(&self, value: &Polynomial) -> Option<Polynomial> {
        let mut terms = value.terms().iter();
        terms.try_fold(Polynomial::default(), |sum, &(term, factor)| sum.plus(factor, &self.term(term)?, self.layout))
    }

    /// Instructions with the block's effect, in the place of `like`. There are none if words would
    /// have to be exchanged, since the IR has no temporaries.
    pub(crate) fn emit(&self, like: Inst) -> Option<Vec<Inst>> {
        let changes: SmallVec<[_; 8]> = self.changes().collect();
        // For each word, the set of the other words that need its old value.
        let mut readers = [0u32; MAX_WORDS];
        for (reader, (own, value)) in changes.iter().enumerate() {
            for read in
                value.cells().filter(|at| at != own).filter_map(|at| changes.iter().position(|word| word.0 == at))
            {
                readers[read] |= 1 << reader;
            }
        }
        let mut pending = (1u64 << changes.len()).wrapping_sub(1) as u32;
        let mut out = Vec::new();
        while pending != 0 {
            let next = (0..changes.len()).find(|&word| pending & 1 << word != 0 && pending & readers[word] == 0)?;
            pending &= !(1 << next);
            assign(changes[next].0, changes[next].1, &mut |op| out.push(like.with(op)))?;
        }
        Some(out)
    }
}

/// Emits `[at] = value`. Only the first operation can still read the old word.
fn assign(at: Offset, value: &Polynomial, emit: &mut impl FnMut(Op)) -> Option<()> {
    let kept = (Term::Cell(at), 1);
    let mut terms = value.terms().iter().copied().filter(|&entry| entry != kept);
    let mut own = terms.clone().filter(|entry| entry.0.reads(at));
    let first = own.next().or_else(|| terms.next());
    if own.next().is_some() {
        return None;
    }
    let (term, factor) = first.unwrap_or((Term::One, 0));
    emit(if value.terms().contains(&kept) { Op::Add { at, factor, term } } else { Op::Set { at, factor, term } });
    terms.filter(|entry| !entry.0.reads(at)).for_each(|(term, factor)| emit(Op::Add { at, factor, term }));
    Some(())
}

/// A rough measure of the time that arithmetic takes.
pub(crate) fn cost(insts: &[Inst]) -> usize {
    let of_op = |inst: &Inst| match inst.op {
        Op::Set { term: Term::One, .. } => 1,
        Op::Set { term: Term::Cell(_), .. } | Op::Add { term: Term::One | Term::Cell(_), .. } => 2,
        _ => 3,
    };
    insts.iter().map(of_op).sum()
}
