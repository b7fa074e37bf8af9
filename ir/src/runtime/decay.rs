//! What each [`Mutation`] does. Every engine comes here, so they cannot disagree.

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

    #[inline]
    fn mutate(&mut self, mutation: Mutation) -> Result<(), Fault> {
        // They come in pairs, and sharing an arm spares the processor a guess.
        let step = if (mutation as u8).is_multiple_of(2) { 1 } else { -1 };
        match mutation {
            Mutation::Forwards | Mutation::Backwards => self.memory.advance(0, step),
            Mutation::NextDimension | Mutation::PreviousDimension => self.memory.turn(step)?,
            Mutation::NextChar | Mutation::PreviousChar | Mutation::Increment | Mutation::Decrement => {
                let kind =
                    if matches!(mutation, Mutation::Increment | Mutation::Decrement) { Kind::Int } else { Kind::Char };
                self.memory.update(0, |cell| {
                    let value = cell.coerced(kind).value.wrapping_add(step.into());
                    Cell { value: if kind == Kind::Char { value.rem_euclid(Mutation::CHARS) } else { value }, kind }
                })?;
            }
            Mutation::Output => self.perform_checked(0, Effect::Print)?,
            Mutation::Input => self.perform_checked(0, Effect::ReadLine)?,
        }
        Ok(())
    }
}
