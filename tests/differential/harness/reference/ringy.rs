//! RinGy.

use super::super::case::Case;
use super::{End, Machine, Memory, Place, Value, World};

#[derive(Clone, PartialEq)]
pub struct Ring {
    ip: usize,
    mp: usize,
    /// Each value, and its place unless it was inserted.
    cells: Vec<(i64, Option<Place>)>,
    /// The place of the last jump taken, which stands in for that of an inserted cell.
    last_jump: Option<Place>,
}

impl Ring {
    pub fn load(text: &[(char, Place)], case: &Case) -> Option<Self> {
        let kept = text.iter().filter(|next| case.flags.keep_newlines || next.0 != '\n');
        let cells: Vec<_> = kept.map(|&(character, place)| (character as i64, Some(place))).collect();
        (!cells.is_empty()).then_some(Self { ip: 0, mp: 0, cells, last_jump: None })
    }

    fn advance(&mut self) -> i64 {
        self.ip = (self.ip + 1) % self.cells.len();
        self.cells[self.ip].0
    }
}

impl Machine for Ring {
    type Program = ();

    fn step(&mut self, _: &(), world: &mut World) -> Result<(), End> {
        let (instruction, own_place) = self.cells[self.ip];
        let place = own_place.or(self.last_jump).unwrap_or(Place { line: 1, column: 1 });
        let (cell, length) = (self.cells[self.mp].0, self.cells.len());
        match u8::try_from(instruction).unwrap_or(0) {
            b'<' => self.mp = (self.mp + length - 1) % length,
            b'>' => self.mp = (self.mp + 1) % length,
            b'\'' => self.cells[self.mp].0 = self.advance(),
            b'+' => self.cells[self.mp].0 = cell.wrapping_add(1),
            b'-' => self.cells[self.mp].0 = cell.wrapping_sub(1),
            b'_' => {
                world.spend(length as u64 / 64)?;
                self.cells.insert(self.mp, (0, None));
                self.ip += usize::from(self.mp <= self.ip);
            }
            b':' => {
                let label = self.advance();
                if cell != 0 {
                    self.last_jump = own_place;
                }
                let mut passed = 0;
                while cell != 0 && self.advance() != label {
                    passed += 1;
                }
                world.spend(passed / 16)?;
            }
            b'.' => world.print(Value::Char(cell)).ok_or(End::Error(place))?,
            b',' => world.print(Value::Int(cell)).ok_or(End::Error(place))?,
            b'q' => return Err(End::Done),
            _ => return Err(End::Error(place)),
        }
        self.advance();
        Ok(())
    }

    fn memory(&self) -> Memory {
        Memory::of_row(self.mp, self.cells.iter().map(|cell| Value::Int(cell.0)))
    }
}
