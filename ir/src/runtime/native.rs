//! The contract between the bytecode interpreter and machine code.
//!
//! Machine code stands for a region of a unit. It keeps memory up to date, so whenever it meets
//! anything unusual (a failed guard, a jump out, an interrupt) it stores its pointer and returns
//! the index of the instruction, and the interpreter carries on from there.
//!
//! It finds everything through [`Registers`], callbacks included, so it holds no address and needs
//! no relocation. Arguments and results are all pointer-sized, so no ABI's rules for extending
//! narrow integers apply.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::{Cell, Effect, Fault, Frame, Inst, Interrupt, Machine, Mutation, Op};

/// Runs a region. A whole unit starts at the label with the given number.
pub type Entry = unsafe extern "C" fn(&mut Machine<'_, '_>, usize) -> usize;

/// The part of a [`Machine`] that machine code reads and writes.
#[repr(C)]
pub struct Registers {
    pub frame: Frame,
    /// The IR's one register.
    pub register: i64,
    pub slots: *mut Mutation,
    pub interrupt: *const u8,
    /// The instructions of the unit that is running.
    pub(crate) insts: *const Inst,
    pub callbacks: Callbacks,
    /// The word of the run's [`Probe`](crate::Probe).
    pub probe: *mut u32,
}

/// Each but `draw_mutation` returns non-zero if the code must exit.
#[repr(C)]
pub struct Callbacks {
    pub write_byte: extern "C" fn(&mut Machine<'_, '_>, usize) -> usize,
    /// Performs the effect with the given index on the cell at an address.
    pub effect: unsafe extern "C" fn(&mut Machine<'_, '_>, usize, *mut u8) -> usize,
    /// Runs a [`Mutation`]. It reads and replaces the frame.
    pub mutate: extern "C" fn(&mut Machine<'_, '_>, usize) -> usize,
    pub draw_mutation: extern "C" fn(&mut Machine<'_, '_>) -> usize,
}

impl Registers {
    pub(crate) fn new(interrupt: &Interrupt) -> Self {
        Self {
            frame: Frame::closed(std::ptr::null_mut()),
            register: 0,
            slots: std::ptr::null_mut(),
            interrupt: interrupt.flag(),
            insts: std::ptr::null(),
            callbacks: Callbacks { write_byte, effect, mutate, draw_mutation },
            probe: interrupt.probe().address(),
        }
    }
}

/// What a callback met, kept until machine code has returned: nothing may unwind through it.
pub(crate) enum Halt {
    Fault(Fault),
    Panic(Box<dyn Any + Send>),
}

impl Machine<'_, '_> {
    #[inline]
    fn call_back(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Fault>) -> usize {
        self.halt = Some(match catch_unwind(AssertUnwindSafe(|| work(self))) {
            Ok(Ok(())) => return 0,
            Ok(Err(fault)) => Halt::Fault(fault),
            Err(payload) => Halt::Panic(payload),
        });
        1
    }

    /// Runs `work`, which uses the checked memory, from the fast tiers.
    pub(crate) fn with_checked_memory<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.memory.follow(&self.registers.frame);
        let result = work(self);
        self.registers.frame = self.memory.frame();
        result
    }

    /// # Safety
    /// If the effect reads or writes its cell, `address` must be that of a guarded cell.
    pub(crate) unsafe fn perform_at(&mut self, effect: Effect, address: *mut u8) -> Result<(), Fault> {
        let layout = self.program.layout();
        let (value, tag) = (address.cast::<i64>(), address.cast::<i64>().wrapping_add(1));
        // SAFETY: the cell is guarded, and is a byte, a word or two words as the layout says.
        let cell = unsafe {
            match () {
                () if !effect.reads_cell() => Cell::default(),
                () if layout.has_bytes() => Cell { value: (*address).into(), tag: 0 },
                () => Cell { value: *value, tag: if layout.is_tagged() { *tag } else { 0 } },
            }
        };
        let cell = self.perform(effect, cell)?;
        // SAFETY: as above. Performing an effect does not move the memory.
        unsafe {
            match () {
                () if !effect.writes_cell() => {}
                () if layout.has_bytes() => *address = cell.value as u8,
                () if layout.is_tagged() => (*value, *tag) = (cell.value, cell.tag),
                () => *value = cell.value,
            }
        }
        Ok(())
    }
}

extern "C" fn write_byte(machine: &mut Machine<'_, '_>, byte: usize) -> usize {
    if machine.host.try_write(&[byte as u8], 1) {
        0
    } else {
        machine.call_back(|machine| machine.host.write(&[byte as u8]))
    }
}

unsafe extern "C" fn effect(machine: &mut Machine<'_, '_>, index: usize, address: *mut u8) -> usize {
    // SAFETY: machine code passes the index of one of its own unit's instructions, and its cell.
    machine.call_back(|machine| unsafe {
        let Op::Effect { effect, .. } = (*machine.registers.insts.add(index)).op else { return Ok(()) };
        machine.perform_at(effect, address)
    })
}

extern "C" fn mutate(machine: &mut Machine<'_, '_>, mutation: usize) -> usize {
    machine.call_back(|machine| machine.with_checked_memory(|machine| machine.mutate(Mutation::ALL[mutation])))
}

extern "C" fn draw_mutation(machine: &mut Machine<'_, '_>) -> usize {
    machine.draw_mutation() as usize
}
