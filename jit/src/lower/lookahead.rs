//! Looks a little way ahead in the unit, to choose what is worth keeping in registers.

use std::ops::Range;

use esojit_ir::{Layout, Offset, Op, Term};
use smallvec::SmallVec;

use super::Lowering;
use super::words::MAX_CACHED;

const HORIZON: usize = 24;
/// Leaves room in the cache for the words that an iteration uses in passing.
const MAX_CARRIED: usize = MAX_CACHED - 2;

pub(super) type Offsets = SmallVec<[Offset; MAX_CACHED]>;

impl Lowering<'_> {
    /// Whether a store would be replaced before anything but the cache could be asked for it.
    pub(super) fn is_overwritten_next(&self, index: usize, word: Offset) -> bool {
        matches!(self.insts[index + 1].op, Op::Add { at, .. } | Op::Apply { at, .. } if at == word)
    }

    /// The words whose present values are likely to be read soon after `first`, while still cached.
    /// It looks no further than the first instruction that `stops_at`.
    fn read_soon(&self, first: usize, stops_at: fn(Op) -> bool) -> Offsets {
        let (mut read, mut seen, mut moved) = (Offsets::new(), Offsets::new(), 0i32);
        for inst in self.insts[first..self.region.end].iter().take(HORIZON).take_while(|inst| !stops_at(inst.op)) {
            let carried = if matches!(inst.op, Op::End { .. }) { self.carried_by_open_loop() } else { &[] };
            for at in inst.op.reads(self.layout).iter().chain(carried).map(|at| at.wrapping_add(moved)) {
                if !seen.contains(&at) {
                    read.push(at);
                    seen.push(at);
                }
            }
            match inst.op {
                Op::Set { at, .. } => seen.push(at.wrapping_add(moved)),
                Op::Move(by) => moved = moved.wrapping_add(by),
                op if empties_cache(op) => break,
                _ => {}
            }
        }
        read
    }

    /// The words that are worth passing through the join before `first`.
    pub(super) fn wanted_after_join(&self, first: usize) -> Offsets {
        self.read_soon(first, |_| false)
    }

    /// The words that a loop passes from iteration to iteration in registers. `marks` runs from its `Loop` to its `End`.
    pub(super) fn carried_by_loop(&self, marks: Range<usize>, condition: Offset) -> Offsets {
        let body = self.insts[marks.start + 1..marks.end].iter().map(|inst| inst.op);
        // Any other word would be loaded at the end of an iteration, which is no better than at the start.
        let (mut at_hand, mut moved) = (Offsets::from_slice(&[condition]), 0i32);
        for op in body.rev().take(HORIZON).take_while(|&op| !empties_cache(op)) {
            if let Op::Move(by) = op {
                moved = moved.wrapping_add(by);
            }
            for at in op.reads(self.layout).into_iter().chain(op.writes(self.layout)).map(|at| at.wrapping_sub(moved)) {
                at_hand.extend((at_hand.len() < MAX_CACHED && !at_hand.contains(&at)).then_some(at));
            }
        }
        // These are loaded early, so they must be covered by the guards in force at the head.
        let wanted = self.read_soon(marks.start + 1, |op| matches!(op, Op::Move(_) | Op::Guard(_) | Op::End { .. }));
        wanted.into_iter().filter(|at| at_hand.contains(at)).take(MAX_CARRIED).collect()
    }

    /// The words that every label takes in registers: in a fixed layout, those most used.
    pub(super) fn carried_by_labels(&self) -> Offsets {
        let Layout::Fixed { words } = self.layout else { return Offsets::new() };
        let mut uses: Vec<(usize, Offset)> = (0..words.into()).map(|at| (0, at)).collect();
        self.insts.iter().flat_map(|inst| inst.op.reads(self.layout)).for_each(|at| uses[at as usize].0 += 1);
        uses.retain(|word| word.0 > 0);
        uses.sort_by_key(|word| std::cmp::Reverse(word.0));
        uses.iter().take(MAX_CARRIED).map(|word| word.1).collect()
    }

    /// Whether a loop is sure to end, or fail a guard, soon enough that it need not poll.
    pub(super) fn ends_soon(&self, marks: Range<usize>, condition: Offset) -> bool {
        let (mut depth, mut stride, mut steps) = (0, 0i64, SmallVec::<[Option<i32>; 2]>::new());
        for inst in &self.insts[marks.start + 1..marks.end] {
            match inst.op {
                Op::If { .. } => depth += 1,
                Op::EndIf => depth -= 1,
                Op::Move(by) if depth == 0 && self.layout != Layout::Ring => stride += i64::from(by),
                Op::Add { at, factor, term: Term::One } if depth == 0 && at == condition => steps.push(Some(factor)),
                Op::Loop { .. } | Op::Move(_) | Op::Effect { .. } => return false,
                op if op.loses_pointer() => return false,
                op if op.writes(self.layout).contains(&condition) => steps.push(None),
                _ => {}
            }
        }
        let has_moves = || self.insts[marks.clone()].iter().any(|inst| matches!(inst.op, Op::Move(_)));
        let counts_a_byte = self.layout.has_bytes() && matches!(*steps, [Some(step)] if step % 2 != 0) && !has_moves();
        // A stride passes each cell once, but there may be a billion of them.
        counts_a_byte || stride != 0 && marks.len() <= HORIZON
    }
}

fn empties_cache(op: Op) -> bool {
    matches!(op, Op::Loop { .. } | Op::End { .. } | Op::Effect { .. }) || op.loses_pointer() || op.is_unstructured()
}
