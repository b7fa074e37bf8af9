//! A run between two commands of its source. No other part of the debugger touches the engine.

use std::io::{empty, sink};
use std::ops::RangeInclusive;
use std::sync::Arc;

use esojit_ir::{Cell, Entropy, Fault, Host, HostSettings, Memory, Mutation, Op, Pc, Place, Suspended, Test};

use super::streams::{Input, Output, Reader, Writer};
use crate::lang::{self, Code};
use crate::ringy::NamedRing;
use crate::{Error, Language, Program, RunOptions};

/// Writing this many bytes takes about as long as a step.
const BYTES_PER_STEP: u64 = 16;

/// A cell's coordinates. Those left out are 0.
pub type Point = Vec<i64>;

/// What a cell holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    pub value: i64,
    /// As the language shows it.
    pub text: String,
    /// RinGy: the cell's place in the source, or for an inserted cell a number past any place.
    pub place: Option<Place>,
}

/// What is known after each step, at little cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub steps: u64,
    /// As [`Machine::place`].
    pub place: Option<Place>,
    pub depth: usize,
    pub has_changed_a_watched_cell: bool,
    /// RinGy: the step was a jump that was not taken.
    pub has_fallen_through: bool,
}

/// Why a step could not be taken.
#[derive(Debug)]
pub(super) enum Obstacle {
    NoInput,
    Error(Error),
}

/// A run between two commands.
#[derive(Clone)]
pub struct Machine<'a> {
    program: &'a Program,
    options: Arc<RunOptions>,
    core: Core,
    steps: u64,
    has_ended: bool,
    entropy: Entropy,
    consumed: usize,
    output: Output,
}

#[derive(Clone)]
enum Core {
    Ir(Ir),
    Ring { ring: NamedRing, label: Option<usize> },
}

#[derive(Clone)]
struct Ir {
    code: Arc<esojit_ir::Program>,
    memory: Memory,
    state: Suspended,
    pc: Pc,
}

impl<'a> Machine<'a> {
    /// The run before its first step. RowLang's pauses are left out.
    pub(super) fn new(program: &'a Program, options: &RunOptions) -> Result<Self, Error> {
        let failed = |fault| Error::of_run((fault, None), &program.source, options);
        let (mut input, mut output) = (empty(), sink());
        let settings = HostSettings { seed: options.seed.unwrap_or(0), ..HostSettings::default() };
        let mut host = Host::new(&mut input, &mut output, settings);
        let settings = lang::Settings { merge_runs: false, delay: false, ..program.settings };
        let core = match lang::parse(&program.source, program.language, &settings).code {
            Some(Code::Ir(code)) => {
                let mut memory = Memory::new(code.layout(), options.max_memory, false);
                let state = esojit_ir::Machine::new(&code, &mut memory, &mut host, 0).suspend();
                Core::Ir(Ir { code: Arc::new(code), memory, state, pc: 0 })
            }
            Some(Code::Ring(cells)) => {
                let mut ring = NamedRing::load(&cells, options.max_memory).map_err(failed)?;
                Core::Ring { label: ring.label_of_jump(), ring }
            }
            None => return Err(failed(Fault::OutOfMemory)),
        };
        let has_ended = matches!(&core, Core::Ir(ir) if ir.code.end() == 0);
        let (options, entropy) = (Arc::new(options.clone()), host.entropy().clone());
        Ok(Self { program, options, core, steps: 0, has_ended, entropy, consumed: 0, output: Output::default() })
    }

    /// Steps until the program ends, `stop` says so, or about `effort` is spent. Says whether `stop` did.
    /// After an obstacle the machine is in the middle of a step, and only [`steps`](Self::steps) holds.
    pub(super) fn run(
        &mut self,
        input: &Input,
        effort: u64,
        watched: &[Point],
        mut stop: impl FnMut(Moment) -> bool,
    ) -> Result<bool, Obstacle> {
        if self.has_ended {
            return Ok(false);
        }
        let written = std::cell::Cell::new(0);
        let mut reader = Reader { input, consumed: &mut self.consumed };
        let mut writer = Writer { output: &mut self.output, written: &written };
        let settings =
            HostSettings { read_past_end: true, longest_line: self.options.max_memory, ..Default::default() };
        let mut host = Host::new(&mut reader, &mut writer, settings);
        host.entropy().clone_from(&self.entropy);

        let (first, mut is_stopped) = (self.steps, false);
        let go_on = |moment: Moment| {
            (self.steps, self.has_ended, is_stopped) = (moment.steps, moment.place.is_none(), stop(moment));
            !is_stopped && !self.has_ended && moment.steps - first + written.get() / BYTES_PER_STEP < effort
        };
        let outcome = match &mut self.core {
            Core::Ir(ir) => ir.run(&mut host, first, watched, go_on),
            Core::Ring { ring, label } => {
                run_ring(ring, &mut host, first, watched, go_on).inspect(|()| *label = ring.label_of_jump())
            }
        };
        self.entropy.clone_from(host.entropy());
        match outcome.and_then(|()| host.flush()) {
            Ok(()) => Ok(is_stopped),
            Err(Fault::Input(_)) => Err(Obstacle::NoInput),
            Err(fault) => {
                drop(host);
                let (fault, place) = match &self.core {
                    Core::Ring { ring, .. } => ring.explain(fault, |place| self.program.source.locate(place)),
                    Core::Ir(_) => (fault, self.place()),
                };
                Err(Obstacle::Error(Error::of_run((fault, place), &self.program.source, &self.options)))
            }
        }
    }

    /// How many commands have run.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The work that it takes to get here, in steps.
    pub(super) fn effort(&self) -> u64 {
        self.steps + self.output.total / BYTES_PER_STEP
    }

    /// Roughly the bytes that a clone takes.
    pub(super) fn footprint(&self) -> usize {
        match &self.core {
            Core::Ir(ir) => ir.memory.footprint() + size_of_val(&ir.state.slots[..]),
            Core::Ring { ring, .. } => ring.len() * 2 * (size_of::<i64>() + size_of::<Place>()),
        }
    }

    /// Where the next command is, as in [`Content::place`], unless the program has ended.
    pub fn place(&self) -> Option<Place> {
        (!self.has_ended).then(|| match &self.core {
            Core::Ir(ir) => ir.code.place(ir.pc),
            Core::Ring { ring, .. } => ring.numbered(ring.pointers().0).1,
        })
    }

    /// Where to look in the source: at the next command or the last, or at the cell before inserted ones.
    pub fn nearest_place(&self) -> Place {
        match &self.core {
            Core::Ir(ir) => ir.code.place(ir.pc),
            Core::Ring { ring, .. } => {
                let mut places = (0..=ring.pointers().0).rev().take(1000).map(|number| ring.numbered(number).1);
                places.find(|&place| (place as usize) < self.program.source.text().len()).unwrap_or(0)
            }
        }
    }

    /// The end of the output so far, and its whole length.
    pub fn output(&self) -> (&[u8], u64) {
        (self.output.tail(), self.output.total)
    }

    /// Where the pointer is. In RinGy that is MP.
    pub fn pointer(&self) -> Point {
        match &self.core {
            Core::Ir(ir) => ir.memory.coordinates(),
            Core::Ring { ring, .. } => vec![ring.pointers().1 as i64],
        }
    }

    /// The cell at a point. A ring's numbers wrap.
    pub fn cell(&self, point: &[i64]) -> Content {
        let number = self.ring_len().map(|len| point[0].rem_euclid(len as i64));
        match &self.core {
            Core::Ir(ir) => ir.content(ir.memory.cell_at(number.as_ref().map_or(point, std::slice::from_ref))),
            Core::Ring { ring, .. } => {
                let (value, place) = ring.numbered(number.unwrap_or(0) as usize);
                Content { value, text: value.to_string(), place: Some(place) }
            }
        }
    }

    /// What a watch knows a cell by, whatever dimensions are reached or cells inserted.
    pub(super) fn identity(&self, point: &[i64]) -> Point {
        match &self.core {
            Core::Ir(_) => point[..point.iter().rposition(|&it| it != 0).unwrap_or(0) + 1].to_vec(),
            Core::Ring { .. } => self.cell(point).place.into_iter().map(i64::from).collect(),
        }
    }

    /// RinGy, Linguarcana: the number of cells.
    pub fn ring_len(&self) -> Option<usize> {
        match &self.core {
            Core::Ir(_) => (self.program.language == Language::Linguarcana).then_some(64),
            Core::Ring { ring, .. } => Some(ring.len()),
        }
    }

    /// RowLang, Brainfuck: the number of cells, if the tape has ends.
    pub fn tape_size(&self) -> Option<u64> {
        self.program.settings.tape_size
    }

    /// IDTM: the dimension that the pointer moves in.
    pub fn dimension(&self) -> usize {
        self.ir().map_or(0, |ir| ir.memory.dimension())
    }

    /// Linguarcana: `illo numero`.
    pub fn register(&self) -> Option<Content> {
        self.ir().map(|ir| ir.content(Cell::int(ir.state.register)))
    }

    /// Linguarcana: the calls that will return, from the outermost.
    pub fn calls(&self) -> Vec<Place> {
        self.ir().map_or_else(Vec::new, |ir| ir.state.returns.iter().map(|&pc| ir.code.place(pc - 1)).collect())
    }

    /// RinGy: the number of the cell at IP, and that of its label if it is a jump.
    pub fn ip_and_label(&self) -> Option<(i64, Option<i64>)> {
        let Core::Ring { ring, label } = &self.core else { return None };
        Some((ring.pointers().0 as i64, label.map(|label| label as i64)))
    }

    /// IDTM: what the command with this index in [`commands`](Self::commands) is now, if it decays.
    /// Where anything does, each command is one operation.
    pub(super) fn mutation(&self, command: usize) -> Option<Mutation> {
        let ir = self.ir()?;
        let Op::Decay { first: slot, .. } = *ir.code.ops().get(command)? else { return None };
        Some(ir.state.slots[slot as usize])
    }

    /// Where each command is that a run can stop before, in the order of the code. Ask before the first step.
    pub(super) fn commands(&self) -> Vec<Place> {
        match &self.core {
            Core::Ir(Ir { code, .. }) => {
                (0..code.end()).filter(|&pc| starts_command(code, pc)).map(|pc| code.place(pc)).collect()
            }
            Core::Ring { ring, .. } => (0..ring.len()).map(|number| ring.numbered(number).1).collect(),
        }
    }

    /// The places of the two marks of each loop.
    pub(super) fn loops(&self) -> impl Iterator<Item = RangeInclusive<Place>> {
        let code = self.ir().filter(|_| self.program.language != Language::Linguarcana).map(|ir| &*ir.code);
        code.into_iter().flat_map(|code| {
            (0..).zip(code.ops()).filter_map(|(pc, op)| match *op {
                Op::Loop { end, .. } => Some(code.place(pc)..=code.place(end)),
                Op::Branch { test: Test::Equal, target, .. } => Some(code.place(pc)..=code.place(target - 1)),
                Op::Jump { target } => Some(code.place(target)..=code.place(pc)),
                _ => None,
            })
        })
    }

    fn ir(&self) -> Option<&Ir> {
        if let Core::Ir(ir) = &self.core { Some(ir) } else { None }
    }
}

impl Ir {
    fn content(&self, cell: Cell) -> Content {
        Content { value: cell.value, text: self.code.dialect().describe(cell), place: None }
    }

    fn run(
        &mut self,
        host: &mut Host,
        mut steps: u64,
        watched: &[Point],
        mut go_on: impl FnMut(Moment) -> bool,
    ) -> Result<(), Fault> {
        let Self { code, memory, state, pc } = self;
        let mut seen: Vec<Cell> = watched.iter().map(|point| memory.cell_at(point)).collect();
        let mut machine = esojit_ir::Machine::new(code, memory, host, 0);
        machine.resume(state.clone());
        loop {
            let next = machine.step_one(*pc)?.filter(|&next| next < code.end());
            *pc = next.unwrap_or(*pc);
            if next.is_some_and(|next| !starts_command(code, next)) {
                continue;
            }
            let mut has_changed_a_watched_cell = false;
            for (point, seen) in watched.iter().zip(&mut seen) {
                has_changed_a_watched_cell |= std::mem::replace(seen, machine.memory().cell_at(point)) != *seen;
            }
            steps += 1;
            let (place, depth) = (next.map(|next| code.place(next)), machine.depth());
            if !go_on(Moment { steps, place, depth, has_changed_a_watched_cell, has_fallen_through: false }) {
                *state = machine.suspend();
                return Ok(());
            }
        }
    }
}

/// A command's operations share its place, and so does the return or the stop that follows it unwritten.
fn starts_command(code: &esojit_ir::Program, pc: Pc) -> bool {
    pc == 0 || code.place(pc) != code.place(pc - 1)
}

fn run_ring(
    ring: &mut NamedRing,
    host: &mut Host,
    mut steps: u64,
    watched: &[Point],
    mut go_on: impl FnMut(Moment) -> bool,
) -> Result<(), Fault> {
    loop {
        // Only the cell at MP can change.
        let (ip, mp) = ring.pointers();
        let (instruction, (old, name)) = (ring.numbered(ip).0, ring.numbered(mp));
        let is_running = ring.step(host)?;
        steps += 1;
        let is_changed = |(new, same_name)| same_name == name && new != old;
        let moment = Moment {
            steps,
            place: is_running.then(|| ring.numbered(ring.pointers().0).1),
            depth: 0,
            has_changed_a_watched_cell: watched.iter().any(|it| it[0] == name.into()) && is_changed(ring.numbered(mp)),
            has_fallen_through: instruction == ':' as i64 && old == 0,
        };
        if !go_on(moment) {
            return Ok(());
        }
    }
}
