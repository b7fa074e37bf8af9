//! RowLang and Brainfuck. Pauses are left out: every case runs with `--no-delay`.

use super::super::case::{Case, Eof, Language, mask};
use super::{Bracket, Cells, Command, End, Machine, Memory, Place, Value, World, pair};

/// A command as Brainfuck writes it, and its count.
type Action = (char, i64);

pub(super) fn parse(text: &[(char, Place)], case: &Case) -> Option<Vec<Command<Action>>> {
    let has_counts = case.language == Language::RowLang;
    let symbols = if has_counts { "PRSB.,[]^v" } else { "><+-.,[]" };
    let mut commands = Vec::new();
    for (index, &(symbol, place)) in text.iter().enumerate() {
        let Some(kind) = symbols.find(symbol) else { continue };
        let mut count = 1;
        if has_counts && !"[]".contains(symbol) {
            let digits: String = text[index + 1..].iter().map(|next| next.0).take_while(char::is_ascii_digit).collect();
            count = if digits.is_empty() { 1 } else { digits.parse::<i32>().ok()? };
        }
        if let Some(symbol) = "><+-.,[]".chars().nth(kind).filter(|_| count > 0) {
            commands.push(Command { action: (symbol, count.into()), place, partner: 0 });
        }
    }
    pair(&mut commands, |action| match action.0 {
        '[' => Some(Bracket::Begin(0)),
        ']' => Some(Bracket::End(0)),
        _ => None,
    })?;
    Some(commands)
}

#[derive(Clone, PartialEq)]
pub struct Tape {
    next: usize,
    cells: Cells<i64>,
    size: Option<u64>,
    /// The bits of a cell.
    mask: i64,
    at_end_of_input: Option<i64>,
}

impl Tape {
    pub fn new(case: &Case) -> Self {
        let at_end_of_input = match (case.flags.eof, case.language) {
            (Some(Eof::Zero), _) => Some(0),
            (Some(Eof::MinusOne), _) | (None, Language::RowLang) => Some(-1),
            _ => None,
        };
        let mask = mask(case.flags.cell_bits) as i64;
        Self { next: 0, cells: Cells::default(), size: case.flags.tape_size, mask, at_end_of_input }
    }

    fn store(&mut self, value: i64) {
        self.cells.set(Value::Int(value & self.mask));
    }
}

impl Machine for Tape {
    type Program = [Command<Action>];

    fn step(&mut self, program: &Self::Program, world: &mut World) -> Result<(), End> {
        let &Command { action: (symbol, count), place, partner } = program.get(self.next).ok_or(End::Done)?;
        self.next += 1;
        if let '>' | '<' = symbol {
            self.cells.pointer += if symbol == '>' { count } else { -count };
            return Ok(());
        }
        if self.size.is_some_and(|size| !(0..size as i64).contains(&self.cells.pointer)) {
            return Err(End::Error(place));
        }
        let cell = self.cells.get().number();
        match symbol {
            '+' => self.store(cell.wrapping_add(count)),
            '-' => self.store(cell.wrapping_sub(count)),
            '.' => {
                world.spend(count as u64)?;
                world.output.extend((0..count).map(|_| cell as u8));
            }
            ',' => {
                world.spend(count as u64)?;
                let last = (0..count).filter_map(|_| world.read_byte().map(i64::from).or(self.at_end_of_input)).last();
                self.store(last.unwrap_or(cell));
            }
            '[' if cell == 0 => self.next = partner + 1,
            ']' if cell != 0 => self.next = partner + 1,
            _ => {}
        }
        Ok(())
    }

    fn memory(&self) -> Memory {
        let unsigned = self.cells.written.iter().map(|(&index, value)| (vec![index], value.number() as u64));
        Memory::new(vec![self.cells.pointer], unsigned)
    }
}
