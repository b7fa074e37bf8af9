//! Scalar promotion: in code whose pointer stands still, the busiest variables live in registers,
//! and are stored only when control leaves it.

use std::ops::Range;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder};
use cranelift_frontend::Variable;
use esojit_ir::{Access, Behaviour, Inst, Op, Var};
use smallvec::SmallVec;

use super::Lowering;

/// Leaves registers for the pointer, the interrupt flag and the values that are used in passing.
const MAX_PROMOTED: usize = 9;
/// How many times a use counts for each loop round it.
const LOOP_WEIGHT: f32 = 4.0;
/// A variable that is used less often than this in an iteration is as well left in memory.
const MIN_USES: f32 = 0.9;

#[derive(Clone, Copy)]
struct Promoted {
    var: Var,
    variable: Variable,
    is_written: bool,
}

pub(super) struct Promotion {
    vars: SmallVec<[Promoted; MAX_PROMOTED]>,
    /// The index just past the code.
    pub(super) end: usize,
    /// Stores the variables on the way to the epilogue, if there is an exit. It takes the exit's index.
    way_out: Option<Block>,
}

impl Lowering<'_> {
    pub(super) fn variable(&self, var: Var) -> Option<Variable> {
        if let Var::Temp(number) = var {
            return Some(self.temps[usize::from(number)]);
        }
        self.promotion.as_ref()?.vars.iter().find(|promoted| promoted.var == var).map(|promoted| promoted.variable)
    }

    /// Begins to promote the variables of some instructions, if they never move or need a guard.
    pub(super) fn promote(&mut self, range: Range<usize>) {
        let moves = |inst: &Inst| {
            matches!(inst.op, Op::Guard(_))
                || matches!(inst.op.behaviour(), Behaviour::Moves(_) | Behaviour::LosesPointer)
        };
        if self.promotion.is_some() || self.insts[range.clone()].iter().any(moves) {
            return;
        }
        let mut vars = SmallVec::new();
        for (var, _, is_written) in self.busiest(range.clone()) {
            let (variable, value) = (self.builder.declare_var(self.word), self.load(var));
            self.builder.def_var(variable, value);
            vars.push(Promoted { var, variable, is_written });
        }
        self.cache = Default::default();
        self.promotion = Some(Promotion { vars, end: range.end, way_out: None });
    }

    /// Each variable that is worth it, with its weight and whether it is written.
    fn busiest(&self, range: Range<usize>) -> Vec<(Var, f32, bool)> {
        let (mut uses, mut weights) = (Vec::new(), vec![1f32]);
        let repeats = self.back_edges(range.clone());
        for (inst, repeats) in self.insts[range].iter().zip(repeats) {
            let weight = weights[weights.len() - 1];
            inst.op.for_each_access(|var, access| {
                if !matches!((var, inst.op), (Var::Temp(_), _) | (Var::Kind(_), Op::Effect { .. })) {
                    let times = if access == Access::Update { 2.0 } else { 1.0 };
                    uses.push((var, times * weight * LOOP_WEIGHT.powi(repeats.min(8)), access != Access::Read));
                }
            });
            match inst.op {
                Op::Loop { .. } => weights.push((weight * LOOP_WEIGHT).min(1e9)),
                Op::If { .. } => weights.push(weight / 2.0),
                Op::End { .. } | Op::EndIf if weights.len() > 1 => drop(weights.pop()),
                _ => {}
            }
        }
        uses.sort_unstable_by_key(|entry| entry.0);
        let total = |uses: &[(Var, f32, bool)]| {
            (uses[0].0, uses.iter().map(|entry| entry.1).sum::<f32>(), uses.iter().any(|entry| entry.2))
        };
        let mut totals: Vec<_> =
            uses.chunk_by(|a, b| a.0 == b.0).map(total).filter(|entry| entry.1 >= MIN_USES).collect();
        totals.sort_by(|a, b| b.1.total_cmp(&a.1));
        totals.truncate(MAX_PROMOTED);
        totals
    }

    /// For each instruction, the jumps that go back over it.
    fn back_edges(&self, range: Range<usize>) -> impl Iterator<Item = i32> + use<> {
        let mut changes = vec![0; range.len() + 1];
        for index in range.clone() {
            let label = self.insts[index].op.target().and_then(|target| self.unit.label_number(target));
            if let Some(start) =
                label.map(|number| self.unit.labels()[number].1).filter(|start| (range.start..index).contains(start))
            {
                changes[start - range.start] += 1;
                changes[index + 1 - range.start] -= 1;
            }
        }
        changes.into_iter().scan(0, |count, change| {
            *count += change;
            Some(*count)
        })
    }

    /// The block that an exit from here must go through.
    pub(super) fn way_out(&mut self) -> Option<Block> {
        let promotion = self.promotion.as_mut()?;
        Some(*promotion.way_out.get_or_insert_with(|| {
            let block = self.builder.create_block();
            self.builder.append_block_param(block, I64);
            self.builder.set_cold_block(block);
            block
        }))
    }

    /// Stores the variables, which are ordinary ones from here on.
    pub(super) fn demote(&mut self) {
        if let Some(promotion) = self.promotion.take() {
            if self.is_reachable {
                self.write_back(&promotion);
            }
            self.ended_promotions.push(promotion);
        }
    }

    fn write_back(&mut self, promotion: &Promotion) {
        for promoted in promotion.vars.iter().filter(|promoted| promoted.is_written) {
            let value = self.builder.use_var(promoted.variable);
            self.store_to_memory(promoted.var, value);
        }
    }

    /// Fills each way out, once all the exits that use it are made.
    pub(super) fn finish_promotions(&mut self, epilogue: Block) {
        for promotion in std::mem::take(&mut self.ended_promotions) {
            let Some(block) = promotion.way_out else { continue };
            self.continue_in(block);
            self.cache = Default::default();
            self.write_back(&promotion);
            let index = self.builder.block_params(block)[0];
            self.builder.ins().jump(epilogue, &[index.into()]);
        }
    }
}
