//! Sums of monomials, in the wrapping arithmetic of a width.

use smallvec::SmallVec;

use crate::limits::MAX_TERMS;
use crate::{Operand, Operator, Term, Var, Width};

/// The terms that the algebra understands, each in one spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Monomial {
    One,
    Var(Var),
    /// The lesser variable is first.
    Product(Var, Var),
    /// `min(var, cap)`. With a cap of 1 it says whether the variable is non-zero.
    Capped(Var, u8),
    /// The second if the first is non-zero, else 0.
    When(Var, Var),
}

impl Monomial {
    #[inline]
    pub(crate) fn of(term: Term) -> Option<Self> {
        match term {
            Term::One => Some(Self::One),
            Term::Var(var) => Some(Self::Var(var)),
            Term::Binary(Operator::Multiply, a, Operand::Var(b)) => Some(Self::Product(a.min(b), a.max(b))),
            Term::Binary(Operator::Minimum, a, Operand::Const(cap)) => Some(Self::Capped(a, cap.try_into().ok()?)),
            Term::Binary(Operator::When, a, Operand::Var(b)) => Some(Self::When(a, b)),
            Term::Binary(..) => None,
        }
    }

    #[inline]
    pub(crate) fn term(self) -> Term {
        match self {
            Self::One => Term::One,
            Self::Var(var) => Term::Var(var),
            Self::Product(a, b) => Term::Binary(Operator::Multiply, a, Operand::Var(b)),
            Self::Capped(a, cap) => Term::Binary(Operator::Minimum, a, Operand::Const(cap.into())),
            Self::When(a, b) => Term::Binary(Operator::When, a, Operand::Var(b)),
        }
    }

    #[inline]
    pub(crate) fn vars(self) -> impl Iterator<Item = Var> {
        let (vars, count) = match self {
            Self::One => ([Var::Register; 2], 0),
            Self::Var(a) | Self::Capped(a, _) => ([a; 2], 1),
            Self::Product(a, b) | Self::When(a, b) => ([a, b], 2),
        };
        vars.into_iter().take(count)
    }

    pub(crate) fn reads(self, var: Var) -> bool {
        self.vars().any(|read| read == var)
    }

    fn times(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::One, other) | (other, Self::One) => Some(other),
            (Self::Var(a), Self::Var(b)) => Some(Self::Product(a.min(b), a.max(b))),
            // Every monomial is zero when a variable that it reads is.
            (Self::Capped(flag, 1), other) | (other, Self::Capped(flag, 1)) if other.reads(flag) => Some(other),
            (Self::Capped(flag, 1), Self::Var(b)) | (Self::Var(b), Self::Capped(flag, 1)) => Some(Self::When(flag, b)),
            _ => None,
        }
    }
}

/// Monomials are in order and distinct, and each factor is [`Width::signed`] and not 0. Arithmetic
/// gives `None` where the result would be too long, or would need a term that is no monomial.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(SmallVec<[(Monomial, i64); 3]>);

impl Clone for Polynomial {
    /// A plain copy, which `SmallVec`'s own `clone` is not.
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Polynomial {
    pub(crate) fn of(monomial: Monomial) -> Self {
        Self(SmallVec::from_buf_and_len([(monomial, 1); _], 1))
    }

    pub(crate) fn var(var: Var) -> Self {
        Self::of(Monomial::Var(var))
    }

    pub(crate) fn constant(value: i64, width: Width) -> Self {
        let value = width.signed(value);
        Self(SmallVec::from_buf_and_len([(Monomial::One, value); _], usize::from(value != 0)))
    }

    pub(crate) fn terms(&self) -> &[(Monomial, i64)] {
        &self.0
    }

    pub(crate) fn as_constant(&self) -> Option<i64> {
        match *self.0 {
            [] => Some(0),
            [(Monomial::One, value)] => Some(value),
            _ => None,
        }
    }

    pub(crate) fn is_var(&self, var: Var) -> bool {
        *self.0 == [(Monomial::Var(var), 1)]
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        self.0.iter().flat_map(|(monomial, _)| monomial.vars())
    }

    #[inline]
    pub(crate) fn plus_term(mut self, monomial: Monomial, factor: i64, width: Width) -> Option<Self> {
        self.add_term(monomial, factor, width);
        (self.0.len() <= MAX_TERMS).then_some(self)
    }

    /// Unlike the others, this may leave it too long.
    pub(crate) fn add_term(&mut self, monomial: Monomial, factor: i64, width: Width) {
        let terms = &mut self.0;
        match terms.iter().position(|entry| entry.0 == monomial) {
            Some(index) => match width.signed(factor.wrapping_add(terms[index].1)) {
                0 => drop(terms.remove(index)),
                sum => terms[index].1 = sum,
            },
            None if width.signed(factor) == 0 => {}
            None => {
                terms.push((monomial, width.signed(factor)));
                let terms = &mut terms[..];
                for index in (1..terms.len()).rev() {
                    if terms[index - 1].0 > monomial {
                        terms.swap(index - 1, index);
                    }
                }
            }
        }
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// `self + factor * other`
    pub(crate) fn plus(mut self, factor: i64, other: &Self, width: Width) -> Option<Self> {
        other.0.iter().for_each(|&(monomial, own)| self.add_term(monomial, factor.wrapping_mul(own), width));
        (self.0.len() <= MAX_TERMS).then_some(self)
    }

    pub(crate) fn times(&self, other: &Self, width: Width) -> Option<Self> {
        let mut sum = Self::default();
        for (a, b) in self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b))) {
            sum.add_term(a.0.times(b.0)?, a.1.wrapping_mul(b.1), width);
        }
        (sum.0.len() <= MAX_TERMS).then_some(sum)
    }

    /// `min(self, cap)`
    pub(crate) fn capped(&self, cap: u8, width: Width) -> Option<Self> {
        if let Some(value) = self.as_constant() {
            return Some(Self::constant(width.wrap(value).min(cap.into()) as i64, width));
        }
        match (&*self.0, cap) {
            (&[(Monomial::Var(a), 1)], _) => Some(Self::of(Monomial::Capped(a, cap))),
            // An odd factor turns no other word into zero.
            (&[(Monomial::Var(a) | Monomial::Capped(a, 1..), factor)], 1) if factor % 2 != 0 => {
                Some(Self::of(Monomial::Capped(a, 1)))
            }
            (&[(Monomial::One, 1), (Monomial::Capped(_, 1), -1)], 1..) => Some(self.clone()),
            _ => None,
        }
    }
}

/// The inverse of an odd number modulo 2^64, by Newton's method.
pub(crate) fn inverse(odd: i64) -> i64 {
    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(guess))))
}
