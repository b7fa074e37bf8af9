//! The stepper's fast path on a tape, where large programs run much of their code only a few times.
//!
//! It keeps the pointer in a local, and stops before anything that is not a move, an addition or a
//! cold loop within the zone. The stepper then takes that one operation in full.

use crate::runtime::word::Word;
use crate::{Heat, Op, Pc, Term, Var, Width};

/// Below this, stepping a loop's iterations is as quick as checking that they can be multiplied.
const MIN_TRIP_COUNT: u64 = 2;

pub(super) struct FastPath<'a> {
    pub(super) ops: &'a [Op],
    pub(super) pc: &'a mut Pc,
    pub(super) heat: &'a mut Heat,
    pub(super) multiplies: bool,
}

impl FastPath<'_> {
    /// Runs with the pointer at `index` in `zone`. It needs no poll: a loop that goes on for long becomes hot.
    #[inline]
    pub(super) fn run(self, width: Width, zone: &mut [u8], index: &mut usize) {
        match width {
            Width::Bits8 => self.run_on::<u8>(zone, index),
            Width::Bits16 => self.run_on::<u16>(zone, index),
            Width::Bits32 => self.run_on::<u32>(zone, index),
            Width::Bits64 => self.run_on::<u64>(zone, index),
        }
    }

    fn run_on<W: Word>(self, zone: &mut [u8], pointer: &mut usize) {
        let Ok(zone) = bytemuck::try_cast_slice_mut::<u8, W>(zone) else { return };
        let Self { ops, pc: next, heat, multiplies } = self;
        let (mut pc, mut index) = (*next, *pointer);
        while let (Some(op), Some(&word)) = (ops.get(pc as usize), zone.get(index)) {
            let value: u64 = word.into();
            match *op {
                Op::Move(by) => index = index.wrapping_add_signed(by as isize),
                Op::Add { to: Var::Cell(0), factor, term: Term::One } => {
                    zone[index] = W::truncate(value.wrapping_add_signed(factor))
                }
                Op::Loop { at: 0, end } if value == 0 => pc = end,
                Op::Loop { at: 0, end }
                    if multiplies && multiply(&ops[pc as usize + 1..end as usize], zone, index).is_some() =>
                {
                    heat.clock = heat.clock.wrapping_add(2 * (end - pc));
                    pc = end;
                }
                Op::Loop { at: 0, end } if !heat.is_hot(pc, end) => heat.enter(pc, end),
                Op::End { at: 0, start } if value == 0 || !heat.is_hot(start, pc) => {
                    heat.end_iteration(start, pc);
                    pc = if value == 0 { pc } else { start };
                }
                _ => break,
            }
            heat.clock = heat.clock.wrapping_add(1);
            pc += 1;
        }
        (*next, *pointer) = (pc, index);
    }
}

/// Runs all the iterations at once, if `body` only adds, comes back, and steps its counter by one.
#[inline]
fn multiply<W: Word>(body: &[Op], zone: &mut [W], counter: usize) -> Option<()> {
    let (mut index, mut step) = (counter, 0i64);
    if body.len() > 1 && zone[counter].into() < MIN_TRIP_COUNT {
        return None;
    }
    for op in body {
        match *op {
            Op::Move(by) => index = index.checked_add_signed(by as isize).filter(|&index| index < zone.len())?,
            Op::Add { to: Var::Cell(0), factor, term: Term::One } if index == counter => {
                step = step.wrapping_add(factor)
            }
            Op::Add { to: Var::Cell(0), term: Term::One, .. } => {}
            _ => return None,
        }
    }
    let trips =
        (index == counter && matches!(step, 1 | -1)).then(|| zone[counter].into().wrapping_mul(-step as u64))?;
    for op in body {
        match *op {
            Op::Move(by) => index = index.wrapping_add_signed(by as isize),
            Op::Add { factor, .. } => {
                zone[index] = W::truncate(zone[index].into().wrapping_add(trips.wrapping_mul(factor as u64)))
            }
            _ => {}
        }
    }
    Some(())
}
