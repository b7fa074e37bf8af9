//! Makes a [`Program`] of a front end's operations.

use crate::limits::REACH;
use crate::{Dialect, Layout, Mutation, Op, Pc, Place, Program, Term};

/// The program does not fit in memory.
#[derive(Debug)]
pub struct TooLarge;

/// Collects a front end's operations.
#[derive(Debug)]
pub struct Builder {
    program: Program,
    merge_runs: bool,
    /// Operations before this one cannot be merged into, because something jumps to it.
    sealed: usize,
    /// The operations that have a target.
    jumps: Vec<Pc>,
    too_large: bool,
}

impl Builder {
    /// With `merge_runs`, a run of moves one way or of additions takes one operation, at the
    /// place of its first. That is a matter of size alone: a trace wants them apart.
    pub fn new(layout: Layout, dialect: &'static dyn Dialect, merge_runs: bool) -> Self {
        let (ops, places, targets, mutations) = Default::default();
        let program = Program { ops, places, targets, layout, dialect, mutations };
        Self { program, merge_runs, sealed: 0, jumps: Vec::new(), too_large: false }
    }

    /// Appends an operation.
    #[inline(always)]
    pub fn push(&mut self, op: Op, place: Place) {
        if self.merge_runs && self.merge(op).is_some() {
            return;
        }
        if self.program.ops.len() == self.program.ops.capacity() && !self.grow() {
            return;
        }
        if op.target().is_some() {
            self.jumps.push(self.program.ops.len() as Pc);
        }
        self.program.ops.push(op);
        self.program.places.push(place);
    }

    #[cold]
    fn grow(&mut self) -> bool {
        let Program { ops, places, .. } = &mut self.program;
        // Doubling a gigabyte would not fit in a small address space. `ops` goes last, since room
        // in it stands for room in both.
        let more = ops.len().clamp(64, 1 << 22);
        self.too_large =
            self.too_large || places.try_reserve_exact(more).is_err() || ops.try_reserve_exact(more).is_err();
        !self.too_large
    }

    #[inline(always)]
    fn merge(&mut self, op: Op) -> Option<()> {
        // Short moves stay within the optimiser's reach, and opposite ones do not cancel at a wall.
        let merge_move = |total: &mut i32, by: i32| {
            let sum =
                total.checked_add(by).filter(|sum| (*total < 0) == (by < 0) && sum.unsigned_abs() <= REACH as u32);
            sum.map(|sum| *total = sum)
        };
        match (self.program.ops[self.sealed..].last_mut()?, op) {
            (Op::Move(total), Op::Move(by)) => merge_move(total, by)?,
            (Op::Step { axis: old, by: total }, Op::Step { axis, by }) if *old == axis => merge_move(total, by)?,
            (Op::Add { to: old, factor: total, term: Term::One }, Op::Add { to, factor, term: Term::One })
                if *old == to =>
            {
                *total = total.wrapping_add(factor);
            }
            _ => return None,
        }
        Some(())
    }

    /// The index of the next operation, to use as a target or to patch later.
    pub fn here(&mut self) -> Pc {
        self.sealed = self.program.ops.len();
        self.sealed as Pc
    }

    /// Points the branch, jump or call at `pc` to `target`.
    pub fn retarget(&mut self, pc: Pc, target: Pc) {
        if let Some(old) = self.program.ops.get_mut(pc as usize).and_then(Op::target_mut) {
            *old = target;
        }
    }

    /// Begins a loop on the cell under the pointer. Every loop must be closed before `finish`.
    #[inline]
    pub fn open_loop(&mut self, place: Place) -> Pc {
        let start = self.here();
        self.push(Op::Loop { at: 0, end: start }, place);
        start
    }

    /// Ends the loop that began at `start`. Loops may cross.
    #[inline]
    pub fn close_loop(&mut self, start: Pc, place: Place) {
        let end = self.here();
        self.push(Op::End { at: 0, start }, place);
        if let Some(op) = self.program.ops.get_mut(start as usize) {
            *op = Op::Loop { at: 0, end };
        }
    }

    /// Appends an instruction that decays, and starts as `first`.
    pub fn push_decaying(&mut self, first: Mutation, place: Place) {
        let slot = self.program.mutations.len() as u32;
        self.program.mutations.push(first);
        self.push(Op::Decay { first: slot, count: 1 }, place);
    }

    pub fn finish(mut self) -> Result<Program, TooLarge> {
        if self.too_large {
            return Err(TooLarge);
        }
        self.program.settle_control_flow(&self.jumps);
        Ok(self.program)
    }
}
