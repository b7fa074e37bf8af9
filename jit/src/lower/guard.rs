//! Checks that exit to the interpreter when they fail. It then deals with the cause.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use esojit_ir::native::Registers;
use esojit_ir::{Guard, Layout, Offset, Operand};

use super::Lowering;

const BELOW: IntCC = IntCC::SignedLessThan;
const ABOVE: IntCC = IntCC::SignedGreaterThan;

impl Lowering<'_> {
    pub(super) fn guard(&mut self, index: usize, guard: Guard, shift: Offset) {
        let area = self.unit.guarded_area(guard, shift);
        let row = self.row.map(|row| self.builder.use_var(row));
        let mut column = self.builder.use_var(self.pointer);
        if let Some(row) = row.filter(|_| guard.check_left || guard.check_right) {
            column = self.builder.ins().isub(column, row);
        }
        if guard.check_left {
            let low = self.builder.use_var(self.bounds[0]);
            self.exit_if_beyond(index, column, area.left, BELOW, low);
        }
        if guard.check_right {
            let high = self.builder.use_var(self.bounds[1]);
            self.exit_if_beyond(index, column, area.right, ABOVE, high);
        }
        if let Some(row) = row.filter(|_| guard.check_rows) {
            let lowest = self.load_register(offset_of!(Registers, frame.lowest_row));
            self.exit_if_beyond(index, row, area.bottom * Layout::ROW, BELOW, lowest);
            let highest = self.load_register(offset_of!(Registers, frame.highest_row));
            self.exit_if_beyond(index, row, area.top * Layout::ROW, ABOVE, highest);
        }
    }

    fn exit_if_beyond(&mut self, index: usize, base: Value, words: Offset, beyond: IntCC, bound: Value) {
        let bytes = i64::from(words) * self.layout.word_bytes() as i64;
        let edge = if bytes == 0 { base } else { self.builder.ins().iadd_imm_s(base, bytes) };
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
        let is_raised = self.builder.ins().atomic_load(I8, MemFlagsData::trusted(), self.interrupt);
        self.exit_if(is_raised, index);
    }
}
