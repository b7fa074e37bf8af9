//! The pointer, and the words round it as SSA values.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use esojit_ir::native::Registers;
use esojit_ir::{Layout, Offset, Term};
use smallvec::SmallVec;

use super::Lowering;

/// More would not stay in registers, and a spill is dearer than a second load.
pub(super) const MAX_CACHED: usize = 8;
const REGISTER: usize = offset_of!(Registers, register);
const MARK: usize = offset_of!(Registers, frame.mark);
const RING_MASK: i64 = Layout::RING as i64 * 8 - 1;

/// The values that are known to equal what is in memory.
#[derive(Clone, Default)]
pub(super) struct Cache {
    /// The least recently used first.
    pub(super) words: SmallVec<[(Offset, Value); MAX_CACHED]>,
    /// The latest compound term, which a chain or a select uses several times.
    pub(super) term: Option<(Term, Value)>,
    pub(super) register: Option<Value>,
}

impl Cache {
    pub(super) fn of(words: impl IntoIterator<Item = (Offset, Value)>) -> Self {
        Self { words: words.into_iter().collect(), term: None, register: None }
    }

    pub(super) fn get(&self, at: Offset) -> Option<Value> {
        self.words.iter().find(|word| word.0 == at).map(|word| word.1)
    }

    fn put(&mut self, at: Offset, value: Value) {
        self.words.retain(|word| word.0 != at);
        if self.words.len() == MAX_CACHED {
            self.words.remove(0);
        }
        self.words.push((at, value));
    }
}

impl Lowering<'_> {
    /// The address of a word, as a base and a displacement.
    pub(super) fn address(&mut self, at: Offset) -> (Value, i32) {
        let pointer = self.builder.use_var(self.pointer);
        match self.row {
            Some(row) if self.layout == Layout::Ring => {
                let row = self.builder.use_var(row);
                let within = self.round_ring(row, at);
                (self.builder.ins().iadd(pointer, within), 0)
            }
            _ => (pointer, at * self.layout.word_bytes() as i32),
        }
    }

    fn round_ring(&mut self, row: Value, by: Offset) -> Value {
        if by == 0 {
            return row;
        }
        let sum = self.builder.ins().iadd_imm_s(row, i64::from(by) * 8);
        self.builder.ins().band_imm_s(sum, RING_MASK)
    }

    pub(super) fn load(&mut self, at: Offset) -> Value {
        let value = self.cache.get(at).unwrap_or_else(|| {
            let (base, displacement) = self.address(at);
            self.builder.ins().load(self.word, MemFlagsData::trusted(), base, displacement)
        });
        self.cache.put(at, value);
        value
    }

    /// Gives a word its value from the instruction at `index`.
    pub(super) fn store(&mut self, index: usize, at: Offset, value: Value) {
        self.cache.term.take_if(|(term, _)| term.reads(at));
        self.cache.put(at, value);
        if !self.is_overwritten_next(index, at) {
            let (base, displacement) = self.address(at);
            self.builder.ins().store(MemFlagsData::trusted(), value, base, displacement);
        }
    }

    pub(super) fn advance(&mut self, by: Offset) {
        let word = self.layout.word_bytes() as i64;
        if self.layout != Layout::Ring && by != 0 {
            let pointer = self.builder.use_var(self.pointer);
            // Cranelift would fold a sum into the addresses after it. That keeps the old pointer
            // alive beside the new, and costs a loop a copy and a second jump on each iteration.
            let back = self.builder.ins().iconst(I64, -i64::from(by) * word);
            let moved = self.builder.ins().isub(pointer, back);
            self.builder.def_var(self.pointer, moved);
        }
        if let Some(variable) = self.row {
            let row = self.builder.use_var(variable);
            let moved = match (self.layout, self.layout.split(by).1) {
                (Layout::Ring, _) => self.round_ring(row, by),
                (_, 0) => row,
                (_, rows) => self.builder.ins().iadd_imm_s(row, i64::from(rows * Layout::ROW) * word),
            };
            self.builder.def_var(variable, moved);
        }
        let layout = self.layout;
        self.cache.term = None;
        self.cache.words.retain(|word| layout.after_move(word.0, by).map(|at| word.0 = at).is_some());
    }

    pub(super) fn mark(&mut self) {
        let pointer = self.builder.use_var(self.pointer);
        self.store_register(MARK, pointer);
    }

    pub(super) fn rewind(&mut self, by: Offset) {
        let mark = self.load_register(MARK);
        self.mark();
        self.builder.def_var(self.pointer, mark);
        self.cache = Cache::default();
        self.advance(by);
    }

    pub(super) fn advance_by_register(&mut self, backwards: bool) {
        let Some(variable) = self.row else { return };
        let (row, distance) = (self.builder.use_var(variable), self.register());
        let bytes = self.builder.ins().ishl_imm_u(distance, 3);
        let sum = if backwards { self.builder.ins().isub(row, bytes) } else { self.builder.ins().iadd(row, bytes) };
        let moved = self.builder.ins().band_imm_s(sum, RING_MASK);
        self.builder.def_var(variable, moved);
        self.cache = Cache { register: Some(distance), ..Cache::default() };
    }

    pub(super) fn register(&mut self) -> Value {
        let value = self.cache.register.unwrap_or_else(|| self.load_register(REGISTER));
        *self.cache.register.insert(value)
    }

    pub(super) fn keep(&mut self, at: Offset) {
        let word = self.load(at);
        let value = self.widen(word);
        self.store_register(REGISTER, value);
        self.cache.register = Some(value);
    }

    /// A word as 64 bits.
    pub(super) fn widen(&mut self, word: Value) -> Value {
        if self.word == I64 { word } else { self.builder.ins().uextend(I64, word) }
    }

    pub(super) fn constant(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(self.word, self.layout.wrap(value))
    }
}
