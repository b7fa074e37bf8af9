//! Checks that exit to the interpreter when they fail. It then deals with the cause.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use esojit_ir::native::Registers;
use esojit_ir::{Guard, Layout, Offset, Operand};

use super::Lowering;

/// A bound of the frame, and the comparison under which something lies beyond it.
type Bound = (usize, IntCC);

const LOW: Bound = (offset_of!(Registers, frame.low), IntCC::SignedLessThan);
const HIGH: Bound = (offset_of!(Registers, frame.high), IntCC::SignedGreaterThan);
const LOWEST_ROW: Bound = (offset_of!(Registers, frame.lowest_row), IntCC::SignedLessThan);
const HIGHEST_ROW: Bound = (offset_of!(Registers, frame.highest_row), IntCC::SignedGreaterThan);

impl Lowering<'_> {
    pub(super) fn guard(&mut self, index: usize, guard: Guard, shift: Offset) {
        let area = self.unit.guarded_area(guard, shift);
        let row = self.row.map(|row| self.builder.use_var(row));
        let mut column = self.builder.use_var(self.pointer);
        if let Some(row) = row.filter(|_| guard.check_left || guard.check_right) {
            column = self.builder.ins().isub(column, row);
        }
        if guard.check_left {
            self.exit_if_beyond(index, column, area.left, LOW);
        }
        if guard.check_right {
            self.exit_if_beyond(index, column, area.right, HIGH);
        }
        if let Some(row) = row.filter(|_| guard.check_rows) {
            self.exit_if_beyond(index, row, area.bottom * Layout::ROW, LOWEST_ROW);
            self.exit_if_beyond(index, row, area.top * Layout::ROW, HIGHEST_ROW);
        }
    }

    fn exit_if_beyond(&mut self, index: usize, base: Value, words: Offset, (bound, beyond): Bound) {
        let bytes = i64::from(words) * self.layout.word_bytes() as i64;
        let edge = if bytes == 0 { base } else { self.builder.ins().iadd_imm_s(base, bytes) };
        let bound = self.load_register(bound);
        let is_beyond = self.builder.ins().icmp(beyond, edge, bound);
        self.exit_if(is_beyond, index);
    }

    pub(super) fn require(&mut self, index: usize, operand: Operand, min: u16, max: u16) {
        let value = self.operand(operand);
        let above_min = if min == 0 { value } else { self.builder.ins().iadd_imm_s(value, -i64::from(min)) };
        let fails =
            self.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, above_min, i64::from(max.saturating_sub(min)));
        self.exit_if(fails, index);
    }

    pub(super) fn poll_interrupt(&mut self, index: usize) {
        let flag = self.load_register(offset_of!(Registers, interrupt));
        let is_raised = self.builder.ins().atomic_load(I8, MemFlagsData::trusted(), flag);
        self.exit_if(is_raised, index);
    }
}
