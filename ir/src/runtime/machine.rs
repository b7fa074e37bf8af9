//! The state of one run, which all tiers share.

use crate::native::{Halt, Registers};
use crate::{Activity, Failure, Fault, Host, Memory, Mutation, Pc, Program};

/// How a tier hands control back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// Control has arrived here, by a jump or by running off the end of a range.
    Arrive(Pc),
    /// The hot loop that starts here is about to run an iteration.
    HotLoop(Pc),
    /// A guard failed, and the stepper must go on from here.
    Step(Pc),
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
    /// Why a callback told machine code to stop.
    pub(crate) halt: Option<Halt>,
    pub(crate) program: &'run Program,
    pub(crate) memory: &'run mut Memory,
    pub(crate) host: &'run mut Host<'io>,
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
    pub fn new(program: &'run Program, memory: &'run mut Memory, host: &'run mut Host<'io>, fuel: i32) -> Self {
        assert_eq!(program.layout(), memory.layout(), "the memory was made for another program");
        let (registers, slots) = (Registers::new(host.interrupt()), program.mutations.clone());
        Self { registers, fuel, halt: None, program, memory, host, slots, returns: Vec::new(), text: String::new() }
    }

    /// Takes up where [`suspend`](Self::suspend) left off.
    pub fn resume(&mut self, state: Suspended) {
        (self.registers.register, self.slots, self.returns) = (state.register, state.slots, state.returns);
    }

    pub fn suspend(self) -> Suspended {
        Suspended { register: self.registers.register, slots: self.slots, returns: self.returns }
    }

    pub fn memory(&self) -> &Memory {
        self.memory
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
        Failure { fault, place: self.program.place(pc) }
    }
}
