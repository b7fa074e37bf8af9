//! Spares a scan the way back over cells that a walk has just found to be non-zero.
//!
//! ```text
//! while [0] { [1] += 1; move 9 }          mark
//! scan [-9] by -9                  =>     while [0] { [1] += 1; move 9 }
//!                                         rewind 0
//!                                         scan [-9] by -9
//! ```
//!
//! That is how a tape program visits an array, and half of its steps. The scan stays, since nothing
//! is known about the cells before the walk began, but as a rule it now ends at once.

use super::pass::Context;
use crate::limits::{MAX_FOLLOWED_OPS, REACH};
use crate::{Access, Inst, Offset, Op, Term, Var, Width};

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let width = context.width;
    let mut needs_mark = vec![false; insts.len()];
    let mut rewinds = vec![None; insts.len()];
    for start in 0..insts.len() {
        if let Some(walk) = Walk::at(insts, start, width)
            && let Some((scan, by)) = walk.way_back(insts, width)
        {
            // A rewind leaves a mark of its own, where the scan would have started.
            needs_mark[start] = rewinds[start].is_none();
            rewinds[scan] = Some(by);
        }
    }
    let mut out = Vec::with_capacity(insts.len());
    for ((&inst, needs_mark), rewind) in insts.iter().zip(needs_mark).zip(rewinds) {
        out.extend(needs_mark.then_some(inst.with(Op::Mark)));
        out.extend(rewind.map(|by| inst.with(Op::Rewind(by))));
        out.push(inst);
    }
    out
}

/// A scan or a loop that leaves a trail: `[at]` is non-zero at each position that it went on from.
struct Walk {
    at: Offset,
    stride: Offset,
    /// The index just past it.
    next: usize,
}

impl Walk {
    fn at(insts: &[Inst], start: usize, width: Width) -> Option<Self> {
        let (at, end) = match insts[start].op {
            Op::Scan { at, stride } => return Some(Self { at, stride, next: start + 1 }),
            Op::Loop { at, end } if end as usize - start <= MAX_FOLLOWED_OPS => (at, end as usize),
            _ => return None,
        };
        let [ref body @ .., Inst { op: Op::Move(stride), .. }] = insts[start + 1..end] else { return None };
        let walk = Self { at, stride: stride.try_into().ok()?, next: end + 1 };
        let mut check = Check::new(&walk, true);
        let keeps_trail = (1..=REACH as u32).contains(&stride.unsigned_abs())
            && body.iter().all(|inst| check.allows(inst.op, width))
            && check.is_here_non_zero;
        keeps_trail.then_some(walk)
    }

    /// The index of a scan back along the trail, and where from the mark it may as well start.
    fn way_back(&self, insts: &[Inst], width: Width) -> Option<(usize, Offset)> {
        let mut check = Check::new(self, false);
        for (index, inst) in insts.iter().enumerate().skip(self.next).take(MAX_FOLLOWED_OPS) {
            if let Op::Scan { at, stride } = inst.op {
                let starts_on_trail = at == self.at - self.stride || at == self.at && check.is_here_non_zero;
                let before_trail = self.at - self.stride - at;
                return (stride == -self.stride && starts_on_trail && check.depth == 0)
                    .then_some((index, before_trail));
            }
            if !check.allows(inst.op, width) {
                break;
            }
        }
        None
    }
}

/// Follows code that does not move, to see that it leaves the trail behind the pointer alone.
struct Check<'a> {
    walk: &'a Walk,
    depth: usize,
    /// Whether the cell that the walk tests is sure to be non-zero at this position.
    is_here_non_zero: bool,
}

impl<'a> Check<'a> {
    fn new(walk: &'a Walk, is_here_non_zero: bool) -> Self {
        Self { walk, depth: 0, is_here_non_zero }
    }

    fn allows(&mut self, op: Op, width: Width) -> bool {
        let Walk { at: here, stride, .. } = *self.walk;
        match op {
            Op::Loop { .. } | Op::If { .. } => self.depth += 1,
            Op::End { .. } | Op::EndIf if self.depth > 0 => self.depth -= 1,
            Op::End { .. } | Op::EndIf | Op::Move(_) => return false,
            _ if op.loses_pointer() || op.is_unstructured() => return false,
            _ => {}
        }
        let sets_non_zero = matches!(op, Op::Set { factor, term: Term::One, .. } if width.wrap(factor) != 0);
        !op.any_access(|var, access| {
            let (Var::Cell(at), Access::Write | Access::Update) = (var, access) else { return false };
            if at == here {
                self.is_here_non_zero = sets_non_zero && (self.is_here_non_zero || self.depth == 0);
            }
            let is_behind = (at - here) % stride == 0 && (at - here) / stride < 0;
            is_behind && !sets_non_zero
        })
    }
}
