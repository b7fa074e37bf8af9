//! Coverage where cells lie side by side: on a tape, or in a window.
//!
//! On each side of the pointer there is some *room*: the cells that are known to be addressable. Any code turns
//! room `r` into `min(r + gain, cap)`, so the fixpoint at a loop's head has a closed form. One sweep finds what
//! each loop's body does to the room, and a second checks each access.

use super::margins::{runs_at_most_once, strides_to_a_zero};
use crate::limits::{OVERHANG, SCAN_LOOKAHEAD, TAPE_MARGIN};
use crate::verify::Verdict;
use crate::{Inst, Layout, Op, Span};

/// The sign of an offset on the left, and on the right.
const DIRECTIONS: [i64; 2] = [-1, 1];
/// More than all the moves of a unit together.
const VAST: i64 = 1 << 52;

/// What some code does to the room on one side. Without a `gain` it is a known room, whatever came before.
#[derive(Clone, Copy)]
struct Room {
    gain: Option<i64>,
    cap: i64,
}

impl Room {
    const SAME: Self = Self::gains(0);
    const LOST: Self = Self::exactly(-VAST);

    const fn gains(gain: i64) -> Self {
        Self { gain: Some(gain), cap: VAST }
    }

    const fn exactly(cap: i64) -> Self {
        Self { gain: None, cap }
    }

    fn at_most(cap: i64) -> Self {
        Self { gain: Some(0), cap }
    }

    fn then(self, next: Self) -> Self {
        let Some(gain) = next.gain else { return next };
        Self { gain: self.gain.map(|own| own + gain), cap: next.cap.min(self.cap + gain) }
    }

    fn either(self, other: Self) -> Self {
        Self { gain: self.gain.into_iter().chain(other.gain).min(), cap: self.cap.min(other.cap) }
    }

    fn loses_ground(self) -> bool {
        self.gain.is_some_and(|gain| gain < 0)
    }

    /// Done any number of times, or not at all.
    fn repeated(self) -> Self {
        if self.loses_ground() { Self::LOST } else { Self::at_most(self.cap) }
    }
}

/// What happens from just before a loop to the start of any iteration, and to just after the loop.
#[derive(Clone, Copy)]
struct Summary {
    to_head: Room,
    to_exit: Room,
}

pub(super) fn verify(insts: &[Inst], layout: Layout) -> Verdict {
    let is_once = if layout.is_endless_tape() { runs_at_most_once(insts) } else { vec![false; insts.len()] };
    let sides = DIRECTIONS.map(|direction| Side { insts, layout, direction });
    sides.iter().filter_map(|side| side.check(&side.summaries(&is_once)).err()).min().map_or(Ok(()), Err)
}

struct Side<'a> {
    insts: &'a [Inst],
    layout: Layout,
    direction: i64,
}

impl Side<'_> {
    /// Each loop's, at the index of its start.
    fn summaries(&self, is_once: &[bool]) -> Vec<Summary> {
        let mut summaries = vec![Summary { to_head: Room::SAME, to_exit: Room::SAME }; self.insts.len()];
        let (mut room, mut outer) = (Room::SAME, Vec::new());
        for (index, &inst) in self.insts.iter().enumerate() {
            match inst.op {
                Op::Loop { .. } | Op::If { .. } => outer.push(std::mem::replace(&mut room, Room::SAME)),
                Op::EndIf => room = outer.pop().unwrap_or(Room::LOST).then(room.either(Room::SAME)),
                Op::End { at, start } => {
                    let (start, tested) = (start as usize, self.direction * i64::from(at));
                    summaries[start] = self.summarise(&self.insts[start..=index], tested, room, is_once[start]);
                    room = outer.pop().unwrap_or(Room::LOST).then(summaries[start].to_exit);
                }
                _ => room = room.then(self.effect(inst)),
            }
        }
        summaries
    }

    fn summarise(&self, whole: &[Inst], tested: i64, body: Room, is_once: bool) -> Summary {
        if !is_once && body.loses_ground() && self.layout.is_endless_tape() && strides_to_a_zero(whole) {
            // The cell that it tests is not zero, so is within the overhang.
            let to_head = Room::exactly(tested + i64::from(TAPE_MARGIN - OVERHANG - SCAN_LOOKAHEAD));
            return Summary { to_head, to_exit: Room::LOST };
        }
        let to_head = if is_once { Room::SAME } else { body.repeated() };
        Summary { to_head, to_exit: to_head.then(body).either(Room::SAME) }
    }

    fn check(&self, summaries: &[Summary]) -> Verdict {
        let (mut room, mut outer) = (Room::LOST, Vec::new());
        for (index, &inst) in self.insts.iter().enumerate() {
            let is_beyond = |at| self.direction * i64::from(at) > room.cap;
            if inst.op.any_access(|var, _| var.offset().is_some_and(is_beyond)) {
                let rules = ["guards cover each cell on its low side", "guards cover each cell on its high side"];
                return Err((index, rules[usize::from(self.direction > 0)]));
            }
            outer.extend(inst.op.opens().map(|_| room));
            room = match inst.op {
                Op::Loop { .. } => room.then(summaries[index].to_head),
                Op::End { start, .. } => outer.pop().unwrap_or(Room::LOST).then(summaries[start as usize].to_exit),
                Op::EndIf => outer.pop().unwrap_or(Room::LOST).either(room),
                _ => room.then(self.effect(inst)),
            };
        }
        Ok(())
    }

    fn effect(&self, Inst { op, shift, .. }: Inst) -> Room {
        let towards = |by: i32| self.direction * i64::from(by);
        match op {
            Op::Move(by) => Room::gains(-towards(by)),
            Op::Guard(guard) => {
                let overhang = Span { left: -OVERHANG, right: OVERHANG };
                let span = if self.layout.is_endless_tape() { overhang } else { guard.span.moved(shift) };
                let (is_checked, edge) =
                    if self.direction < 0 { (guard.check_left, span.left) } else { (guard.check_right, span.right) };
                // Answering a guard that fails on the other side may take away all but its span.
                if is_checked { Room::exactly(towards(edge)) } else { Room::at_most(towards(edge)) }
            }
            Op::Scan { stride, .. } | Op::Seek { stride, .. } if towards(stride.into()) < 0 => Room::SAME,
            Op::Seek { stride, .. } => {
                Room::at_most(OVERHANG.into()).then(Room::gains(-towards(SCAN_LOOKAHEAD * i32::from(stride))))
            }
            // A wall can only cut it short, and the window stays where it is.
            Op::Step { by, .. } if matches!(self.layout, Layout::Lattice { .. }) && towards(by) < 0 => Room::SAME,
            // It only spares the scan after it some steps.
            Op::Rewind(_) => Room::SAME,
            _ if op == Op::Label || op.loses_pointer() => Room::LOST,
            _ => Room::SAME,
        }
    }
}
