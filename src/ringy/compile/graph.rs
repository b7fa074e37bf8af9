//! A region's control flow, with a node for each instruction in each state of MP.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::frame::{Frame, Point, Pointer, Position};
use crate::ringy::reason::SideExit;

/// The operand of `'`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stored {
    Constant(i64),
    /// A rewritten operand is how RinGy copies a value.
    Copy(Position),
}

/// What a node does. Those that need a cell use the one at the node's MP.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Move(isize),
    Add(i64),
    Store(Stored),
    PrintChar,
    PrintNumber,
    Insert,
    /// The test of a jump, which goes on to a `Search` if it fails.
    IfZero {
        then: usize,
    },
    /// One case of a switch on a cell that is read as code.
    IfHolds {
        cell: Position,
        value: i64,
        then: usize,
    },
    /// Makes sure that no cell between `after` and `target` holds `label`. Those in `guards` may have changed.
    Search {
        label: i64,
        after: Position,
        target: Position,
        guards: Vec<Position>,
    },
    /// The jump is taken, to the cell after this one.
    Land(Position),
    /// MP's position goes into the variable.
    StartWalking,
    /// MP stops walking, if it has come to this cell.
    IfAt {
        cell: Position,
        then: usize,
    },
    Exit(SideExit),
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// Where the interpreter takes over if the node cannot go on.
    pub point: Point,
    pub action: Action,
    pub next: usize,
    /// The cells from IP on that the node stands for.
    pub width: usize,
}

impl Node {
    pub fn exit(point: Point, reason: SideExit) -> Self {
        Self { point, action: Action::Exit(reason), next: 0, width: 0 }
    }

    pub fn reason(&self) -> Option<SideExit> {
        if let Action::Exit(reason) = self.action { Some(reason) } else { None }
    }

    pub fn then(&self) -> Option<usize> {
        match self.action {
            Action::IfZero { then } | Action::IfHolds { then, .. } | Action::IfAt { then, .. } => Some(then),
            _ => None,
        }
    }

    pub fn successors(&self) -> impl Iterator<Item = usize> + use<> {
        self.reason().is_none().then_some(self.next).into_iter().chain(self.then())
    }

    pub fn redirect(&mut self, new: impl Fn(usize) -> usize) {
        self.next = if self.reason().is_none() { new(self.next) } else { 0 };
        if let Action::IfZero { then } | Action::IfHolds { then, .. } | Action::IfAt { then, .. } = &mut self.action {
            *then = new(*then);
        }
    }

    pub fn writes(&self) -> bool {
        matches!(self.action, Action::Add(_) | Action::Store(_))
    }

    pub fn uses_cell(&self) -> bool {
        self.writes() || matches!(self.action, Action::PrintChar | Action::PrintNumber | Action::IfZero { .. })
    }

    /// The cell of the frame that the node uses as data, if it does.
    pub fn word(&self, frame: Frame) -> Option<Position> {
        match self.point.mp {
            Pointer::At(cell) if self.uses_cell() && frame.contains(cell) => Some(cell),
            _ => None,
        }
    }

    pub fn written_word(&self, frame: Frame) -> Option<Position> {
        self.word(frame).filter(|_| self.writes())
    }

    /// The cells that the node reads as instructions, operands or labels.
    pub fn code(&self, frame: Frame) -> impl Iterator<Item = Position> + use<> {
        let other = if let Action::Land(cell) | Action::IfHolds { cell, .. } = self.action { Some(cell) } else { None };
        let ip = self.point.ip;
        (0..self.width as isize).map(move |offset| frame.moved(ip, offset)).chain(other)
    }
}

/// The nodes that can be reached from node 0.
#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub frame: Frame,
    pub nodes: Vec<Node>,
    /// The cells of the frame that may change, and so are never assumed. The nodes write no others there.
    pub volatile: BTreeSet<Position>,
}

impl Graph {
    pub fn has(&self, is_wanted: impl Fn(&Action) -> bool) -> bool {
        self.nodes.iter().any(|node| is_wanted(&node.action))
    }

    pub fn inserts(&self) -> bool {
        self.has(|action| *action == Action::Insert)
    }

    pub fn walks(&self) -> bool {
        self.nodes.iter().any(|node| node.point.mp == Pointer::Walking && node.reason().is_none())
    }

    /// Whether node 0 can follow itself.
    pub fn is_loop(&self) -> bool {
        self.arrivals()[0] > 0
    }

    /// For each node, the number of edges that lead to it.
    pub fn arrivals(&self) -> Vec<u32> {
        let mut arrivals = vec![0; self.nodes.len()];
        self.nodes.iter().flat_map(Node::successors).for_each(|successor| arrivals[successor] += 1);
        arrivals
    }

    /// Keeps the loop nest round node 0, or else the code before the first loop or insertion.
    /// What lies beyond may want another frame, and gets a region of its own.
    pub fn prune(&mut self) {
        let is_loop = self.is_loop();
        let kept = if is_loop { self.leading_to_start() } else { self.before_any_loop() };
        for (node, is_kept) in self.nodes.iter_mut().zip(kept) {
            if !is_kept && node.reason().is_none() {
                *node = Node::exit(node.point, SideExit::Outside);
            } else if !is_loop && node.action == Action::Insert {
                *node = Node::exit(node.point, SideExit::Insertion);
            }
        }
        self.drop_unreachable();
    }

    fn leading_to_start(&self) -> Vec<bool> {
        let mut predecessors = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            node.successors().for_each(|successor| predecessors[successor].push(index));
        }
        let (mut reached, mut pending) = (vec![false; self.nodes.len()], vec![0]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                pending.extend(&predecessors[node]);
            }
        }
        reached
    }

    fn before_any_loop(&self) -> Vec<bool> {
        let (mut arrivals, mut reached, mut pending) = (self.arrivals(), vec![false; self.nodes.len()], vec![0]);
        while let Some(node) = pending.pop() {
            reached[node] = self.nodes[node].action != Action::StartWalking;
            for successor in self.nodes[node].successors() {
                arrivals[successor] -= 1;
                pending.extend((arrivals[successor] == 0).then_some(successor));
            }
        }
        reached
    }

    fn drop_unreachable(&mut self) {
        let (mut new_index, mut order) = (vec![None; self.nodes.len()], vec![0]);
        new_index[0] = Some(0);
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            for successor in self.nodes[node].successors() {
                if new_index[successor].is_none() {
                    new_index[successor] = Some(order.len());
                    order.push(successor);
                }
            }
            done += 1;
        }
        self.nodes = order.iter().map(|&node| self.nodes[node].clone()).collect();
        self.nodes.iter_mut().for_each(|node| node.redirect(|old| new_index[old].expect("successors were visited")));
    }

    /// The nodes other than exits, in the order of the ring, so that a loop is in one piece.
    pub fn layout(&self) -> Vec<usize> {
        let arrivals = self.arrivals();
        let falls_through = |node: &Node| !matches!(node.action, Action::Land(_)) && arrivals[node.next] == 1;
        let mut is_start: Vec<bool> = self.nodes.iter().map(|node| node.reason().is_none()).collect();
        for node in self.nodes.iter().filter(|node| node.reason().is_none() && node.next != 0) {
            is_start[node.next] &= !falls_through(node);
        }
        let starts = self.nodes.iter().enumerate().filter(|&(index, _)| is_start[index]);
        let mut starts: BinaryHeap<_> = starts.map(|(index, node)| Reverse((node.point.ip, index))).collect();
        let follows = |&index: &usize| {
            let next = self.nodes[index].next;
            (!is_start[next] && self.nodes[next].reason().is_none()).then_some(next)
        };
        let mut order = Vec::new();
        while let Some(Reverse((_, start))) = starts.pop() {
            order.extend(std::iter::successors(Some(start), follows));
        }
        order
    }

    /// The nodes at which the interpreter may enter: the first, and those where jumps land.
    pub fn entries(&self) -> Vec<usize> {
        let lands = self.nodes.iter().filter(|node| matches!(node.action, Action::Land(_)));
        let walking = |node: usize| match self.nodes[node].action {
            Action::StartWalking => self.nodes[node].next,
            _ => node,
        };
        let landings = lands.map(|node| walking(node.next)).filter(|&node| self.nodes[node].reason().is_none());
        landings.chain([0]).collect::<BTreeSet<_>>().into_iter().collect()
    }
}
