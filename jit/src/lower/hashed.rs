//! Hashed addressing: the pointer is a key, and a binding searches the table inline.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use esojit_ir::native::Registers;
use esojit_ir::{Axis, Binding, Displacement, Inst, Key, Layout, Leg, Offset, Op, TableEntry};

use super::Lowering;

/// A search is some twenty instructions. A region with more of them calls back for each binding.
const MAX_INLINE_SEARCHES: usize = 2500;

const TRUSTED: MemFlagsData = MemFlagsData::trusted();
const AXIS_BYTES: i32 = size_of::<Axis>() as i32;

#[derive(Clone, Copy)]
pub(super) struct Hashed {
    /// The pointer's key. In dense code, its column and its row.
    pub(super) position: [Variable; 2],
    /// On a lattice, the address of the current dimension's axis.
    axis: Option<Variable>,
    /// The address of the cell under the pointer.
    pub(super) here: Variable,
    /// The table's index, its entries and its mask; in dense code, its pitch and its rows. Only a call changes them.
    pub(super) table: [Variable; 3],
    is_dense: bool,
    searches_inline: bool,
}

impl Hashed {
    pub(super) fn new(
        builder: &mut FunctionBuilder<'_>,
        layout: Layout,
        insts: &[Inst],
        bindings: &[Binding],
        is_dense: bool,
    ) -> Self {
        let searches = insts
            .iter()
            .map(|inst| if let Op::Bind(number) = inst.op { bindings[number as usize].cells.len() } else { 0 });
        let searches_inline = searches.sum::<usize>() <= MAX_INLINE_SEARCHES;
        let [low, high, axis, here, table @ ..] = [(); 7].map(|()| builder.declare_var(I64));
        let axis = matches!(layout, Layout::Lattice { .. }).then_some(axis);
        Self { position: [low, high], axis, here, table, is_dense, searches_inline }
    }

    /// Each variable that stands for part of the frame, with that part's offset.
    pub(super) fn frame_variables(self) -> impl Iterator<Item = (Variable, usize)> {
        let fields = if self.is_dense {
            [offset_of!(Registers, dense.column), offset_of!(Registers, dense.row)]
        } else {
            [offset_of!(Registers, frame.hashed.key.low), offset_of!(Registers, frame.hashed.key.high)]
        };
        self.position
            .into_iter()
            .zip(fields)
            .chain(self.axis.map(|axis| (axis, offset_of!(Registers, frame.hashed.axis))))
    }
}

impl Lowering<'_> {
    pub(super) fn load_hashed(&mut self, hashed: Hashed) {
        let bound = self.builder.use_var(self.pointer);
        let here = self.builder.ins().load(I64, TRUSTED, bound, 0);
        self.builder.def_var(hashed.here, here);
        let fields: &[usize] = if hashed.is_dense {
            &[offset_of!(Registers, dense.pitch), offset_of!(Registers, dense.rows)]
        } else {
            &[
                offset_of!(Registers, frame.hashed.index),
                offset_of!(Registers, frame.hashed.entries),
                offset_of!(Registers, frame.hashed.mask),
            ]
        };
        for (variable, &field) in hashed.table.into_iter().zip(fields) {
            let value = self.load_register(field);
            self.builder.def_var(variable, value);
        }
    }

    pub(super) fn store_here(&mut self, hashed: Hashed) {
        let (bound, here) = (self.builder.use_var(self.pointer), self.builder.use_var(hashed.here));
        self.builder.ins().store(TRUSTED, here, bound, 0);
    }

    pub(super) fn set_bound(&mut self, hashed: Hashed, at: Offset, address: Value) {
        if at == 0 {
            return self.builder.def_var(hashed.here, address);
        }
        let bound = self.builder.use_var(self.pointer);
        self.builder.ins().store(TRUSTED, address, bound, i32::from(at) * 8);
        self.cache.put_address(at, address);
    }

    /// A field of the axis that is `axis` dimensions up from the current one, as a base and a displacement.
    fn axis_field(&mut self, current: Variable, axis: i32, field: usize) -> (Value, i32) {
        (self.builder.use_var(current), axis * AXIS_BYTES + field as i32)
    }

    fn load_axis_field(&mut self, current: Variable, axis: i32, field: usize) -> Value {
        let (base, displacement) = self.axis_field(current, axis, field);
        self.builder.ins().load(I64, TRUSTED, base, displacement)
    }

    fn strides(&mut self, current: Variable, axis: i32) -> [Value; 2] {
        [offset_of!(Axis, stride.low), offset_of!(Axis, stride.high)]
            .map(|field| self.load_axis_field(current, axis, field))
    }

    fn key_at(&mut self, hashed: Hashed, legs: &[Leg]) -> [Value; 2] {
        let mut key = hashed.position.map(|lane| self.builder.use_var(lane));
        let Some(current) = hashed.axis else {
            let zero = Key { low: 0, high: 0 };
            let Key { low, high } =
                legs.iter().fold(zero, |sum, leg| sum.plus(leg.by, Key::GRID_STRIDES[leg.axis as usize]));
            return [(key[0], low), (key[1], high)]
                .map(|(lane, by)| if by == 0 { lane } else { self.builder.ins().iadd_imm_s(lane, by as i64) });
        };
        for leg in legs {
            for (lane, stride) in key.iter_mut().zip(self.strides(current, leg.axis)) {
                *lane = self.add_scaled(*lane, stride, leg.by);
            }
        }
        key
    }

    pub(super) fn add_scaled(&mut self, base: Value, stride: Value, by: i64) -> Value {
        let amount = self.scale(stride, by.abs());
        if by < 0 { self.builder.ins().isub(base, amount) } else { self.builder.ins().iadd(base, amount) }
    }

    pub(super) fn bind(&mut self, index: usize, binding: &Binding) {
        let Some(hashed) = self.hashed.filter(|hashed| hashed.searches_inline) else { return self.run_slowly(index) };
        if let Some(current) = hashed.axis {
            self.test_walls(index, current, binding);
        }
        self.forget_cells();
        if binding.cells.len() == usize::from(binding.keeps_first) {
            return;
        }
        let (search, miss) = (self.builder.create_block(), self.builder.create_block());
        self.builder.set_cold_block(miss);
        self.builder.ins().jump(search, &[]);
        self.builder.switch_to_block(search);
        if hashed.is_dense {
            self.bind_densely(hashed, binding, miss);
        } else {
            let table = hashed.table.map(|variable| self.builder.use_var(variable));
            for (at, cell) in (0..).zip(&binding.cells).skip(binding.keeps_first.into()) {
                let key = self.key_at(hashed, &cell.legs);
                let address = self.search(key, table, miss);
                self.set_bound(hashed, at, address);
                self.cache.key = (at != 0).then_some((at, key));
            }
        }
        let (found, cache) = (self.builder.create_block(), self.cache.clone());
        self.builder.ins().jump(found, &[]);

        // The runtime adds the cells, which may move them all, and the search starts again.
        self.continue_in(miss);
        self.run_slowly(index);
        self.builder.ins().jump(search, &[]);
        self.builder.seal_block(search);
        self.continue_in(found);
        self.cache = cache;
    }

    fn test_walls(&mut self, index: usize, current: Variable, binding: &Binding) {
        let first = (binding.dimensions.left, IntCC::SignedLessThan, offset_of!(Registers, frame.hashed.first_axis));
        let last = (binding.dimensions.right, IntCC::SignedGreaterThan, offset_of!(Registers, frame.hashed.last_axis));
        for (by, beyond, bound) in [first, last].into_iter().filter(|side| side.0 != 0) {
            let (axis, bound) = (self.builder.use_var(current), self.load_register(bound));
            self.exit_if_beyond(index, axis, i64::from(by * AXIS_BYTES), beyond, bound);
        }
        for leg in &binding.clearance {
            let coordinate = self.load_axis_field(current, leg.axis, offset_of!(Axis, coordinate));
            let is_near = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, coordinate, leg.by);
            self.exit_if(is_near, index);
        }
    }

    /// The address of the value of the cell with this key. The probes are those of [`Key`].
    /// An inline cache that guesses the entry from the last stride costs more than the index does.
    fn search(&mut self, [low, high]: [Value; 2], [index, entries, mask]: [Value; 3], miss: Block) -> Value {
        let [probe, half, other, again, found] = [(); 5].map(|()| self.builder.create_block());
        let (first, offset) = (self.builder.ins().band(low, mask), self.builder.append_block_param(probe, I64));
        self.builder.ins().jump(probe, &[first.into()]);
        self.builder.switch_to_block(probe);
        let slot = self.builder.ins().iadd(index, offset);
        let number = self.builder.ins().uload32(TRUSTED, slot, 0);
        let bytes = self.builder.ins().ishl_imm_u(number, i64::from(size_of::<TableEntry>().ilog2()));
        let entry = self.builder.ins().iadd(entries, bytes);
        for (lane, field, same) in
            [(low, offset_of!(TableEntry, key.low), half), (high, offset_of!(TableEntry, key.high), found)]
        {
            let stored = self.builder.ins().load(I64, TRUSTED, entry, field as i32);
            let differs = self.builder.ins().icmp(IntCC::NotEqual, lane, stored);
            self.builder.ins().brif(differs, other, &[], same, &[]);
            if same == half {
                self.continue_in(half);
            }
        }

        self.builder.set_cold_block(other);
        self.continue_in(other);
        self.builder.ins().brif(bytes, again, &[], miss, &[]);
        self.builder.set_cold_block(again);
        self.continue_in(again);
        let run = self.builder.ins().ushr_imm_u(low, i64::from(Key::RUN_SHIFT));
        let mixed = self.builder.ins().iadd(run, high);
        let scrambled = self.builder.ins().imul_imm_s(mixed, Key::SCRAMBLE as i64);
        let step = self.builder.ins().ushr_imm_u(scrambled, 32);
        let step = self.builder.ins().bor_imm_u(step, Key::SLOT_BYTES as i64);
        let next = self.builder.ins().iadd(offset, step);
        let next = self.builder.ins().band(next, mask);
        self.builder.ins().jump(probe, &[next.into()]);
        self.builder.seal_block(probe);

        self.continue_in(found);
        self.builder.ins().iadd_imm_s(entry, offset_of!(TableEntry, words) as i64)
    }

    pub(super) fn travel(&mut self, by: &Displacement, to: Offset) {
        let Some(hashed) = self.hashed else { return };
        let (address, _) = self.address(to);
        let (value, key) = (self.cache.get(esojit_ir::Var::Cell(to)), self.cache.key.filter(|key| key.0 == to));
        self.forget_cells();
        self.cache.vars.extend(value.map(|value| (esojit_ir::Var::Cell(0), value)));
        self.set_bound(hashed, 0, address);
        let position = match key {
            Some((_, key)) => key,
            None if hashed.is_dense => self.dense_position(hashed, by),
            None => self.key_at(hashed, &by.legs),
        };
        hashed.position.into_iter().zip(position).for_each(|(lane, value)| self.builder.def_var(lane, value));
        let Some(current) = hashed.axis else { return };
        for leg in &by.legs {
            let old = self.load_axis_field(current, leg.axis, offset_of!(Axis, coordinate));
            let new = self.builder.ins().iadd_imm_s(old, leg.by);
            self.store_coordinate(current, leg.axis, new);
        }
        if by.turn != 0 {
            let axis = self.builder.use_var(current);
            let turned = self.builder.ins().iadd_imm_s(axis, i64::from(by.turn * AXIS_BYTES));
            self.builder.def_var(current, turned);
        }
    }

    fn store_coordinate(&mut self, current: Variable, axis: i32, coordinate: Value) {
        let (base, displacement) = self.axis_field(current, axis, offset_of!(Axis, coordinate));
        self.builder.ins().store(TRUSTED, coordinate, base, displacement);
    }

    /// A step that may meet a wall.
    pub(super) fn step(&mut self, index: usize, by: i32) {
        if self.hashed.is_none() && matches!(self.layout, Layout::Lattice { .. }) {
            self.advance(by);
            let (pointer, wall) =
                (self.builder.use_var(self.pointer), self.load_register(offset_of!(Registers, frame.wall)));
            let stopped = self.builder.ins().smax(pointer, wall);
            self.builder.def_var(self.pointer, stopped);
            return self.forget_cells();
        }
        let Some(Hashed { position: key, axis: Some(current), .. }) = self.hashed else {
            return self.run_slowly(index);
        };
        let old = self.load_axis_field(current, 0, offset_of!(Axis, coordinate));
        let (wanted, wall) = (self.builder.ins().iadd_imm_s(old, i64::from(by)), self.builder.ins().iconst(I64, 0));
        let new = self.builder.ins().smax(wanted, wall);
        self.store_coordinate(current, 0, new);
        let distance = self.builder.ins().isub(new, old);
        for (lane, stride) in key.into_iter().zip(self.strides(current, 0)) {
            let (old, amount) = (self.builder.use_var(lane), self.builder.ins().imul(stride, distance));
            let new = self.builder.ins().iadd(old, amount);
            self.builder.def_var(lane, new);
        }
        self.forget_cells();
    }

    /// A turn that may meet the first dimension, or reach a new one.
    pub(super) fn turn(&mut self, index: usize, by: i32) {
        let Some(Hashed { axis: Some(current), .. }) = self.hashed else { return self.run_slowly(index) };
        let axis = self.builder.use_var(current);
        let wanted = self.builder.ins().iadd_imm_s(axis, i64::from(by) * i64::from(AXIS_BYTES));
        self.forget_cells();
        if by < 0 {
            let first = self.load_register(offset_of!(Registers, frame.hashed.first_axis));
            let turned = self.builder.ins().smax(wanted, first);
            return self.builder.def_var(current, turned);
        }
        let last = self.load_register(offset_of!(Registers, frame.hashed.last_axis));
        let is_new = self.builder.ins().icmp(IntCC::SignedGreaterThan, wanted, last);
        let [new, old, done] = [(); 3].map(|()| self.builder.create_block());
        self.builder.ins().brif(is_new, new, &[], old, &[]);
        self.builder.set_cold_block(new);
        self.continue_in(new);
        self.run_slowly(index);
        self.builder.ins().jump(done, &[]);
        self.continue_in(old);
        self.builder.def_var(current, wanted);
        self.builder.ins().jump(done, &[]);
        self.continue_in(done);
    }
}
