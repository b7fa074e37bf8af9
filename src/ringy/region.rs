//! A compiled part of the ring, and the way in and out of it.

use std::fmt;
use std::sync::Arc;

use esojit_ir::{Fault, Host, Interrupt, Memory};

use super::compile::variables::{STEPS, VALUE};
use super::compile::{Exit, Frame, Interface, Planner, Pointer, Position, compile};
use super::feedback::Lesson;
use super::instruction::*;
use super::log::Site;
use super::policy::{CELLS_PER_COST, ENTRY_COST, FREQUENT_EXIT, SEARCH_COST, WORD_COST};
use super::reason::{Decline, SideExit};
use super::ring::{CellId, Ring};
use super::transfer;
use crate::engine::{Observer, Runner, Settings, Timings};

/// Code for a loop nest, or for the straight code before one. It can be entered wherever its assumptions hold.
pub(super) struct Region {
    runner: Runner,
    memory: Memory,
    interface: Interface,
    /// How often each exit has been taken.
    exits_taken: Vec<u64>,
    size: u64,
    entry_cost: u64,
    /// Whether it has once had the cut carried out of its heap.
    has_joined_heap: bool,
}

/// What one attempt to enter a region came to.
pub(super) struct Visit {
    /// The instructions that were run.
    pub steps: u64,
    /// What entering and leaving cost, in instructions interpreted.
    pub cost: u64,
    /// `None` if an assumption failed.
    pub exit: Option<SideExit>,
    pub lessons: Vec<Lesson>,
}

impl Region {
    /// Compiles what follows the ring's state.
    pub fn new(planner: &mut Planner, settings: Settings, observer: &mut dyn Observer) -> Result<Self, Decline> {
        let (program, interface) = compile(planner)?;
        let program = Arc::new(program);
        observer.region(&program, &|| interface.reasons());
        let Interface { exits, words, assumptions, labels, .. } = &interface;
        let searches = (labels.absent.len() + labels.counted.len()) as u64;
        Ok(Self {
            memory: Memory::new(program.layout(), usize::MAX, false),
            exits_taken: vec![0; exits.len()],
            size: program.end().into(),
            entry_cost: ENTRY_COST + assumptions.cost() + words.len() as u64 * WORD_COST + searches * SEARCH_COST,
            has_joined_heap: false,
            runner: Runner::new(program, settings),
            interface,
        })
    }

    /// The number of operations.
    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn timings(&self) -> Timings {
        self.runner.timings()
    }

    /// The instruction of each entry. The ring must be as it was when the region was compiled.
    pub fn entries(&self, ring: &Ring) -> Vec<CellId> {
        self.interface.entries.iter().map(|point| ring.id_of(self.interface.frame.index(ring, point.ip))).collect()
    }

    /// Whether MP suits an entry at IP, and if so whether the entry is for that one position of MP.
    pub fn admits(&self, ring: &Ring, entry: usize) -> Option<bool> {
        let point = self.interface.entries[entry];
        match point.mp {
            Pointer::At(cell) => (ring.offset(ring.state.ip, cell - point.ip) == ring.state.mp).then_some(true),
            Pointer::Walking => Some(false),
        }
    }

    /// Runs the region and moves the ring on to where it left, unless an assumption has failed.
    pub fn enter(
        &mut self,
        entry: usize,
        ring: &mut Ring,
        host: &mut Host,
        observer: &mut dyn Observer,
    ) -> Result<Visit, Fault> {
        let mut cost = self.entry_cost;
        if let Some(lessons) = self.prepare(entry, ring, host.interrupt())? {
            return Ok(Visit { steps: 0, cost, exit: None, lessons });
        }
        let frame = self.frame(entry, ring);
        transfer::load(self.memory.fixed_words(), &self.interface, ring, frame, entry);
        let stopped = self.runner.run(&mut self.memory, ring.buffer(), host, observer);

        let point = match &stopped {
            Ok(code) => self.interface.exits[*code as usize].point,
            Err(failure) => self.interface.points[failure.pc as usize],
        };
        let variables = self.memory.fixed_words();
        let frame = transfer::store(variables, &self.interface, ring, frame, point);
        let code = stopped.map_err(|failure| failure.fault)? as usize;
        let exit = self.interface.exits[code];
        let steps = variables[STEPS as usize] as u64 - exit.unrun;
        if self.interface.writes_heap {
            cost += transfer::reindex(ring, steps) as u64 / (2 * CELLS_PER_COST);
        }
        let lessons = lesson(exit, variables, ring, frame, self.interface.circles).into_iter().collect();
        self.report(code, ring, observer);
        Ok(Visit { steps, cost, exit: Some(exit.reason), lessons })
    }

    fn frame(&self, entry: usize, ring: &Ring) -> Frame {
        Frame { base: ring.offset(ring.state.ip, -self.interface.entries[entry].ip), ..self.interface.frame }
    }

    /// `None` if the region can be entered. Otherwise what can be learnt from that.
    fn prepare(&mut self, entry: usize, ring: &mut Ring, interrupt: &Interrupt) -> Result<Option<Vec<Lesson>>, Fault> {
        let (frame, len) = (self.frame(entry, ring), ring.len() as Position);
        if len < frame.len || len > frame.len && !frame.has_heap {
            return Ok(Some(Vec::new()));
        }
        if let Some(lessons) = self.interface.assumptions.check(ring, frame, interrupt)? {
            return Ok(Some(lessons));
        }
        for &label in &self.interface.labels.absent {
            interrupt.check()?;
            if frame.find(ring, frame.len, len, label).is_some() {
                return Ok(Some(vec![Lesson::InHeap(label)]));
            }
        }
        let heap_len = frame.heap_len(ring);
        let inside = transfer::cut(ring, frame).filter(|cut| (1..heap_len).contains(cut));
        if let Some(cut) = inside.filter(|_| self.interface.reads_heap && !self.interface.is_split) {
            // If the cut comes back, carrying it away each time could take quadratic time.
            if std::mem::replace(&mut self.has_joined_heap, true) {
                return Ok(Some(vec![Lesson::SplitHeap]));
            }
            ring.cut_before(if 2 * cut < heap_len { frame.heap_start(ring) } else { frame.base }, interrupt)?;
        }
        Ok(None)
    }

    fn report(&mut self, code: usize, ring: &Ring, observer: &mut dyn Observer) {
        self.exits_taken[code] += 1;
        let (times, reason) = (self.exits_taken[code], self.interface.exits[code].reason);
        if times == 1 {
            Site::of(ring, ring.state.ip).tell(observer, format_args!("left compiled code: {reason}"));
        } else if times.is_multiple_of(FREQUENT_EXIT) && FREQUENT_EXIT.pow(times.ilog(FREQUENT_EXIT)) == times {
            let what = format_args!("compiled code keeps leaving, {times} times so far: {reason}");
            Site::of(ring, ring.state.ip).tell(observer, what);
        }
    }
}

/// What would have let compiled code run the instruction at which it has just left.
fn lesson(exit: Exit, variables: &[i64], ring: &mut Ring, frame: Frame, circles: bool) -> Option<Lesson> {
    let (ip, mp) = (ring.state.ip, ring.state.mp);
    let operand = ring.offset(ip, 1);
    match exit.reason {
        SideExit::Quit | SideExit::NoInstruction | SideExit::InstructionRewritten => {
            goes_on(ring.value(ip)).then(|| Lesson::Holds(ring.id_of(ip), ring.value(ip)))
        }
        SideExit::OperandRewritten => Some(Lesson::Holds(ring.id_of(operand), ring.value(operand))),
        SideExit::JumpCaught => {
            let target = ring.cells().search(operand);
            Some(Lesson::Catches(ring.id_of(target)))
        }
        SideExit::LeftHeap if exit.point.mp == Pointer::Walking => {
            let cell = frame.position(ring, mp);
            let only_reads = matches!(ring.value(ip), JUMP | PRINT_CHAR | PRINT_NUMBER);
            match frame.contains(cell) {
                true if circles || !only_reads => Some(Lesson::Anchor(ring.id_of(ip), cell - exit.point.ip)),
                _ => Some(Lesson::Circles),
            }
        }
        SideExit::LabelWritten => Some(Lesson::InHeap(match ring.value(ip) {
            STORE => ring.value(operand),
            INSERT => 0,
            _ => variables[VALUE as usize],
        })),
        SideExit::Unprintable => Some(Lesson::WideText),
        _ => None,
    }
}

impl fmt::Display for Region {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Interface { words, walks, inserts, is_loop, .. } = &self.interface;
        let kind = if *is_loop { "a loop" } else { "straight code" };
        let (walks, inserts) = (if *walks { ", MP walks" } else { "" }, if *inserts { ", it inserts" } else { "" });
        write!(formatter, "{kind}, operations {}, fixed cells {}{walks}{inserts}", self.size, words.len())
    }
}
