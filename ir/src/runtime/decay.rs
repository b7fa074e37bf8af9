//! What each [`Mutation`] does. Every engine comes here, so they cannot disagree.

use std::hint::select_unpredictable;

use crate::{Cell, Effect, Fault, Kind, Machine, Mutation};

#[inline]
fn step_and_turn(mutation: Mutation) -> (i32, i32) {
    // The moves come first, and a table has no branch.
    const MOVES: [(i32, i32); 5] = [(1, 0), (-1, 0), (0, 1), (0, -1), (0, 0)];
    MOVES[(mutation as usize).min(MOVES.len() - 1)]
}

impl Machine<'_, '_> {
    /// Runs the mutations in some slots, on the checked memory, and draws the next for each.
    pub(super) fn decay(&mut self, first: u32, count: u16) -> Result<(), Fault> {
        let mutations = &self.slots[first as usize..][..count.into()];
        self.memory.prefetch_path(mutations.iter().map(|&mutation| step_and_turn(mutation)));
        for slot in first..first + u32::from(count) {
            self.mutate(self.slots[slot as usize]).inspect_err(|_| self.decayed = slot - first)?;
            self.slots[slot as usize] = Mutation::ALL[self.host.draw(Mutation::ALL.len() as u32) as usize];
        }
        Ok(())
    }

    /// The processor cannot guess a mutation, so they share as few arms as they can.
    #[inline(always)]
    fn mutate(&mut self, mutation: Mutation) -> Result<(), Fault> {
        if mutation <= Mutation::PreviousDimension {
            let (step, turn) = step_and_turn(mutation);
            self.memory.advance(0, step);
            return self.memory.turn(turn);
        }
        let is_input = mutation == Mutation::Input;
        if (mutation == Mutation::Output) | (is_input & !self.host.is_exhausted()) {
            return self.perform_checked(0, if is_input { Effect::ReadLine } else { Effect::Print });
        }
        // What is left of input is its end, which empties the cell. The others come in pairs, up and then down.
        let step = 1 - 2 * (mutation as i64 % 2);
        let is_char = mutation <= Mutation::PreviousChar;
        let kind = select_unpredictable(is_char, Kind::Char, Kind::Int);
        let change = |cell: Cell| {
            let value = select_unpredictable(cell.kind == kind, cell.value, 0).wrapping_add(step);
            let wraps = is_char & (value as u64 >= Mutation::CHARS as u64);
            let value = select_unpredictable(wraps, value.wrapping_sub(step * Mutation::CHARS), value);
            Cell { value: select_unpredictable(is_input, 0, value), kind }
        };
        self.memory.update(0, change).map(drop)
    }
}
