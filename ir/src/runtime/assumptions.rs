//! What machine code may take for granted about the memory. It is thrown away once one of these is false.

use crate::{Layout, Unit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Assumptions {
    /// A walk through all of an endless tape or a hash table would soon end, so it needs no poll.
    pub is_small: bool,
    /// A grid's cells lie closely enough to be kept in the dense part of its table.
    pub is_dense: bool,
}

impl Assumptions {
    /// All that the unit's code could gain from.
    pub fn useful_to(unit: &Unit) -> Self {
        let is_hashed = unit.addressing().is_hashed();
        Self {
            is_small: is_hashed || unit.layout().is_endless_tape(),
            is_dense: is_hashed && matches!(unit.layout(), Layout::Grid { .. }),
        }
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self { is_small: self.is_small && other.is_small, is_dense: self.is_dense && other.is_dense }
    }

    #[inline]
    pub fn are_among(self, others: Self) -> bool {
        self.and(others) == self
    }
}
