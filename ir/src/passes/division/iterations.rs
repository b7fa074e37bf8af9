//! Finds the effects of a dividing loop's two kinds of iteration.

use crate::analysis::block::Block;
use crate::analysis::iteration::{LAYOUT, ShortLoop, with_zeros};
use crate::analysis::polynomial::Polynomial;
use crate::{Offset, Op, Term};

const MAX_SCRATCH_WORDS: usize = 5;

/// A guess at how a loop works: `dividend` counts its iterations, and `counter` runs down until an iteration
/// finds it at `lowest` and refills it.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub(super) dividend: Offset,
    pub(super) counter: Offset,
    pub(super) lowest: i32,
}

/// The effects of the two kinds of iteration, and what had to be assumed to find them.
pub(super) struct Iterations {
    pub(super) plain: Block,
    pub(super) refilling: Block,
    /// Words that start as zero.
    pub(super) scratch: Vec<Offset>,
    /// A value that is not zero when a refilling iteration begins.
    pub(super) non_zero: Option<Polynomial>,
}

pub(super) fn follow(short: ShortLoop<'_>, guess: Guess) -> Option<Iterations> {
    let mut follower = Follower { short, guess, scratch: Vec::new(), non_zero: None };
    // Each new scratch word changes what came before it, so both iterations start again.
    while follower.scratch.len() <= MAX_SCRATCH_WORDS {
        let assumed = follower.scratch.len();
        follower.non_zero = None;
        match follower.iteration(None).and_then(|plain| Some((follower.iteration(Some(&plain))?, plain))) {
            Some((refilling, plain)) => match temporary_in_use(&plain, &refilling) {
                Some(at) => follower.scratch.push(at),
                None => {
                    return Some(Iterations {
                        plain,
                        refilling,
                        scratch: follower.scratch,
                        non_zero: follower.non_zero,
                    });
                }
            },
            None if follower.scratch.len() == assumed => break,
            None => {}
        }
    }
    None
}

/// A word that both iterations leave zero, but whose first value gets into a result.
fn temporary_in_use(plain: &Block, refilling: &Block) -> Option<Offset> {
    let mut read = plain.changes().chain(refilling.changes()).flat_map(|(_, value)| value.cells());
    read.find(|&at| [plain, refilling].iter().all(|iteration| iteration.value(at).as_constant() == Some(0)))
}

struct Follower<'a> {
    short: ShortLoop<'a>,
    guess: Guess,
    scratch: Vec<Offset>,
    non_zero: Option<Polynomial>,
}

impl Follower<'_> {
    /// The effect of a plain iteration or, given that, of a refilling one.
    fn iteration(&mut self, plain: Option<&Block>) -> Option<Block> {
        let (short, mut block) = (self.short, with_zeros(&self.scratch)?);
        if plain.is_some() {
            block.apply(Op::set(self.guess.counter, self.guess.lowest))?;
        }
        short.follow(block, |value| self.is_non_zero(value, plain))
    }

    /// Decides a test, or fails, having perhaps made an assumption under which the next try can.
    fn is_non_zero(&mut self, value: Polynomial, plain: Option<&Block>) -> Option<bool> {
        let Guess { dividend, counter, lowest } = self.guess;
        let counts_up = |at: Offset| plain.is_some_and(|iteration| iteration.constant_gain(at) == Some(1));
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
