//! The fast interpreter. It runs a unit, and enters machine code wherever that has been installed.

mod baseline;
mod encode;
mod fused;
mod handlers;
mod record;
mod scan;

use std::sync::Arc;

use baseline::Baseline;
use encode::{Encoded, encode};
use record::{Hashed, Pause, Record, Ring, dispatch};
pub use scan::Vectors;

use super::native::{Entry, Halt};
use crate::{Activity, Assumptions, Failure, Fault, Inst, Layout, Machine, Memory, Next, Op, Pc, Unit, Width};

/// The fuel that entering machine code, or taking the slow path, burns.
const DETOUR_FUEL: i32 = 4;

/// Is called whenever the fuel runs out, with the start of the innermost region that is running.
/// It may install machine code, and returns the new fuel.
pub type Sampler<'a> = &'a mut dyn FnMut(&mut Bytecode, usize) -> i32;

/// A unit that is ready to run.
pub struct Bytecode {
    unit: Arc<Unit>,
    encoded: Encoded,
    dispatch: unsafe fn(*mut Record, &mut Machine<'_, '_>) -> Pause,
    /// For each record that enters machine code, that code and the label to give it. Empty while there is none.
    entries: Vec<Option<(Entry, u32)>>,
    baseline: Option<Baseline>,
    /// Machine code may rest on these. One that has been false is not taken up again.
    assumed: Assumptions,
    detours: Detours,
}

/// What a run has shown that is of use to the compiler.
#[derive(Clone, Debug)]
pub struct Feedback {
    /// The indices, in order, of the scans that tend to go far, if the unit has run.
    pub long_scans: Option<Vec<usize>>,
    pub assumed: Assumptions,
}

/// The times that machine code has needed the runtime for something other than input and output.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detours {
    pub count: u64,
    /// The instruction that did so last.
    pub latest: usize,
}

impl Bytecode {
    pub fn new(unit: Arc<Unit>, memory: &Memory) -> Self {
        let assumed = Assumptions::useful_to(&unit).and(memory.assumptions());
        Self::assuming(unit, assumed)
    }

    fn assuming(unit: Arc<Unit>, assumed: Assumptions) -> Self {
        macro_rules! in_mode {
            ($mode:ty, $fuser:ident) => {
                (encode::<$mode>(&unit, fused::$fuser::<$mode>), dispatch::<$mode> as _)
            };
        }
        let (encoded, dispatch) = match (unit.layout(), unit.layout().width()) {
            _ if unit.addressing().is_hashed() => in_mode!(Hashed, pair),
            (Layout::Ring, _) => in_mode!(Ring, pair),
            (_, Width::Bits8) => in_mode!(u8, triple),
            (_, Width::Bits16) => in_mode!(u16, pair),
            (_, Width::Bits32) => in_mode!(u32, pair),
            (_, Width::Bits64) => in_mode!(u64, pair),
        };
        Self { unit, encoded, dispatch, entries: Vec::new(), baseline: None, assumed, detours: Detours::default() }
    }

    pub fn unit(&self) -> &Arc<Unit> {
        &self.unit
    }

    pub fn detours(&self) -> Detours {
        self.detours
    }

    pub fn assumed(&self) -> Assumptions {
        self.assumed
    }

    pub fn has_baseline(&self) -> bool {
        self.baseline.is_some()
    }

    pub fn feedback(&self, has_run: bool) -> Feedback {
        Feedback { long_scans: has_run.then(|| self.long_scans()), assumed: self.assumed }
    }

    fn long_scans(&self) -> Vec<usize> {
        let is_scan = |index: usize| matches!(self.unit.insts()[index].op, Op::Scan { .. } | Op::Seek { .. });
        let records = self.encoded.records.iter().zip(self.encoded.inst_of.iter().map(|&index| index as usize));
        records
            .filter(|&(record, index)| is_scan(index) && scan::tends_to_be_long(record))
            .map(|(_, index)| index)
            .collect()
    }

    /// Turns the commonest operations into baseline code, where there are templates for them. Gives its size in bytes.
    pub fn compile_baseline(&mut self) -> Option<usize> {
        if self.baseline.take().is_some() {
            self.encoded.fuse(0..self.encoded.records.len());
        }
        if !self.unit.addressing().is_hashed() && self.unit.layout() != Layout::Ring {
            self.baseline = Baseline::compile(&mut self.encoded, self.unit.layout().width());
        }
        self.baseline.as_ref().map(Baseline::bytes)
    }

    /// Makes the region at `start` run as machine code, from its next iteration or label on. For a
    /// loop that is under way, this is on-stack replacement.
    ///
    /// # Safety
    /// `entry` must be code for that region of this unit, and outlive every later run.
    pub unsafe fn install(&mut self, start: usize, entry: Entry) {
        let Self { unit, encoded, entries, .. } = self;
        entries.resize(encoded.records.len(), None);
        let mut enter_at = |index: usize, label: u32| {
            let record = encoded.own_record(index);
            encoded.trap(record);
            entries[record] = Some((entry, label));
            record
        };
        if let Op::Loop { end, .. } = unit.insts()[start].op {
            let (head, last) = (enter_at(start, 0), encoded.own_record(end as usize));
            encoded.records[last].b = (head as i32 - last as i32) * size_of::<Record>() as i32;
        } else {
            (0..).zip(unit.labels()).for_each(|(number, label)| _ = enter_at(label.1, number));
        }
        // Baseline code would run past the new traps.
        if self.baseline.is_some() {
            self.compile_baseline();
        }
    }

    /// Runs from the label with the given number until control leaves the unit, which must be one
    /// of the machine's program.
    #[inline]
    pub fn run(&mut self, machine: &mut Machine<'_, '_>, label: usize, sampler: Sampler<'_>) -> Result<Next, Failure> {
        let (layout, axis) = (self.unit.layout(), self.unit.addressing().axis());
        assert!(layout == machine.program.layout(), "a unit of another program");
        machine.registers.frame = machine.memory.frame(axis);
        machine.registers.unit = Arc::as_ptr(&self.unit);
        machine.note(Activity::Bytecode, || self.unit.labels()[label].0);
        let (index, outcome) =
            self.run_from(machine, self.encoded.record_of[self.unit.labels()[label].1] as usize, sampler);
        let (Inst { origin, shift, .. }, frame) = (self.unit.insts()[index], &mut machine.registers.frame);
        match self.unit.addressing().displacements().get(shift as usize) {
            // SAFETY: the binding in force has found the way clear to where the program's pointer is.
            Some(owed) => unsafe { frame.hashed.travel(owed) },
            None => frame.advance(layout, shift),
        }
        machine.memory.follow(frame, axis);
        outcome.map_err(|fault| {
            machine.memory.abandon_frame();
            machine.failure(fault, origin)
        })
    }

    /// Runs from the record of a label, and returns the index of the last instruction too.
    #[inline]
    fn run_from(
        &mut self,
        machine: &mut Machine<'_, '_>,
        mut next: usize,
        sampler: Sampler<'_>,
    ) -> (usize, Result<Next, Fault>) {
        loop {
            if let Some(&Some((entry, label))) = self.entries.get(next) {
                // A tape grows only outside machine code, and a callback makes it exit once a table has changed.
                if !self.assumed.are_among(machine.memory.assumptions()) {
                    *self = Self::assuming(Arc::clone(&self.unit), self.assumed.and(machine.memory.assumptions()));
                    continue;
                }
                // SAFETY: `install`'s caller vouched for the code, and control has reached its region.
                match unsafe { self.run_native(machine, entry, label) } {
                    (exit, Ok(())) => next = self.encoded.record_of[exit] as usize,
                    (exit, Err(fault)) => return (exit, Err(fault)),
                }
                machine.fuel = (machine.fuel - DETOUR_FUEL).max(0);
                continue;
            }
            let records = self.encoded.records.as_mut_ptr();
            let number = |record: usize| (record - records.addr()) / size_of::<Record>();
            // SAFETY: control came here from a label, every guard on the way passed, and the frame is current.
            let pause = unsafe { (self.dispatch)(records.add(next), machine) };
            next = number(pause.0.addr());
            if machine.burner != 0 {
                let index = self.encoded.inst_of[number(machine.burner)] as usize;
                if let Err(fault) = machine.host.poll() {
                    return (index, Err(fault));
                }
                let unit = Arc::clone(&self.unit);
                machine.note(Activity::Bytecode, || self.head_of(index));
                machine.fuel =
                    sampler(self, if let Op::End { start, .. } = unit.insts()[index].op { start as usize } else { 0 })
                        .max(0);
                assert!(Arc::ptr_eq(&unit, &self.unit), "the sampler replaced the running unit");
            } else if self.entries.get(next).is_none_or(Option::is_none) {
                let index = self.encoded.inst_of[next] as usize;
                // SAFETY: likewise.
                if let Some(outcome) = unsafe { machine.run_slowly(&self.unit, index) }.transpose() {
                    return (index, outcome);
                }
                next += 1;
                machine.fuel = (machine.fuel - DETOUR_FUEL).max(0);
            }
        }
    }

    /// Where the loop that an instruction closes begins, or else its own origin.
    fn head_of(&self, index: usize) -> Pc {
        let Inst { op, origin, .. } = self.unit.insts()[index];
        match op {
            Op::End { start, .. } => self.unit.insts()[start as usize].origin,
            Op::Branch { target, .. } | Op::Jump { target } => target.min(origin),
            _ => origin,
        }
    }

    /// Returns the index of the instruction that is next, or that failed.
    ///
    /// # Safety
    /// The code must be for this unit, and control have reached its region.
    #[inline]
    unsafe fn run_native(
        &mut self,
        machine: &mut Machine<'_, '_>,
        entry: Entry,
        label: u32,
    ) -> (usize, Result<(), Fault>) {
        machine.host.interrupt().watch();
        (machine.registers.array, machine.registers.array_len) = (machine.array.as_mut_ptr(), machine.array.len());
        machine.registers.detours.count = 0;
        machine.registers.assumed = self.assumed;
        machine.lend_pointer();
        // SAFETY: the caller's promise.
        let exit = unsafe { entry(machine, label as usize) };
        machine.reclaim_pointer();
        machine.registers.assumed = Assumptions::default();
        machine.note(Activity::Bytecode, || self.head_of(exit));
        let mut detours = machine.registers.detours;
        if matches!(self.unit.insts()[exit].op, Op::Guard(_)) {
            detours = Detours { count: detours.count + 1, latest: exit };
        }
        if detours.count > 0 {
            self.detours = Detours { count: self.detours.count + detours.count, ..detours };
        }
        match machine.halt.take() {
            Some(Halt::Fault(fault)) => (exit, Err(fault)),
            Some(Halt::Panic(payload)) => std::panic::resume_unwind(payload),
            None => (exit, machine.host.poll()),
        }
    }
}
