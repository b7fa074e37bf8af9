//! Lowers a region of a unit to one Cranelift function.
//!
//! The pointer is a variable. Words are SSA values for as long as they are useful, but every write
//! is stored at once, so an exit has nothing to put back except the pointer.

mod arithmetic;
mod calls;
mod control;
mod guard;
mod lookahead;
mod scan;
mod words;

use std::mem::offset_of;
use std::ops::Range;

use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, Function, InstBuilder, MemFlagsData, SigRef, Signature, SourceLoc, StackSlot, StackSlotData,
    StackSlotKind, Type, Value,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use esojit_ir::native::Registers;
use esojit_ir::{Inst, Layout, Op, Unit};

use crate::Target;
use control::{Labels, Open};
use words::Cache;

const POINTER: usize = offset_of!(Registers, frame.pointer);
const ROW: usize = offset_of!(Registers, frame.row);

struct Lowering<'a> {
    builder: FunctionBuilder<'a>,
    unit: &'a Unit,
    insts: &'a [Inst],
    region: Range<usize>,
    layout: Layout,
    word: Type,
    has_vectors: bool,

    /// The address of the [`Registers`].
    machine: Value,
    /// A copy of it. Were one value tied to an argument register at each of thousands of calls,
    /// register allocation would take quadratic time.
    machine_for_calls: StackSlot,
    pointer: Variable,
    /// The frame's row, where the layout uses it.
    row: Option<Variable>,
    /// The frame's `low` and `high`.
    bounds: [Variable; 2],
    /// The address of the interrupt flag.
    interrupt: Value,
    cache: Cache,
    open: Vec<Open>,
    labels: Labels,
    /// False from a jump to the next label.
    is_reachable: bool,
    /// The cold blocks that are still to be filled, with the instruction that each exits at.
    exits: Vec<(Block, usize)>,
    /// The callbacks' signatures, by number of arguments.
    signatures: [Option<SigRef>; 4],
    decays: usize,
    scans: usize,
    long_scans: Option<&'a [usize]>,
}

pub(crate) struct Request<'a> {
    pub(crate) unit: &'a Unit,
    pub(crate) start: usize,
    /// The indices, in order, of the scans that have been seen to go far, if the unit has run.
    pub(crate) long_scans: Option<&'a [usize]>,
    /// In a profiled run, [`esojit_ir::Probe::words_for`] the unit.
    pub(crate) probe_words: Option<&'a [u32]>,
    pub(crate) target: &'a Target,
    /// Cranelift's source locations are to be the indices of the unit's instructions.
    pub(crate) is_listing: bool,
}

pub(crate) fn lower(request: &Request<'_>, function: &mut Function, context: &mut FunctionBuilderContext) {
    let Request { unit, start, long_scans, probe_words, target, is_listing } = *request;
    function.signature = Signature::new(target.0.default_call_conv());
    function.signature.params.extend([AbiParam::new(I64); 2]);
    function.signature.returns.push(AbiParam::new(I64));
    let mut builder = FunctionBuilder::new(function, context);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    let (machine, label) = (builder.block_params(entry)[0], builder.block_params(entry)[1]);

    let machine_for_calls = builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3));
    builder.ins().stack_store(I64, machine, machine_for_calls, 0);

    let (layout, region) = (unit.layout(), unit.region(start));
    let count =
        |is_counted: fn(Op) -> bool| unit.insts()[region.clone()].iter().filter(|inst| is_counted(inst.op)).count();
    let mut lowering = Lowering {
        pointer: builder.declare_var(I64),
        row: matches!(layout, Layout::Grid { .. } | Layout::Ring).then(|| builder.declare_var(I64)),
        unit,
        insts: unit.insts(),
        region: region.clone(),
        layout,
        word: if layout.has_bytes() { I8 } else { I64 },
        has_vectors: target.has_vectors(),
        machine,
        machine_for_calls,
        cache: Cache::default(),
        open: Vec::new(),
        labels: Labels::default(),
        is_reachable: true,
        exits: Vec::new(),
        signatures: [None; 4],
        decays: count(|op| matches!(op, Op::Decay { .. })),
        scans: count(|op| matches!(op, Op::Scan { .. } | Op::Seek { .. })),
        long_scans,
        bounds: [(); 2].map(|()| builder.declare_var(I64)),
        interrupt: builder.ins().load(I64, MemFlagsData::trusted(), machine, offset_of!(Registers, interrupt) as i32),
        builder,
    };
    lowering.load_frame();
    if region.start == 0 {
        lowering.enter_at_label(label);
    }
    for index in region {
        if is_listing {
            lowering.builder.set_srcloc(SourceLoc::new(index as u32));
        }
        if let Some(words) = probe_words {
            lowering.update_probe(index, words);
        }
        lowering.instruction(index);
    }
    lowering.builder.set_srcloc(SourceLoc::default());
    lowering.finish();
    lowering.builder.finalize(target.0.frontend_config());
}

impl Lowering<'_> {
    fn instruction(&mut self, index: usize) {
        let Inst { op, shift, .. } = self.insts[index];
        match op {
            Op::Label => self.label(index),
            _ if !self.is_reachable => {}
            Op::Move(by) => self.advance(by),
            Op::MoveByRegister { backwards } => self.advance_by_register(backwards),
            Op::Set { at, factor, term } => self.assign(index, at, false, factor, term),
            Op::Add { at, factor, term } => self.assign(index, at, true, factor, term),
            Op::Apply { at, operator, operand } => self.apply(index, at, operator, operand),
            Op::Keep { at } => self.keep(at),
            Op::Require { operand, min, max, .. } => self.require(index, operand, min, max),
            Op::Guard(guard) => self.guard(index, guard, shift),
            Op::Effect { at, effect } => self.effect(index, at, effect),
            Op::Turn { backwards } => self.turn(index, backwards),
            Op::Decay { slot } => self.decay(index, slot),
            Op::Scan { at, stride } => self.scan(index, at, stride, None),
            Op::Seek { at, stride, marker } => self.scan(index, at, stride, Some(marker)),
            Op::Mark => self.mark(),
            Op::Rewind(by) => self.rewind(by),
            Op::If { at, .. } => self.begin_if(at),
            Op::EndIf => self.end_if(index),
            Op::Loop { at, end } => self.begin_loop(index..end as usize, at),
            Op::End { at, start } => self.end_loop(start as usize..index, at),
            Op::Branch { at, test, target } => self.branch(index, at, test, target),
            Op::Jump { target } => self.jump(index, target),
            Op::Call { .. } | Op::Return | Op::Stop(_) => self.exit(index),
        }
    }

    fn update_probe(&mut self, index: usize, words: &[u32]) {
        let may_differ =
            index == self.region.start || self.insts[index - 1].op == Op::Label || words[index - 1] != words[index];
        if may_differ && self.is_reachable && self.insts[index].op != Op::Label {
            let probe = self.load_register(offset_of!(Registers, probe));
            let word = self.builder.ins().iconst(I32, i64::from(words[index]));
            self.builder.ins().store(MemFlagsData::trusted(), word, probe, 0);
        }
    }

    fn load_register(&mut self, offset: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), self.machine, offset as i32)
    }

    fn store_register(&mut self, offset: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, self.machine, offset as i32);
    }

    fn frame_variables(&self) -> impl Iterator<Item = (Variable, usize)> + use<> {
        [(self.pointer, POINTER)].into_iter().chain(self.row.map(|row| (row, ROW)))
    }

    fn load_frame(&mut self) {
        let bounds = self.bounds.into_iter().zip([offset_of!(Registers, frame.low), offset_of!(Registers, frame.high)]);
        for (variable, offset) in self.frame_variables().chain(bounds) {
            let value = self.load_register(offset);
            self.builder.def_var(variable, value);
        }
    }

    fn store_frame(&mut self) {
        for (variable, offset) in self.frame_variables() {
            let value = self.builder.use_var(variable);
            self.store_register(offset, value);
        }
    }

    /// Continues in `block`, all of whose predecessors have been made.
    fn continue_in(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
    }

    /// A block that hands over to the interpreter at an instruction.
    fn exit_block(&mut self, index: usize) -> Block {
        if self.exits.last().is_none_or(|exit| exit.1 != index) {
            let block = self.builder.create_block();
            self.builder.set_cold_block(block);
            self.exits.push((block, index));
        }
        self.exits[self.exits.len() - 1].0
    }

    fn exit(&mut self, index: usize) {
        let exit = self.exit_block(index);
        self.builder.ins().jump(exit, &[]);
        self.is_reachable = false;
    }

    fn exit_if(&mut self, condition: Value, index: usize) {
        let (exit, onward) = (self.exit_block(index), self.builder.create_block());
        self.builder.ins().brif(condition, exit, &[], onward, &[]);
        self.continue_in(onward);
    }

    fn finish(&mut self) {
        if self.is_reachable {
            self.exit(self.region.end);
        }
        self.seal_labels();
        let epilogue = self.builder.create_block();
        let result = self.builder.append_block_param(epilogue, I64);
        self.builder.set_cold_block(epilogue);
        for (block, index) in std::mem::take(&mut self.exits) {
            self.continue_in(block);
            let index = self.builder.ins().iconst(I64, index as i64);
            self.builder.ins().jump(epilogue, &[index.into()]);
        }
        self.continue_in(epilogue);
        self.store_frame();
        self.builder.ins().return_(&[result]);
    }
}
