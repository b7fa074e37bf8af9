//! Finds the states that can follow one.
//!
//! Where MP's position is known, moves vanish and the cell has a fixed address. All that is read
//! from the ring here is assumed or guarded when the graph is lowered.

use std::collections::{BTreeSet, VecDeque};

use esojit_ir::Interrupt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::Facts;
use super::frame::{Frame, Point, Pointer, Position};
use super::graph::{Action, Graph, Node, Stored};
use crate::ringy::instruction::*;
use crate::ringy::policy::{MAX_DECOYS, MAX_LABEL, MAX_VERSIONS, Thresholds};
use crate::ringy::reason::SideExit;
use crate::ringy::ring::Ring;

/// Roughly the operations that a node becomes, if it uses the heap and if it inserts.
const HEAP_ACCESS_SIZE: usize = 8;
const INSERTION_SIZE: usize = 40;

pub(super) struct Request<'a> {
    pub frame: Frame,
    pub start: Point,
    pub facts: &'a Facts,
    /// The jumps' targets at which MP is walking.
    pub walking: &'a BTreeSet<Position>,
    /// A survey only looks for the code, in a frame whose heap is still to be chosen.
    pub is_survey: bool,
    pub thresholds: &'a Thresholds,
    pub interrupt: &'a Interrupt,
}

/// A graph, and places where it could do better. Each is an instruction with MP's position there.
pub(super) struct Exploration {
    pub graph: Graph,
    /// The jumps' targets that were reached with too many positions of MP.
    pub drifts: Vec<(Position, Position)>,
    pub insertions: Vec<(Position, Position)>,
}

pub(super) fn explore(ring: &mut Ring, request: &Request) -> Exploration {
    let volatile = request.facts.volatile.keys().copied().collect();
    let graph = Graph { frame: request.frame, nodes: Vec::new(), volatile };
    let found = Exploration { graph, drifts: Vec::new(), insertions: Vec::new() };
    let (node_of, pending, versions, words) = Default::default();
    let mut explorer = Explorer { ring, request, found, node_of, pending, versions, words, size: 0 };
    explorer.node_for(request.start);
    // Breadth first, so that the nearest loops have the first claim on the budget.
    while let Some(index) = explorer.pending.pop_front() {
        let point = explorer.found.graph.nodes[index].point;
        explorer.found.graph.nodes[index] = explorer.visit(point);
    }
    explorer.found
}

struct Explorer<'a> {
    ring: &'a mut Ring,
    request: &'a Request<'a>,
    found: Exploration,
    node_of: FxHashMap<Point, usize>,
    pending: VecDeque<usize>,
    /// For each jump's target, the positions of MP with which it has been reached.
    versions: FxHashMap<Position, Vec<Position>>,
    words: FxHashSet<Position>,
    size: usize,
}

impl Explorer<'_> {
    fn visit(&mut self, point: Point) -> Node {
        let Request { frame, facts, walking, thresholds, .. } = *self.request;
        self.size += 1;
        if !frame.contains(point.ip) {
            let reason = match self.value(point.ip) {
                QUIT => SideExit::Quit,
                INSERT => SideExit::Insertion,
                _ => SideExit::Outside,
            };
            return Node::exit(point, reason);
        } else if self.size > thresholds.max_size {
            return Node::exit(point, SideExit::TooLong);
        } else if point.mp != Pointer::Walking && walking.contains(&point.ip) {
            let next = self.node_for(Point { mp: Pointer::Walking, ..point });
            return Node { point, action: Action::StartWalking, next, width: 0 };
        }
        let mut node = self.switch(point, point.ip, SideExit::InstructionRewritten, goes_on, Self::decode);
        let anchors = facts.anchors.get(&point.ip).filter(|_| point.mp == Pointer::Walking);
        for &cell in anchors.into_iter().flatten().filter(|_| !walking.contains(&point.ip)) {
            let then = self.node_for(Point { mp: Pointer::At(cell), ..point });
            node = Node { point, action: Action::IfAt { cell, then }, next: self.add(node), width: 0 };
        }
        node
    }

    /// The node that `case` makes of a cell's value. If the cell may change, a switch among its likely values.
    fn switch(
        &mut self,
        point: Point,
        cell: Position,
        otherwise: SideExit,
        is_worth_a_case: fn(i64) -> bool,
        case: fn(&mut Self, Point, i64) -> Node,
    ) -> Node {
        let present = self.value(cell);
        let Some(likely) = self.request.facts.volatile.get(&cell) else { return case(self, point, present) };
        let values = likely.iter().copied().filter(|&value| value != present).chain([present]);
        let mut node = Node::exit(point, otherwise);
        for value in values.filter(|&value| is_worth_a_case(value)) {
            let then = case(self, point, value);
            let action = Action::IfHolds { cell, value, then: self.add(then) };
            node = Node { point, action, next: self.add(node), width: 0 };
        }
        node
    }

    fn decode(&mut self, point: Point, instruction: i64) -> Node {
        self.try_decode(point, instruction).unwrap_or_else(|reason| Node::exit(point, reason))
    }

    fn try_decode(&mut self, point: Point, instruction: i64) -> Result<Node, SideExit> {
        let frame = self.request.frame;
        let operand = Some(frame.moved(point.ip, 1)).filter(|&cell| frame.contains(cell)).ok_or(SideExit::Outside);
        let mut mp = point.mp;
        if matches!(instruction, INCREMENT | DECREMENT | STORE | PRINT_CHAR | PRINT_NUMBER | JUMP) {
            self.use_cell(mp)?;
        }
        let (action, width) = match instruction {
            LEFT | RIGHT => {
                let (by, width) = self.run(point.ip, instruction, RIGHT, LEFT);
                if let Pointer::At(cell) = &mut mp {
                    *cell = frame.moved(*cell, by);
                }
                (Action::Move(by), width)
            }
            INCREMENT | DECREMENT => {
                let (amount, width) = self.run(point.ip, instruction, INCREMENT, DECREMENT);
                (Action::Add(amount as i64), width)
            }
            STORE if self.is_volatile(operand?) => (Action::Store(Stored::Copy(operand?)), 2),
            STORE => (Action::Store(Stored::Constant(self.value(operand?))), 2),
            PRINT_CHAR => (Action::PrintChar, 1),
            PRINT_NUMBER => (Action::PrintNumber, 1),
            INSERT => {
                mp = self.after_insertion(point)?;
                (Action::Insert, 1)
            }
            JUMP => {
                let operand = operand?;
                let then = self.node_for(Point { ip: frame.moved(operand, 1), mp });
                let taken = self.switch(point, operand, SideExit::OperandRewritten, is_label, Self::search);
                return Ok(Node { point, action: Action::IfZero { then }, next: self.add(taken), width: 2 });
            }
            QUIT => return Err(SideExit::Quit),
            _ => return Err(SideExit::NoInstruction),
        };
        Ok(Node { point, action, next: self.node_for(Point { ip: frame.moved(point.ip, width as isize), mp }), width })
    }

    /// The net effect and the length of a run of `up` and `down` that starts with `first`.
    fn run(&self, ip: Position, first: i64, up: i64, down: i64) -> (isize, usize) {
        let end = self.request.frame.len.min(ip + MAX_LABEL as Position / 2);
        let end = self.request.facts.volatile.range(ip + 1..).next().map_or(end, |(&cell, _)| cell.min(end));
        let values = [first].into_iter().chain((ip + 1..end).map(|cell| self.value(cell)));
        let run = values.take_while(|&value| value == up || value == down);
        run.fold((0, 0), |(sum, len), value| (sum + if value == up { 1 } else { -1 }, len + 1))
    }

    fn use_cell(&mut self, mp: Pointer) -> Result<(), SideExit> {
        match mp {
            Pointer::At(cell) if self.request.frame.contains(cell) => {
                if self.words.len() == self.request.thresholds.max_words && !self.words.contains(&cell) {
                    return self.request.is_survey.then_some(()).ok_or(SideExit::TooManyCells);
                }
                self.words.insert(cell);
            }
            _ => self.size += HEAP_ACCESS_SIZE,
        }
        Ok(())
    }

    fn after_insertion(&mut self, point: Point) -> Result<Pointer, SideExit> {
        let Request { frame, is_survey, .. } = *self.request;
        self.size += INSERTION_SIZE;
        match point.mp {
            Pointer::At(cell) if is_survey => {
                self.found.insertions.push((point.ip, cell));
                Ok(Pointer::Walking)
            }
            Pointer::Walking => Ok(Pointer::Walking),
            Pointer::At(cell) if frame.has_heap && cell <= 0 => Ok(Pointer::At(cell - 1)),
            Pointer::At(cell) if cell >= frame.len => Ok(point.mp),
            Pointer::At(_) => Err(SideExit::InsertionInFrame),
        }
    }

    /// A taken jump: a test of each cell that has caught it before, and then its usual target.
    fn search(&mut self, point: Point, label: i64) -> Node {
        let Request { frame, facts, .. } = *self.request;
        let operand = frame.moved(point.ip, 1);
        let mut target = match self.usual_target(operand, label) {
            Ok(target) => target,
            Err(reason) => return Node::exit(point, reason),
        };
        let on_path = |after, target| {
            let parts = frame.path(after, target).into_iter();
            parts.flat_map(|(start, end)| facts.volatile.range(start..end).map(|(&cell, _)| cell))
        };
        let catches: Vec<Position> = on_path(operand, target).filter(|cell| facts.catches.contains(cell)).collect();
        let mut node = self.land(point, target);
        for after in catches.into_iter().rev().chain([operand]) {
            let guards: Vec<Position> = on_path(after, target).collect();
            self.size += guards.len();
            node =
                Node { point, action: Action::Search { label, after, target, guards }, next: self.add(node), width: 0 };
            if after != operand {
                let caught = self.land(point, after);
                let action = Action::IfHolds { cell: after, value: label, then: self.add(caught) };
                (node, target) = (Node { point, action, next: self.add(node), width: 0 }, after);
            }
        }
        node
    }

    /// The first cell of the frame that holds `label` and will go on holding it.
    fn usual_target(&mut self, operand: Position, label: i64) -> Result<Position, SideExit> {
        let Request { frame, facts, is_survey, interrupt, .. } = *self.request;
        if !is_label(label) {
            return Err(SideExit::WideOperand);
        }
        // A search may have to read the whole ring.
        interrupt.check().map_err(|_| SideExit::TooLong)?;
        let (mut decoys, mut inserted) = (0, None);
        for (mut start, end) in frame.path(operand, operand) {
            while let Some(cell) = frame.find(self.ring, start, end, label) {
                if !self.is_volatile(cell) {
                    // An inserted cell is more likely a walker's data than a label.
                    let is_source = self.ring.place_of(frame.index(self.ring, cell)).is_some();
                    if !is_survey || is_source || facts.catches.contains(&cell) {
                        return Ok(cell);
                    }
                    inserted.get_or_insert(cell);
                }
                (decoys, start) = (decoys + 1, cell + 1);
                if decoys > MAX_DECOYS {
                    return inserted.ok_or(SideExit::JumpCaught);
                }
            }
        }
        Ok(inserted.unwrap_or(operand))
    }

    fn land(&mut self, jump: Point, target: Position) -> Node {
        let point = Point { ip: self.request.frame.moved(target, 1), mp: jump.mp };
        let next = match point.mp {
            Pointer::At(cell) if !self.request.walking.contains(&point.ip) && self.drifts(point.ip, cell) => {
                self.found.drifts.push((point.ip, cell));
                self.add(Node::exit(point, SideExit::Drifting))
            }
            _ => self.node_for(point),
        };
        Node { point: jump, action: Action::Land(target), next, width: 0 }
    }

    fn drifts(&mut self, ip: Position, mp: Position) -> bool {
        let versions = self.versions.entry(ip).or_default();
        if versions.len() < MAX_VERSIONS && !versions.contains(&mp) {
            versions.push(mp);
        }
        !versions.contains(&mp)
    }

    fn value(&self, cell: Position) -> i64 {
        self.ring.value(self.request.frame.index(self.ring, cell))
    }

    fn is_volatile(&self, cell: Position) -> bool {
        self.request.facts.volatile.contains_key(&cell)
    }

    fn add(&mut self, node: Node) -> usize {
        self.size += 1;
        self.found.graph.nodes.push(node);
        self.found.graph.nodes.len() - 1
    }

    fn node_for(&mut self, point: Point) -> usize {
        *self.node_of.entry(point).or_insert_with(|| {
            let nodes = &mut self.found.graph.nodes;
            self.pending.push_back(nodes.len());
            nodes.push(Node::exit(point, SideExit::TooLong));
            nodes.len() - 1
        })
    }
}

fn is_label(value: i64) -> bool {
    (-MAX_LABEL..=MAX_LABEL).contains(&value)
}
