//! IDTM.

use super::super::case::Case;
use super::{Bracket, Cells, Command, End, Machine, Memory, Place, Value, World, pair, tengwar};

/// The chars in order. NUL stands for (empty).
const CHARS: &str = "\0abcdefghijklmnopqrstuvwxyz ABCDEFGHIJKLMNOPQRSTUVWXYZ.,!?()[]{}=+-*/\\%\"£$€^&_:;@'~#<>|¬`¦";

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Forwards,
    Backwards,
    NextDimension,
    PreviousDimension,
    NextChar,
    PreviousChar,
    Increment,
    Decrement,
    Output,
    Input,
    Begin,
    End,
    Nothing,
}

/// Each action with its marks. The first ten decay, and stand in the order of the draw.
const ACTIONS: [(&str, Action); 13] = [
    ("..", Action::Forwards),
    ("_", Action::Backwards),
    ("^", Action::NextDimension),
    ("...", Action::PreviousDimension),
    (".", Action::NextChar),
    ("/", Action::PreviousChar),
    (":", Action::Increment),
    ("//", Action::Decrement),
    ("[[", Action::Output),
    ("]]", Action::Input),
    ("[", Action::Begin),
    ("]", Action::End),
    ("", Action::Nothing),
];

pub(super) fn parse(text: &[(char, Place)], case: &Case) -> Option<Vec<Command<Action>>> {
    let mut commands = tengwar::read(text, |_, marks| Some(ACTIONS.iter().find(|known| known.0 == marks)?.1))?;
    if case.flags.nearest_loops {
        pair_nearest(&mut commands)?;
    } else {
        pair(&mut commands, |action| match action {
            Action::Begin => Some(Bracket::Begin(0)),
            Action::End => Some(Bracket::End(0)),
            _ => None,
        })?;
    }
    Some(commands)
}

fn pair_nearest(commands: &mut [Command<Action>]) -> Option<()> {
    for index in 0..commands.len() {
        commands[index].partner = match commands[index].action {
            Action::Begin => (index..commands.len()).find(|&later| commands[later].action == Action::End)?,
            Action::End => (0..index).rfind(|&earlier| commands[earlier].action == Action::Begin)?,
            _ => 0,
        };
    }
    Some(())
}

/// The first int or char of a line, or `None` for an int that does not fit.
fn value_of(line: &str) -> Option<Value> {
    for (start, first) in line.char_indices() {
        let digits_start = start + usize::from(first == '-');
        let digits = line[digits_start..].bytes().take_while(u8::is_ascii_digit).count();
        if digits > 0 {
            return line[start..digits_start + digits].parse().ok().map(Value::Int);
        }
        if CHARS[1..].contains(first) {
            return Some(first.into());
        }
    }
    Some(Value::ZERO)
}

/// The char `steps` along the list from a cell's. An int counts as (empty).
fn char_after(cell: Value, steps: usize) -> Value {
    let index = CHARS.chars().position(|known| Value::from(known) == cell).unwrap_or(0);
    CHARS.chars().cycle().nth(index + steps).filter(|&next| next != '\0').map_or(Value::ZERO, Value::from)
}

#[derive(Clone, PartialEq)]
pub struct Lattice {
    next: usize,
    dimension: usize,
    /// By coordinates, without trailing zeros.
    cells: Cells<Vec<i64>>,
    /// What each command has decayed into.
    actions: Vec<Action>,
    decays: bool,
}

impl Lattice {
    pub fn new(program: &[Command<Action>], case: &Case) -> Self {
        let actions = program.iter().map(|command| command.action).collect();
        Self { next: 0, dimension: 0, cells: Cells::default(), actions, decays: !case.flags.no_entropy }
    }

    fn walk(&mut self, by: i64) {
        let pointer = &mut self.cells.pointer;
        pointer.resize(pointer.len().max(self.dimension + 1), 0);
        pointer[self.dimension] = (pointer[self.dimension] + by).max(0);
        while pointer.pop_if(|last| *last == 0).is_some() {}
    }

    fn add(&mut self, amount: i64) {
        let int = if let Value::Int(int) = self.cells.get() { int } else { 0 };
        self.cells.set(Value::Int(int.wrapping_add(amount)));
    }
}

impl Machine for Lattice {
    type Program = [Command<Action>];

    fn step(&mut self, program: &Self::Program, world: &mut World) -> Result<(), End> {
        let index = self.next;
        let &Command { place, partner, .. } = program.get(index).ok_or(End::Done)?;
        self.next += 1;
        // A step takes time in proportion to the number of coordinates.
        world.spend(self.dimension.max(self.cells.pointer.len()) as u64 / 8)?;
        let error = End::Error(place);
        match self.actions[index] {
            Action::Forwards => self.walk(1),
            Action::Backwards => self.walk(-1),
            Action::NextDimension => self.dimension += 1,
            Action::PreviousDimension => self.dimension = self.dimension.saturating_sub(1),
            Action::NextChar => self.cells.set(char_after(self.cells.get(), 1)),
            Action::PreviousChar => self.cells.set(char_after(self.cells.get(), 89)),
            Action::Increment => self.add(1),
            Action::Decrement => self.add(-1),
            Action::Output => world.print(self.cells.get()).ok_or(error)?,
            Action::Input => self.cells.set(world.read_line().and_then(value_of).ok_or(error)?),
            Action::Begin if self.cells.get() == Value::ZERO => self.next = partner + 1,
            Action::End => self.next = partner,
            Action::Begin | Action::Nothing => {}
        }
        if self.decays && !matches!(self.actions[index], Action::Begin | Action::End | Action::Nothing) {
            self.actions[index] = ACTIONS[world.draw(10) as usize].1;
        }
        Ok(())
    }

    fn memory(&self) -> Memory {
        self.cells.memory(Vec::clone).with_aside(Some(self.dimension))
    }
}
