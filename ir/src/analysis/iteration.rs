//! Follows one iteration of a loop symbolically, through whatever ifs and uneven moves it uses.

use super::block::Block;
use super::polynomial::{Monomial, Polynomial};
use crate::limits::{MAX_FOLLOWED_OPS, SHORTCUT_REACH};
use crate::{Inst, Layout, Offset, Op, Term, Var, Width};

/// A loop that is short enough to follow.
#[derive(Clone, Copy)]
pub(crate) struct ShortLoop<'a> {
    pub(crate) condition: Offset,
    pub(crate) body: &'a [Inst],
    pub(crate) width: Width,
    /// The index in the unit of the body's first instruction.
    first: usize,
}

impl<'a> ShortLoop<'a> {
    /// What is made of an iteration will run before its guards, and without its moves. So it must
    /// have neither, unless an endless tape's margins make every cell nearby safe to use.
    pub(crate) fn at(insts: &'a [Inst], start: usize, layout: Layout) -> Option<Self> {
        let Op::Loop { at, end } = insts[start].op else { return None };
        let body = &insts[start + 1..end as usize];
        let stays = |inst: &Inst| !matches!(inst.op, Op::Move(_) | Op::Guard(_) | Op::Scan { .. });
        let is_short = body.len() <= MAX_FOLLOWED_OPS && (layout.is_endless_tape() || body.iter().all(stays));
        is_short.then_some(Self { condition: at, body, width: layout.width(), first: start + 1 })
    }

    /// Whether iterations can differ from one another.
    pub(crate) fn has_tests(&self) -> bool {
        self.body.iter().any(|inst| match inst.op {
            Op::Set { term, .. } | Op::Add { term, .. } => {
                matches!(Monomial::of(term), Some(Monomial::Capped(_, 1) | Monomial::When(..)))
            }
            op => matches!(op, Op::If { .. } | Op::Loop { .. } | Op::Scan { .. }),
        })
    }

    /// `block` followed by an iteration, if that only computes and ends where it began.
    /// `is_non_zero` decides each test of a value that is not constant, or gives up.
    pub(crate) fn follow(
        &self,
        mut block: Block,
        mut is_non_zero: impl FnMut(Polynomial) -> Option<bool>,
    ) -> Option<Block> {
        let is_near = |distance: i32| distance.unsigned_abs() <= SHORTCUT_REACH as u32;
        let (mut index, mut moved) = (0, 0);
        for _ in 0..2 * MAX_FOLLOWED_OPS {
            let Some(inst) = self.body.get(index) else { return (moved == 0).then_some(block) };
            let mut op = inst.op.renamed(|at| at + moved as Offset);
            if !is_near(moved)
                || op.any_access(|var, _| !matches!(var, Var::Cell(at) if is_near((at - self.condition).into())))
            {
                return None;
            }
            let mut holds = |var| {
                let value = block.value(var);
                value.as_constant().map(|constant| constant != 0).or_else(|| is_non_zero(value))
            };
            match &mut op {
                Op::Move(by) => moved = moved.checked_add(*by).filter(|&moved| is_near(moved))?,
                opener if let Some((condition, end)) = opener.opens() => {
                    index = if holds(condition)? { index } else { end - self.first }
                }
                Op::End { at, start } if holds(Var::Cell(*at))? => index = *start as usize - self.first,
                Op::Scan { at, stride } if holds(Var::Cell(*at))? => {
                    moved += i32::from(*stride);
                    continue;
                }
                Op::End { .. } | Op::EndIf | Op::Scan { .. } | Op::Guard(_) => {}
                Op::Set { factor, term, .. } | Op::Add { factor, term, .. } => {
                    (*factor, *term) = match Monomial::of(*term)? {
                        Monomial::Capped(flag, 1) => (*factor * i64::from(holds(flag)?), Term::One),
                        Monomial::When(flag, var) => (*factor * i64::from(holds(flag)?), Term::Var(var)),
                        _ => (*factor, *term),
                    };
                    block.apply(op)?;
                }
                _ => return None,
            }
            index += 1;
        }
        None
    }
}

/// Code for `trips` iterations in a row, if each variable ends as a constant or gains the same every time.
pub(crate) fn repeated(iteration: &Block, trips: Var, width: Width) -> Option<Vec<Op>> {
    let mut ops = vec![Op::begin_if(trips)];
    for (to, value) in iteration.changes() {
        if let Some(factor) = value.as_constant() {
            ops.push(Op::Set { to, factor, term: Term::One });
        } else {
            let gain = iteration.invariant_gain(to)?.times(&Polynomial::var(trips), width)?;
            ops.extend(gain.terms().iter().map(|&(monomial, factor)| Op::Add { to, factor, term: monomial.term() }));
        }
    }
    ops.push(Op::EndIf);
    Some(ops)
}
