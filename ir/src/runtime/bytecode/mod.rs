//! The fast interpreter. It runs a unit, and enters machine code wherever that has been installed.

mod dispatch;
mod encode;
mod lengths;
mod other;
mod word;

use std::sync::Arc;

use crate::native::{Entry, Halt};
use crate::{Activity, Failure, Fault, Inst, Layout, Machine, Next, Op, Pc, Unit};
use dispatch::{Attention, dispatch};
use encode::{Code, Encoded, encode};
use word::Word;

/// The fuel that entering machine code, or running an instruction that has no code, burns.
const DETOUR_FUEL: i32 = 4;

/// Is called whenever the fuel runs out, with the start of the innermost region that is running.
/// It may install machine code, and returns the new fuel.
pub type Sampler<'a> = &'a mut dyn FnMut(&mut Bytecode, usize) -> i32;

/// A unit that is ready to run.
pub struct Bytecode {
    unit: Arc<Unit>,
    encoded: Encoded,
    entries: Vec<Entry>,
}

impl Bytecode {
    pub fn new(unit: Arc<Unit>) -> Self {
        Self { encoded: encode(&unit), unit, entries: Vec::new() }
    }

    pub fn unit(&self) -> &Arc<Unit> {
        &self.unit
    }

    /// The index of each scan that tends to go far, in order.
    pub fn long_scans(&self) -> Vec<usize> {
        let is_long = |code: &Code| match code {
            Code::Scan { lengths, .. } | Code::Seek { lengths, .. } | Code::ScanAndGuard { lengths, .. } => {
                lengths.are_long()
            }
            _ => false,
        };
        let codes = self.encoded.codes.iter().zip(&self.encoded.inst_of);
        codes.filter(|(code, _)| is_long(code)).map(|(_, &index)| index as usize).collect()
    }

    /// Makes the region at `start` run as machine code, from its next iteration or label on.
    ///
    /// # Safety
    /// `entry` must be code for that region of this unit, and outlive every later run.
    pub unsafe fn install(&mut self, start: usize, entry: Entry) {
        let Encoded { codes, code_of, .. } = &mut self.encoded;
        let native = |label: usize| Code::Native { entry: self.entries.len() as u32, label: label as u32 };
        if let Op::Loop { end, .. } = self.unit.insts()[start].op {
            let (head, last) = (code_of[start] as usize, code_of[end as usize] as usize);
            codes[head] = native(0);
            for index in [last - 1, last] {
                if let (Code::MoveAndRepeat { jump, .. }, 1) | (Code::Repeat { jump, .. }, 0) =
                    (&mut codes[index], last - index)
                {
                    *jump = head as i32 - index as i32;
                }
            }
        } else {
            for (number, &(_, index)) in self.unit.labels().iter().enumerate() {
                codes[code_of[index] as usize] = native(number);
            }
        }
        self.entries.push(entry);
    }

    /// Runs from the label with the given number until control leaves the unit, which must be one
    /// of the machine's program.
    #[inline]
    pub fn run(&mut self, machine: &mut Machine<'_, '_>, label: usize, sampler: Sampler<'_>) -> Result<Next, Failure> {
        let layout = self.unit.layout();
        assert!(
            layout == machine.program.layout() && self.unit.slots() == machine.slots.len(),
            "a unit of another program"
        );
        machine.registers.frame = machine.memory.frame();
        machine.registers.insts = self.unit.insts().as_ptr();
        let first = self.encoded.code_of[self.unit.labels()[label].1] as usize;
        machine.note(Activity::Bytecode, || self.unit.labels()[label].0);
        let (index, outcome) = match layout {
            Layout::Tape { .. } => self.run_from::<u8, false>(machine, first, sampler),
            Layout::Ring => self.run_from::<i64, true>(machine, first, sampler),
            _ => self.run_from::<i64, false>(machine, first, sampler),
        };
        let Inst { origin, shift, .. } = self.unit.insts()[index];
        machine.registers.frame.advance(layout, shift);
        machine.memory.follow(&machine.registers.frame);
        outcome.map_err(|fault| {
            machine.memory.abandon_frame();
            machine.failure(fault, origin)
        })
    }

    /// Runs from the code of a label, and returns the index of the last instruction too.
    fn run_from<W: Word, const RING: bool>(
        &mut self,
        machine: &mut Machine<'_, '_>,
        mut next: usize,
        sampler: Sampler<'_>,
    ) -> (usize, Result<Next, Fault>) {
        loop {
            let codes = self.encoded.codes.as_mut_ptr();
            let index_of = |code: *mut Code| (code as usize - codes as usize) / size_of::<Code>();
            let index = self.encoded.inst_of[next] as usize;
            match self.encoded.codes[next] {
                Code::Native { entry, label } => {
                    machine.host.interrupt().watch();
                    machine.registers.slots = machine.slots.as_mut_ptr();
                    // SAFETY: `install`'s caller vouched for the code, and control has reached its region.
                    let exit = unsafe { self.entries[entry as usize](machine, label as usize) };
                    machine.note(Activity::Bytecode, || self.head_of(exit));
                    match machine.halt.take() {
                        Some(Halt::Fault(fault)) => return (exit, Err(fault)),
                        Some(Halt::Panic(payload)) => std::panic::resume_unwind(payload),
                        None if let Err(fault) = machine.host.poll() => return (exit, Err(fault)),
                        None => next = self.encoded.code_of[exit] as usize,
                    }
                    machine.fuel = machine.fuel.saturating_sub(DETOUR_FUEL).max(-1);
                }
                Code::Other | Code::Guard { .. } | Code::Write { .. } | Code::WriteText { .. } => {
                    // SAFETY: control came here from a label, and every guard on the way passed.
                    match unsafe { machine.run_other::<W, RING>(&self.unit, &self.unit.insts()[index]) }.transpose() {
                        Some(outcome) => return (index, outcome),
                        None if self.guards_native_label(index) => next -= 1,
                        None => next += 1,
                    }
                    machine.fuel = machine.fuel.saturating_sub(DETOUR_FUEL).max(-1);
                }
                // SAFETY: likewise, and the frame is the memory's current one.
                _ => match unsafe {
                    dispatch::<W, RING>(codes.add(next), &mut machine.registers.frame, &mut machine.fuel, machine.host)
                } {
                    Attention::At(code) => next = index_of(code),
                    Attention::Sample { burner, next: code } => {
                        next = index_of(code);
                        let (index, region) = self.region_burning(index_of(burner));
                        if let Err(fault) = machine.host.poll() {
                            return (index, Err(fault));
                        }
                        let unit = Arc::clone(&self.unit);
                        machine.note(Activity::Bytecode, || self.head_of(index));
                        machine.fuel = sampler(self, region);
                        assert!(Arc::ptr_eq(&unit, &self.unit), "the sampler replaced the running unit");
                    }
                },
            }
        }
    }

    /// Whether the instruction is the guard of a label that has machine code, which can now be entered again.
    fn guards_native_label(&self, index: usize) -> bool {
        let insts = self.unit.insts();
        matches!((insts[index - 1].op, insts[index].op), (Op::Label, Op::Guard(_)))
            && matches!(self.encoded.codes[self.encoded.code_of[index - 1] as usize], Code::Native { .. })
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

    /// The instruction that burnt fuel at a code, and the start of its region.
    fn region_burning(&self, code: usize) -> (usize, usize) {
        let is_fused = matches!(self.encoded.codes[code], Code::MoveAndRepeat { .. });
        let index = self.encoded.inst_of[code + usize::from(is_fused)] as usize;
        (index, if let Op::End { start, .. } = self.unit.insts()[index].op { start as usize } else { 0 })
    }
}
