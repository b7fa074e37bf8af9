//! What each [`Mutation`] does. Every engine comes here, so they cannot disagree.

use std::hint::select_unpredictable;

use crate::{Cell, Effect, Fault, Kind, Machine, Mutation};

impl Machine<'_, '_> {
    /// Runs the mutations in some slots, on the checked memory, and draws the next for each.
    pub(super) fn decay(&mut self, first: u32, count: u16) -> Result<(), Fault> {
        for slot in first..first + u32::from(count) {
            self.mutate(self.slots[slot as usize]).inspect_err(|_| self.decayed = slot - first)?;
            self.slots[slot as usize] = Mutation::ALL[self.host.draw(Mutation::ALL.len() as u32) as usize];
        }
        Ok(())
    }

    /// The processor cannot guess a mutation, so they share as few arms as they can.
    #[inline(always)]
    fn mutate(&mut self, mutation: Mutation) -> Result<(), Fault> {
        // They come in pairs, of which the first goes up.
        let step = 1 - 2 * (mutation as i32 % 2);
        if mutation <= Mutation::PreviousDimension {
            let turns = i32::from(mutation >= Mutation::NextDimension);
            self.memory.advance(0, step * (1 - turns));
            return self.memory.turn(step * turns);
        }
        let is_input = mutation == Mutation::Input;
        if (mutation == Mutation::Output) | (is_input & !self.host.is_exhausted()) {
            return self.perform_checked(0, if is_input { Effect::ReadLine } else { Effect::Print });
        }
        // What is left of input is its end, which empties the cell.
        let is_char = mutation <= Mutation::PreviousChar;
        let kind = select_unpredictable(is_char, Kind::Char, Kind::Int);
        let change = |cell: Cell| {
            let value = select_unpredictable(cell.kind == kind, cell.value, 0).wrapping_add(step.into());
            let value = select_unpredictable(is_char, value.rem_euclid(Mutation::CHARS), value);
            Cell { value: select_unpredictable(is_input, 0, value), kind }
        };
        self.memory.update(0, change).map(drop)
    }
}
