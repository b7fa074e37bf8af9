//! Propagates known values, and removes the control flow that they decide.
//!
//! ```text
//! [0] = 2; [1] += 3 * [0]             =>    [0] = 2; [1] += 6
//! [0] = 0; while [0] { .. }           =>    [0] = 0
//! while [0] { ..; [0] = 0 }           =>    if [0] { ..; [0] = 0 }
//! ```
//!
//! A value survives into a loop if each iteration leaves the variable alone or restores it, as programs do
//! with their scratch cells.

use super::pass::Context;
use super::selects;
use crate::analysis::facts::{Facts, Known};
use crate::analysis::summary::{Outcome, Summary, summaries};
use crate::{Effect, Inst, Kind, Op, Operand, Operator, TEXT_BYTES, Term, Var};

/// A loop or an if whose end is still to come.
struct Open {
    /// The index of its start in the output, unless it is an if that is sure to be entered.
    start: Option<usize>,
    /// What holds if its body never runs, unless it is sure to.
    skipped: Option<Facts>,
}

struct Folder<'a> {
    context: &'a Context<'a>,
    facts: Facts,
    open: Vec<Open>,
    out: Vec<Inst>,
}

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let mut summaries = summaries(insts).into_iter();
    let facts = if context.is_fresh { Facts::all_zero() } else { Facts::default() };
    let mut folder = Folder { context, facts, open: Vec::new(), out: Vec::with_capacity(insts.len()) };
    folder.out.push(insts[0]);
    let mut dead_until = 1;
    for (index, &inst) in insts.iter().enumerate() {
        let summary = matches!(inst.op, Op::Loop { .. }).then(|| summaries.next().flatten());
        match inst.op.opens() {
            _ if index < dead_until => {}
            Some((condition, end)) if folder.facts.value(condition) == Some(0) => dead_until = end + 1,
            Some((condition, _)) => folder.enter(inst, condition, summary),
            None if matches!(inst.op, Op::End { .. } | Op::EndIf) => folder.leave(inst),
            None => {
                if let Some(op) = folder.fold(inst.op) {
                    folder.learn(op);
                    folder.out.push(inst.with(op));
                }
            }
        }
    }
    folder.out
}

impl Folder<'_> {
    /// `iteration` is the summary of a loop, and `None` for an if.
    fn enter(&mut self, inst: Inst, condition: Var, iteration: Option<Summary>) {
        let is_entered = self.facts.get(condition).is_non_zero();
        let skipped = (!is_entered).then(|| self.facts.with(condition, Known::Value(0)));
        let start = (iteration.is_some() || !is_entered).then_some(self.out.len());
        self.out.extend(start.map(|_| inst));
        self.open.push(Open { start, skipped });
        match iteration {
            None => {}
            Some(None) => self.facts.forget_all(),
            Some(Some(written)) => {
                self.facts.forget_chars();
                for (var, outcome) in written {
                    let is_restored = matches!(outcome, Outcome::Is(value) | Outcome::IsOrKept(value)
                        if self.facts.value(var) == Some(self.context.width.wrap(value)));
                    if !is_restored {
                        self.facts.set(var, Known::Nothing);
                    }
                }
            }
        }
        if !self.facts.get(condition).is_non_zero() {
            self.facts.set(condition, Known::NonZero);
        }
    }

    fn leave(&mut self, mut inst: Inst) {
        let Some(Open { start, skipped }) = self.open.pop() else { return };
        let was_if = inst.op == Op::EndIf;
        if let (Op::End { at, .. }, Some(start)) = (inst.op, start) {
            if self.facts.value(Var::Cell(at)) == Some(0) {
                self.out[start].op = Op::begin_if(Var::Cell(at));
                inst.op = Op::EndIf;
            }
            self.facts.set(Var::Cell(at), Known::Value(0));
        }
        // An if that was a loop until now waits for the next round, in case it is part of a chain.
        if was_if
            && self.context.plan.allows(selects::NAME)
            && let (Some(start), Some(skipped)) = (start, &skipped)
            && let Some(select) = selects::convert(self.out[start], &self.out[start + 1..], skipped, self.context.width)
        {
            self.out.truncate(start);
            self.out.extend(select);
        } else {
            self.out.extend(start.map(|_| inst));
        }
        if let Some(skipped) = skipped {
            self.facts.join(&skipped);
        }
    }

    /// The operation at its simplest, or `None` if it does nothing.
    fn fold(&self, op: Op) -> Option<Op> {
        let is_of_kind = |at, kind: Kind| self.facts.value(Var::Kind(at)) == Some(kind as u64);
        match op {
            Op::Set { to, factor, term } => match self.fold_term(factor, term) {
                (factor, Term::One) => self.store(to, factor),
                (1, Term::Var(from)) if from == to => None,
                (factor, term) => Some(Op::Set { to, factor, term }),
            },
            Op::Add { to, factor, term } => match (self.facts.value(to), self.fold_term(factor, term)) {
                (_, (0, _)) => None,
                (Some(old), (factor, Term::One)) => self.store(to, factor.wrapping_add_unsigned(old)),
                (Some(0), (factor, term)) => Some(Op::Set { to, factor, term }),
                (_, (factor, term)) => Some(Op::Add { to, factor, term }),
            },
            Op::Coerce { at, kind } if self.facts.value(Var::Cell(at)) == Some(0) => {
                self.store(Var::Kind(at), kind as i64)
            }
            Op::Coerce { at, kind } => (!is_of_kind(at, kind)).then_some(op),
            Op::ExpectInt { at } => (!is_of_kind(at, Kind::Int)).then_some(op),
            Op::Require { operand, min, max, .. } => {
                self.value(operand).is_none_or(|value| !(min.into()..=max.into()).contains(&value)).then_some(op)
            }
            Op::Effect { at, effect: Effect::WriteByte { times } } if (1..=TEXT_BYTES as u32).contains(&times) => {
                let text = |value: u64| Effect::WriteText { bytes: [value as u8; TEXT_BYTES], len: times as u8 };
                Some(self.facts.value(Var::Cell(at)).map_or(op, |value| Op::effect(text(value))))
            }
            Op::Scan { at, .. } => (self.facts.value(Var::Cell(at)) != Some(0)).then_some(op),
            Op::Branch { left, test, right, target } => match self.facts.value(left).zip(self.value(right)) {
                Some((left, right)) => test.holds(left, right).then_some(Op::Jump { target }),
                None => Some(op),
            },
            _ => Some(op),
        }
    }

    fn store(&self, to: Var, value: i64) -> Option<Op> {
        let width = self.context.width;
        // A temporary may not have lived since it was last given this value.
        (matches!(to, Var::Temp(_)) || self.facts.value(to) != Some(width.wrap(value))).then(|| Op::Set {
            to,
            factor: width.signed(value),
            term: Term::One,
        })
    }

    fn value(&self, operand: Operand) -> Option<u64> {
        match operand {
            Operand::Var(var) => self.facts.value(var),
            Operand::Const(value) => Some(self.context.width.wrap(value.into())),
        }
    }

    fn fold_term(&self, factor: i64, term: Term) -> (i64, Term) {
        let (scale, simpler) = match term {
            Term::One => (1, term),
            Term::Var(var) => self.facts.value(var).map_or((1, term), |value| (value, Term::One)),
            Term::Binary(operator, left, right) => self.fold_binary(operator, left, right),
        };
        match self.context.width.signed(factor.wrapping_mul(scale as i64)) {
            0 => (0, Term::One),
            factor => (factor, simpler),
        }
    }

    /// The term as a constant times a simpler one.
    fn fold_binary(&self, operator: Operator, left: Var, right: Operand) -> (u64, Term) {
        match (operator, self.facts.get(left), self.value(right), right) {
            (_, Known::Value(left), Some(right), _) => (operator.apply(left, right), Term::One),
            (Operator::Multiply | Operator::When | Operator::Minimum, Known::Value(0), ..) => (0, Term::One),
            (Operator::Multiply, Known::Value(value), _, Operand::Var(right)) => (value, Term::Var(right)),
            (Operator::Multiply, _, Some(value), _) => (value, Term::Var(left)),
            (Operator::When, Known::NonZero, Some(value), _) => (value, Term::One),
            (Operator::When, Known::Value(_) | Known::NonZero, _, Operand::Var(right)) => (1, Term::Var(right)),
            (Operator::When, _, Some(value), _) => (value, Term::Binary(Operator::Minimum, left, Operand::Const(1))),
            (Operator::Minimum, Known::NonZero, Some(1), _) => (1, Term::One),
            (_, _, Some(value), _) if let Ok(value) = value.try_into() => {
                (1, Term::Binary(operator, left, Operand::Const(value)))
            }
            _ => (1, Term::Binary(operator, left, right)),
        }
    }

    fn learn(&mut self, op: Op) {
        if op == Op::Label || op.loses_pointer() {
            self.facts.forget_all();
        }
        match op {
            Op::Move(by) => self.facts.advance(by, self.context.layout),
            Op::Scan { at, .. } => self.facts.set(Var::Cell(at), Known::Value(0)),
            Op::Guard(_) => self.facts.forget_chars(),
            Op::Set { to, factor, term: Term::One } => {
                self.facts.set(to, Known::Value(self.context.width.wrap(factor)))
            }
            Op::ExpectInt { at } => self.facts.set(Var::Kind(at), Known::Value(Kind::Int as u64)),
            Op::Coerce { at, kind } => {
                self.facts.set(Var::Cell(at), Known::Nothing);
                self.facts.set(Var::Kind(at), Known::Value(kind as u64));
            }
            _ => op.for_each_write(|var| self.facts.set(var, Known::Nothing)),
        }
    }
}
