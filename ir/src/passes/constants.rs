//! Propagates known values, and removes the control flow that they decide.
//!
//! ```text
//! [0] = 2; [1] += 3 * [0]             =>    [0] = 2; [1] += 6
//! [0] = 0; while [0] { .. }           =>    [0] = 0
//! while [0] { ..; [0] = 0 }           =>    if [0] { ..; [0] = 0 }
//! ```
//!
//! A value survives into a loop if each iteration leaves the word alone or restores it, as programs do
//! with their temporaries.

use super::{Context, selects};
use crate::analysis::facts::{Facts, Known};
use crate::analysis::summary::{Outcome, Summary, summaries};
use crate::{Effect, Inst, Layout, Offset, Op, Operand, Term};

/// A loop or an if whose end is still to come.
struct Open {
    /// The index of its mark in the output, unless it is an if that is sure to be entered.
    mark: Option<usize>,
    /// What holds if its body never runs, unless it is sure to.
    skipped: Option<Facts>,
}

struct Folder {
    layout: Layout,
    facts: Facts,
    open: Vec<Open>,
    out: Vec<Inst>,
}

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let layout = context.layout;
    let mut summaries = summaries(insts, layout).into_iter();
    let facts = if context.is_fresh { Facts::all_zero() } else { Facts::default() };
    let mut folder = Folder { layout, facts, open: Vec::new(), out: Vec::with_capacity(insts.len()) };
    folder.out.push(insts[0]);
    let mut dead_until = 1;
    for (index, &inst) in insts.iter().enumerate() {
        let summary = matches!(inst.op, Op::Loop { .. }).then(|| summaries.next().flatten());
        match inst.op {
            _ if index < dead_until => {}
            Op::Loop { at, end } | Op::If { at, end } if folder.facts.value(at) == Some(0) => {
                dead_until = end as usize + 1
            }
            Op::Loop { at, .. } | Op::If { at, .. } => folder.enter(inst, at, summary),
            Op::End { .. } | Op::EndIf => folder.leave(inst),
            _ => {
                if let Some(op) = folder.fold(inst.op) {
                    folder.learn(op);
                    folder.out.push(inst.with(op));
                }
            }
        }
    }
    folder.out
}

impl Folder {
    /// `iteration` is the summary of a loop, and `None` for an if.
    fn enter(&mut self, inst: Inst, condition: Offset, iteration: Option<Summary>) {
        let is_entered = self.facts.get(condition).is_non_zero();
        let skipped = (!is_entered).then(|| {
            let mut skipped = self.facts.clone();
            skipped.set(condition, Known::Value(0));
            skipped
        });
        let mark = (iteration.is_some() || !is_entered).then_some(self.out.len());
        self.out.extend(mark.map(|_| inst));
        self.open.push(Open { mark, skipped });
        match iteration {
            None => {}
            Some(None) => self.facts = Facts::default(),
            Some(Some(written)) => {
                for (at, outcome) in written {
                    let is_restored = matches!(outcome, Outcome::Is(value) | Outcome::IsOrKept(value)
                        if self.facts.value(at) == Some(self.layout.wrap(value.into())));
                    if !is_restored {
                        self.facts.set(at, Known::Nothing);
                    }
                }
            }
        }
        if !self.facts.get(condition).is_non_zero() {
            self.facts.set(condition, Known::NonZero);
        }
    }

    fn leave(&mut self, mut inst: Inst) {
        let Some(Open { mark, skipped }) = self.open.pop() else { return };
        let was_if = inst.op == Op::EndIf;
        if let (Op::End { at, .. }, Some(mark)) = (inst.op, mark) {
            if self.facts.value(at) == Some(0) {
                self.out[mark].op = Op::If { at, end: 0 };
                inst.op = Op::EndIf;
            }
            self.facts.set(at, Known::Value(0));
        }
        // An if that was a loop until now waits for the next round, in case it is part of a chain.
        if was_if
            && let (Some(mark), Some(skipped)) = (mark, &skipped)
            && let Some(select) = selects::convert(self.out[mark], &self.out[mark + 1..], skipped, self.layout)
        {
            self.out.truncate(mark);
            self.out.extend(select);
        } else {
            self.out.extend(mark.map(|_| inst));
        }
        if let Some(skipped) = skipped {
            self.facts = self.facts.either(&skipped);
        }
    }

    /// The operation at its simplest, or `None` if it does nothing.
    fn fold(&self, op: Op) -> Option<Op> {
        match op {
            Op::Set { at, factor, term } => match self.fold_term(factor, term) {
                (factor, Term::One) => self.store(at, factor.into(), op),
                (1, Term::Cell(source)) if source == at => None,
                (factor, term) => Some(Op::Set { at, factor, term }),
            },
            Op::Add { at, factor, term } => match (self.facts.value(at), self.fold_term(factor, term)) {
                (_, (0, _)) => None,
                (Some(old), (factor, Term::One)) => self.store(at, old.wrapping_add(factor.into()), op),
                (Some(0), (factor, term)) => Some(Op::Set { at, factor, term }),
                (_, (factor, term)) => Some(Op::Add { at, factor, term }),
            },
            Op::Apply { at, operator, operand } => match (self.facts.value(at), self.fold_operand(operand)) {
                (Some(old), Operand::Constant(value)) => self.store(at, operator.apply(old, value.into()), op),
                (_, operand) => Some(Op::Apply { at, operator, operand }),
            },
            Op::Require { operand, min, max, .. } => {
                let is_met = |value| (min.into()..=max.into()).contains(&value);
                (!matches!(self.fold_operand(operand), Operand::Constant(value) if is_met(value))).then_some(op)
            }
            Op::Effect { at, effect: Effect::WriteByte { times: times @ 1..=10 } } => {
                let text = |value: i64| Effect::WriteText { bytes: [value as u8; 10], len: times as u8 };
                Some(self.facts.value(at).map_or(op, |value| Op::effect(text(value))))
            }
            Op::Scan { at, .. } => (self.facts.value(at) != Some(0)).then_some(op),
            Op::Branch { at, test, target } => match self.facts.value(at) {
                Some(value) => test.passes(value).then_some(Op::Jump { target }),
                None => Some(op),
            },
            _ => Some(op),
        }
    }

    /// `[at] = value`, or `otherwise` if no operation can say that.
    fn store(&self, at: Offset, value: i64, otherwise: Op) -> Option<Op> {
        let is_needed = self.facts.value(at) != Some(self.layout.wrap(value));
        is_needed.then(|| self.layout.factor(value).map_or(otherwise, |value| Op::set(at, value)))
    }

    fn fold_operand(&self, operand: Operand) -> Operand {
        let Operand::Cell(at) = operand else { return operand };
        self.facts.value(at).and_then(|value| value.try_into().ok()).map_or(operand, Operand::Constant)
    }

    fn fold_term(&self, factor: i32, term: Term) -> (i32, Term) {
        let known = |at: Offset| self.facts.get(at);
        let (scale, simpler) = match term {
            Term::One => (1, term),
            Term::Cell(a) => self.facts.value(a).map_or((1, term), |value| (value, Term::One)),
            Term::Capped(a, cap) => match known(a) {
                Known::Value(value) => ((value as u64).min(cap.into()) as i64, Term::One),
                Known::NonZero if cap == 1 => (1, Term::One),
                _ => (1, term),
            },
            Term::Product(a, b) => match (known(a), known(b)) {
                (Known::Value(value), _) => (value, Term::Cell(b)),
                (_, Known::Value(value)) => (value, Term::Cell(a)),
                _ => (1, term),
            },
            Term::When(a, b) => match (known(a), known(b)) {
                (Known::Value(0), _) => (0, Term::One),
                (Known::Value(_) | Known::NonZero, _) => (1, Term::Cell(b)),
                (_, Known::Value(value)) => (value, Term::Capped(a, 1)),
                _ => (1, term),
            },
        };
        match self.layout.factor(scale.wrapping_mul(factor.into())) {
            None => (factor, term),
            Some(0) => (0, Term::One),
            Some(factor) if simpler == term => (factor, term),
            Some(factor) => self.fold_term(factor, simpler),
        }
    }

    fn learn(&mut self, op: Op) {
        if op == Op::Label || op.loses_pointer() {
            self.facts = Facts::default();
        }
        match op {
            Op::Move(by) => self.facts.advance(by, self.layout),
            Op::Scan { at, .. } => self.facts.set(at, Known::Value(0)),
            Op::Set { at, factor, term: Term::One } => {
                self.facts.set(at, Known::Value(self.layout.wrap(factor.into())))
            }
            _ => op.writes(self.layout).for_each(|at| self.facts.set(at, Known::Nothing)),
        }
    }
}
