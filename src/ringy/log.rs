//! The lines of `--log-jit`.

use std::fmt;

use esojit_ir::Place;

use super::ring::Ring;
use crate::engine::Observer;

/// A cell as a user knows it, at one moment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    place: Place,
    is_inserted: bool,
    number: usize,
}

impl Site {
    pub fn of(ring: &Ring, index: usize) -> Self {
        Self {
            place: ring.nearest_place(index),
            is_inserted: ring.place_of(index).is_none(),
            number: ring.number_of(index),
        }
    }

    pub fn tell(self, observer: &mut dyn Observer, what: fmt::Arguments) {
        let kind = if self.is_inserted { "inserted cell" } else { "cell" };
        observer.decision(self.place, format_args!("{kind} {}: {what}", self.number));
    }
}
