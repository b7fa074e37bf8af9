//! In a profiled run, keeps the name of the running loop in the [`esojit_ir::Probe`].
//!
//! Inner loops are often skipped, so one is named only once it has been entered.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use esojit_ir::Op;
use esojit_ir::native::Registers;

use super::Lowering;

pub(super) struct Probe<'a> {
    words: &'a [u32],
    address: Value,
    /// What it holds at the instruction being lowered, and in the loops round that.
    current: u32,
    outer: Vec<u32>,
}

impl<'a> Lowering<'a> {
    pub(super) fn start_probe(&mut self, words: &'a [u32]) {
        let address = self.load_register(offset_of!(Registers, probe));
        self.probe = Some(Probe { words, address, current: words[self.region.start], outer: Vec::new() });
    }

    /// Follows the loops that are made of jumps. It comes after the instruction at `index`.
    pub(super) fn update_probe(&mut self, index: usize) {
        let Some(probe) = self.probe.as_ref().filter(|_| self.is_reachable) else { return };
        let word = match self.insts[index].op {
            Op::Label => probe.words[index],
            Op::Branch { .. } if !self.is_loop_or_label(index + 1) && probe.words[index + 1] != probe.current => {
                probe.words[index + 1]
            }
            _ => return,
        };
        self.store_probe(word);
    }

    fn is_loop_or_label(&self, index: usize) -> bool {
        matches!(self.insts[index].op, Op::Loop { .. } | Op::Scan { .. } | Op::Seek { .. } | Op::Label)
    }

    pub(super) fn probe_enters(&mut self, index: usize) {
        let Some(probe) = &mut self.probe else { return };
        probe.outer.push(probe.current);
        let word = probe.words[index];
        self.store_probe(word);
    }

    pub(super) fn probe_leaves(&mut self) {
        if let Some(word) = self.probe.as_mut().and_then(|probe| probe.outer.pop()) {
            self.store_probe(word);
        }
    }

    fn store_probe(&mut self, word: u32) {
        let Some(probe) = &mut self.probe else { return };
        probe.current = word;
        let word = self.builder.ins().iconst(I32, i64::from(word));
        self.builder.ins().store(MemFlagsData::trusted(), word, probe.address, 0);
    }
}
