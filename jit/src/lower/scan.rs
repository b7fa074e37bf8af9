//! Scans: a few single steps, then sixteen bytes at a time where the stride allows.
//!
//! Most scans are short, and for those a vector is slower: its load must wait for the bytes just
//! stored, and the pointer for its result, where a predicted branch waits for nothing.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I8X16, I32, I64};
use cranelift_codegen::ir::{Block, Endianness, InstBuilder, MemFlagsData};
use esojit_ir::Offset;

use super::Lowering;
use super::words::Cache;

const LANES: i32 = 16;
/// A wider stride leaves too few words in a vector.
const WIDEST_VECTOR_STRIDE: i32 = 4;
const STEPS_BEFORE_VECTORS: usize = 6;
const STEPS_IN_A_LONG_LAP: usize = 4;
/// The forms for long scans are slow to compile. A region with no more scans than this uses them
/// for all, and any other for those that have been seen to be long.
const FEW_SCANS: usize = 32;

impl Lowering<'_> {
    pub(super) fn scan(&mut self, index: usize, at: Offset, stride: Offset) {
        let may_be_long = self.scans <= FEW_SCANS || self.long_scans.binary_search(&index).is_ok();
        let done = self.builder.create_block();
        self.leave_if_zero(at, done);
        if may_be_long && self.has_vectors && self.word == I8 && stride.abs() <= WIDEST_VECTOR_STRIDE {
            self.steps(STEPS_BEFORE_VECTORS, at, stride, done);
            self.vector_loop(at, stride, done);
        } else {
            self.scalar_loop(if may_be_long { STEPS_IN_A_LONG_LAP } else { 1 }, at, stride, done);
        }
        self.continue_in(done);
        self.cache = Cache::default();
    }

    fn leave_if_zero(&mut self, at: Offset, done: Block) {
        let (word, onward) = (self.load(at), self.builder.create_block());
        self.builder.ins().brif(word, onward, &[], done, &[]);
        self.continue_in(onward);
    }

    fn steps(&mut self, count: usize, at: Offset, stride: Offset, done: Block) {
        for _ in 0..count {
            self.advance(stride);
            self.leave_if_zero(at, done);
        }
    }

    fn scalar_loop(&mut self, steps_in_a_lap: usize, at: Offset, stride: Offset, done: Block) {
        let head = self.builder.create_block();
        self.builder.ins().jump(head, &[]);
        self.builder.switch_to_block(head);
        self.cache = Cache::default();
        self.steps(steps_in_a_lap - 1, at, stride, done);
        self.advance(stride);
        let word = self.load(at);
        self.builder.ins().brif(word, head, &[], done, &[]);
        self.builder.seal_block(head);
    }

    /// Goes on from a word that is not zero.
    fn vector_loop(&mut self, at: Offset, stride: Offset, done: Block) {
        let lanes = (0..LANES).step_by(stride.unsigned_abs() as usize);
        let (count, mask) = (lanes.len() as i32, lanes.fold(0u16, |mask, lane| mask | 1 << lane));
        // Going left, the vector ends at the next word instead of starting there.
        let (first_lane, mask) = if stride > 0 { (stride, mask) } else { (stride + 1 - LANES, mask.reverse_bits()) };

        let (head, found) = (self.builder.create_block(), self.builder.create_block());
        let zero = self.builder.ins().iconst(I8, 0);
        let zeros = self.builder.ins().splat(I8X16, zero);
        self.builder.ins().jump(head, &[]);
        self.builder.switch_to_block(head);
        let (base, displacement) = self.address(at + first_lane);
        let unaligned = MemFlagsData::new().with_notrap().with_endianness(Endianness::Little);
        let bytes = self.builder.ins().load(I8X16, unaligned, base, displacement);
        let is_zero = self.builder.ins().icmp(IntCC::Equal, bytes, zeros);
        let mut hits = self.builder.ins().vhigh_bits(I32, is_zero);
        if mask != u16::MAX {
            hits = self.builder.ins().band_imm_u(hits, i64::from(mask));
        }
        self.advance(count * stride);
        self.builder.ins().brif(hits, found, &[], head, &[]);
        self.builder.seal_block(head);

        self.continue_in(found);
        let pointer = self.builder.use_var(self.pointer);
        let (counted, bias) =
            if stride > 0 { (self.builder.ins().ctz(hits), 0) } else { (self.builder.ins().clz(hits), 31) };
        let counted = self.builder.ins().uextend(I64, counted);
        let start = self.builder.ins().iadd_imm_s(pointer, i64::from(first_lane + bias - count * stride));
        let end =
            if stride > 0 { self.builder.ins().iadd(start, counted) } else { self.builder.ins().isub(start, counted) };
        self.builder.def_var(self.pointer, end);
        self.builder.ins().jump(done, &[]);
    }
}
