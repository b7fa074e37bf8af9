//! Replaces nested ifs that each take one from the same cell with a minimum.
//!
//! ```text
//! if [0] { [0] -= 1; [1] += 1                [1] += min([0], 2)
//!   if [0] { [0] -= 1; [1] += 1        =>    [0] -= min([0], 2)
//!     if [0] { .. } } }                      if [0] { .. }
//! ```
//!
//! A tape program compares a cell with a constant this way. The last `if` can follow the links
//! instead of nesting in them, since a chain that is left early leaves its cell zero.

use super::pass::Context;
use crate::{Inst, Op, Operand, Operator, Term, Var};

pub(super) fn run(insts: &[Inst], _: &Context<'_>) -> Vec<Inst> {
    let mut out = Vec::with_capacity(insts.len());
    let mut is_dropped = vec![false; insts.len()];
    let mut index = 0;
    while let Some(&inst) = insts.get(index) {
        if let Some(chain) = Chain::at(insts, index) {
            out.extend(chain.ops().map(|op| inst.with(op)));
            is_dropped[chain.end + 1 - chain.links..=chain.end].fill(true);
            index += chain.links * (1 + chain.link.len());
        } else {
            out.extend((!is_dropped[index]).then_some(inst));
            index += 1;
        }
    }
    out
}

struct Chain<'a> {
    counter: Var,
    counts_up: bool,
    /// The additions at each level.
    link: &'a [Inst],
    links: usize,
    /// The index of the outermost `EndIf`.
    end: usize,
}

impl<'a> Chain<'a> {
    fn at(insts: &'a [Inst], start: usize) -> Option<Self> {
        let Op::If { condition: counter, end } = insts[start].op else { return None };
        let additions = insts[start + 1..].iter().take_while(|inst| matches!(inst.op, Op::Add { term: Term::One, .. }));
        let (link, end) = (&insts[start + 1..][..additions.count()], end as usize);
        let mut steps = link.iter().filter(|inst| matches!(inst.op, Op::Add { to, .. } if to == counter));
        let (Op::Add { factor: step @ (1 | -1), .. }, None) = (steps.next()?.op, steps.next()) else { return None };

        // Whether the level's additions are followed by nothing but the next level, if anything.
        let opens = |level: usize| {
            let (first, last) = (start + level * (1 + link.len()), end - level);
            first == last + 1 || insts[first].op == Op::If { condition: counter, end: last as u32 }
        };
        let is_link = |level: usize| {
            let first = start + level * (1 + link.len());
            let body = insts.get(first + 1..end - level).and_then(|body| body.get(..link.len()));
            body.is_some_and(|body| body.iter().zip(link).all(|(a, b)| a.op == b.op)) && opens(level + 1)
        };
        let links = (0..u8::MAX.into()).take_while(|&level| is_link(level)).count();
        (links >= 2).then_some(Self { counter, counts_up: step == 1, link, links, end })
    }

    fn ops(&self) -> impl Iterator<Item = Op> {
        let counter = self.counter;
        let term = Term::Binary(Operator::Minimum, counter, Operand::Const(self.links as i16));
        // Counting up to zero is counting the negated cell down.
        let negate = self.counts_up.then_some(Op::Set { to: counter, factor: -1, term: Term::Var(counter) });
        let others = self.link.iter().filter_map(move |inst| match inst.op {
            Op::Add { to, factor, .. } if to != counter => Some(Op::Add { to, factor, term }),
            _ => None,
        });
        negate.into_iter().chain(others).chain([Op::Add { to: counter, factor: -1, term }]).chain(negate)
    }
}
