//! Sums of terms, in the wrapping arithmetic of a layout's words.

use smallvec::SmallVec;

use crate::{Layout, Offset, Term};

const MAX_TERMS: usize = 8;

/// Terms are in order and distinct, and no factor is 0. Arithmetic gives `None` where the result
/// would be too large, or would need a term that the IR lacks.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(SmallVec<[(Term, i32); 3]>);

impl Clone for Polynomial {
    /// A plain copy, which `SmallVec`'s own `clone` is not.
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Polynomial {
    pub(crate) fn of(term: Term) -> Self {
        Self(SmallVec::from_slice(&[(term, 1)]))
    }

    pub(crate) fn cell(at: Offset) -> Self {
        Self::of(Term::Cell(at))
    }

    pub(crate) fn constant(value: i64, layout: Layout) -> Option<Self> {
        Self::default().plus_term(Term::One, value, layout)
    }

    pub(crate) fn terms(&self) -> &[(Term, i32)] {
        &self.0
    }

    pub(crate) fn as_constant(&self) -> Option<i32> {
        match *self.0 {
            [] => Some(0),
            [(Term::One, value)] => Some(value),
            _ => None,
        }
    }

    pub(crate) fn is_cell(&self, at: Offset) -> bool {
        *self.0 == [(Term::Cell(at), 1)]
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Offset> {
        self.0.iter().flat_map(|(term, _)| term.cells())
    }

    pub(crate) fn plus_term(mut self, term: Term, factor: i64, layout: Layout) -> Option<Self> {
        let index = self.0.partition_point(|entry| entry.0 < term);
        match self.0.get_mut(index) {
            Some(entry) if entry.0 == term => entry.1 = layout.factor(factor.wrapping_add(entry.1.into()))?,
            _ => self.0.insert(index, (term, layout.factor(factor)?)),
        }
        if self.0[index].1 == 0 {
            self.0.remove(index);
        }
        (self.0.len() <= MAX_TERMS).then_some(self)
    }

    /// `self + factor * other`
    pub(crate) fn plus(self, factor: i32, other: &Self, layout: Layout) -> Option<Self> {
        other
            .0
            .iter()
            .try_fold(self, |sum, &(term, own)| sum.plus_term(term, i64::from(factor) * i64::from(own), layout))
    }

    pub(crate) fn times(&self, other: &Self, layout: Layout) -> Option<Self> {
        let mut pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        pairs.try_fold(Self::default(), |sum, (a, b)| {
            sum.plus_term(product(a.0, b.0)?, i64::from(a.1) * i64::from(b.1), layout)
        })
    }

    /// `min(self, cap)`
    pub(crate) fn capped(&self, cap: u8, layout: Layout) -> Option<Self> {
        if let Some(value) = self.as_constant() {
            return Self::constant((layout.wrap(value.into()) as u64).min(cap.into()) as i64, layout);
        }
        match (&*self.0, cap) {
            (&[(Term::Cell(a), 1)], _) => Some(Self::of(Term::Capped(a, cap))),
            // An odd factor turns no other word into zero.
            (&[(Term::Cell(a) | Term::Capped(a, 1..), factor)], 1) if factor % 2 != 0 => {
                Some(Self::of(Term::Capped(a, 1)))
            }
            (&[(Term::One, 1), (Term::Capped(_, 1), -1)], 1..) => Some(self.clone()),
            _ => None,
        }
    }
}

fn product(a: Term, b: Term) -> Option<Term> {
    match (a, b) {
        (Term::One, other) | (other, Term::One) => Some(other),
        (Term::Cell(a), Term::Cell(b)) => Some(Term::Product(a.min(b), a.max(b))),
        // Every term is zero when a word that it reads is.
        (Term::Capped(flag, 1), other) | (other, Term::Capped(flag, 1)) if other.reads(flag) => Some(other),
        (Term::Capped(flag, 1), Term::Cell(b)) | (Term::Cell(b), Term::Capped(flag, 1)) => Some(Term::When(flag, b)),
        _ => None,
    }
}
