//! Finds the effects of a dividing loop's two kinds of iteration.

use crate::Var;
use crate::analysis::block::Block;
use crate::analysis::iteration::ShortLoop;
use crate::analysis::polynomial::{Monomial, Polynomial};
use crate::limits::MAX_DIVISION_SCRATCH;

/// A guess at how a loop works: `dividend` counts its iterations, and `counter` runs down until an iteration
/// finds it at `lowest` and refills it.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub(super) dividend: Var,
    pub(super) counter: Var,
    pub(super) lowest: i64,
}

/// The effects of the two kinds of iteration, and what had to be assumed to find them.
pub(super) struct Iterations {
    pub(super) plain: Block,
    pub(super) refilling: Block,
    /// Cells that start as zero.
    pub(super) scratch: Vec<Var>,
    /// A value that is not zero when a refilling iteration begins.
    pub(super) non_zero: Option<Polynomial>,
}

pub(super) fn follow(short: ShortLoop<'_>, guess: Guess) -> Option<Iterations> {
    let mut follower = Follower { short, guess, scratch: Vec::new(), non_zero: None };
    // Each new scratch cell changes what came before it, so both iterations start again.
    while follower.scratch.len() <= MAX_DIVISION_SCRATCH {
        let assumed = follower.scratch.len();
        follower.non_zero = None;
        match follower.iteration(None).and_then(|plain| Some((follower.iteration(Some(&plain))?, plain))) {
            Some((refilling, plain)) => match scratch_in_use(&plain, &refilling) {
                Some(var) => follower.scratch.push(var),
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

/// A cell that both iterations leave zero, but whose first value gets into a result.
fn scratch_in_use(plain: &Block, refilling: &Block) -> Option<Var> {
    let mut read = plain.changes().chain(refilling.changes()).flat_map(|(_, value)| value.vars());
    read.find(|&var| [plain, refilling].iter().all(|iteration| iteration.value(var).as_constant() == Some(0)))
}

struct Follower<'a> {
    short: ShortLoop<'a>,
    guess: Guess,
    scratch: Vec<Var>,
    non_zero: Option<Polynomial>,
}

impl Follower<'_> {
    /// The effect of a plain iteration or, given that, of a refilling one.
    fn iteration(&mut self, plain: Option<&Block>) -> Option<Block> {
        let (short, mut block) = (self.short, Block::with_zeros(&self.scratch, self.short.width)?);
        if plain.is_some() {
            block.set(self.guess.counter, Polynomial::constant(self.guess.lowest, short.width))?;
        }
        short.follow(block, |value| self.is_non_zero(value, plain))
    }

    /// Decides a test, or fails, having perhaps made an assumption under which the next try can.
    fn is_non_zero(&mut self, value: Polynomial, plain: Option<&Block>) -> Option<bool> {
        let Guess { dividend, counter, lowest } = self.guess;
        let counts_up = |var: Var| plain.is_some_and(|iteration| iteration.constant_gain(var) == Some(1));
        if let Some(var) = value.vars().find(|&var| var != dividend && var != counter && !counts_up(var)) {
            self.scratch.push(var);
            return None;
        }
        let is_assumed = match plain {
            None => value.plus_term(Monomial::One, lowest, self.short.width)?.is_var(counter),
            Some(_) => *self.non_zero.get_or_insert_with(|| value.clone()) == value,
        };
        is_assumed.then_some(true)
    }
}
