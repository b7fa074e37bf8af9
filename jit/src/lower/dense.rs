//! Hashed code on a dense grid: the pointer is a column and a row, and a binding is a test of bounds.
//!
//! While the frame is open, every cell that is bound lies in the dense part. So after a `travel`
//! only the sides that the next binding reaches towards need a test.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use esojit_ir::native::Registers;
use esojit_ir::{Binding, DenseFrame, Displacement, TableEntry};

use super::Lowering;
use super::hashed::Hashed;

/// What a step along each axis adds to the frame's `column` and `row`.
const STEPS: [i64; 2] = [DenseFrame::ENTRY_BYTES, 1];

impl Lowering<'_> {
    /// The column and the row of a cell.
    pub(super) fn dense_position(&mut self, hashed: Hashed, cell: &Displacement) -> [Value; 2] {
        [0, 1].map(|axis| self.dense_coordinate(hashed, axis, cell.along(axis as i32)))
    }

    fn dense_coordinate(&mut self, hashed: Hashed, axis: usize, by: i64) -> Value {
        let pointer = self.builder.use_var(hashed.position[axis]);
        if by == 0 { pointer } else { self.builder.ins().iadd_imm_s(pointer, by * STEPS[axis]) }
    }

    pub(super) fn bind_densely(&mut self, hashed: Hashed, binding: &Binding, miss: Block) {
        let [pitch, rows] = [0, 1].map(|field| self.builder.use_var(hashed.table[field]));
        for (axis, bound) in [pitch, rows].into_iter().enumerate() {
            let offsets = || binding.cells.iter().map(|cell| cell.along(axis as i32));
            let mut edges: Vec<i64> = offsets().min().into_iter().chain(offsets().max()).collect();
            edges.dedup();
            for edge in edges.into_iter().filter(|&edge| edge != 0 || !binding.keeps_first) {
                let (edge, inside) = (self.dense_coordinate(hashed, axis, edge), self.builder.create_block());
                let is_outside = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, edge, bound);
                self.builder.ins().brif(is_outside, miss, &[], inside, &[]);
                self.continue_in(inside);
            }
        }
        if !binding.keeps_first {
            let [column, row] = self.dense_position(hashed, &Displacement::default());
            let (first, rows_before) =
                (self.load_register(offset_of!(Registers, dense.first)), self.builder.ins().imul(row, pitch));
            let bytes = self.builder.ins().iadd(rows_before, column);
            let entry = self.builder.ins().iadd(first, bytes);
            let here = self.builder.ins().iadd_imm_s(entry, offset_of!(TableEntry, words) as i64);
            self.set_bound(hashed, 0, here);
        }
        for (at, cell) in (0..).zip(&binding.cells).skip(1) {
            let mut address = self.builder.use_var(hashed.here);
            for leg in &cell.legs {
                address = match leg.axis {
                    0 => self.builder.ins().iadd_imm_s(address, leg.by * DenseFrame::ENTRY_BYTES),
                    _ => self.add_scaled(address, pitch, leg.by),
                };
            }
            self.set_bound(hashed, at, address);
        }
    }
}
