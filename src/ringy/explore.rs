//! Finds the states that can follow a hot one.
//!
//! With both pointers known in each state, moves vanish, every cell has a fixed address, and every
//! jump has a fixed target. All that is read from the ring here is a guess, which `lower` guards.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::instruction::*;
use super::peel::peel;
use super::policy::{Leave, Thresholds, WordSet};
use super::ring::{Cells, State};

/// An index into [`Graph::words`].
pub(super) type Word = usize;

/// What an instruction does in one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Move,
    Add {
        word: Word,
        amount: i32,
    },
    Store {
        word: Word,
        value: i32,
    },
    PrintChar {
        word: Word,
    },
    PrintNumber {
        word: Word,
    },
    /// Unless `word` is 0, finds `label` in the cell `target` and goes to the node `taken`.
    Jump {
        word: Word,
        label: i32,
        target: usize,
        taken: usize,
    },
    Leave(Leave),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub state: State,
    /// The value that was read at IP.
    pub instruction: i64,
    pub action: Action,
    /// The node that follows, unless this one leaves or jumps.
    pub next: usize,
    /// The words whose guards here have passed on the lap before, and which have not been written since.
    pub checked: WordSet,
}

impl Node {
    pub fn successors(&self) -> impl Iterator<Item = usize> + use<> {
        let (next, taken) = match self.action {
            Action::Leave(_) => (None, None),
            Action::Jump { taken, .. } => (Some(self.next), Some(taken)),
            _ => (Some(self.next), None),
        };
        next.into_iter().chain(taken)
    }

    pub fn writes(&self) -> WordSet {
        match self.action {
            Action::Add { word, .. } | Action::Store { word, .. } => 1 << word,
            _ => 0,
        }
    }
}

/// The states reachable from node 0.
#[derive(Debug, Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    /// The nodes in the order to lay them out: the path that runs next comes first.
    pub order: Vec<usize>,
    /// The cells that are used as data.
    pub words: Vec<usize>,
}

impl Graph {
    /// For each node, the words that some path to it has written.
    pub fn written_before(&self) -> Vec<WordSet> {
        let mut written = vec![0; self.nodes.len()];
        let mut pending: VecDeque<usize> = self.order.iter().copied().collect();
        while let Some(node) = pending.pop_front() {
            let after = written[node] | self.nodes[node].writes();
            for successor in self.nodes[node].successors() {
                if after & !written[successor] != 0 {
                    written[successor] |= after;
                    pending.push_back(successor);
                }
            }
        }
        written
    }

    /// For each node, whether an edge comes back to it from itself or from later in the layout.
    pub fn heads(&self) -> Vec<bool> {
        let (mut passed, mut heads) = (vec![false; self.nodes.len()], vec![false; self.nodes.len()]);
        for &node in &self.order {
            passed[node] = true;
            self.nodes[node].successors().for_each(|successor| heads[successor] |= passed[successor]);
        }
        heads
    }

    /// For each node, the number of edges that lead to it.
    pub fn arrivals(&self) -> Vec<u32> {
        let mut arrivals = vec![0; self.nodes.len()];
        self.nodes.iter().flat_map(Node::successors).for_each(|successor| arrivals[successor] += 1);
        arrivals
    }

    /// Whether any node can follow itself.
    pub fn has_loop(&self) -> bool {
        let mut arrivals = self.arrivals();
        let mut unblocked = if arrivals[0] == 0 { vec![0] } else { Vec::new() };
        while let Some(node) = unblocked.pop() {
            for successor in self.nodes[node].successors() {
                arrivals[successor] -= 1;
                unblocked.extend((arrivals[successor] == 0).then_some(successor));
            }
        }
        arrivals.iter().any(|&left| left > 0)
    }
}

/// Explores from `start`, and leaves the cells as they were.
///
/// Each path is rehearsed: its writes are made, so that it reads the ring as it would find it.
pub(super) fn explore(cells: &mut Cells, start: State, thresholds: &Thresholds) -> Graph {
    let mut explorer = Explorer::default();
    // The path that the program is about to take has the first claim on the budgets.
    let mut likely = Some(explorer.node_for(start));
    while let Some(node) = likely {
        likely = explorer.rehearse(node, cells, thresholds, u32::MAX);
    }
    while let Some((node, values)) = explorer.forks.pop_front() {
        explorer.restore(cells, &values);
        if let Some(likely) = explorer.rehearse(node, cells, thresholds, thresholds.drift) {
            explorer.fork(likely, cells);
        }
    }
    explorer.restore(cells, &[]);
    peel(&mut explorer.graph, thresholds.region_size);
    explorer.graph
}

#[derive(Default)]
struct Explorer {
    graph: Graph,
    node_of: FxHashMap<State, usize>,
    visited: Vec<bool>,
    /// How often each IP has been visited.
    visits: FxHashMap<usize, u32>,
    /// The value of each word before any rehearsal.
    originals: Vec<i64>,
    /// The nodes still to rehearse, nearest first, each with the words as its path left them.
    forks: VecDeque<(usize, Vec<i64>)>,
    jumps: usize,
    far_searches: u32,
}

impl Explorer {
    /// Follows new nodes from `index` as far as a jump. Puts off one side of it, and gives the likely one.
    fn rehearse(&mut self, mut index: usize, cells: &mut Cells, thresholds: &Thresholds, drift: u32) -> Option<usize> {
        while !self.visited[index] {
            let Node { state: State { mp, .. }, action, next, .. } = self.visit(index, cells, thresholds, drift);
            match action {
                Action::Add { amount, .. } => cells.set(mp, cells.value(mp).wrapping_add(amount.into())),
                Action::Store { value, .. } => cells.set(mp, value.into()),
                Action::Jump { taken, .. } => {
                    let (likely, other) = if cells.value(mp) == 0 { (next, taken) } else { (taken, next) };
                    self.fork(other, cells);
                    return Some(likely);
                }
                _ => {}
            }
            index = next;
        }
        None
    }

    fn fork(&mut self, node: usize, cells: &Cells) {
        self.forks.push_back((node, self.graph.words.iter().map(|&cell| cells.value(cell)).collect()));
    }

    /// Gives the first words `values`, and the rest their original ones.
    fn restore(&self, cells: &mut Cells, values: &[i64]) {
        let all = values.iter().chain(&self.originals[values.len()..]);
        self.graph.words.iter().zip(all).for_each(|(&cell, &value)| cells.set(cell, value));
    }

    fn visit(&mut self, index: usize, cells: &mut Cells, thresholds: &Thresholds, drift: u32) -> Node {
        let state = self.graph.nodes[index].state;
        let visits = self.visits.entry(state.ip).or_default();
        *visits += 1;
        let decoded = if *visits > drift { Err(Leave::Drifting) } else { self.decode(state, cells, thresholds) };
        let (action, next) = match decoded {
            Ok((action, next)) => (action, self.node_for(next)),
            Err(reason) => (Action::Leave(reason), index),
        };
        self.visited[index] = true;
        self.graph.order.push(index);
        self.graph.nodes[index] = Node { state, instruction: cells.value(state.ip), action, next, checked: 0 };
        self.graph.nodes[index]
    }

    /// The instruction's action, and the state after it if it does not jump.
    fn decode(&mut self, state: State, cells: &mut Cells, thresholds: &Thresholds) -> Result<(Action, State), Leave> {
        // Each jump may need a guard on each word.
        let size = self.graph.nodes.len() + self.jumps * self.graph.words.len();
        if size > thresholds.region_size || self.far_searches > thresholds.far_searches {
            return Err(Leave::TooLong);
        }
        let State { ip, mp } = state;
        let following = cells.next(ip);
        let (next, past_operand) = (State { ip: following, mp }, State { ip: cells.next(following), mp });
        let operand = i32::try_from(cells.value(following)).map_err(|_| Leave::WideOperand);
        let mut word = || self.word_for(mp, cells.value(mp), thresholds);
        Ok(match cells.value(ip) {
            LEFT => (Action::Move, State { mp: cells.moved(mp, -1), ..next }),
            RIGHT => (Action::Move, State { mp: cells.moved(mp, 1), ..next }),
            INCREMENT => (Action::Add { word: word()?, amount: 1 }, next),
            DECREMENT => (Action::Add { word: word()?, amount: -1 }, next),
            STORE => (Action::Store { value: operand?, word: word()? }, past_operand),
            PRINT_CHAR => (Action::PrintChar { word: word()? }, next),
            PRINT_NUMBER => (Action::PrintNumber { word: word()? }, next),
            JUMP => {
                let (label, word) = (operand?, word()?);
                let target = cells.search(following, label.into());
                self.jumps += 1;
                self.far_searches += u32::from(cells.passed(following, target) >= thresholds.far);
                let taken = self.node_for(State { ip: cells.next(target), mp });
                (Action::Jump { word, label, target, taken }, past_operand)
            }
            INSERT => return Err(Leave::Insertion),
            QUIT => return Err(Leave::Quit),
            _ => return Err(Leave::NoInstruction),
        })
    }

    fn node_for(&mut self, state: State) -> usize {
        *self.node_of.entry(state).or_insert_with(|| {
            let index = self.graph.nodes.len();
            let action = Action::Leave(Leave::TooLong);
            self.graph.nodes.push(Node { state, instruction: 0, action, next: index, checked: 0 });
            self.visited.push(false);
            index
        })
    }

    fn word_for(&mut self, cell: usize, value: i64, thresholds: &Thresholds) -> Result<Word, Leave> {
        let words = &mut self.graph.words;
        if let Some(word) = words.iter().position(|&known| known == cell) {
            return Ok(word);
        }
        if words.len() == thresholds.words {
            return Err(Leave::TooManyCells);
        }
        words.push(cell);
        self.originals.push(value);
        Ok(words.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ringy::tests::load;

    fn graph(text: &str) -> Graph {
        explore(&mut load(text).cells(), State::default(), &Thresholds::AUTO)
    }

    fn exits(graph: &Graph) -> Vec<Leave> {
        let reason = |node: &Node| if let Action::Leave(reason) = node.action { Some(reason) } else { None };
        graph.nodes.iter().filter_map(reason).collect()
    }

    #[test]
    fn a_loop_needs_both_pointers_to_come_back() {
        assert!(graph("<>").has_loop());
        assert!(graph(">>>").has_loop());
        assert!(!graph("<:a+a.q!").has_loop(), "paths that meet are no loop");
        assert!(!graph(&format!(":<a><>:a{}", "x".repeat(10_000))).has_loop());
    }

    #[test]
    fn a_write_counts_only_for_what_follows_it() {
        let graph = graph("<+<-qxy");
        assert_eq!(graph.words, [6, 5]);
        assert_eq!(graph.written_before(), [0b00, 0b00, 0b01, 0b01, 0b11]);
    }

    #[test]
    fn the_rehearsal_sees_its_own_writes_and_undoes_them() {
        let mut ring = load("<'p+X");
        let graph = explore(&mut ring.cells(), State::default(), &Thresholds::AUTO);
        assert_eq!(exits(&graph), [Leave::Quit]);
        assert_eq!(ring.value(4), 'X' as i64);
    }

    #[test]
    fn each_budget_ends_a_region() {
        assert_eq!(exits(&graph(&"<>".repeat(5000))), [Leave::TooLong]);
        assert_eq!(exits(&graph(&format!("{}q{}", "<+".repeat(200), "x".repeat(200)))), [Leave::TooManyCells]);
        let unseen_drift = format!(":a:>b>:bq{}aq", "x".repeat(100));
        assert!(exits(&graph(&unseen_drift)).contains(&Leave::Drifting));
    }
}
