//! Looks a little way ahead in the unit, to choose what is worth keeping in the cache.

use std::ops::Range;

use esojit_ir::{Access, Behaviour, Displacement, Offset, Op, Term, Var, Width};
use smallvec::SmallVec;

use super::Lowering;
use super::vars::MAX_CACHED;

const HORIZON: usize = 24;
/// Leaves room in the cache for the variables that an iteration uses in passing.
const MAX_CARRIED: usize = MAX_CACHED - 2;

pub(super) type Vars = SmallVec<[Var; MAX_CACHED]>;

impl Lowering<'_> {
    /// Whether a store would be replaced before anything but the cache could be asked for it.
    pub(super) fn is_overwritten_next(&self, index: usize, var: Var) -> bool {
        matches!(self.insts[index + 1].op, Op::Add { to, .. } | Op::Set { to, .. } if to == var)
    }

    /// Calls `each` with the variables of `op` that the cache can hold, named as they were before the pointer `moved`.
    fn cacheable(&self, op: Op, moved: i32, mut each: impl FnMut(Var, Access)) {
        op.for_each_access(|var, access| {
            let exists = self.layout.has_kinds() || !matches!(var, Var::Kind(_));
            if exists
                && self.variable(var).is_none()
                && let Some(var) = var.renamed(|at| self.layout.after_move(at, moved.wrapping_neg()))
            {
                each(var, access);
            }
        });
    }

    /// The variables whose present values are likely to be read soon after `first`, while still cached.
    /// It looks no further than the first instruction that `stops_at`.
    fn read_soon(&self, first: usize, stops_at: fn(Op) -> bool) -> Vars {
        let (mut read, mut seen, mut moved) = (Vars::new(), Vars::new(), 0i32);
        for inst in self.insts[first..self.region.end].iter().take(HORIZON).take_while(|inst| !stops_at(inst.op)) {
            let mut note = |var, access| {
                if !seen.contains(&var) {
                    read.extend((access != Access::Write).then_some(var));
                    seen.push(var);
                }
            };
            self.cacheable(inst.op, moved, &mut note);
            if matches!(inst.op, Op::End { .. }) {
                let renamed = |var: &Var| var.renamed(|at| self.layout.after_move(at, moved.wrapping_neg()));
                self.carried_by_open_loop().iter().filter_map(renamed).for_each(|var| note(var, Access::Read));
            }
            match inst.op {
                Op::Move(by) => moved = moved.wrapping_add(by),
                op if empties_cache(op) => break,
                _ => {}
            }
        }
        read
    }

    /// The variables that are worth passing through the join before `first`.
    pub(super) fn wanted_after_join(&self, first: usize) -> Vars {
        self.read_soon(first, |_| false)
    }

    /// The variables that a loop passes from one iteration to the next in the cache. `whole` runs from its `Loop` to its `End`.
    pub(super) fn carried_by_loop(&self, whole: Range<usize>, condition: Offset) -> Vars {
        if self.promotion.is_some() {
            return Vars::new();
        }
        let body = self.insts[whole.start + 1..whole.end].iter().map(|inst| inst.op);
        // Any other would be loaded at the end of an iteration, which is no better than at the start.
        let (mut at_hand, mut moved) = (Vars::from_slice(&[Var::Cell(condition)]), 0i32);
        for op in body.rev().take(HORIZON).take_while(|&op| !empties_cache(op)) {
            if let Op::Move(by) = op {
                moved = moved.wrapping_sub(by);
            }
            self.cacheable(op, moved, |var, _| {
                at_hand.extend((at_hand.len() < MAX_CACHED && !at_hand.contains(&var)).then_some(var))
            });
        }
        // These are loaded early, so they must be covered by the guards in force at the head.
        let wanted = self.read_soon(whole.start + 1, |op| matches!(op, Op::Move(_) | Op::Guard(_) | Op::End { .. }));
        wanted.into_iter().filter(|var| at_hand.contains(var)).take(MAX_CARRIED).collect()
    }

    /// Whether a loop is sure to end, or to fail a guard, soon enough that it need not poll.
    pub(super) fn ends_soon(&self, whole: Range<usize>, condition: Offset) -> bool {
        let (mut depth, mut stride, mut moves, mut is_guarded) = (0, 0i64, false, false);
        let mut travels = SmallVec::<[&Displacement; 1]>::new();
        let (counter, mut steps) = (Var::Cell(condition), SmallVec::<[Option<i64>; 2]>::new());
        for inst in &self.insts[whole.start + 1..whole.end] {
            match inst.op {
                Op::If { .. } => depth += 1,
                Op::EndIf => depth -= 1,
                Op::Guard(_) => is_guarded |= depth == 0,
                Op::Move(by) if depth == 0 => (stride, moves) = (stride + i64::from(by), true),
                Op::Travel { by, .. } if depth == 0 => {
                    travels.push(&self.unit.addressing().displacements()[by as usize])
                }
                Op::Bind(_) => moves = true,
                Op::Add { to, factor, term: Term::One } if depth == 0 && to == counter => steps.push(Some(factor)),
                Op::Loop { .. } | Op::Move(_) | Op::Effect { .. } => return false,
                op if op.loses_pointer() => return false,
                op if op.writes(counter) => steps.push(None),
                _ => {}
            }
        }
        let counts_a_byte =
            self.layout.width() == Width::Bits8 && matches!(*steps, [Some(step)] if step % 2 != 0) && !moves;
        let never_returns = stride != 0 || matches!(*travels, [by] if by.turn == 0 && !by.is_zero());
        // A frame's bounds are never far away, nor is the end of a small memory.
        counts_a_byte || never_returns && (is_guarded || self.feedback.assumed.is_small) && whole.len() <= HORIZON
    }
}

fn empties_cache(op: Op) -> bool {
    matches!(op, Op::Loop { .. } | Op::End { .. } | Op::Effect { .. })
        || matches!(op.behaviour(), Behaviour::LosesPointer | Behaviour::Unstructured)
}
