//! The instructions that are too rare or too slow to deserve a code of their own.

use std::convert::Infallible;

use super::dispatch::address;
use super::word::Word;
use crate::{Fault, Frame, Guard, Inst, Machine, Next, Offset, Op, Operand, Unit};

impl Machine<'_, '_> {
    /// Runs one instruction, and says where to go if it leaves the unit.
    ///
    /// # Safety
    /// `inst` must be the next to run in `unit`, as for [`super::dispatch::dispatch`].
    #[inline]
    pub(super) unsafe fn run_other<W: Word, const RING: bool>(
        &mut self,
        unit: &Unit,
        inst: &Inst,
    ) -> Result<Option<Next>, Fault> {
        let (frame, register) = (self.registers.frame, self.registers.register);
        let word = |at: Offset| address::<W, RING>(frame.pointer.cast(), frame.row, at);
        // SAFETY: only the instruction's own offsets are given, and guards cover those.
        let (load, store) = unsafe { (|at| (*word(at)).into(), |at, value| *word(at) = W::truncate(value)) };
        let read = |operand| match operand {
            Operand::Constant(value) => value.into(),
            Operand::Cell(at) => load(at),
            Operand::Register => register,
        };
        match inst.op {
            Op::Move(by) => self.registers.frame.advance(unit.layout(), by),
            Op::Set { at, factor, term } | Op::Add { at, factor, term } => {
                let Ok(value) = term.evaluate(|at| Ok::<i64, Infallible>(load(at)));
                let base: i64 = if matches!(inst.op, Op::Add { .. }) { load(at) } else { 0 };
                store(at, base.wrapping_add(value.wrapping_mul(factor.into())));
            }
            Op::Apply { at, operator, operand } => store(at, operator.apply(load(at), read(operand))),
            Op::Keep { at } => self.registers.register = load(at),
            Op::MoveByRegister { backwards } => {
                self.registers.frame.advance(unit.layout(), self.register_move(backwards))
            }
            Op::Require { operand, min, max, complaint } => self.require(read(operand), min, max, complaint)?,
            // SAFETY: as for `load` and `store`.
            Op::Effect { at, effect } => unsafe { self.perform_at(effect, word(at).cast())? },
            Op::Turn { backwards } => self.with_checked_memory(|machine| machine.memory.turn(backwards))?,
            Op::Decay { slot } => self.with_checked_memory(|machine| machine.decay(slot))?,
            Op::Guard(guard) if self.passes(unit, guard, inst.shift) => {}
            Op::Guard(_) => return Ok(Some(Next::Step(inst.origin))),
            Op::Branch { at, test, .. } if !test.passes(load(at)) => {}
            Op::Branch { target, .. } | Op::Jump { target } => return Ok(Some(Next::Arrive(target))),
            Op::Call { target } => {
                self.returns.push(inst.origin + 1);
                return Ok(Some(Next::Arrive(target)));
            }
            Op::Return => return Ok(Some(self.returns.pop().map_or(Next::Stop(0), Next::Arrive))),
            Op::Stop(code) => return Ok(Some(Next::Stop(code))),
            op => unreachable!("{op:?} has a code of its own"),
        }
        Ok(None)
    }

    /// Whether the guard's area is addressable, or can be made so.
    fn passes(&mut self, unit: &Unit, guard: Guard, shift: Offset) -> bool {
        let (layout, mut frame) = (unit.layout(), self.registers.frame);
        if frame.holds(layout, unit.guarded_area(guard, shift)) {
            return true;
        }
        let to_mark = (frame.mark as isize).wrapping_sub(frame.pointer as isize);
        frame.advance(layout, shift);
        let is_covered = self.memory.cover(&frame, guard.area, unit.has_marks());
        frame = self.memory.frame();
        frame.advance(layout, -shift);
        self.registers.frame = Frame { mark: frame.pointer.wrapping_offset(to_mark), ..frame };
        is_covered
    }
}
