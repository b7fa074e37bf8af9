//! The stepper's fast path on a tape, where large programs run much of their code only a few times.
//!
//! It keeps the pointer in a local, and stops before anything that is not a move, an addition or a
//! cold loop within the zone. The stepper then takes that one operation in full.

use crate::{Heat, Op, Pc, Term};

/// Below this, stepping a loop's iterations is as quick as checking that they can be multiplied.
const MIN_TRIP_COUNT: u8 = 2;

/// Runs from `pc`, with the pointer at `index` in `zone`, and returns both as they are at the end.
/// It needs no poll: a loop that goes on for long becomes hot.
pub(super) fn run(
    ops: &[Op],
    mut pc: Pc,
    zone: &mut [u8],
    mut index: usize,
    heat: &mut Heat,
    multiplies: bool,
) -> (Pc, usize) {
    while let (Some(op), Some(&byte)) = (ops.get(pc as usize), zone.get(index)) {
        match *op {
            Op::Move(by) => index = index.wrapping_add_signed(by as isize),
            Op::Add { at: 0, factor, term: Term::One } => zone[index] = byte.wrapping_add(factor as u8),
            Op::Loop { at: 0, end } if byte == 0 => pc = end,
            Op::Loop { at: 0, end }
                if multiplies && multiply(&ops[pc as usize + 1..end as usize], zone, index).is_some() =>
            {
                heat.clock = heat.clock.wrapping_add(2 * (end - pc));
                pc = end;
            }
            Op::Loop { at: 0, end } if !heat.is_hot(pc, end) => heat.enter(pc, end),
            Op::End { at: 0, start } => {
                heat.end_iteration(start, pc);
                match byte {
                    0 => {}
                    _ if heat.is_hot(start, pc) => break,
                    _ => pc = start,
                }
            }
            _ => break,
        }
        heat.clock = heat.clock.wrapping_add(1);
        pc += 1;
    }
    (pc, index)
}

/// Runs all the iterations at once, if `body` only adds, comes back, and steps its counter by one.
#[inline]
fn multiply(body: &[Op], zone: &mut [u8], counter: usize) -> Option<()> {
    let (mut index, mut step) = (counter, 0u8);
    if body.len() > 1 && zone[counter] < MIN_TRIP_COUNT {
        return None;
    }
    for op in body {
        match *op {
            Op::Move(by) => index = index.checked_add_signed(by as isize).filter(|&index| index < zone.len())?,
            Op::Add { at: 0, factor, term: Term::One } if index == counter => step = step.wrapping_add(factor as u8),
            Op::Add { at: 0, term: Term::One, .. } => {}
            _ => return None,
        }
    }
    let iterations =
        (index == counter && matches!(step, 1 | 255)).then(|| zone[counter].wrapping_mul(step.wrapping_neg()))?;
    for op in body {
        match *op {
            Op::Move(by) => index = index.wrapping_add_signed(by as isize),
            Op::Add { factor, .. } => zone[index] = zone[index].wrapping_add(iterations.wrapping_mul(factor as u8)),
            _ => {}
        }
    }
    Some(())
}
