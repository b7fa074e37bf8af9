//! Turns a graph into IR.
//!
//! A guard comes before any effect of its instruction, so the interpreter can take over by running
//! that instruction.

mod assembler;
mod heap;
mod text;
pub(in crate::ringy) mod variables;

use std::collections::BTreeSet;

use esojit_ir::{Builder, Dialect, Effect, Layout, Numbers, Offset, Op, Place, Program, Test, TooLarge};

pub(in crate::ringy) use self::assembler::Exit;
use self::assembler::Right::{Constant, Variable};
use self::assembler::{Assembler, Origin, Target};
use self::heap::Heap;
use self::text::{CHARACTER, CODE_POINTS, SURROGATES, WideText};
use self::variables::*;
use super::frame::{Point, Pointer, Position};
use super::graph::{Action, Graph, Node, Stored};
use super::labels::HeapLabels;
use super::ranges::cover;
use crate::ringy::reason::SideExit;

pub(super) struct Request<'a> {
    pub graph: &'a Graph,
    pub layout: &'a [usize],
    pub entries: &'a [usize],
    pub labels: &'a HeapLabels,
    pub circles: bool,
    pub is_split: bool,
    pub has_wide_text: bool,
    /// The place for each node's operations.
    pub places: &'a [Place],
}

pub(super) struct Lowered {
    pub program: Program,
    pub points: Vec<Point>,
    pub exits: Vec<Exit>,
    /// The cells of the frame that are variables, from `WORDS` on.
    pub words: Vec<Position>,
    /// Both ends of the jump that each value of `LAST_JUMP` stands for.
    pub jumps: Vec<(Position, Position)>,
}

pub(super) fn lower(request: &Request) -> Result<Lowered, TooLarge> {
    let Request { graph, layout, entries, places, .. } = *request;
    let words = words(graph);
    let size = Offset::try_from(WORDS as usize + words.len()).map_err(|_| TooLarge)?;
    let dialect: &'static dyn Dialect = if request.has_wide_text { &WideText } else { &Numbers };
    let builder = Builder::new(Layout::Fixed { words: size as u16 }, dialect, false);
    let origin = |node: usize| Origin { place: places[node], point: graph.nodes[node].point };
    let code = Assembler::new(builder, origin(0));
    let written = request.circles.then(|| written_ranges(graph));
    let mut lowering = Lowering { request, code, words, written, jumps: Vec::new(), unrun: 0, is_loaded: false };

    let mut arrivals = graph.arrivals();
    entries.iter().for_each(|&entry| arrivals[entry] += 1);
    let only_follows = |&before: &usize, &node: &usize| graph.nodes[before].next == node && arrivals[node] == 1;
    let mut starts = vec![0; graph.nodes.len()];
    let mut following = layout.iter().skip(1);
    lowering.dispatch(0, entries, layout.first().copied());
    for trace in layout.chunk_by(only_follows) {
        lowering.is_loaded = false;
        for block in trace.split_inclusive(|&node| graph.nodes[node].then().is_some()) {
            starts[block[0]] = lowering.code.builder.here();
            lowering.code.origin = origin(block[0]);
            lowering.unrun = block.iter().map(|&node| graph.nodes[node].width as u64).sum();
            lowering.code.add(STEPS, lowering.unrun as i64);
            for &index in block {
                let node = &graph.nodes[index];
                lowering.code.origin = origin(index);
                lowering.node(node);
                lowering.unrun -= node.width as u64;
                if following.next() != Some(&node.next) {
                    lowering.code.jump(lowering.target(node.next));
                }
            }
        }
    }
    let Lowering { code, words, jumps, .. } = lowering;
    let (program, points, exits) = code.finish(&starts)?;
    Ok(Lowered { program, points, exits, words, jumps })
}

/// The cells of the frame that the code reads or writes, in order.
fn words(graph: &Graph) -> Vec<Position> {
    let mut words = BTreeSet::new();
    for node in &graph.nodes {
        words.extend(node.word(graph.frame));
        match &node.action {
            Action::IfHolds { cell, .. } | Action::Store(Stored::Copy(cell)) => words.extend([cell]),
            Action::Search { guards, .. } => words.extend(guards),
            _ => {}
        }
    }
    words.into_iter().collect()
}

fn written_ranges(graph: &Graph) -> Vec<(i64, i64)> {
    let written: BTreeSet<_> = graph.nodes.iter().filter_map(|node| node.written_word(graph.frame)).collect();
    cover(&written.into_iter().map(|cell| cell as i64).collect::<Vec<_>>(), &BTreeSet::new())
}

struct Lowering<'a> {
    request: &'a Request<'a>,
    code: Assembler,
    words: Vec<Position>,
    /// If MP circles: ranges that cover the words which the code writes.
    written: Option<Vec<(i64, i64)>>,
    jumps: Vec<(Position, Position)>,
    /// The instructions from the current node to the end of its block.
    unrun: u64,
    is_loaded: bool,
}

impl Lowering<'_> {
    /// Finds the entry by halving. `entries` are those from number `first` on.
    fn dispatch(&mut self, first: usize, entries: &[usize], following: Option<usize>) {
        if let [only] = *entries {
            if following != Some(only) {
                self.code.jump(Target::Node(only));
            }
            return;
        }
        let (low, high) = entries.split_at(entries.len() / 2);
        let is_low = self.code.branch(ENTRY, Test::Below, Constant((first + low.len()) as i64), Target::Local);
        self.dispatch(first + low.len(), high, None);
        self.code.resolve(is_low);
        self.dispatch(first, low, following);
    }

    fn node(&mut self, node: &Node) {
        let frame = self.request.graph.frame;
        let word = node.word(frame).map(|cell| self.word(cell));
        match (&node.action, word) {
            (&Action::Move(by), _) => {
                self.is_loaded &= by == 0;
                if node.point.mp == Pointer::Walking {
                    self.code.add(POINTER, by as i64);
                }
            }
            (&Action::Add(amount), Some(word)) => self.code.add(word, amount),
            (&Action::Add(amount), None) => self.heap(node).add(amount),
            (&Action::Store(Stored::Constant(value)), Some(word)) => self.code.set(word, value),
            (&Action::Store(Stored::Constant(value)), None) => self.heap(node).set(value),
            (&Action::Store(Stored::Copy(from)), _) => match (word, self.word(from)) {
                (Some(word), from) => self.code.copy(word, from, 0),
                (None, from) => self.heap(node).copy(from),
            },
            (Action::PrintChar, _) => self.print_char(node),
            (Action::PrintNumber, _) => self.print_number(node),
            (Action::Insert, _) => self.heap(node).insert(),
            (&Action::IfZero { then }, _) => {
                let cell = self.read(node);
                self.code.branch(cell, Test::Equal, Constant(0), self.target(then));
            }
            (&Action::IfHolds { cell, value, then }, _) => {
                self.code.branch(self.word(cell), Test::Equal, Constant(value), self.target(then));
            }
            (&Action::Search { label, after, target, ref guards }, _) => {
                let caught = self.exit(node, SideExit::JumpCaught);
                for &cell in guards {
                    self.code.branch(self.word(cell), Test::Equal, Constant(label), caught);
                }
                let counted = self.request.labels.counted.iter().position(|&counted| counted == label);
                if let Some(count) = counted.filter(|_| target <= after) {
                    self.code.branch(COUNTS + count as Offset, Test::NotEqual, Constant(0), caught);
                }
            }
            (&Action::Land(target), _) => {
                self.jumps.push((node.point.ip, target));
                self.code.set(LAST_JUMP, self.jumps.len() as i64);
            }
            (Action::StartWalking, _) => self.heap(node).point(),
            (&Action::IfAt { cell, then }, _) => {
                // MP may have left the heap by either end.
                self.code.set(SCRATCH, (cell - frame.len) as i64);
                self.code.branch(POINTER, Test::Equal, Variable(SCRATCH), self.target(then));
                self.code.copy(SCRATCH, HEAP_LEN, cell as i64);
                self.code.branch(POINTER, Test::Equal, Variable(SCRATCH), self.target(then));
            }
            (Action::Exit(_), _) => unreachable!("exits are not laid out"),
        }
    }

    /// Leaves the characters that cannot be printed to the interpreter, which words the error.
    fn print_char(&mut self, node: &Node) {
        let (at, exit) = (self.read(node), self.exit(node, SideExit::Unprintable));
        if self.request.has_wide_text {
            self.code.branch(at, Test::NotBelow, Constant(CODE_POINTS), exit);
            self.code.copy(SCRATCH, at, -SURROGATES.start);
            self.code.branch(SCRATCH, Test::Below, Constant(SURROGATES.end - SURROGATES.start), exit);
            self.code.copy(SCRATCH, at, CHARACTER);
            self.code.push(Op::Effect { at: SCRATCH, effect: Effect::Print });
        } else {
            self.code.branch(at, Test::NotBelow, Constant(0x80), exit);
            self.code.push(Op::Effect { at, effect: Effect::WriteByte { times: 1 } });
        }
    }

    fn print_number(&mut self, node: &Node) {
        let at = self.read(node);
        if self.request.has_wide_text {
            self.code.copy(SCRATCH, at, CHARACTER.wrapping_neg());
            self.code.branch(SCRATCH, Test::Below, Constant(CODE_POINTS), self.exit(node, SideExit::Unprintable));
        }
        self.code.push(Op::Effect { at, effect: Effect::Print });
    }

    /// The variable that holds the cell at MP.
    fn read(&mut self, node: &Node) -> Offset {
        if let Some(cell) = node.word(self.request.graph.frame) {
            return self.word(cell);
        }
        self.heap(node).load();
        VALUE
    }

    fn word(&self, cell: Position) -> Offset {
        WORDS + self.words.partition_point(|&word| word < cell) as Offset
    }

    fn heap(&mut self, node: &Node) -> Heap<'_> {
        let Request { graph, labels, is_split, .. } = *self.request;
        let Self { code, is_loaded, unrun, written, .. } = self;
        Heap {
            code,
            labels,
            circling: written.as_deref(),
            frame_len: graph.frame.len,
            is_split,
            point: node.point,
            unrun: *unrun,
            is_loaded,
        }
    }

    fn exit(&self, node: &Node, reason: SideExit) -> Target {
        Target::Exit(Exit { point: node.point, reason, unrun: self.unrun })
    }

    fn target(&self, index: usize) -> Target {
        let node = &self.request.graph.nodes[index];
        node.reason().map_or(Target::Node(index), |reason| Target::Exit(Exit { point: node.point, reason, unrun: 0 }))
    }
}
