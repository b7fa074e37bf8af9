//! Checks that the guards in force cover every cell that is used. Memory safety rests on that.

mod direct;
mod hashed;
mod margins;
mod rewinds;

use super::Verdict;
use crate::{Addressing, Inst, Layout};

/// The code must have passed [`super::verify_structure`].
pub(crate) fn verify_coverage(insts: &[Inst], layout: Layout, addressing: &Addressing) -> Verdict {
    match (layout, addressing) {
        // Every offset that the structure allows is a cell.
        (Layout::Ring | Layout::Fixed { .. }, _) => Ok(()),
        (_, Addressing::Direct { .. }) => rewinds::verify(insts).and_then(|()| direct::verify(insts, layout)),
        (_, Addressing::Hashed { displacements, bindings }) => hashed::verify(insts, layout, displacements, bindings),
    }
}
