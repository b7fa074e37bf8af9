//! Checks that exit to the interpreter when they fail. It then deals with the cause.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use esojit_ir::native::Registers;
use esojit_ir::{Guard, Offset, Operand, Var};

use super::Lowering;

impl Lowering<'_> {
    pub(super) fn guard(&mut self, index: usize, guard: Guard, shift: i32) {
        let (span, pointer) = (self.unit.guarded_span(guard, shift), self.builder.use_var(self.pointer));
        let sides = [
            (guard.check_left, span.left, IntCC::SignedLessThan),
            (guard.check_right, span.right, IntCC::SignedGreaterThan),
        ];
        for ((_, cells, beyond), bound) in sides.into_iter().zip(self.bounds).filter(|(side, _)| side.0) {
            let bound = self.builder.use_var(bound);
            self.exit_if_beyond(index, pointer, i64::from(cells) * self.layout.cell_bytes() as i64, beyond, bound);
        }
    }

    pub(super) fn exit_if_beyond(&mut self, index: usize, base: Value, bytes: i64, beyond: IntCC, bound: Value) {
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

    pub(super) fn expect_int(&mut self, index: usize, at: Offset) {
        // Nothing else will want the kind, so it is kept out of the cache.
        let kind = Var::Kind(at);
        let is_at_hand = self.variable(kind).is_some() || self.cache.get(kind).is_some();
        let is_char = if is_at_hand { self.load(kind) } else { self.load_from_memory(kind) };
        self.exit_if(is_char, index);
    }

    /// The address of the array's element whose number is in `position`.
    pub(super) fn element(&mut self, index: usize, position: Var) -> Value {
        let (position, len) = (self.load(position), self.load_register(offset_of!(Registers, array_len)));
        let is_outside = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, position, len);
        self.exit_if(is_outside, index);
        let (array, bytes) =
            (self.load_register(offset_of!(Registers, array)), self.builder.ins().ishl_imm_u(position, 3));
        self.builder.ins().iadd(array, bytes)
    }

    pub(super) fn poll_interrupt(&mut self, index: usize) {
        let is_raised = self.builder.ins().atomic_load(I8, MemFlagsData::trusted(), self.interrupt);
        self.exit_if(is_raised, index);
    }
}
