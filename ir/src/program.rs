//! A whole program as a front end builds it.

use std::ops::Range;

use crate::{Dialect, Layout, Mutation, Op, Pc, Term, Test};

/// A byte offset into the decoded source.
pub type Place = u32;

/// The most operations that are optimised or compiled together. It keeps both linear in the size
/// of the program, and bounds how deep `Loop`s nest: a longer loop is turned into branches.
pub const MAX_UNIT_OPS: usize = 6000;

/// Register allocation slows down much faster than a function's entry points multiply.
const MAX_LABELS: usize = 400;

/// A program before optimisation. Every engine hands over at indices into this.
///
/// Its `Loop`s nest, and hold no other control flow and no target of any.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) ops: Vec<Op>,
    pub(crate) places: Vec<Place>,
    /// Where branches, jumps, calls and returns arrive, in order.
    pub(crate) targets: Vec<Pc>,
    pub(crate) layout: Layout,
    pub(crate) dialect: &'static dyn Dialect,
    pub(crate) mutations: Vec<Mutation>,
}

impl Program {
    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn dialect(&self) -> &'static dyn Dialect {
        self.dialect
    }

    /// The place of the operation at `pc`, or of the last one if `pc` is the end.
    pub fn place(&self, pc: Pc) -> Place {
        self.places.get(pc as usize).or(self.places.last()).copied().unwrap_or(0)
    }

    /// The index just past the last operation.
    pub fn end(&self) -> Pc {
        self.ops.len() as Pc
    }

    /// Whether a branch, jump, call or return may arrive at `pc`.
    pub fn is_target(&self, pc: Pc) -> bool {
        self.targets.binary_search(&pc).is_ok()
    }

    /// The loop that starts at `pc`, or else the one operation there.
    pub fn loop_at(&self, pc: Pc) -> Range<Pc> {
        pc..if let Op::Loop { end, .. } = self.ops[pc as usize] { end + 1 } else { pc + 1 }
    }

    pub(crate) fn targets_in(&self, range: Range<Pc>) -> &[Pc] {
        let index = |pc: Pc| self.targets.partition_point(|&target| target < pc);
        &self.targets[index(range.start)..index(range.end)]
    }

    /// Cuts the program into ranges of at most [`MAX_UNIT_OPS`] operations, between loops.
    /// Each routine starts a range of its own.
    pub fn chunks(&self) -> Vec<Range<Pc>> {
        let mut chunks = Vec::new();
        let (mut start, mut pc) = (0, 0);
        let mut targets = &self.targets[..];
        while let Some(&op) = self.ops.get(pc as usize) {
            let next = self.loop_at(pc).end;
            if (next - start) as usize > MAX_UNIT_OPS || targets.get(MAX_LABELS).is_some_and(|&target| target <= pc) {
                chunks.push(start..pc);
                (start, targets) = (pc, self.targets_in(pc..self.end()));
            }
            pc = next;
            if matches!(op, Op::Return) || pc == self.end() {
                chunks.push(start..pc);
                (start, targets) = (pc, self.targets_in(pc..self.end()));
            }
        }
        chunks
    }
}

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

    /// Appends an operation. A `Move` on a grid must be one that [`Layout::reaches`].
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
        let layout = self.program.layout;
        match (self.program.ops[self.sealed..].last_mut()?, op) {
            // Moves in opposite directions do not cancel at a wall.
            (Op::Move(total), Op::Move(by)) if (*total < 0) == (by < 0) => {
                *total = total.checked_add(by).filter(|&sum| layout.reaches(sum))?;
            }
            (Op::Add { at: 0, factor: total, term: Term::One }, Op::Add { at: 0, factor, term: Term::One }) => {
                *total = total.checked_add(factor)?;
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
        self.push(Op::Decay { slot }, place);
    }

    pub fn finish(mut self) -> Result<Program, TooLarge> {
        if self.too_large {
            return Err(TooLarge);
        }
        self.program.settle_control_flow(&self.jumps);
        Ok(self.program)
    }
}

impl Program {
    /// Turns each loop that breaks the rules of a `Program` into branches, and lists the targets.
    /// `jumps` are the operations that have one.
    pub(crate) fn settle_control_flow(&mut self, jumps: &[Pc]) {
        self.targets.clear();
        for &pc in jumps {
            let op = self.ops[pc as usize];
            self.targets.extend(op.target());
            self.targets.extend(matches!(op, Op::Call { .. }).then_some(pc + 1));
        }
        self.targets.sort_unstable();

        let given = self.targets.clone();
        let mut upcoming = given.into_iter().peekable();
        // The open loops in which nothing irregular has been seen.
        let mut regular: Vec<Pc> = Vec::new();
        for pc in 0..self.end() {
            while upcoming.next_if_eq(&pc).is_some() {
                regular.clear();
            }
            match self.ops[pc as usize] {
                Op::Loop { end, .. } if ((end - pc) as usize) < MAX_UNIT_OPS => regular.push(pc),
                Op::Loop { .. } => regular.clear(),
                Op::End { start, .. } if regular.last() == Some(&start) => drop(regular.pop()),
                Op::End { at, start } => {
                    regular.clear();
                    self.ops[start as usize] = Op::Branch { at, test: Test::Equals(0), target: pc + 1 };
                    self.ops[pc as usize] = Op::Branch { at, test: Test::Differs(0), target: start + 1 };
                    self.targets.extend([start + 1, pc + 1]);
                }
                op if op.is_unstructured() => regular.clear(),
                _ => {}
            }
        }
        self.targets.sort_unstable();
        self.targets.dedup();
    }
}
