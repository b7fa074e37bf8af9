//! Lowers a region of a unit to one Cranelift function.
//!
//! The pointer is a variable. An exit has nothing else to put back, unless it leaves a loop whose
//! variables have been promoted.

mod arithmetic;
mod calls;
mod checks;
mod congruence;
mod control;
mod dense;
mod hashed;
mod lookahead;
mod probe;
mod promotion;
mod scan;
mod vars;

use std::mem::offset_of;
use std::ops::Range;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, Function, InstBuilder, MemFlagsData, SigRef, Signature, SourceLoc, StackSlot, StackSlotData,
    StackSlotKind, Type, Value,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use esojit_ir::native::Registers;
use esojit_ir::{Feedback, Inst, Layout, Op, TEMPS, Unit};

use crate::Target;
use control::Open;
use hashed::Hashed;
use probe::Probe;
use promotion::Promotion;
use vars::Cache;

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
    /// The frame's rotation, on a ring.
    rotation: Option<Variable>,
    hashed: Option<Hashed>,
    /// The frame's `low` and `high`.
    bounds: [Variable; 2],
    /// The address of the interrupt flag.
    interrupt: Value,
    temps: [Variable; TEMPS],
    promotion: Option<Promotion>,
    ended_promotions: Vec<Promotion>,
    cache: Cache,
    open: Vec<Open>,
    /// In the order of [`Unit::labels`].
    labels: Vec<Block>,
    /// False from a jump to the next label.
    is_reachable: bool,
    /// The cold blocks that are still to be filled, with the instruction that each exits at and its way out.
    exits: Vec<(Block, usize, Option<Block>)>,
    /// That of the callbacks.
    signature: Option<SigRef>,
    scans: usize,
    probe: Option<Probe<'a>>,
    feedback: &'a Feedback,
}

pub(crate) struct Request<'a> {
    pub(crate) unit: &'a Unit,
    pub(crate) start: usize,
    pub(crate) feedback: &'a Feedback,
    /// In a profiled run, [`esojit_ir::Probe::words_for`] the unit.
    pub(crate) probe_words: Option<&'a [u32]>,
    pub(crate) target: &'a Target,
    /// Cranelift's source locations are to be the indices of the unit's instructions.
    pub(crate) is_listing: bool,
}

pub(crate) fn lower(request: &Request<'_>, function: &mut Function, context: &mut FunctionBuilderContext) {
    let Request { unit, start, feedback, probe_words, target, is_listing } = *request;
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
    let (insts, word) = (&unit.insts()[region.clone()], Type::int(layout.width().bits() as u16).unwrap_or(I64));
    let mut lowering = Lowering {
        pointer: builder.declare_var(I64),
        rotation: (layout == Layout::Ring).then(|| builder.declare_var(I64)),
        hashed: unit
            .addressing()
            .is_hashed()
            .then(|| Hashed::new(&mut builder, layout, insts, unit.addressing().bindings(), feedback.assumed.is_dense)),
        temps: [(); TEMPS].map(|()| builder.declare_var(word)),
        promotion: None,
        ended_promotions: Vec::new(),
        unit,
        insts: unit.insts(),
        region: region.clone(),
        layout,
        word,
        has_vectors: target.has_vectors(),
        machine,
        machine_for_calls,
        cache: Cache::default(),
        open: Vec::new(),
        labels: Vec::new(),
        is_reachable: true,
        exits: Vec::new(),
        signature: None,
        scans: insts.iter().filter(|inst| matches!(inst.op, Op::Scan { .. } | Op::Seek { .. })).count(),
        probe: None,
        feedback,
        bounds: [(); 2].map(|()| builder.declare_var(I64)),
        interrupt: builder.ins().load(I64, MemFlagsData::trusted(), machine, offset_of!(Registers, interrupt) as i32),
        builder,
    };
    lowering.load_frame();
    if let Some(words) = probe_words {
        lowering.start_probe(words);
    }
    if region.start == 0 {
        if matches!(layout, Layout::Fixed { .. }) {
            lowering.promote(region.clone());
        }
        lowering.enter_at_label(label);
    }
    for index in region {
        if is_listing {
            lowering.builder.set_srcloc(SourceLoc::new(index as u32));
        }
        lowering.instruction(index);
        lowering.update_probe(index);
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
            Op::Set { to, factor, term } => self.assign(index, to, false, factor, term),
            Op::Add { to, factor, term } => self.assign(index, to, true, factor, term),
            Op::Coerce { at, kind } => self.coerce(index, at, kind),
            Op::Load { to, index: position } => {
                let element = self.element(index, position);
                let value = self.builder.ins().load(I64, MemFlagsData::trusted(), element, 0);
                self.store(index, to, value);
            }
            Op::Store { index: position, from } => {
                let (element, value) = (self.element(index, position), self.load(from));
                self.builder.ins().store(MemFlagsData::trusted(), value, element, 0);
            }
            Op::Require { operand, min, max, .. } => self.require(index, operand, min, max),
            Op::ExpectInt { at } => self.expect_int(index, at),
            Op::Guard(guard) => self.guard(index, guard, shift),
            Op::Bind(number) => self.bind(index, &self.unit.addressing().bindings()[number as usize]),
            Op::Travel { by, to } => self.travel(&self.unit.addressing().displacements()[by as usize], to),
            Op::Effect { .. } => self.effect(index, op),
            Op::Step { by, .. } => self.step(index, by),
            Op::Turn(by) => self.turn(index, by),
            Op::Decay { .. } => self.run_slowly(index),
            Op::Scan { at, stride } => self.scan(index, at, stride.into(), None),
            Op::Seek { at, stride, marker } => self.scan(index, at, stride.into(), Some(marker)),
            Op::Mark => self.mark(),
            Op::Rewind(by) => self.rewind(by),
            Op::If { condition, .. } => self.begin_if(condition),
            Op::EndIf => self.end_if(index),
            Op::Loop { at, end } => self.begin_loop(index..end as usize, at),
            Op::End { at, start } => self.end_loop(start as usize..index, at),
            Op::Branch { left, test, right, target } => self.branch(index, left, test, right, target),
            Op::Jump { target } => self.jump(index, target),
            Op::Call { .. } | Op::Return | Op::Stop(_) => self.exit(index),
        }
    }

    fn load_register(&mut self, offset: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), self.machine, offset as i32)
    }

    fn store_register(&mut self, offset: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, self.machine, offset as i32);
    }

    /// The variables that stand for parts of the frame and that the code changes, with those parts' offsets.
    fn frame_variables(&self) -> impl Iterator<Item = (Variable, usize)> + use<> {
        let moves_pointer = self.hashed.is_none() && !matches!(self.layout, Layout::Ring | Layout::Fixed { .. });
        let pointer = moves_pointer.then_some((self.pointer, offset_of!(Registers, frame.pointer)));
        let rotation = self.rotation.map(|rotation| (rotation, offset_of!(Registers, frame.rotation)));
        pointer.into_iter().chain(rotation).chain(self.hashed.into_iter().flat_map(Hashed::frame_variables))
    }

    fn load_frame(&mut self) {
        let offsets =
            [offset_of!(Registers, frame.pointer), offset_of!(Registers, frame.low), offset_of!(Registers, frame.high)];
        let others = self.frame_variables().filter(|entry| entry.1 != offsets[0]);
        for (variable, offset) in [self.pointer, self.bounds[0], self.bounds[1]].into_iter().zip(offsets).chain(others)
        {
            let value = self.load_register(offset);
            self.builder.def_var(variable, value);
        }
        if let Some(hashed) = self.hashed {
            self.load_hashed(hashed);
        }
    }

    fn store_frame(&mut self) {
        for (variable, offset) in self.frame_variables() {
            let value = self.builder.use_var(variable);
            self.store_register(offset, value);
        }
        if let Some(hashed) = self.hashed {
            self.store_here(hashed);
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
            let way_out = self.way_out();
            self.exits.push((block, index, way_out));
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
        self.demote();
        self.labels.iter().for_each(|&block| self.builder.seal_block(block));
        let epilogue = self.builder.create_block();
        let result = self.builder.append_block_param(epilogue, I64);
        self.builder.set_cold_block(epilogue);
        for (block, index, way_out) in std::mem::take(&mut self.exits) {
            self.continue_in(block);
            let index = self.builder.ins().iconst(I64, index as i64);
            self.builder.ins().jump(way_out.unwrap_or(epilogue), &[index.into()]);
        }
        self.finish_promotions(epilogue);
        self.continue_in(epilogue);
        self.store_frame();
        self.builder.ins().return_(&[result]);
    }
}
