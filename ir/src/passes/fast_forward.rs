//! Skips, all at once, a run of iterations that take the same path through a loop.
//!
//! Programs compare by counting two words down until one is zero, and count past 255 with a carry
//! that one iteration in 256 takes. Such a loop has no closed form, but along one path each word changes
//! by a fixed amount, and the path is left only when a word that it tests reaches zero.
//!
//! ```text
//! while [0] {                           while [0] {
//!   if [1] { [1] -= 1 }        =>         n = min([0] - 1, [1]); [0] -= n; [1] -= n
//!   [0] -= 1                              if [1] { [1] -= 1 }
//! }                                       [0] -= 1
//!                                       }
//! ```
//!
//! Where a path's assumptions do not hold, its `n` is 0. The body still runs the iteration that differs.

use crate::analysis::block::Block;
use crate::analysis::iteration::{LAYOUT, ShortLoop, restore, with_zeros};
use crate::analysis::polynomial::Polynomial;
use crate::{Offset, Op, Operand, Operator, Term};

/// Each path costs every iteration a few operations.
const MAX_PATHS: usize = 3;
const MAX_TESTS: usize = 5;
const MAX_ATTEMPTS: usize = 24;

/// The code to put at the start of the loop's body.
pub(super) fn shortcut(short: ShortLoop<'_>) -> Vec<Op> {
    // The IR has no temporaries, so the count borrows a word while the register holds its value.
    let (iterations, mut ops) = (short.spare_word(), Vec::new());
    for (path, repeated) in paths(short).iter().filter_map(|path| Some((path, path.repeat(iterations)?))) {
        path.count(iterations, &mut ops);
        ops.extend([Op::If { at: iterations, end: 0 }].into_iter().chain(repeated).chain([Op::EndIf]));
    }
    if ops.is_empty() { ops } else { [&[Op::Keep { at: iterations }], &ops[..], &restore(iterations)].concat() }
}

/// A test that a path needs to come out non-zero.
#[derive(Clone, Copy, PartialEq)]
struct Test {
    /// `[at] + offset` is what is tested, but for its sign.
    at: Offset,
    offset: i32,
}

struct Path {
    /// The words that it needs to be zero, and leaves so.
    zeros: Vec<Offset>,
    /// Each test, with what its word gains in an iteration: -1, 0 or 1.
    tests: Vec<(Test, i32)>,
    iteration: Block,
}

/// Searches the sets of words that may be taken as zero. All others are taken as non-zero.
fn paths(short: ShortLoop<'_>) -> Vec<Path> {
    let (mut paths, mut tried) = (Vec::new(), vec![Vec::new()]);
    for attempt in 0..MAX_ATTEMPTS {
        let Some(zeros) = tried.get(attempt).cloned() else { break };
        let mut suspects = Vec::new();
        paths.extend(Path::with(short, &zeros, &mut suspects));
        for suspect in suspects.into_iter().filter(|&at| at != short.condition) {
            let mut more = [&zeros[..], &[suspect]].concat();
            more.sort_unstable();
            if !tried.contains(&more) {
                tried.push(more);
            }
        }
    }
    // One path that only the loop's own counter ends is likely to be one that never runs.
    let counts_another = |path: &Path| path.tests.iter().any(|(test, gain)| test.at != short.condition && *gain != 0);
    paths.sort_by_key(|path| !counts_another(path));
    paths.truncate(if paths.first().is_some_and(counts_another) { MAX_PATHS } else { 0 });
    paths
}

impl Path {
    /// The path on which `zeros` are zero, if it can repeat. Adds to `suspects` the words that
    /// would give another path if they were zero too.
    fn with(short: ShortLoop<'_>, zeros: &[Offset], suspects: &mut Vec<Offset>) -> Option<Self> {
        let mut tests = Vec::new();
        let mut assume = |value: Polynomial| {
            let test = match *value.terms() {
                [(Term::Cell(at), 1 | -1)] => Test { at, offset: 0 },
                [(Term::One, offset), (Term::Cell(at), sign @ (1 | -1))] => Test { at, offset: offset * sign },
                _ => {
                    suspects.extend(value.cells());
                    return None;
                }
            };
            suspects.push(test.at);
            tests.extend((!tests.contains(&test)).then_some(test));
            (tests.len() <= MAX_TESTS).then_some(true)
        };
        let iteration = short.follow(with_zeros(zeros)?, &mut assume)?;
        let goes_on = iteration.value(short.condition);
        let is_counted = matches!(iteration.constant_gain(short.condition), Some(1 | -1));
        if !goes_on.as_constant().map_or_else(|| is_counted && assume(goes_on).is_some(), |flag| flag != 0) {
            return None;
        }

        let is_constant = |at| iteration.value(at).as_constant().is_some();
        let is_steady =
            |at| iteration.gain(at).is_some_and(|gain| gain.cells().all(|read| !iteration.changes_word(read)));
        if let Some((_, value)) = iteration.changes().find(|&(at, _)| !is_constant(at) && !is_steady(at)) {
            suspects.extend(value.cells().filter(|&at| is_constant(at)));
            return None;
        }
        let with_gain = |test: Test| Some((test, iteration.constant_gain(test.at).filter(|gain| gain.abs() <= 1)?));
        let tests: Vec<(Test, i32)> = tests.into_iter().map(with_gain).collect::<Option<_>>()?;
        let repeats = zeros.iter().all(|&at| iteration.value(at).as_constant() == Some(0));
        (repeats && tests.iter().any(|test| test.1 != 0)).then_some(Self { zeros: zeros.to_vec(), tests, iteration })
    }

    /// Sets `iterations` to the number of iterations that will stay on the path.
    fn count(&self, iterations: Offset, ops: &mut Vec<Op>) {
        ops.push(Op::set(iterations, -1));
        for &(Test { at, offset }, gain) in &self.tests {
            // A word that counts up reaches zero in as many iterations as its negation is.
            let negate = (gain == 1).then_some(Op::Set { at, factor: -1, term: Term::Cell(at) });
            ops.extend([Op::add(at, offset)].into_iter().chain(negate));
            ops.push(match gain {
                0 => Op::Set { at: iterations, factor: 1, term: Term::When(at, iterations) },
                _ => Op::Apply { at: iterations, operator: Operator::Minimum, operand: Operand::Cell(at) },
            });
            ops.extend(negate.into_iter().chain([Op::add(at, -offset)]));
        }
        ops.extend(self.zeros.iter().map(|&at| Op::Add {
            at: iterations,
            factor: -1,
            term: Term::When(at, iterations),
        }));
    }

    /// The effect of `[iterations]` iterations, if the IR has the terms for it.
    fn repeat(&self, iterations: Offset) -> Option<Vec<Op>> {
        let mut ops = Vec::new();
        for (at, value) in self.iteration.changes().filter(|change| !self.zeros.contains(&change.0)) {
            if let Some(constant) = value.as_constant() {
                ops.push(Op::set(at, constant));
            } else {
                let gain = self.iteration.gain(at)?.times(&Polynomial::cell(iterations), LAYOUT)?;
                ops.extend(gain.terms().iter().map(|&(term, factor)| Op::Add { at, factor, term }));
            }
        }
        Some(ops)
    }
}
