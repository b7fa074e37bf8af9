//! Loops, ifs, labels and jumps. Cached words cross them as block parameters.

use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, JumpTableData, Value};
use esojit_ir::{Offset, Pc, Test};
use smallvec::SmallVec;

use super::Lowering;
use super::lookahead::Offsets;
use super::words::{Cache, MAX_CACHED};

type Arguments = SmallVec<[BlockArg; MAX_CACHED]>;

/// A loop or an if whose end is still to come.
pub(super) struct Open {
    /// The empty block that is reached if the body is skipped, and what is cached there.
    skipped: (Block, Cache),
    /// For a loop, the block that starts an iteration and the words that it takes.
    head: Option<(Block, Offsets)>,
}

#[derive(Default)]
pub(super) struct Labels {
    /// In the order of [`esojit_ir::Unit::labels`].
    blocks: Vec<Block>,
    carried: Offsets,
}

impl Lowering<'_> {
    fn block_taking(&mut self, words: usize) -> Block {
        let block = self.builder.create_block();
        for _ in 0..words {
            self.builder.append_block_param(block, self.word);
        }
        block
    }

    fn arguments(&mut self, words: &[Offset]) -> Arguments {
        words.iter().map(|&at| self.load(at).into()).collect()
    }

    fn receive(&mut self, block: Block, words: &[Offset]) {
        self.builder.switch_to_block(block);
        self.cache = Cache::of(words.iter().copied().zip(self.builder.block_params(block).iter().copied()));
    }

    pub(super) fn carried_by_open_loop(&self) -> &[Offset] {
        self.open.iter().rev().find_map(|open| open.head.as_ref()).map_or(&[], |head| &head.1)
    }

    pub(super) fn begin_if(&mut self, at: Offset) {
        let condition = self.load(at);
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
        for &(at, value) in &self.cache.words {
            match if_skipped.get(at) {
                Some(other) if other == value => joined.words.push((at, value)),
                Some(other) if wanted.contains(&at) => {
                    joined.words.push((at, self.builder.append_block_param(join, self.word)));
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

    /// A loop is an if round a loop that tests at its end.
    pub(super) fn begin_loop(&mut self, marks: Range<usize>, at: Offset) {
        self.begin_if(at);
        let carried = self.carried_by_loop(marks, at);
        let (head, arguments) = (self.block_taking(carried.len()), self.arguments(&carried));
        self.builder.ins().jump(head, &arguments);
        self.receive(head, &carried);
        if let Some(open) = self.open.last_mut() {
            open.head = Some((head, carried));
            // These would have to stay in registers through the whole loop.
            open.skipped.1 = Cache::default();
        }
    }

    pub(super) fn end_loop(&mut self, marks: Range<usize>, at: Offset) {
        let Some((head, carried)) = self.open.last_mut().and_then(|open| open.head.take()) else { return };
        if !self.ends_soon(marks.clone(), at) {
            self.poll_interrupt(marks.end);
        }
        let (arguments, condition) = (self.arguments(&carried), self.load(at));
        let done = self.builder.create_block();
        self.builder.ins().brif(condition, head, &arguments, done, &[]);
        self.builder.seal_block(head);
        self.continue_in(done);
        self.end_if(marks.end);
    }

    pub(super) fn enter_at_label(&mut self, number: Value) {
        let carried = self.carried_by_labels();
        let blocks: Vec<Block> = self.unit.labels().iter().map(|_| self.block_taking(carried.len())).collect();
        let arguments = self.arguments(&carried);
        if let [only] = blocks[..] {
            self.builder.ins().jump(only, &arguments);
        } else {
            let calls: Vec<_> =
                blocks.iter().map(|&block| self.builder.func.dfg.block_call(block, &arguments)).collect();
            // A call owns its list of arguments, so the last label is the default and not an entry too.
            let (entries, default) = calls.split_at(calls.len() - 1);
            let table = self.builder.create_jump_table(JumpTableData::new(default[0], entries));
            let number = self.builder.ins().ireduce(I32, number);
            self.builder.ins().br_table(number, table);
        }
        self.labels = Labels { blocks, carried };
        self.is_reachable = false;
    }

    pub(super) fn seal_labels(&mut self) {
        self.labels.blocks.iter().for_each(|&block| self.builder.seal_block(block));
    }

    pub(super) fn label(&mut self, index: usize) {
        let Some(number) = self.unit.label_number(self.insts[index].origin) else { return };
        let (block, carried) = (self.labels.blocks[number], self.labels.carried.clone());
        if self.is_reachable {
            let arguments = self.arguments(&carried);
            self.builder.ins().jump(block, &arguments);
        }
        self.receive(block, &carried);
        self.is_reachable = true;
    }

    /// The block and arguments that take the jump at `index` to `target`, in the unit or out of it.
    fn destination(&mut self, index: usize, target: Pc) -> (Block, Arguments) {
        let Some(number) = self.unit.label_number(target) else { return (self.exit_block(index), Arguments::new()) };
        if self.unit.labels()[number].1 < index {
            self.poll_interrupt(index);
        }
        (self.labels.blocks[number], self.arguments(&self.labels.carried.clone()))
    }

    pub(super) fn jump(&mut self, index: usize, target: Pc) {
        let (block, arguments) = self.destination(index, target);
        self.builder.ins().jump(block, &arguments);
        self.is_reachable = false;
    }

    pub(super) fn branch(&mut self, index: usize, at: Offset, test: Test, target: Pc) {
        let (block, arguments) = self.destination(index, target);
        let (comparison, value) = match test {
            Test::Equals(value) => (IntCC::Equal, value),
            Test::Differs(value) => (IntCC::NotEqual, value),
        };
        let word = self.load(at);
        let word = self.widen(word);
        let passes = self.builder.ins().icmp_imm_s(comparison, word, i64::from(value));
        let onward = self.builder.create_block();
        self.builder.ins().brif(passes, block, &arguments, onward, &[]);
        self.continue_in(onward);
    }
}
