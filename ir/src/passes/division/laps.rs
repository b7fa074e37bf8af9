//! Follows one lap of a loop symbolically, through whatever ifs and uneven moves it uses.

use std::ops::Range;

use super::LAYOUT;
use crate::passes::block::Block;
use crate::passes::polynomial::Polynomial;
use crate::{Inst, Offset, Op, Term};

const MOST_STEPS: usize = 128;
const MOST_SCRATCH_WORDS: usize = 5;
/// How far from the dividend a lap may stray. The tape's margins allow that much for any loop.
const FARTHEST: Offset = 64;

/// A guess at how a loop works: `dividend` counts its laps, and `counter` runs down until a lap
/// finds it at `lowest` and refills it.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub(super) dividend: Offset,
    pub(super) counter: Offset,
    pub(super) lowest: i32,
}

/// The effects of the two kinds of lap, and what had to be assumed to find them.
pub(super) struct Laps {
    pub(super) plain: Block,
    pub(super) refilling: Block,
    /// Words that start as zero.
    pub(super) scratch: Vec<Offset>,
    /// A value that is not zero when a refilling lap begins.
    pub(super) non_zero: Option<Polynomial>,
}

pub(super) fn follow(insts: &[Inst], body: Range<usize>, guess: Guess) -> Option<Laps> {
    let mut follower = Follower { insts, body, guess, scratch: Vec::new(), non_zero: None };
    // Each new scratch word changes what came before it, so both laps start again.
    while follower.scratch.len() <= MOST_SCRATCH_WORDS {
        let assumed = follower.scratch.len();
        follower.non_zero = None;
        match follower.lap(None).and_then(|plain| Some((follower.lap(Some(&plain))?, plain))) {
            Some((refilling, plain)) => match temporary_in_use(&plain, &refilling) {
                Some(at) => follower.scratch.push(at),
                None => return Some(Laps { plain, refilling, scratch: follower.scratch, non_zero: follower.non_zero }),
            },
            None if follower.scratch.len() == assumed => break,
            None => {}
        }
    }
    None
}

/// A word that both laps leave zero, but whose first value gets into a result.
fn temporary_in_use(plain: &Block, refilling: &Block) -> Option<Offset> {
    let mut read = plain.changes().chain(refilling.changes()).flat_map(|(_, value)| value.cells());
    read.find(|&at| [plain, refilling].iter().all(|lap| lap.value(at).as_constant() == Some(0)))
}

struct Follower<'a> {
    insts: &'a [Inst],
    body: Range<usize>,
    guess: Guess,
    scratch: Vec<Offset>,
    non_zero: Option<Polynomial>,
}

impl Follower<'_> {
    /// The effect of a plain lap or, given that, of a refilling one.
    fn lap(&mut self, plain: Option<&Block>) -> Option<Block> {
        let mut block = Block::new(LAYOUT);
        self.scratch.iter().try_for_each(|&at| block.set(at, Polynomial::default()))?;
        if plain.is_some() {
            block.apply(Op::set(self.guess.counter, self.guess.lowest))?;
        }
        let (mut index, mut moved, dividend) = (self.body.start, 0i32, self.guess.dividend);
        for _ in 0..MOST_STEPS {
            if index == self.body.end {
                return (moved == 0).then_some(block);
            }
            let mut op = self.insts[index].op.renamed(|at| at + moved);
            if op.reads(LAYOUT).into_iter().chain(op.writes(LAYOUT)).any(|at| (at - dividend).abs() > FARTHEST) {
                return None;
            }
            let mut is_non_zero = |at| self.is_non_zero(block.value(at), plain);
            match &mut op {
                Op::Move(by) => {
                    moved = moved.checked_add(*by).filter(|moved| moved.unsigned_abs() <= FARTHEST as u32)?
                }
                Op::Loop { at, end } | Op::If { at, end } if !is_non_zero(*at)? => index = *end as usize,
                Op::End { at, start } if is_non_zero(*at)? => index = *start as usize,
                Op::Scan { at, stride } if is_non_zero(*at)? => {
                    moved += *stride;
                    continue;
                }
                Op::Loop { .. } | Op::If { .. } | Op::End { .. } | Op::EndIf | Op::Scan { .. } | Op::Guard(_) => {}
                Op::Set { factor, term, .. } | Op::Add { factor, term, .. } => {
                    (*factor, *term) = match *term {
                        Term::Capped(flag, 1) => (*factor * i32::from(is_non_zero(flag)?), Term::One),
                        Term::When(flag, word) => (*factor * i32::from(is_non_zero(flag)?), Term::Cell(word)),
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

    /// Decides a test, or fails, having perhaps made an assumption under which the next try can.
    fn is_non_zero(&mut self, value: Polynomial, plain: Option<&Block>) -> Option<bool> {
        let Guess { dividend, counter, lowest } = self.guess;
        if let Some(constant) = value.as_constant() {
            return Some(constant != 0);
        }
        let counts_up = |at: Offset| plain.is_some_and(|lap| lap.constant_gain(at) == Some(1));
        if let Some(at) = value.cells().find(|&at| at != dividend && at != counter && !counts_up(at)) {
            self.scratch.push(at);
            return None;
        }
        let is_assumed = match plain {
            None => value.plus_term(Term::One, lowest.into(), LAYOUT)?.is_cell(counter),
            Some(_) => *self.non_zero.get_or_insert_with(|| value.clone()) == value,
        };
        is_assumed.then_some(true)
    }
}
