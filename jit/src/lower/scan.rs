//! Scans and seeks: a few single steps, then sixteen bytes at a time where the stride allows.
//!
//! Most scans are short, and for those a vector is slower: its load must wait for the bytes just
//! stored, and the pointer for its result, where a predicted branch waits for nothing.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I8X16, I32, I64};
use cranelift_codegen::ir::{Block, Endianness, InstBuilder, MemFlagsData, Value};
use esojit_ir::{Offset, Operand, Test, Var, Vectors};

use super::Lowering;
use super::vars::Cache;

const STEPS_BEFORE_VECTORS: usize = 4;
const STEPS_IN_A_LONG_ITERATION: usize = 4;
/// The forms for long scans are slow to compile, and cost a scan that is mostly short a tenth. They are for scans
/// that have been seen to be long, and for all in a region with no more than this, or than the second if it has never run.
const FEW_SCANS: usize = 2;
const FEW_UNSEEN_SCANS: usize = 100;

#[derive(Clone, Copy)]
struct Search {
    at: Offset,
    stride: i32,
    /// What a seek looks for. A scan looks for zero, and needs no bound.
    marker: Option<i16>,
    done: Block,
}

impl Lowering<'_> {
    pub(super) fn scan(&mut self, index: usize, at: Offset, stride: i32, marker: Option<i16>) {
        let may_be_long = match &self.feedback.long_scans {
            Some(long) => self.scans <= FEW_SCANS || long.binary_search(&index).is_ok(),
            None => self.scans <= FEW_UNSEEN_SCANS,
        };
        let done = self.builder.create_block();
        let mut search = Search { at, stride, marker, done };
        self.leave_if_found(search);
        if self.probe.is_some() {
            self.probe_enters(index);
            search.done = self.builder.create_block();
        }
        if let Some(vectors) =
            Vectors::of(stride as isize).filter(|_| may_be_long && self.has_vectors && self.word == I8)
        {
            self.steps(STEPS_BEFORE_VECTORS, search);
            self.vector_loop(search, vectors);
        } else {
            self.scalar_loop(if may_be_long { STEPS_IN_A_LONG_ITERATION } else { 1 }, search);
        }
        self.continue_in(search.done);
        if search.done != done {
            self.probe_leaves();
            self.builder.ins().jump(done, &[]);
            self.continue_in(done);
        }
        self.cache = Cache::default();
    }

    /// Non-zero unless the search is over.
    fn goes_on(&mut self, search: Search) -> Value {
        let word = self.load(Var::Cell(search.at));
        search.marker.map_or(word, |marker| self.compare(Test::NotEqual, word, Operand::Const(marker)))
    }

    fn leave_unless(&mut self, condition: Value, done: Block) {
        let onward = self.builder.create_block();
        self.builder.ins().brif(condition, onward, &[], done, &[]);
        self.continue_in(onward);
    }

    fn leave_if_found(&mut self, search: Search) {
        let goes_on = self.goes_on(search);
        self.leave_unless(goes_on, search.done);
    }

    fn steps(&mut self, count: usize, search: Search) {
        for _ in 0..count {
            self.advance(search.stride);
            self.leave_if_found(search);
        }
    }

    /// Starts a loop, in which a seek first checks the bound that it is heading for.
    fn begin_iterations(&mut self, search: Search) -> Block {
        let head = self.builder.create_block();
        self.builder.ins().jump(head, &[]);
        self.builder.switch_to_block(head);
        self.cache = Cache::default();
        if search.marker.is_some() {
            let (side, within) =
                if search.stride < 0 { (0, IntCC::SignedGreaterThan) } else { (1, IntCC::SignedLessThan) };
            let (pointer, bound) = (self.builder.use_var(self.pointer), self.builder.use_var(self.bounds[side]));
            let is_within = self.builder.ins().icmp(within, pointer, bound);
            self.leave_unless(is_within, search.done);
        }
        head
    }

    fn scalar_loop(&mut self, steps_in_an_iteration: usize, search: Search) {
        let head = self.begin_iterations(search);
        self.steps(steps_in_an_iteration - 1, search);
        self.advance(search.stride);
        let goes_on = self.goes_on(search);
        self.builder.ins().brif(goes_on, head, &[], search.done, &[]);
        self.builder.seal_block(head);
    }

    /// Goes on from a word that is not the one sought.
    fn vector_loop(&mut self, search: Search, vectors: Vectors) {
        let Search { at, stride, marker, done } = search;
        let (first_lane, mask, step) = (stride + vectors.start as i32, vectors.lanes, vectors.step as i32);

        let sought = self.constant(marker.unwrap_or(0).into());
        let sought = self.builder.ins().splat(I8X16, sought);
        let (head, found) = (self.begin_iterations(search), self.builder.create_block());
        let (base, displacement) = self.address(at + first_lane as Offset);
        let unaligned = MemFlagsData::new().with_notrap().with_endianness(Endianness::Little);
        let bytes = self.builder.ins().load(I8X16, unaligned, base, displacement);
        let matches = self.builder.ins().icmp(IntCC::Equal, bytes, sought);
        let mut hits = self.builder.ins().vhigh_bits(I32, matches);
        if mask != u16::MAX {
            hits = self.builder.ins().band_imm_u(hits, i64::from(mask));
        }
        self.advance(step);
        self.builder.ins().brif(hits, found, &[], head, &[]);
        self.builder.seal_block(head);

        self.continue_in(found);
        let pointer = self.builder.use_var(self.pointer);
        let (counted, bias) =
            if stride > 0 { (self.builder.ins().ctz(hits), 0) } else { (self.builder.ins().clz(hits), 31) };
        let counted = self.builder.ins().uextend(I64, counted);
        let start = self.builder.ins().iadd_imm_s(pointer, i64::from(first_lane + bias - step));
        let end =
            if stride > 0 { self.builder.ins().iadd(start, counted) } else { self.builder.ins().isub(start, counted) };
        self.builder.def_var(self.pointer, end);
        self.builder.ins().jump(done, &[]);
    }
}
