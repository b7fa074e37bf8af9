//! The state of one run, which all tiers share.

use super::native::{Halt, Registers};
use crate::{Activity, ExitReason, Failure, Fault, Host, Memory, Mutation, Pc, Program};

/// How a tier hands control back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// Control has arrived here, by a jump or by running off the end of a range.
    Arrive(Pc),
    /// The hot loop that starts here is about to run an iteration.
    HotLoop(Pc),
    /// The stepper must go on from here.
    SideExit(Pc, ExitReason),
    /// The run is over.
    Stop(u32),
}

/// A program in the middle of a run.
#[repr(C)]
pub struct Machine<'run, 'io> {
    /// First, so that machine code finds them at the machine's address.
    pub(crate) registers: Registers,
    /// The work that bytecode may do before it is sampled.
    pub(crate) fuel: i32,
    /// The address of the record that burnt the last of it, or 0 if bytecode paused for the slow path or machine code.
    pub(crate) burner: usize,
    /// Why a callback told machine code to stop.
    pub(crate) halt: Option<Halt>,
    /// How many of a `Decay`'s slots had run when one failed.
    pub(crate) decayed: u32,
    pub(crate) program: &'run Program,
    pub(crate) memory: &'run mut Memory,
    pub(crate) host: &'run mut Host<'io>,
    pub(crate) array: &'run mut [i64],
    pub(crate) slots: Vec<Mutation>,
    pub(crate) returns: Vec<Pc>,
    /// Scratch space for printing.
    pub(crate) text: String,
}

/// What a [`Machine`] holds besides its memory and its host, for a debugger to keep between steps.
#[derive(Clone, Debug)]
pub struct Suspended {
    pub register: i64,
    pub slots: Vec<Mutation>,
    pub returns: Vec<Pc>,
}

impl<'run, 'io> Machine<'run, 'io> {
    #[inline]
    pub fn new(program: &'run Program, memory: &'run mut Memory, host: &'run mut Host<'io>, fuel: i32) -> Self {
        assert_eq!(program.layout(), memory.layout(), "the memory was made for another program");
        memory.heed(host.interrupt());
        let (registers, slots) = (Registers::new(host.interrupt()), program.mutations.clone());
        let (array, returns, text) = Default::default();
        Self { registers, fuel, burner: 0, halt: None, decayed: 0, program, memory, host, array, slots, returns, text }
    }

    /// Gives [`crate::Op::Load`] and [`crate::Op::Store`] their array.
    #[inline]
    pub fn with_array(self, array: &'run mut [i64]) -> Self {
        Self { array, ..self }
    }

    /// Takes up where [`suspend`](Self::suspend) left off.
    pub fn resume(&mut self, state: Suspended) {
        (self.registers.register, self.slots, self.returns) = (state.register as u64, state.slots, state.returns);
    }

    pub fn suspend(self) -> Suspended {
        Suspended { register: self.registers.register as i64, slots: self.slots, returns: self.returns }
    }

    pub fn memory(&self) -> &Memory {
        self.memory
    }

    pub fn register(&self) -> u64 {
        self.registers.register
    }

    /// How many calls have not returned.
    pub fn depth(&self) -> usize {
        self.returns.len()
    }

    /// Fails at `pc` if the run was asked to stop.
    pub fn check_interrupt(&mut self, pc: Pc) -> Result<(), Failure> {
        self.host.poll().map_err(|fault| self.failure(fault, pc))
    }

    /// Tells a profiler, if there is one, what is being done with the operation at `pc`.
    #[inline]
    pub fn note(&self, activity: Activity, pc: impl FnOnce() -> Pc) {
        self.host.interrupt().probe().note(activity, || self.program.place(pc()));
    }

    /// `fault`, at the place of the operation at `pc`.
    #[cold]
    pub fn failure(&self, fault: Fault, pc: Pc) -> Failure {
        let pc = pc + self.decayed;
        Failure { fault, place: self.program.place(pc), pc }
    }

    #[inline]
    pub(super) fn element(&mut self, index: u64) -> Result<&mut i64, Fault> {
        let element = usize::try_from(index).ok().and_then(|index| self.array.get_mut(index));
        element.ok_or_else(|| Fault::Program(format!("the array has no element {index}")))
    }

    pub(super) fn complaint(&self, complaint: u8) -> Fault {
        Fault::Program(self.program.dialect().complaint(complaint).into())
    }

    /// How far a `MoveByRegister` goes.
    pub(super) fn register_move(&self, backwards: bool) -> i32 {
        let distance = self.registers.register as i32;
        if backwards { distance.wrapping_neg() } else { distance }
    }
}
