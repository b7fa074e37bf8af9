//! Loops, ifs, labels and jumps. Cached variables cross them as block parameters.

use std::ops::Range;

use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, JumpTableData, Value};
use esojit_ir::{Offset, Operand, Pc, Test, Var};
use smallvec::SmallVec;

use super::Lowering;
use super::lookahead::Vars;
use super::vars::{Cache, MAX_CACHED};

type Arguments = SmallVec<[BlockArg; MAX_CACHED]>;

/// A loop or an if whose end is still to come.
pub(super) struct Open {
    /// The empty block that is reached if the body is skipped, and what is cached there.
    skipped: (Block, Cache),
    /// For a loop, the block that starts an iteration and the variables that it takes.
    head: Option<(Block, Vars)>,
}

impl Lowering<'_> {
    fn block_taking(&mut self, vars: usize) -> Block {
        let block = self.builder.create_block();
        for _ in 0..vars {
            self.builder.append_block_param(block, self.word);
        }
        block
    }

    fn arguments(&mut self, vars: &[Var]) -> Arguments {
        vars.iter().map(|&var| self.load(var).into()).collect()
    }

    fn receive(&mut self, block: Block, vars: &[Var]) {
        self.builder.switch_to_block(block);
        let vars = vars.iter().copied().zip(self.builder.block_params(block).iter().copied()).collect();
        self.cache = Cache { vars, ..Cache::default() };
    }

    pub(super) fn carried_by_open_loop(&self) -> &[Var] {
        self.open.iter().rev().find_map(|open| open.head.as_ref()).map_or(&[], |head| &head.1)
    }

    /// The body stays in line. Moving out those that a profile shows to be rare gains nothing.
    pub(super) fn begin_if(&mut self, condition: Var) {
        let condition = self.load(condition);
        let (body, skipped) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(condition, body, &[], skipped, &[]);
        self.open.push(Open { skipped: (skipped, self.cache.clone()), head: None });
        self.continue_in(body);
    }

    /// Joins the path through a body with the path that skipped it.
    pub(super) fn end_if(&mut self, index: usize) {
        let Some(Open { skipped: (skipped, if_skipped), .. }) = self.open.pop() else { return };
        let wanted = self.wanted_after_join(index + 1);
        let join = self.builder.create_block();
        let (mut joined, mut from_body, mut from_skipped) = (Cache::default(), Arguments::new(), Arguments::new());
        for &(var, value) in &self.cache.vars {
            match if_skipped.get(var) {
                Some(other) if other == value => joined.vars.push((var, value)),
                Some(other) if wanted.contains(&var) => {
                    joined.vars.push((var, self.builder.append_block_param(join, self.word)));
                    from_body.push(value.into());
                    from_skipped.push(other.into());
                }
                _ => {}
            }
        }
        self.builder.ins().jump(join, &from_body);
        self.continue_in(skipped);
        self.builder.ins().jump(join, &from_skipped);
        self.continue_in(join);
        self.cache = joined;
    }

    /// A loop is an if round a loop that tests at its end. Only scans are unrolled: other short loops gain nothing.
    pub(super) fn begin_loop(&mut self, whole: Range<usize>, at: Offset) {
        self.begin_if(Var::Cell(at));
        self.probe_enters(whole.start);
        self.promote(whole.start..whole.end + 1);
        let carried = self.carried_by_loop(whole, at);
        let (head, arguments) = (self.block_taking(carried.len()), self.arguments(&carried));
        self.builder.ins().jump(head, &arguments);
        self.receive(head, &carried);
        if let Some(open) = self.open.last_mut() {
            open.head = Some((head, carried));
            // These would have to stay in registers through the whole loop.
            open.skipped.1 = Cache::default();
        }
    }

    pub(super) fn end_loop(&mut self, whole: Range<usize>, at: Offset) {
        let Some((head, carried)) = self.open.last_mut().and_then(|open| open.head.take()) else { return };
        if !self.ends_soon(whole.clone(), at) {
            self.poll_interrupt(whole.end);
        }
        let (arguments, condition) = (self.arguments(&carried), self.load(Var::Cell(at)));
        let done = self.builder.create_block();
        self.builder.ins().brif(condition, head, &arguments, done, &[]);
        self.builder.seal_block(head);
        self.continue_in(done);
        if self.promotion.as_ref().is_some_and(|promotion| promotion.end == whole.end + 1) {
            self.demote();
        }
        self.probe_leaves();
        self.end_if(whole.end);
    }

    pub(super) fn enter_at_label(&mut self, number: Value) {
        self.labels = self.unit.labels().iter().map(|_| self.builder.create_block()).collect();
        if let [only] = self.labels[..] {
            self.builder.ins().jump(only, &[]);
        } else {
            let calls: Vec<_> = self.labels.iter().map(|&block| self.builder.func.dfg.block_call(block, &[])).collect();
            // A call owns its list of arguments, so the last label is the default and not an entry too.
            let (entries, default) = calls.split_at(calls.len() - 1);
            let table = self.builder.create_jump_table(JumpTableData::new(default[0], entries));
            let number = self.builder.ins().ireduce(I32, number);
            self.builder.ins().br_table(number, table);
        }
        self.is_reachable = false;
    }

    pub(super) fn label(&mut self, index: usize) {
        let Some(number) = self.unit.label_number(self.insts[index].origin) else { return };
        if self.is_reachable {
            self.builder.ins().jump(self.labels[number], &[]);
        }
        self.receive(self.labels[number], &[]);
        self.is_reachable = true;
    }

    /// The block that takes the jump at `index` to `target`, in the unit or out of it, and whether that is backwards.
    fn destination(&mut self, index: usize, target: Pc) -> (Block, bool) {
        match self.unit.label_number(target) {
            Some(number) => (self.labels[number], self.unit.labels()[number].1 < index),
            None => (self.exit_block(index), false),
        }
    }

    pub(super) fn jump(&mut self, index: usize, target: Pc) {
        let (block, is_backwards) = self.destination(index, target);
        if is_backwards {
            self.poll_interrupt(index);
        }
        self.builder.ins().jump(block, &[]);
        self.is_reachable = false;
    }

    pub(super) fn branch(&mut self, index: usize, left: Var, test: Test, right: Operand, target: Pc) {
        let (block, is_backwards) = self.destination(index, target);
        if is_backwards {
            self.poll_interrupt(index);
        }
        let left = self.load(left);
        let (passes, onward) = (self.compare(test, left, right), self.builder.create_block());
        self.builder.ins().brif(passes, block, &[], onward, &[]);
        self.continue_in(onward);
    }
}
