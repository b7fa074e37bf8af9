//! RingCode.

use super::{Bracket, Cells, Command, End, Machine, Memory, Place, Value, World, pair, tengwar};

/// Two for each tengwa: its translation, then the bracketed one.
const TRANSLATIONS: &str = "abcdefghijklmnopqrstuvwxyz0123456789.,!?+-*/%^ \n";

#[derive(Clone, Copy)]
pub enum Action {
    Nothing,
    Move(i64, i64),
    Input,
    Output,
    Store(Value),
    Add(i64),
    Begin(usize),
    End(usize),
}

pub(super) fn parse(text: &[(char, Place)]) -> Option<Vec<Command<Action>>> {
    let mut commands = tengwar::read(text, meaning)?;
    pair(&mut commands, |&action| match action {
        Action::Begin(letter) => Some(Bracket::Begin(letter)),
        Action::End(letter) => Some(Bracket::End(letter)),
        _ => None,
    })?;
    Some(commands)
}

fn meaning(letter: usize, marks: &str) -> Option<Action> {
    if matches!(marks, "" | "..") {
        return Some(Action::Nothing);
    }
    let name = tengwar::NAMES.get(letter)?;
    let closed = name.ends_with('C');
    let translation = |index: usize| value_of(&TRANSLATIONS[index..=index]).map(Action::Store);
    Some(match marks {
        "_" => match (name.contains('R'), closed) {
            (true, false) => Action::Move(1, 0),
            (true, true) => Action::Move(0, 1),
            (false, false) => Action::Move(-1, 0),
            (false, true) => Action::Move(0, -1),
        },
        "^" if closed => Action::Output,
        "^" => Action::Input,
        "..." => translation(2 * letter)?,
        "....." => translation(2 * letter + 1)?,
        "." => Action::Add(1),
        "/" => Action::Add(-1),
        "[" => Action::Begin(letter),
        "]" => Action::End(letter),
        _ => return None,
    })
}

/// What a line of input stores, or `None` for an int that does not fit.
fn value_of(line: &str) -> Option<Value> {
    let line = if line.chars().count() == 1 { line } else { line.trim_matches([' ', '\t']) };
    let digits = line.strip_prefix(['+', '-']).unwrap_or(line);
    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return line.parse().ok().map(Value::Int);
    }
    Some(line.parse::<char>().map_or(Value::ZERO, Value::from))
}

#[derive(Clone, Default, PartialEq)]
pub struct Grid {
    next: usize,
    /// By column, then row.
    cells: Cells<(i64, i64)>,
}

impl Machine for Grid {
    type Program = [Command<Action>];

    fn step(&mut self, program: &Self::Program, world: &mut World) -> Result<(), End> {
        let &Command { action, place, partner } = program.get(self.next).ok_or(End::Done)?;
        self.next += 1;
        let error = End::Error(place);
        match action {
            Action::Move(right, up) => self.cells.pointer = (self.cells.pointer.0 + right, self.cells.pointer.1 + up),
            Action::Input => self.cells.set(world.read_line().and_then(value_of).ok_or(error)?),
            Action::Output => world.print(self.cells.get()).ok_or(error)?,
            Action::Store(value) => self.cells.set(value),
            Action::Add(amount) => self.cells.set(match self.cells.get() {
                Value::Int(int) => Value::Int(int.wrapping_add(amount)),
                Value::Char(code) => Value::Char(code.wrapping_add(amount)),
            }),
            Action::Begin(_) if self.cells.get().number() == 0 => self.next = partner + 1,
            Action::End(_) => self.next = partner,
            Action::Begin(_) | Action::Nothing => {}
        }
        Ok(())
    }

    fn memory(&self) -> Memory {
        self.cells.memory(|&(column, row)| vec![column, row])
    }
}
