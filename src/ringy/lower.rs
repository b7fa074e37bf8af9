//! Turns a graph of states into IR, with a guard or an assumption for every guess.
//!
//! A cell that is read as code (an instruction, an operand, a label, or a cell that a search
//! passes) is *guarded* where the region may have written it on the way there. Otherwise it still
//! has the value that it had on entry, so it is *assumed*, and checked once, then. A guard comes
//! before any effect of its instruction, so the interpreter can take over by running that instruction.

use esojit_ir::{
    Builder, Effect, Layout, Numbers, Offset, Op, Operand, Operator, Pc, Place, Program, Term, Test, TooLarge, Var,
};
use rustc_hash::FxHashMap;

use super::assumptions::{Assumptions, ClearPath};
use super::explore::{Action, Graph, Node, Word};
use super::policy::{Leave, WordSet};
use super::ring::{Cells, State};

/// The word that counts laps. The data words come before it.
pub(super) const LAPS: usize = WordSet::BITS as usize;
const SCRATCH: Offset = LAPS as Offset + 1;
pub(super) const LAYOUT: Layout = Layout::Fixed { words: SCRATCH as u16 + 1 };

/// Where and why a `Stop` leaves. Its code is an index into [`Lowered::exits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Exit {
    pub state: State,
    pub reason: Leave,
}

#[derive(Debug)]
pub(super) struct Lowered {
    pub program: Program,
    pub exits: Vec<Exit>,
    pub assumptions: Assumptions,
    pub guards: usize,
}

/// Lowers a graph. The operations of node `n` get the place `places[n]`.
pub(super) fn lower(graph: &Graph, cells: &Cells, places: &[Place]) -> Result<Lowered, TooLarge> {
    let mut lowering = Lowering {
        graph,
        cells,
        word_of: graph.words.iter().copied().zip(0..).collect(),
        builder: Builder::new(LAYOUT, &Numbers, false),
        edges: Vec::new(),
        guards: Vec::new(),
        exits: Vec::new(),
        assumptions: Assumptions::default(),
        node: graph.nodes[0],
        place: places[0],
        written: 0,
    };
    let (written, heads) = (graph.written_before(), graph.heads());
    let mut starts = vec![0; graph.nodes.len()];
    for (position, &index) in graph.order.iter().enumerate() {
        (lowering.node, lowering.place, lowering.written) = (graph.nodes[index], places[index], written[index]);
        starts[index] = lowering.builder.here();
        if heads[index] {
            lowering.push(Op::add(LAPS as Offset, 1));
        }
        if let Some(next) = lowering.instruction()
            && graph.order.get(position + 1) != Some(&next)
        {
            lowering.go_to(Op::Jump { target: 0 }, next);
        }
    }
    lowering.finish(&starts)
}

struct Lowering<'a> {
    graph: &'a Graph,
    cells: &'a Cells<'a>,
    word_of: FxHashMap<usize, Word>,
    builder: Builder,
    /// The branches and jumps that go to nodes.
    edges: Vec<(Pc, usize)>,
    /// The branches that leave.
    guards: Vec<(Pc, Place, Exit)>,
    exits: Vec<Exit>,
    assumptions: Assumptions,
    /// The node being lowered, its place, and the words that may have been written before it.
    node: Node,
    place: Place,
    written: WordSet,
}

impl Lowering<'_> {
    /// Lowers the current node, and gives the node that control goes on to.
    fn instruction(&mut self) -> Option<usize> {
        let Node { state, instruction, action, next, .. } = self.node;
        if let Action::Leave(reason) = action {
            self.stop(Exit { state, reason });
            return None;
        }
        self.expect(state.ip, instruction as i32, Leave::InstructionRewritten);
        match action {
            Action::Move | Action::Leave(_) => {}
            Action::Add { word, amount } => self.push(Op::add(word as Offset, amount.into())),
            Action::Store { word, value } => self.store(word as Offset, value),
            Action::PrintChar { word } => self.print_char(word as Offset),
            Action::PrintNumber { word } => self.push(Op::Effect { at: word as Offset, effect: Effect::Print }),
            Action::Jump { word, label, target, taken } => {
                self.go_to(Op::branch_on_zero(word as Offset, Test::Equal, 0), next);
                self.search(label, target);
                return Some(taken);
            }
        }
        Some(next)
    }

    /// A rewritten operand is how RinGy copies a value, so it is read rather than guarded.
    fn store(&mut self, at: Offset, value: i32) {
        let operand = self.cells.next(self.node.state.ip);
        match self.changing_word(operand) {
            Some(from) => self.push(Op::copy(Var::Cell(at), Var::Cell(from))),
            None => {
                self.assumptions.values.push((operand, value.into()));
                self.push(Op::set(at, value.into()));
            }
        }
    }

    /// Prints ASCII, and leaves encoding and its errors to the interpreter.
    fn print_char(&mut self, at: Offset) {
        self.push(Op::assign(Var::Cell(SCRATCH), Term::Binary(Operator::Minimum, Var::Cell(at), Operand::Const(128))));
        self.guard(SCRATCH, Test::Equal, 128, Leave::WideCharacter);
        self.push(Op::Effect { at, effect: Effect::WriteByte { times: 1 } });
    }

    /// Makes sure that the current jump's search would end at `target`.
    fn search(&mut self, label: i32, target: usize) {
        let operand = self.cells.next(self.node.state.ip);
        self.expect(operand, label, Leave::OperandRewritten);
        let length = self.cells.passed(operand, target);
        let mut guarded = 0;
        for (word, &cell) in self.graph.words.iter().enumerate() {
            if self.written >> word & 1 == 1 && self.cells.passed(operand, cell) < length {
                self.guard_code(word as Offset, Test::Equal, label, Leave::JumpCaught);
                guarded |= 1 << word;
            }
        }
        self.assumptions.paths.push(ClearPath { after: operand, target, label: label.into(), guarded });
        if target != operand {
            self.expect(target, label, Leave::LabelRewritten);
        }
    }

    /// Makes sure that `cell` holds `value`.
    fn expect(&mut self, cell: usize, value: i32, otherwise: Leave) {
        match self.changing_word(cell) {
            Some(at) => self.guard_code(at, Test::NotEqual, value, otherwise),
            None => self.assumptions.values.push((cell, value.into())),
        }
    }

    /// The word of `cell`, if it may have been written before the current node.
    fn changing_word(&self, cell: usize) -> Option<Offset> {
        self.word_of.get(&cell).filter(|&&word| self.written >> word & 1 == 1).map(|&word| word as Offset)
    }

    /// Guards a word that is read as code, unless the lap before has.
    fn guard_code(&mut self, at: Offset, test: Test, value: i32, reason: Leave) {
        if self.node.checked >> at & 1 == 0 {
            self.guard(at, test, value, reason);
        }
    }

    /// Leaves for the current node's instruction if `[at]` passes the test.
    fn guard(&mut self, at: Offset, test: Test, value: i32, reason: Leave) {
        let right = value.try_into().map_or_else(
            |_| {
                self.push(Op::Set { to: Var::Register, factor: value.into(), term: Term::One });
                Operand::Var(Var::Register)
            },
            Operand::Const,
        );
        self.guards.push((self.builder.here(), self.place, Exit { state: self.node.state, reason }));
        self.push(Op::Branch { left: Var::Cell(at), test, right, target: 0 });
    }

    fn go_to(&mut self, op: Op, node: usize) {
        self.edges.push((self.builder.here(), node));
        self.push(op);
    }

    fn stop(&mut self, exit: Exit) {
        self.push(Op::Stop(self.exits.len() as u32));
        self.exits.push(exit);
    }

    fn push(&mut self, op: Op) {
        self.builder.push(op, self.place);
    }

    /// Puts the guards' exits after all the code, and points every branch at its target.
    fn finish(mut self, starts: &[Pc]) -> Result<Lowered, TooLarge> {
        let guards = std::mem::take(&mut self.guards);
        for alike in guards.chunk_by(|one, other| one.2 == other.2) {
            let (_, place, exit) = alike[0];
            let stop = self.builder.here();
            alike.iter().for_each(|&(branch, ..)| self.builder.retarget(branch, stop));
            self.place = place;
            self.stop(exit);
        }
        self.edges.iter().for_each(|&(branch, node)| self.builder.retarget(branch, starts[node]));
        self.assumptions.deduplicate();
        let Self { builder, exits, assumptions, .. } = self;
        Ok(Lowered { program: builder.finish()?, exits, assumptions, guards: guards.len() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ringy::explore::explore;
    use crate::ringy::policy::Thresholds;
    use crate::ringy::tests::load;

    /// The instructions at which the code for a whole ring can leave, and why.
    fn exits(text: &str) -> Vec<(usize, Leave)> {
        let mut ring = load(text);
        let mut cells = ring.cells();
        let graph = explore(&mut cells, State::default(), &Thresholds::AUTO);
        let lowered = lower(&graph, &cells, &vec![0; graph.nodes.len()]).unwrap();
        lowered.exits.iter().map(|exit| (exit.state.ip, exit.reason)).collect()
    }

    #[test]
    fn a_write_to_code_that_has_already_run_needs_no_guard() {
        assert_eq!(exits("'A+,q"), [(4, Leave::Quit)]);
    }

    #[test]
    fn a_search_guards_only_the_written_cells_that_it_passes() {
        assert_eq!(exits("+:,+,q"), [(5, Leave::Quit)]);
        assert_eq!(exits("+:>L<>-:Lq"), [(3, Leave::NoInstruction), (9, Leave::Quit), (7, Leave::JumpCaught)]);
    }

    #[test]
    fn a_written_operand_of_a_store_is_copied() {
        assert_eq!(exits("<<+<'xq"), [(6, Leave::Quit)]);
    }
}
