//! The contract between the bytecode interpreter and machine code.
//!
//! Machine code stands for a region of a unit. Whenever it meets anything unusual (a failed guard,
//! a jump out, an interrupt) it brings memory and the frame up to date and returns the index of the
//! instruction, and the interpreter carries on from there.
//!
//! It finds everything through [`Registers`], callbacks included, so it holds no address and needs
//! no relocation. Arguments and results are all pointer-sized, so no ABI's rules for extending
//! narrow integers apply.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::{Assumptions, DenseFrame, Detours, Fault, Frame, Interrupt, Key, Machine, Op, TEMPS, Unit};

/// Runs a region. A whole unit starts at the label with the given number.
pub type Entry = unsafe extern "C" fn(&mut Machine<'_, '_>, usize) -> usize;

/// The part of a [`Machine`] that machine code reads and writes.
#[repr(C)]
pub struct Registers {
    pub frame: Frame,
    pub register: u64,
    /// Machine code has its own.
    pub(crate) temps: [u64; TEMPS],
    pub array: *mut i64,
    pub array_len: usize,
    pub interrupt: *const u8,
    /// The unit that is running.
    pub(crate) unit: *const Unit,
    pub(crate) detours: Detours,
    /// Those of the machine code that is running, and otherwise none.
    pub(crate) assumed: Assumptions,
    pub callbacks: Callbacks,
    /// The word of the run's [`Probe`](crate::Probe).
    pub probe: *mut u32,
    /// Dense code keeps its pointer here, instead of the frame's key.
    pub dense: DenseFrame,
}

/// Each returns non-zero if the code must exit.
#[repr(C)]
pub struct Callbacks {
    pub write_byte: extern "C" fn(&mut Machine<'_, '_>, usize) -> usize,
    /// Runs the effect, step, turn, decay or binding with the given index. Memory and the frame
    /// must be up to date, and all but an effect replace the frame.
    pub run_slowly: unsafe extern "C" fn(&mut Machine<'_, '_>, usize) -> usize,
}

impl Registers {
    #[inline]
    pub(crate) fn new(interrupt: &Interrupt) -> Self {
        Self {
            frame: Frame::closed(std::ptr::null_mut()),
            register: 0,
            temps: [0; TEMPS],
            array: std::ptr::null_mut(),
            array_len: 0,
            interrupt: interrupt.flag(),
            unit: std::ptr::null(),
            detours: Detours::default(),
            assumed: Assumptions::default(),
            dense: DenseFrame::closed(Key::ORIGIN),
            probe: interrupt.probe().address(),
            callbacks: Callbacks { write_byte, run_slowly },
        }
    }
}

/// What a callback met, kept until machine code has returned: nothing may unwind through it.
pub(crate) enum Halt {
    Fault(Fault),
    Panic(Box<dyn Any + Send>),
}

impl Machine<'_, '_> {
    /// Hands the pointer to machine code.
    #[inline]
    pub(super) fn lend_pointer(&mut self) {
        if self.registers.assumed.is_dense {
            self.registers.dense = self.memory.dense_frame(&self.registers.frame);
        }
    }

    #[inline]
    pub(super) fn reclaim_pointer(&mut self) {
        if self.registers.assumed.is_dense {
            self.registers.frame.hashed.key = self.registers.dense.key();
        }
    }

    /// `work` says whether the code must exit even though nothing has failed.
    #[inline]
    fn call_back(&mut self, work: impl FnOnce(&mut Self) -> Result<bool, Fault>) -> usize {
        self.halt = Some(match catch_unwind(AssertUnwindSafe(|| work(self))) {
            Ok(Ok(must_exit)) => return must_exit.into(),
            Ok(Err(fault)) => Halt::Fault(fault),
            Err(payload) => Halt::Panic(payload),
        });
        1
    }
}

extern "C" fn write_byte(machine: &mut Machine<'_, '_>, byte: usize) -> usize {
    if machine.host.try_write(&[byte as u8], 1) {
        0
    } else {
        machine.call_back(|machine| machine.host.write(&[byte as u8]).map(|()| false))
    }
}

unsafe extern "C" fn run_slowly(machine: &mut Machine<'_, '_>, index: usize) -> usize {
    // SAFETY: machine code passes the index of its own unit's next instruction. After a side exit
    // the interpreter tries that instruction again, and finds the same.
    machine.call_back(|machine| unsafe {
        let unit = &*machine.registers.unit;
        if matches!(unit.insts()[index].op, Op::Effect { .. }) {
            return Ok(machine.run_slowly(unit, index)?.is_some());
        }
        machine.registers.detours = Detours { count: machine.registers.detours.count + 1, latest: index };
        // A walk that does not poll comes here whenever it runs out of cells.
        machine.host.poll()?;
        if !machine.registers.assumed.are_among(machine.memory.assumptions()) {
            return Ok(true);
        }
        machine.reclaim_pointer();
        let outcome = machine.run_slowly(unit, index);
        machine.lend_pointer();
        Ok(outcome?.is_some())
    })
}
