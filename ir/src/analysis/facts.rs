//! What is known about the variables at one point in the code.

use crate::limits::MAX_TRACKED_VARS;
use crate::{Layout, Var};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Known {
    /// As [`crate::Width::wrap`] gives it.
    Value(u64),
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
    listed: Vec<(Var, Known)>,
    /// What holds for every other variable.
    rest: Known,
}

impl Facts {
    pub(crate) fn all_zero() -> Self {
        Self { listed: Vec::new(), rest: Known::Value(0) }
    }

    pub(crate) fn get(&self, var: Var) -> Known {
        self.listed.iter().rfind(|fact| fact.0 == var).map_or(self.rest, |fact| fact.1)
    }

    pub(crate) fn value(&self, var: Var) -> Option<u64> {
        if let Known::Value(value) = self.get(var) { Some(value) } else { None }
    }

    pub(crate) fn set(&mut self, var: Var, known: Known) {
        if let Some(index) = self.listed.iter().rposition(|fact| fact.0 == var) {
            self.listed.remove(index);
        }
        if known == self.rest {
            return;
        }
        if self.listed.len() == MAX_TRACKED_VARS {
            self.listed.remove(0);
            self.rest = Known::Nothing;
        }
        self.listed.push((var, known));
    }

    /// A copy that knows one thing more.
    pub(crate) fn with(&self, var: Var, known: Known) -> Self {
        let mut copy = Self { listed: Vec::with_capacity(self.listed.len() + 1), rest: self.rest };
        copy.listed.extend_from_slice(&self.listed);
        copy.set(var, known);
        copy
    }

    pub(crate) fn forget_all(&mut self) {
        self.listed.clear();
        self.rest = Known::Nothing;
    }

    /// Follows a move of the pointer.
    pub(crate) fn advance(&mut self, by: i32, layout: Layout) {
        let count = self.listed.len();
        self.listed.retain_mut(|fact| fact.0.renamed(|at| layout.after_move(at, by)).map(|var| fact.0 = var).is_some());
        if self.listed.len() < count {
            self.rest = Known::Nothing;
        }
    }

    /// A guard may move the window, which turns an empty char into the int that it equals.
    pub(crate) fn forget_chars(&mut self) {
        for (_, known) in
            self.listed.iter_mut().filter(|fact| matches!(fact, (Var::Kind(_), known) if known.is_non_zero()))
        {
            *known = Known::Nothing;
        }
    }

    /// Keeps what holds after the other path too.
    pub(crate) fn join(&mut self, other: &Self) {
        let (own_rest, rest) = (self.rest, self.rest.either(other.rest));
        self.listed.iter_mut().for_each(|fact| fact.1 = fact.1.either(other.get(fact.0)));
        if own_rest != Known::Nothing {
            for &(var, known) in &other.listed {
                if self.listed.iter().all(|fact| fact.0 != var) {
                    self.listed.push((var, own_rest.either(known)));
                }
            }
        }
        self.listed.retain(|fact| fact.1 != rest);
        self.rest = rest;
        if self.listed.len() > MAX_TRACKED_VARS {
            self.listed.drain(..self.listed.len() - MAX_TRACKED_VARS);
            self.rest = Known::Nothing;
        }
    }
}
