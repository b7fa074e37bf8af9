//! What each [`Effect`] does. Every engine comes here, so they cannot disagree.

use std::time::Duration;

use crate::{Cell, Effect, Eof, Fault, Machine};

impl Effect {
    /// Whether the effect depends on its cell, or may leave it as it was.
    pub fn reads_cell(self) -> bool {
        match self {
            Self::ReadByte { times, eof } => times == 0 || eof == Eof::Keep,
            _ => matches!(self, Self::WriteByte { .. } | Self::Print),
        }
    }

    /// Whether the effect may change its cell.
    pub fn writes_cell(self) -> bool {
        matches!(self, Self::ReadByte { .. } | Self::ReadLine | Self::Draw { .. })
    }
}

impl Machine<'_, '_> {
    /// Carries out `effect` on `cell`, and returns the cell as it leaves it.
    pub(crate) fn perform(&mut self, effect: Effect, mut cell: Cell) -> Result<Cell, Fault> {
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
                        (Some(byte), _) | (None, Eof::Store(byte)) => cell.value = byte.into(),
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
            Effect::Draw { range } => cell = Cell { value: self.host.draw(range).into(), tag: 0 },
            Effect::SkipDraw => drop(self.host.draw(1)),
            Effect::Pause { seconds } => self.host.pause(Duration::from_secs(seconds.into()))?,
        }
        Ok(cell)
    }
}
