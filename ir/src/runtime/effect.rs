//! What each [`Effect`] does. Every engine comes here, so they cannot disagree.

use std::time::Duration;

use crate::{Access, Cell, Effect, Eof, Fault, Machine, Offset};

impl Machine<'_, '_> {
    /// Carries out `effect` on a cell of the checked memory.
    pub(super) fn perform_checked(&mut self, at: Offset, effect: Effect) -> Result<(), Fault> {
        let access = effect.value_access();
        let cell = if access.is_some() { self.memory.update(at, |cell| cell)? } else { Cell::default() };
        let cell = self.perform(effect, cell)?;
        if matches!(access, Some(Access::Write | Access::Update)) {
            self.memory.update(at, |_| cell)?;
        }
        Ok(())
    }

    /// Carries out `effect` on `cell`, and returns the cell as it leaves it.
    pub(super) fn perform(&mut self, effect: Effect, mut cell: Cell) -> Result<Cell, Fault> {
        let dialect = self.program.dialect();
        match effect {
            Effect::WriteByte { times: 1 } => self.host.write(&[cell.value as u8])?,
            Effect::WriteByte { times } => {
                let block = [cell.value as u8; 256];
                for written in (0..times as usize).step_by(block.len()) {
                    self.host.write(&block[..block.len().min(times as usize - written)])?;
                }
            }
            Effect::WriteText { bytes, len } if self.host.try_write(&bytes, len.into()) => {}
            Effect::WriteText { bytes, len } => self.host.write(&bytes[..len.into()])?,
            Effect::ReadByte { times, eof } => {
                for _ in 0..times {
                    let byte = self.host.read_byte()?;
                    match (byte, eof) {
                        (Some(byte), _) => cell.value = byte.into(),
                        (None, Eof::Store(value)) => cell.value = value.into(),
                        (None, Eof::Keep) => {}
                    }
                    if byte.is_none() {
                        break;
                    }
                }
            }
            Effect::Print => {
                self.text.clear();
                dialect.print(cell, &mut self.text).map_err(Fault::Program)?;
                self.host.write(self.text.as_bytes())?;
            }
            Effect::ReadLine => cell = dialect.parse_line(&self.host.read_line()?).map_err(Fault::Program)?,
            Effect::Draw { range } => cell = Cell::int(self.host.draw(range).into()),
            Effect::SkipDraw => drop(self.host.draw(1)),
            Effect::Pause { seconds } => self.host.pause(Duration::from_secs(seconds.into()))?,
        }
        Ok(cell)
    }
}
