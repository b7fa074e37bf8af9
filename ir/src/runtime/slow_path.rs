//! The instructions that bytecode and machine code leave to the runtime, always or when something is amiss.

use crate::{
    Access, Binding, Cell, Effect, ExitReason, Fault, Frame, Guard, Inst, Kind, Layout, Machine, Next, Offset, Op,
    Unit, Width,
};

impl Machine<'_, '_> {
    /// Runs one instruction, and says where to go if it leaves the unit. One that can fail a check
    /// comes here only if it has, or is a guard or a binding.
    ///
    /// # Safety
    /// It must be the next to run, and the frame be the memory's current one.
    #[inline]
    pub(super) unsafe fn run_slowly(&mut self, unit: &Unit, index: usize) -> Result<Option<Next>, Fault> {
        let (Inst { op, origin, shift }, axis) = (unit.insts()[index], unit.addressing().axis());
        let side_exit = |outcome: Result<(), ExitReason>| outcome.err().map(|reason| Next::SideExit(origin, reason));
        Ok(match op {
            // SAFETY: guards cover the cell of the next instruction.
            Op::Effect { at, effect } => unsafe { self.perform_in_frame(unit, at, effect).map(|()| None)? },
            Op::Step { axis: along, by } => self.with_checked_memory(axis, |machine| {
                machine.memory.advance(along, by);
                Ok(())
            })?,
            // Too far for a record.
            Op::Move(by) => {
                self.registers.frame.advance(unit.layout(), by);
                None
            }
            Op::Turn(by) => self.with_checked_memory(axis, |machine| machine.memory.turn(by))?,
            Op::Decay { first, count } => self.with_checked_memory(axis, |machine| {
                machine.decay(first, count).map(|()| machine.memory.prepare_current())
            })?,
            Op::Guard(guard) => self.host.poll().map(|()| side_exit(self.guard(unit, guard, shift)))?,
            // SAFETY: the frame is current.
            Op::Bind(number) => side_exit(unsafe { self.bind(&unit.addressing().bindings()[number as usize]) }),
            Op::ExpectInt { .. } => side_exit(Err(ExitReason::Char)),
            Op::Require { complaint, .. } => return Err(self.complaint(complaint)),
            Op::Load { .. } | Op::Store { .. } => return Err(Fault::Program("an index is outside the array".into())),
            Op::Branch { target, .. } | Op::Jump { target } => Some(Next::Arrive(target)),
            Op::Call { target } => {
                self.returns.push(origin + 1);
                Some(Next::Arrive(target))
            }
            Op::Return => Some(self.returns.pop().map_or(Next::Stop(0), Next::Arrive)),
            Op::Stop(code) => Some(Next::Stop(code)),
            _ => unreachable!("{op:?} has no slow path"),
        })
    }

    #[inline]
    fn with_checked_memory(
        &mut self,
        axis: Option<u8>,
        work: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<Option<Next>, Fault> {
        self.memory.follow(&self.registers.frame, axis);
        let result = work(self);
        self.registers.frame = self.memory.frame(axis);
        result.map(|()| None)
    }

    /// Makes the guard's span addressable.
    fn guard(&mut self, unit: &Unit, guard: Guard, shift: i32) -> Result<(), ExitReason> {
        let (layout, axis, mut frame) = (unit.layout(), unit.addressing().axis(), self.registers.frame);
        if frame.holds(layout, unit.guarded_span(guard, shift)) {
            return Ok(());
        }
        let to_mark = (frame.mark as isize).wrapping_sub(frame.pointer as isize);
        frame.advance(layout, shift);
        let covered = self.memory.cover(&frame, axis.unwrap_or(0), guard.span, unit.has_marks());
        frame = self.memory.frame(axis);
        frame.advance(layout, -shift);
        self.registers.frame = Frame { mark: frame.pointer.wrapping_offset(to_mark), ..frame };
        covered
    }

    /// # Safety
    /// The frame must be the memory's current one.
    unsafe fn bind(&mut self, binding: &Binding) -> Result<(), ExitReason> {
        // SAFETY: it is, and so is the new one. Each cell has an entry by then.
        unsafe {
            if !self.registers.frame.hashed.is_clear(binding) {
                return Err(ExitReason::Wall);
            }
            let bound = self.memory.bind(&self.registers.frame, binding, self.registers.assumed.is_dense);
            self.registers.frame = self.memory.frame(None);
            bound?;
            self.registers.frame.bind_from(0, binding).ok_or(ExitReason::MemoryLimit)
        }
    }

    /// # Safety
    /// If the effect uses its cell, that must be guarded.
    unsafe fn perform_in_frame(&mut self, unit: &Unit, at: Offset, effect: Effect) -> Result<(), Fault> {
        let Some(access) = effect.value_access() else { return self.perform(effect, Cell::default()).map(drop) };
        let (layout, mut frame) = (unit.layout(), self.registers.frame);
        // SAFETY: the cell is guarded, and is as large as the layout says. Performing an effect does not move the memory.
        unsafe {
            let address = if unit.addressing().is_hashed() {
                *frame.pointer.cast::<*mut u8>().offset(at.into())
            } else {
                frame.advance(layout, at.into());
                frame.pointer.add(frame.rotation)
            };
            let cell = self.perform(effect, read_cell(address, layout))?;
            if access != Access::Read {
                write_cell(address, layout, cell);
            }
        }
        Ok(())
    }
}

/// # Safety
/// `address` must be that of a cell of this layout.
pub(super) unsafe fn read_cell(address: *mut u8, layout: Layout) -> Cell {
    // SAFETY: it is.
    unsafe {
        let value = match layout.width() {
            Width::Bits8 => address.read().into(),
            Width::Bits16 => address.cast::<u16>().read_unaligned().into(),
            Width::Bits32 => address.cast::<u32>().read_unaligned().into(),
            Width::Bits64 => address.cast::<i64>().read_unaligned(),
        };
        Cell {
            value,
            kind: if layout.has_kinds() { Kind::of_word(address.cast::<u64>().add(1).read()) } else { Kind::Int },
        }
    }
}

/// # Safety
/// As for [`read_cell`].
pub(super) unsafe fn write_cell(address: *mut u8, layout: Layout, Cell { value, kind }: Cell) {
    // SAFETY: the address is that of a cell.
    unsafe {
        match layout.width() {
            Width::Bits8 => address.write(value as u8),
            Width::Bits16 => address.cast::<u16>().write_unaligned(value as u16),
            Width::Bits32 => address.cast::<u32>().write_unaligned(value as u32),
            Width::Bits64 => address.cast::<i64>().write_unaligned(value),
        }
        if layout.has_kinds() {
            address.cast::<u64>().add(1).write(kind as u64);
        }
    }
}
