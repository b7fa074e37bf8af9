//! Writes the IR, and resolves branches to nodes and to side exits.

use esojit_ir::{Builder, Offset, Op, Operand, Operator, Pc, Place, Program, Term, Test, TooLarge, Var};
use rustc_hash::FxHashMap;

use crate::ringy::compile::frame::Point;
use crate::ringy::reason::SideExit;

/// Where and why a `Stop` leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::ringy) struct Exit {
    pub point: Point,
    pub reason: SideExit,
    /// The instructions that were counted in advance, and have not been run.
    pub unrun: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Node(usize),
    Exit(Exit),
    /// The caller resolves it.
    Local,
}

/// The instruction that an operation is a part of.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub place: Place,
    pub point: Point,
}

pub(super) struct Assembler {
    pub builder: Builder,
    /// That of the next operations.
    pub origin: Origin,
    points: Vec<Point>,
    branches: Vec<(Pc, Target, Origin)>,
}

/// The right side of a comparison or a product.
#[derive(Clone, Copy, Debug)]
pub(super) enum Right {
    Variable(Offset),
    Constant(i64),
}

impl Assembler {
    pub fn new(builder: Builder, origin: Origin) -> Self {
        Self { builder, origin, points: Vec::new(), branches: Vec::new() }
    }

    pub fn push(&mut self, op: Op) {
        self.builder.push(op, self.origin.place);
        self.points.push(self.origin.point);
    }

    pub fn set(&mut self, to: Offset, value: i64) {
        self.push(Op::set(to, value));
    }

    pub fn add(&mut self, to: Offset, amount: i64) {
        if amount != 0 {
            self.push(Op::add(to, amount));
        }
    }

    /// `to = from + amount`
    pub fn copy(&mut self, to: Offset, from: Offset, amount: i64) {
        self.push(Op::copy(Var::Cell(to), Var::Cell(from)));
        self.add(to, amount);
    }

    /// `to += factor * from`
    pub fn accumulate(&mut self, to: Offset, factor: i64, from: Offset) {
        self.push(Op::Add { to: Var::Cell(to), factor, term: Term::Var(Var::Cell(from)) });
    }

    /// `to = left + factor * right`
    pub fn sum(&mut self, to: Offset, left: Offset, factor: i64, right: Offset) {
        self.copy(to, left, 0);
        self.accumulate(to, factor, right);
    }

    /// `to += amount` if the test holds.
    pub fn add_if(&mut self, to: Offset, amount: i64, left: Offset, test: Test, right: Right) {
        let term = Term::Binary(Operator::Compare(test), Var::Cell(left), self.operand(right));
        self.push(Op::Add { to: Var::Cell(to), factor: amount, term });
    }

    pub fn binary(&mut self, to: Offset, operator: Operator, left: Offset, right: Right) {
        let term = Term::Binary(operator, Var::Cell(left), self.operand(right));
        self.push(Op::assign(Var::Cell(to), term));
    }

    /// A constant that is too wide for an operand goes through the register.
    fn operand(&mut self, right: Right) -> Operand {
        match right {
            Right::Variable(at) => Operand::Var(Var::Cell(at)),
            Right::Constant(value) if let Ok(narrow) = value.try_into() => Operand::Const(narrow),
            Right::Constant(value) => {
                self.push(Op::Set { to: Var::Register, factor: value, term: Term::One });
                Operand::Var(Var::Register)
            }
        }
    }

    pub fn load(&mut self, to: Offset, index: Offset) {
        self.push(Op::Load { to: Var::Cell(to), index: Var::Cell(index) });
    }

    pub fn store(&mut self, index: Offset, from: Offset) {
        self.push(Op::Store { index: Var::Cell(index), from: Var::Cell(from) });
    }

    pub fn branch(&mut self, left: Offset, test: Test, right: Right, target: Target) -> Pc {
        let right = self.operand(right);
        self.go(Op::Branch { left: Var::Cell(left), test, right, target: 0 }, target)
    }

    pub fn jump(&mut self, target: Target) -> Pc {
        self.go(Op::Jump { target: 0 }, target)
    }

    fn go(&mut self, op: Op, target: Target) -> Pc {
        let pc = self.builder.here();
        self.branches.push((pc, target, self.origin));
        self.push(op);
        pc
    }

    /// Points a local branch at the next operation.
    pub fn resolve(&mut self, branch: Pc) {
        let here = self.builder.here();
        self.builder.retarget(branch, here);
    }

    /// Puts the exits after all the code. A `Stop`'s code is its index among them.
    pub fn finish(mut self, starts: &[Pc]) -> Result<(Program, Vec<Point>, Vec<Exit>), TooLarge> {
        let (mut exits, mut stops) = (Vec::new(), FxHashMap::default());
        for (branch, target, origin) in std::mem::take(&mut self.branches) {
            let pc = match target {
                Target::Local => continue,
                Target::Node(node) => starts[node],
                Target::Exit(exit) => *stops.entry(exit).or_insert_with(|| {
                    let pc = self.builder.here();
                    self.origin = origin;
                    self.push(Op::Stop(exits.len() as u32));
                    exits.push(exit);
                    pc
                }),
            };
            self.builder.retarget(branch, pc);
        }
        Ok((self.builder.finish()?, self.points, exits))
    }
}
