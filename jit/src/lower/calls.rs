//! Calls into the host, and the dispatch on instructions that decay.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, Block, InstBuilder, JumpTableData, MemFlagsData, Signature, Value};
use esojit_ir::native::Registers;
use esojit_ir::{Effect, Mutation, Offset};

use super::Lowering;
use super::words::Cache;

const WRITE_BYTE: usize = offset_of!(Registers, callbacks.write_byte);
const EFFECT: usize = offset_of!(Registers, callbacks.effect);
const MUTATE: usize = offset_of!(Registers, callbacks.mutate);
const DRAW_MUTATION: usize = offset_of!(Registers, callbacks.draw_mutation);
const SLOTS: usize = offset_of!(Registers, slots);

/// A dispatch is some fifty instructions. A region with more of them calls back for every mutation.
const MAX_INLINE_DECAYS: usize = 256;
/// The bytes in a tagged cell.
const CELL: i64 = 16;

impl Lowering<'_> {
    /// Calls a callback with the machine and `arguments`. No word is worth a spill across a call.
    fn call(&mut self, callback: usize, arguments: &[Value]) -> Value {
        let signature = *self.signatures[arguments.len()].get_or_insert_with(|| {
            let mut signature = Signature::new(self.builder.func.signature.call_conv);
            signature.params.resize(1 + arguments.len(), AbiParam::new(I64));
            signature.returns.push(AbiParam::new(I64));
            self.builder.import_signature(signature)
        });
        let machine = self.builder.ins().stack_load(I64, I64, self.machine_for_calls, 0);
        let address = self.builder.ins().load(I64, MemFlagsData::trusted(), machine, callback as i32);
        let call = self.builder.ins().call_indirect(signature, address, &[&[machine], arguments].concat());
        self.cache = Cache::default();
        self.builder.inst_results(call)[0]
    }

    pub(super) fn effect(&mut self, index: usize, at: Offset, effect: Effect) {
        let must_exit = if effect == (Effect::WriteByte { times: 1 }) {
            let word = self.load(at);
            let byte = self.widen(word);
            self.call(WRITE_BYTE, &[byte])
        } else {
            let (base, displacement) = self.address(at);
            let address = self.builder.ins().iadd_imm_s(base, i64::from(displacement));
            let index = self.builder.ins().iconst(I64, index as i64);
            self.call(EFFECT, &[index, address])
        };
        self.exit_if(must_exit, index);
    }

    pub(super) fn turn(&mut self, index: usize, backwards: bool) {
        let mutation = if backwards { Mutation::PreviousDimension } else { Mutation::NextDimension };
        let mutation = self.builder.ins().iconst(I64, mutation as i64);
        self.call_mutate(index, mutation);
    }

    fn call_mutate(&mut self, index: usize, mutation: Value) {
        self.store_frame();
        let must_exit = self.call(MUTATE, &[mutation]);
        self.load_frame();
        self.exit_if(must_exit, index);
    }

    pub(super) fn decay(&mut self, index: usize, slot: u32) {
        let slots = self.load_register(SLOTS);
        let mutation = self.builder.ins().uload8(I64, MemFlagsData::trusted(), slots, slot as i32);
        if self.decays <= MAX_INLINE_DECAYS {
            self.dispatch(index, mutation);
        } else {
            self.call_mutate(index, mutation);
        }
        let drawn = self.call(DRAW_MUTATION, &[]);
        let slots = self.load_register(SLOTS);
        self.builder.ins().istore8(MemFlagsData::trusted(), drawn, slots, slot as i32);
    }

    /// Mutations come in pairs, of which the even one goes up and the odd one down.
    fn dispatch(&mut self, index: usize, mutation: Value) {
        let [moves, chars, ints, others, done] = std::array::from_fn(|_| self.builder.create_block());
        let is_down = self.builder.ins().band_imm_u(mutation, 1);
        let minus_two = self.builder.ins().imul_imm_s(is_down, -2);
        let step = self.builder.ins().iadd_imm_s(minus_two, 1);
        let pair = self.builder.ins().ushr_imm_u(mutation, 1);
        let pair = self.builder.ins().ireduce(I32, pair);
        let calls = [moves, others, chars, ints].map(|block| self.builder.func.dfg.block_call(block, &[]));
        let default = self.builder.func.dfg.block_call(others, &[]);
        let table = self.builder.create_jump_table(JumpTableData::new(default, &calls));
        self.builder.ins().br_table(pair, table);

        self.continue_in(moves);
        self.move_within_frame(step, others);
        self.builder.ins().jump(done, &[]);
        for (block, tag) in [(chars, 1), (ints, 0)] {
            self.continue_in(block);
            self.change_as(tag, step);
            self.builder.ins().jump(done, &[]);
        }
        self.continue_in(others);
        self.call_mutate(index, mutation);
        self.builder.ins().jump(done, &[]);
        self.continue_in(done);
    }

    fn move_within_frame(&mut self, step: Value, otherwise: Block) {
        let pointer = self.builder.use_var(self.pointer);
        let bytes = self.builder.ins().imul_imm_s(step, CELL);
        let moved = self.builder.ins().iadd(pointer, bytes);
        let [low, high] = self.bounds.map(|bound| self.builder.use_var(bound));
        let (into, span) = (self.builder.ins().isub(moved, low), self.builder.ins().isub(high, low));
        let is_within = self.builder.ins().icmp(IntCC::UnsignedLessThan, into, span);
        let within = self.builder.create_block();
        self.builder.ins().brif(is_within, within, &[], otherwise, &[]);
        self.continue_in(within);
        self.builder.def_var(self.pointer, moved);
    }

    /// Steps the cell as one of kind `tag`. A value of the other kind counts as 0.
    fn change_as(&mut self, tag: i64, step: Value) {
        let (flags, pointer) = (MemFlagsData::trusted(), self.builder.use_var(self.pointer));
        let (old, old_tag) =
            (self.builder.ins().load(I64, flags, pointer, 0), self.builder.ins().load(I64, flags, pointer, 8));
        let (zero, new_tag) = (self.constant(0), self.constant(tag));
        let is_same_kind = self.builder.ins().icmp(IntCC::Equal, old_tag, new_tag);
        let base = self.builder.ins().select(is_same_kind, old, zero);
        let mut value = self.builder.ins().iadd(base, step);
        if tag == 1 {
            let positive = self.builder.ins().iadd_imm_s(value, Mutation::CHARS);
            value = self.divide_by_constant(esojit_ir::Operator::Remainder, positive, Mutation::CHARS as u64);
        }
        self.builder.ins().store(flags, value, pointer, 0);
        self.builder.ins().store(flags, new_tag, pointer, 8);
    }
}
