//! Where the cells of the source are, among those that have been inserted.

use std::collections::VecDeque;

use super::Address;

/// Cells that follow one another in the source, and still do in the ring.
#[derive(Clone, Copy, Debug)]
struct Run {
    address: Address,
    /// The index in the source of the first.
    first: u32,
    len: u32,
}

impl Run {
    fn end(self) -> Address {
        self.address + Address::from(self.len)
    }
}

/// The source's cells, in order of address. Inserted cells take no room here.
#[derive(Clone, Debug)]
pub(super) struct Sources {
    runs: VecDeque<Run>,
    count: u32,
}

impl Sources {
    /// `count` cells, which must not be 0, from address 0 on.
    pub fn new(count: u32) -> Self {
        Self { runs: [Run { address: 0, first: 0, len: count }].into(), count }
    }

    /// The address of the first source cell, and that after the last.
    pub fn bounds(&self) -> (Address, Address) {
        (self.runs[0].address, self.runs[self.runs.len() - 1].end())
    }

    /// The next source cell from `address` on, round a ring of `len`, and how far away it is.
    pub fn next(&self, address: Address, len: usize) -> (u32, usize) {
        match self.runs.get(self.runs.partition_point(|run| run.end() <= address)) {
            Some(run) if run.address <= address => (run.first + (address - run.address) as u32, 0),
            Some(run) => (run.first, (run.address - address) as usize),
            None => (self.runs[0].first, (self.runs[0].address + len as Address - address) as usize),
        }
    }

    pub fn address_of(&self, source: u32) -> Address {
        let lowest = self.runs[0].first;
        let rank = |source: u32| if source < lowest { source + self.count } else { source };
        let run = self.runs[self.runs.partition_point(|run| rank(run.first) <= rank(source)) - 1];
        run.address + Address::from(source - run.first)
    }

    /// Moves the cells below `cut` up by the ring's length.
    #[inline]
    pub fn carry_up(&mut self, cut: Address, len: usize) {
        while let Some(&run) = self.runs.front().filter(|run| run.address < cut) {
            let (below, above) = split(run, cut);
            self.runs.pop_front();
            if above.len > 0 {
                self.runs.push_front(above);
            }
            let moved = Run { address: below.address + len as Address, ..below };
            let joined = self.runs.pop_back_if(|last| adjoin(*last, moved));
            self.runs.push_back(joined.map_or(moved, |last| Run { len: last.len + moved.len, ..last }));
        }
    }

    /// Moves the cells from `cut` on down by the ring's length.
    #[inline]
    pub fn carry_down(&mut self, cut: Address, len: usize) {
        while let Some(&run) = self.runs.back().filter(|run| run.end() > cut) {
            let (below, above) = split(run, cut);
            self.runs.pop_back();
            if below.len > 0 {
                self.runs.push_back(below);
            }
            let moved = Run { address: above.address - len as Address, ..above };
            let joined = self.runs.pop_front_if(|first| adjoin(moved, *first));
            self.runs.push_front(Run { len: moved.len + joined.map_or(0, |first| first.len), ..moved });
        }
    }
}

/// The parts of a run below `cut` and from it on. Either may be empty.
fn split(run: Run, cut: Address) -> (Run, Run) {
    let below = Run { len: (cut - run.address).clamp(0, run.len.into()) as u32, ..run };
    (below, Run { address: below.end(), first: run.first + below.len, len: run.len - below.len })
}

fn adjoin(below: Run, above: Run) -> bool {
    below.end() == above.address && below.first + below.len == above.first
}
