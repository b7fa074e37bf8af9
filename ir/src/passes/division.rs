//! Finds loops that divide, by what a lap does rather than by how it is spelt.
//!
//! Such a loop counts a dividend `n` down. Each lap moves one from the divisor `d` to the remainder
//! `r`, and the lap that empties `d` refills it from `r` and counts one more in the quotient. Both
//! kinds of lap are followed symbolically, through whatever ifs and uneven moves they use. What that
//! has to assume, such as that scratch words are zero, is tested when the code runs:
//!
//! ```text
//! while [n] { .. }    =>    if [n] and the assumptions hold {
//!                             [q] += [n] / [d]; [r] += [n] % [d]; [d] -= [n] % [d]; [n] = 0
//!                           }
//!                           while [n] { .. }
//! ```

use super::Context;
use super::block::Block;
use super::polynomial::Polynomial;
use crate::{Inst, Layout, Offset, Op, Operand, Operator, Term};

const LONGEST_BODY: usize = 64;
const MOST_SCRATCH_WORDS: usize = 4;
/// How far from the dividend a lap may stray. The tape's margins allow that much for any loop.
const FARTHEST: Offset = 64;
/// Bytes keep both sides of the division small, and margins make every word near the pointer safe.
const LAYOUT: Layout = Layout::Tape { size: None };

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    let mut out = Vec::with_capacity(insts.len());
    for (start, &inst) in insts.iter().enumerate() {
        if let Op::Loop { at: dividend, end } = inst.op
            && context.layout == LAYOUT
            && end as usize - start <= LONGEST_BODY
        {
            let body = start + 1..end as usize;
            let mut divisors = insts[body.clone()].iter().filter_map(|inst| match inst.op {
                Op::Add { at, factor: -1, term: Term::One } if at != dividend => Some(at),
                _ => None,
            });
            let shortcut = divisors.find_map(|divisor| {
                Division { insts, body: body.clone(), dividend, divisor, scratch: Vec::new(), tested: None }.shortcut()
            });
            out.extend(shortcut.into_iter().flatten().map(|op| inst.with(op)));
        }
        out.push(inst);
    }
    out
}

struct Division<'a> {
    insts: &'a [Inst],
    body: std::ops::Range<usize>,
    dividend: Offset,
    divisor: Offset,
    /// The words that are assumed to be zero.
    scratch: Vec<Offset>,
    /// A value that the refilling lap assumes is not zero.
    tested: Option<Polynomial>,
}

impl Division<'_> {
    fn shortcut(mut self) -> Option<Vec<Op>> {
        let (plain, refilling) = self.both_laps()?;
        let (n, d) = (self.dividend, self.divisor);
        let gain = |lap: &Block, at| lap.gain(at)?.as_constant();
        let is_remainder = |&at: &Offset| gain(&plain, at) == Some(1) && refilling.value(at).as_constant().is_some();
        let r = plain.changes().map(|change| change.0).find(is_remainder)?;
        let empty = refilling.value(r).as_constant()?;
        // With `r` at `empty`, a whole period leaves it `d - 1` higher when the refilling lap begins.
        let remainder_plus = |amount: i32| Polynomial::cell(r).plus_term(Term::One, amount.into(), LAYOUT);
        let divides = [gain(&plain, n), gain(&refilling, n), gain(&plain, d)] == [Some(-1); 3]
            && refilling.value(d) == remainder_plus(1 - empty)?
            && self.scratch.iter().all(|&at| [&plain, &refilling].map(|lap| lap.value(at).as_constant()) == [Some(0); 2]);
        let least_divisor = match &self.tested {
            _ if !divides => return None,
            None => 1,
            Some(tested) if *tested == remainder_plus(1 - empty)? => 1,
            Some(tested) if *tested == remainder_plus(-empty)? => 2,
            Some(_) => return None,
        };

        let mut others: Vec<Offset> = plain.changes().chain(refilling.changes()).map(|change| change.0).collect();
        others.retain(|at| ![n, d, r].contains(at) && !self.scratch.contains(at));
        others.sort_unstable();
        others.dedup();
        let (mut for_each_lap, mut for_each_refill) = (Vec::new(), Vec::new());
        for at in others {
            if let (Some(usual), Some(refill)) = (gain(&plain, at), gain(&refilling, at)) {
                for_each_lap.push(Op::Add { at, factor: usual, term: Term::Cell(n) });
                for_each_refill.push(Op::Add { at, factor: refill - usual, term: Term::Cell(n) });
            } else {
                let value = plain.value(at).as_constant().filter(|_| plain.value(at) == refilling.value(at))?;
                for_each_lap.push(Op::set(at, value));
            }
        }
        let divide = [
            Op::Set { at: r, factor: 1, term: Term::Cell(n) },
            Op::Apply { at: n, operator: Operator::Divide, operand: Operand::Cell(d) },
            Op::Add { at: r, factor: -1, term: Term::Product(n.min(d), n.max(d)) },
        ];
        let finish = [Op::Add { at: d, factor: -1, term: Term::Cell(r) }, Op::add(r, empty), Op::set(n, 0)];
        Some(self.if_assumptions_hold(r, empty, least_divisor, &[&for_each_lap, &divide[..], &for_each_refill, &finish].concat()))
    }

    /// The IR has no temporaries, so `r` counts the broken assumptions while the register holds its value.
    fn if_assumptions_hold(&self, r: Offset, empty: i32, least_divisor: u8, body: &[Op]) -> Vec<Op> {
        let mut ops = vec![
            Op::If { at: self.dividend, end: 0 },
            Op::Keep { at: r },
            Op::add(r, -empty),
            Op::Set { at: r, factor: 1, term: Term::Capped(r, 1) },
            Op::add(r, least_divisor.into()),
            Op::Add { at: r, factor: -1, term: Term::Capped(self.divisor, least_divisor) },
        ];
        ops.extend(self.scratch.iter().map(|&at| Op::Add { at: r, factor: 1, term: Term::Capped(at, 1) }));
        ops.extend([Op::Set { at: r, factor: -1, term: Term::Capped(r, 1) }, Op::add(r, 1), Op::If { at: r, end: 0 }]);
        ops.extend(body);
        ops.extend([Op::Keep { at: r }, Op::EndIf, Op::set(r, 0)]);
        ops.extend([Op::Apply { at: r, operator: Operator::Add, operand: Operand::Register }, Op::EndIf]);
        ops
    }

    /// A plain lap and a refilling one. Each new scratch word changes what came before, so both start again.
    fn both_laps(&mut self) -> Option<(Block, Block)> {
        while self.scratch.len() <= MOST_SCRATCH_WORDS {
            let assumed = self.scratch.len();
            self.tested = None;
            let laps = self.lap(None).and_then(|plain| Some((self.lap(Some(&plain))?, plain)));
            if self.scratch.len() == assumed {
                return laps.map(|(refilling, plain)| (plain, refilling));
            }
        }
        None
    }

    /// The effect of a lap in which the divisor is above 1 or, given such a `plain` lap, is 1.
    fn lap(&mut self, plain: Option<&Block>) -> Option<Block> {
        let mut block = Block::new(LAYOUT);
        self.scratch.iter().try_for_each(|&at| block.set(at, Polynomial::default()))?;
        if plain.is_some() {
            block.set(self.divisor, Polynomial::of(Term::One))?;
        }
        let (mut index, mut moved) = (self.body.start, 0i32);
        for _ in 0..2 * LONGEST_BODY {
            if index == self.body.end {
                return (moved == 0).then_some(block);
            }
            let op = self.insts[index].op.renamed(|at| at + moved);
            if op.reads(LAYOUT).into_iter().chain(op.writes(LAYOUT)).any(|at| (at - self.dividend).abs() > FARTHEST) {
                return None;
            }
            let mut is_non_zero = |block: &Block, at| self.is_non_zero(block.value(at), plain);
            match op {
                Op::Move(by) => moved = moved.checked_add(by).filter(|moved| moved.abs() <= FARTHEST)?,
                Op::Loop { at, end } | Op::If { at, end } if !is_non_zero(&block, at)? => index = end as usize,
                Op::End { at, start } if is_non_zero(&block, at)? => index = start as usize,
                Op::Scan { at, stride } if is_non_zero(&block, at)? => {
                    moved += stride;
                    continue;
                }
                Op::Loop { .. } | Op::If { .. } | Op::End { .. } | Op::EndIf | Op::Scan { .. } | Op::Guard(_) => {}
                Op::Set { at, factor, term } | Op::Add { at, factor, term } => {
                    let (factor, term) = match term {
                        Term::Capped(flag, 1) => (factor * i32::from(is_non_zero(&block, flag)?), Term::One),
                        Term::When(flag, word) => (factor * i32::from(is_non_zero(&block, flag)?), Term::Cell(word)),
                        _ => (factor, term),
                    };
                    block.apply(if matches!(op, Op::Set { .. }) { Op::Set { at, factor, term } } else { Op::Add { at, factor, term } })?;
                }
                _ => return None,
            }
            index += 1;
        }
        None
    }

    /// Decides a test, or fails, having perhaps made an assumption under which the next try can.
    fn is_non_zero(&mut self, value: Polynomial, plain: Option<&Block>) -> Option<bool> {
        if let Some(constant) = value.as_constant() {
            return Some(constant != 0);
        }
        let is_counted = |at: Offset| plain.is_some_and(|lap| lap.gain(at).and_then(|gain| gain.as_constant()) == Some(1));
        if let Some(at) = value.cells().find(|&at| at != self.dividend && at != self.divisor && !is_counted(at)) {
            self.scratch.push(at);
            return None;
        }
        let is_assumed = match plain {
            None => value.is_cell(self.divisor) || value.plus_term(Term::One, 1, LAYOUT)?.is_cell(self.divisor),
            Some(_) => *self.tested.get_or_insert_with(|| value.clone()) == value,
        };
        is_assumed.then_some(true)
    }
}
