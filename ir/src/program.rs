//! A whole program as a front end builds it.

use std::ops::Range;

use crate::limits::{MAX_LABELS, MAX_UNIT_OPS};
use crate::{Dialect, Inst, Layout, Mutation, Op, Pc, Test};

/// A byte offset into the decoded source.
pub type Place = u32;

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

    /// Its operations, with a label before each target.
    pub(crate) fn with_labels(&self) -> impl Iterator<Item = Inst> {
        let mut targets = self.targets.iter().peekable();
        (0..=self.end()).flat_map(move |pc| {
            let label = targets.next_if_eq(&&pc).map(|_| Op::Label);
            label.into_iter().chain(self.ops.get(pc as usize).copied()).map(move |op| Inst::new(op, pc))
        })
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
                    self.ops[start as usize] = Op::branch_on_zero(at, Test::Equal, pc + 1);
                    self.ops[pc as usize] = Op::branch_on_zero(at, Test::NotEqual, start + 1);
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
