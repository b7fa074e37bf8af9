//! Calls into the runtime.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Signature, Value};
use esojit_ir::native::Registers;
use esojit_ir::{Access, Effect, Op, Var};

use super::Lowering;

impl Lowering<'_> {
    /// Calls a callback, and gives its result. No cached value is worth a spill across a call.
    fn call(&mut self, callback: usize, argument: Value) -> Value {
        let signature = *self.signature.get_or_insert_with(|| {
            let mut signature = Signature::new(self.builder.func.signature.call_conv);
            signature.params.extend([AbiParam::new(I64); 2]);
            signature.returns.push(AbiParam::new(I64));
            self.builder.import_signature(signature)
        });
        let machine = self.builder.ins().stack_load(I64, I64, self.machine_for_calls, 0);
        let address = self.builder.ins().load(I64, MemFlagsData::trusted(), machine, callback as i32);
        let call = self.builder.ins().call_indirect(signature, address, &[machine, argument]);
        self.cache = Default::default();
        self.builder.inst_results(call)[0]
    }

    fn call_slow_path(&mut self, index: usize) -> Value {
        self.store_frame();
        let index = self.builder.ins().iconst(I64, index as i64);
        self.call(offset_of!(Registers, callbacks.run_slowly), index)
    }

    /// Leaves an instruction that may change the frame to the runtime.
    pub(super) fn run_slowly(&mut self, index: usize) {
        let must_exit = self.call_slow_path(index);
        self.load_frame();
        self.exit_if(must_exit, index);
    }

    pub(super) fn effect(&mut self, index: usize, op: Op) {
        if let Op::Effect { at, effect: Effect::WriteByte { times: 1 } } = op {
            let word = self.load(Var::Cell(at));
            let byte = self.widen(word);
            let must_exit = self.call(offset_of!(Registers, callbacks.write_byte), byte);
            return self.exit_if(must_exit, index);
        }
        // The runtime sees only memory. A failure leaves the cell as it was, so even one that is only written is stored.
        let mut promoted = Vec::new();
        op.for_each_access(|var, access| promoted.extend(self.variable(var).map(|variable| (var, variable, access))));
        for &(var, variable, _) in &promoted {
            let value = self.builder.use_var(variable);
            self.store_to_memory(var, value);
        }
        let must_exit = self.call_slow_path(index);
        // Its frame has more variables than there are registers that a call preserves.
        if self.hashed.is_some() {
            self.load_frame();
        }
        for (var, variable, _) in promoted.into_iter().filter(|promoted| promoted.2 != Access::Read) {
            let value = self.load_from_memory(var);
            self.builder.def_var(variable, value);
        }
        self.exit_if(must_exit, index);
    }
}
