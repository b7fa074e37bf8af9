//! The ring as a debugger sees it: cells are known by their numbers, and by names that never change.

use std::collections::VecDeque;

use esojit_ir::{Fault, Host, Place};

use super::instruction::JUMP;
use super::interpret::{self, Progress};
use super::ring::Ring;

/// Set in the name of a cell that `_` made. The other bits tell such cells apart.
const INSERTED: Place = 1 << 31;

#[derive(Clone, Debug)]
pub(crate) struct NamedRing {
    ring: Ring,
    /// In the ring's order, from the latest insertion on.
    names: VecDeque<Place>,
    /// Where among them cell 0 is.
    first: usize,
}

impl NamedRing {
    pub fn load(source: &[(char, Place)], max_bytes: usize) -> Result<Self, Fault> {
        Ok(Self { ring: Ring::load(source, max_bytes)?, names: source.iter().map(|cell| cell.1).collect(), first: 0 })
    }

    pub fn len(&self) -> usize {
        self.ring.len()
    }

    /// A fault of the last step, as a plain run words and places it.
    pub fn explain(&self, fault: Fault, locate: impl Fn(Place) -> (usize, usize)) -> (Fault, Option<Place>) {
        interpret::explain(&self.ring, fault, locate)
    }

    /// The numbers of the cells at IP and at MP.
    pub fn pointers(&self) -> (usize, usize) {
        (self.ring.number_of(self.ring.state.ip), self.ring.number_of(self.ring.state.mp))
    }

    /// A cell's value, and its name: its place in the source, or else a number past any place.
    pub fn numbered(&self, number: usize) -> (i64, Place) {
        let index = |first| (first + number) % self.len();
        (self.ring.value(index(self.ring.first)), self.names[index(self.first)])
    }

    /// The number of the cell that holds the label of the jump at IP, if a jump is there.
    pub fn label_of_jump(&mut self) -> Option<usize> {
        let ip = self.ring.state.ip;
        let mut cells = self.ring.cells();
        let label = (cells.value(ip) == JUMP).then(|| cells.search(cells.next(ip)));
        label.map(|index| self.ring.number_of(index))
    }

    /// Runs one instruction, and says whether the program goes on.
    pub fn step(&mut self, host: &mut Host) -> Result<bool, Fault> {
        let (len, mp) = (self.len(), self.pointers().1);
        let progress = interpret::step(&mut self.ring, host)?;
        if self.len() > len {
            self.names.rotate_left((self.first + mp) % len);
            self.names.push_front(INSERTED | len as Place);
            self.first = (len + 1 - mp) % (len + 1);
        }
        Ok(progress == Progress::Running)
    }
}
