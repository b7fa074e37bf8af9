//! A plain interpreter for each language. They share no code with the product, and favour being
//! obviously right over being fast.

mod idtm;
mod linguarcana;
mod ringcode;
mod ringy;
mod tape;
pub mod tengwar;
mod world;

use std::collections::BTreeMap;

use super::case::{Case, Language};
use super::outcome::{End, Memory, Outcome, Place, Position, Value};
use world::World;

/// Runs a case for at most `steps` steps. `None` means that its source is not valid.
pub fn run(case: &Case, steps: u64) -> Option<Outcome> {
    let text = characters(&case.source);
    let world = World::new(case, steps);
    Some(match case.language {
        Language::RowLang | Language::Brainfuck => drive(&tape::parse(&text, case)?[..], tape::Tape::new(case), world),
        Language::RingCode => drive(&ringcode::parse(&text)?[..], ringcode::Grid::default(), world),
        Language::Idtm => {
            let program = idtm::parse(&text, case)?;
            drive(&program[..], idtm::Lattice::new(&program, case), world)
        }
        Language::RinGy => drive(&(), ringy::Ring::load(&text, case)?, world),
        Language::Linguarcana => drive(&linguarcana::parse(&text)?[..], linguarcana::Calendar::default(), world),
        other => panic!("{other:?} has no reference"),
    })
}

/// All the state of a running program.
trait Machine: Clone + PartialEq {
    type Program: ?Sized;

    /// Executes one command, or says how the run ends.
    fn step(&mut self, program: &Self::Program, world: &mut World) -> Result<(), End>;

    fn memory(&self) -> Memory;
}

/// Steps until the end. A state that comes round again proves that there is none (Brent's method).
fn drive<M: Machine>(program: &M::Program, mut machine: M, mut world: World) -> Outcome {
    let mut earlier = None;
    let mut count = 0_u64;
    let end = loop {
        if let Err(end) = world.spend(1).and_then(|()| machine.step(program, &mut world)) {
            break end;
        }
        if earlier.as_ref().is_some_and(|(progress, state)| *progress == world.progress() && *state == machine) {
            break End::Never;
        }
        count += 1;
        if count >= 1024 && count.is_power_of_two() {
            earlier = Some((world.progress(), machine.clone()));
        }
    };
    Outcome { output: world.output, end, memory: Some(machine.memory()) }
}

/// The source's characters with their places, without a BOM or a `#!` line. Every line ends in LF.
fn characters(source: &str) -> Vec<(char, Place)> {
    let source = source.strip_prefix('\u{feff}').unwrap_or(source).replace("\r\n", "\n").replace('\r', "\n");
    let lines = source.split_inclusive('\n').zip(1..).skip(usize::from(source.starts_with("#!")));
    lines.flat_map(|(text, line)| text.chars().zip((1..).map(move |column| Place { line, column }))).collect()
}

/// A command of a language whose loops have marks.
struct Command<Action> {
    action: Action,
    place: Place,
    /// For a loop mark, the index of the other.
    partner: usize,
}

/// Which end of a loop a command is, and the family of marks that it pairs within.
enum Bracket {
    Begin(usize),
    End(usize),
}

/// Pairs loop marks like brackets, each family on its own.
fn pair<Action>(commands: &mut [Command<Action>], mark: impl Fn(&Action) -> Option<Bracket>) -> Option<()> {
    let mut open: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for index in 0..commands.len() {
        match mark(&commands[index].action) {
            Some(Bracket::Begin(family)) => open.entry(family).or_default().push(index),
            Some(Bracket::End(family)) => {
                let begin = open.get_mut(&family)?.pop()?;
                commands[begin].partner = index;
                commands[index].partner = begin;
            }
            None => {}
        }
    }
    open.values().all(Vec::is_empty).then_some(())
}

/// An unbounded memory with a pointer. Cells that hold the int 0 are left out.
#[derive(Clone, Default, PartialEq)]
struct Cells<Key> {
    pointer: Key,
    written: BTreeMap<Key, Value>,
}

impl<Key: Ord + Clone> Cells<Key> {
    fn get(&self) -> Value {
        self.written.get(&self.pointer).copied().unwrap_or(Value::ZERO)
    }

    fn set(&mut self, value: Value) {
        match value {
            Value::ZERO => self.written.remove(&self.pointer),
            _ => self.written.insert(self.pointer.clone(), value),
        };
    }

    fn memory(&self, position: impl Fn(&Key) -> Position) -> Memory {
        Memory::new(position(&self.pointer), self.written.iter().map(|(key, value)| (position(key), value)))
    }
}
