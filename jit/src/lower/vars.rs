//! The IR's variables as SSA values.
//!
//! A temporary, or a variable that a loop has promoted, is one of Cranelift's. Any other is stored
//! as soon as it is written, and its value is cached for as long as it is likely to be of use.
//! Values have the cell's own width: bytes are no faster in 32 bits, nor with neighbouring stores merged.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use esojit_ir::native::Registers;
use esojit_ir::{Layout, Offset, Term, Var};
use smallvec::SmallVec;

use super::Lowering;
use super::congruence::Congruence;

/// More would not stay in registers, and a spill is dearer than a second load.
pub(super) const MAX_CACHED: usize = 8;

/// The values that are known to equal what is in memory.
#[derive(Clone, Default)]
pub(super) struct Cache {
    /// The least recently used first.
    pub(super) vars: SmallVec<[(Var, Value); MAX_CACHED]>,
    /// The latest compound term, which an if-chain or a select uses several times.
    pub(super) term: Option<(Term, Value)>,
    /// What is known of the latest remainder, or of what was made from it.
    pub(super) congruence: Option<Congruence>,
    /// The addresses of bound cells.
    pub(super) addresses: SmallVec<[(Offset, Value); 4]>,
    /// The key of the last cell in a binding, which is the one that a walk travels to.
    pub(super) key: Option<(Offset, [Value; 2])>,
}

impl Cache {
    pub(super) fn get(&self, var: Var) -> Option<Value> {
        self.vars.iter().find(|entry| entry.0 == var).map(|entry| entry.1)
    }

    fn put(&mut self, var: Var, value: Value) {
        self.vars.retain(|entry| entry.0 != var);
        if self.vars.len() == MAX_CACHED {
            self.vars.remove(0);
        }
        self.vars.push((var, value));
    }

    pub(super) fn put_address(&mut self, at: Offset, address: Value) {
        if self.addresses.len() == self.addresses.inline_size() {
            self.addresses.remove(0);
        }
        self.addresses.push((at, address));
    }
}

/// A tape's words need not be aligned.
pub(super) const CELL: MemFlagsData = MemFlagsData::new().with_notrap();

impl Lowering<'_> {
    /// The address of a cell, as a base and a displacement.
    pub(super) fn address(&mut self, at: Offset) -> (Value, i32) {
        let pointer = self.builder.use_var(self.pointer);
        let address = match (self.hashed, self.rotation) {
            (None, None) => return (pointer, i32::from(at) * self.layout.cell_bytes() as i32),
            (Some(hashed), _) if at == 0 => return (self.builder.use_var(hashed.here), 0),
            _ if let Some(cached) = self.cache.addresses.iter().find(|cached| cached.0 == at) => return (cached.1, 0),
            (Some(_), _) => self.builder.ins().load(I64, MemFlagsData::trusted(), pointer, i32::from(at) * 8),
            (_, Some(rotation)) => {
                let rotation = self.builder.use_var(rotation);
                let within = self.rotated(rotation, at.into());
                // Cranelift makes this sum part of the access, so it is not worth a register.
                return (self.builder.ins().iadd(pointer, within), 0);
            }
        };
        self.cache.put_address(at, address);
        (address, 0)
    }

    fn home(&mut self, var: Var) -> (Value, i32) {
        let Some(at) = var.offset() else { return (self.machine, offset_of!(Registers, register) as i32) };
        let (base, displacement) = self.address(at);
        (base, displacement + if matches!(var, Var::Kind(_)) { 8 } else { 0 })
    }

    pub(super) fn load_from_memory(&mut self, var: Var) -> Value {
        let (base, displacement) = self.home(var);
        self.builder.ins().load(self.word, CELL, base, displacement)
    }

    pub(super) fn store_to_memory(&mut self, var: Var, value: Value) {
        let (base, displacement) = self.home(var);
        self.builder.ins().store(CELL, value, base, displacement);
    }

    pub(super) fn load(&mut self, var: Var) -> Value {
        if let Some(variable) = self.variable(var) {
            return self.builder.use_var(variable);
        }
        let value = self.cache.get(var).unwrap_or_else(|| self.load_from_memory(var));
        self.cache.put(var, value);
        value
    }

    /// Gives a variable its value from the instruction at `index`.
    pub(super) fn store(&mut self, index: usize, var: Var, value: Value) {
        self.cache.term.take_if(|(term, _)| term.reads(var));
        if let Some(variable) = self.variable(var) {
            return self.builder.def_var(variable, value);
        }
        self.cache.put(var, value);
        if !self.is_overwritten_next(index, var) {
            self.store_to_memory(var, value);
        }
    }

    /// Forgets the cells, whose offsets no longer mean what they did.
    pub(super) fn forget_cells(&mut self) {
        let register = self.cache.get(Var::Register);
        self.cache = Cache::default();
        self.cache.vars.extend(register.map(|value| (Var::Register, value)));
    }

    /// A word as 64 bits.
    pub(super) fn widen(&mut self, word: Value) -> Value {
        if self.word == I64 { word } else { self.builder.ins().uextend(I64, word) }
    }

    pub(super) fn constant(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(self.word, self.layout.width().wrap(value) as i64)
    }

    fn rotated(&mut self, rotation: Value, by: i32) -> Value {
        if by == 0 {
            return rotation;
        }
        let sum = self.builder.ins().iadd_imm_s(rotation, i64::from(by) * self.layout.cell_bytes() as i64);
        self.within_ring(sum)
    }

    fn within_ring(&mut self, bytes: Value) -> Value {
        self.builder.ins().band_imm_s(bytes, i64::from(Layout::RING) * self.layout.cell_bytes() as i64 - 1)
    }

    pub(super) fn advance(&mut self, by: i32) {
        if let Some(variable) = self.rotation {
            let rotation = self.builder.use_var(variable);
            let rotated = self.rotated(rotation, by);
            self.builder.def_var(variable, rotated);
        } else if by != 0 {
            let pointer = self.builder.use_var(self.pointer);
            // Cranelift would fold a sum into the addresses after it. That keeps the old pointer
            // alive beside the new, and costs a loop a copy and a second jump on each iteration.
            let back = self.builder.ins().iconst(I64, -i64::from(by) * self.layout.cell_bytes() as i64);
            let moved = self.builder.ins().isub(pointer, back);
            self.builder.def_var(self.pointer, moved);
        }
        let layout = self.layout;
        self.cache.term = None;
        self.cache
            .vars
            .retain(|entry| entry.0.renamed(|at| layout.after_move(at, by)).map(|var| entry.0 = var).is_some());
    }

    pub(super) fn advance_by_register(&mut self, backwards: bool) {
        let Some(variable) = self.rotation else { return };
        let (rotation, distance) = (self.builder.use_var(variable), self.load(Var::Register));
        let distance = self.widen(distance);
        let bytes = self.builder.ins().ishl_imm_u(distance, i64::from(self.layout.cell_bytes().ilog2()));
        let sum =
            if backwards { self.builder.ins().isub(rotation, bytes) } else { self.builder.ins().iadd(rotation, bytes) };
        let rotated = self.within_ring(sum);
        self.builder.def_var(variable, rotated);
        self.forget_cells();
    }

    pub(super) fn mark(&mut self) {
        let pointer = self.builder.use_var(self.pointer);
        self.store_register(offset_of!(Registers, frame.mark), pointer);
    }

    pub(super) fn rewind(&mut self, by: Offset) {
        let mark = self.load_register(offset_of!(Registers, frame.mark));
        self.mark();
        self.builder.def_var(self.pointer, mark);
        self.forget_cells();
        self.advance(by.into());
    }
}
