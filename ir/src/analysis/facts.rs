//! What is known about the words round the pointer at one point in the code.

use crate::{Layout, Offset};

const MAX_FACTS: usize = 48;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Known {
    /// As [`Layout::wrap`] gives it.
    Value(i64),
    NonZero,
    #[default]
    Nothing,
}

impl Known {
    pub(crate) fn is_non_zero(self) -> bool {
        !matches!(self, Self::Value(0) | Self::Nothing)
    }

    fn either(self, other: Self) -> Self {
        match () {
            () if self == other => self,
            () if self.is_non_zero() && other.is_non_zero() => Self::NonZero,
            () => Self::Nothing,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// Oldest first.
    listed: Vec<(Offset, Known)>,
    /// What holds for every other word.
    rest: Known,
}

impl Facts {
    pub(crate) fn all_zero() -> Self {
        Self { listed: Vec::new(), rest: Known::Value(0) }
    }

    pub(crate) fn get(&self, at: Offset) -> Known {
        self.listed.iter().find(|fact| fact.0 == at).map_or(self.rest, |fact| fact.1)
    }

    pub(crate) fn value(&self, at: Offset) -> Option<i64> {
        if let Known::Value(value) = self.get(at) { Some(value) } else { None }
    }

    pub(crate) fn set(&mut self, at: Offset, known: Known) {
        if let Some(index) = self.listed.iter().position(|fact| fact.0 == at) {
            self.listed.remove(index);
        }
        if known == self.rest {
            return;
        }
        if self.listed.len() == MAX_FACTS {
            self.listed.remove(0);
            self.rest = Known::Nothing;
        }
        self.listed.push((at, known));
    }

    /// Follows a move of the pointer. Out of reach, an offset on a grid could name another word.
    pub(crate) fn advance(&mut self, by: Offset, layout: Layout) {
        let count = self.listed.len();
        self.listed.retain_mut(|fact| layout.after_move(fact.0, by).map(|at| fact.0 = at).is_some());
        if self.listed.len() < count {
            self.rest = Known::Nothing;
        }
    }

    /// What holds after either of two paths.
    pub(crate) fn either(&self, other: &Self) -> Self {
        let mut joined = Self { listed: Vec::new(), rest: self.rest.either(other.rest) };
        let only_other = other.listed.iter().filter(|fact| !self.listed.iter().any(|own| own.0 == fact.0));
        for &(at, _) in self.listed.iter().chain(only_other) {
            joined.set(at, self.get(at).either(other.get(at)));
        }
        joined
    }
}
