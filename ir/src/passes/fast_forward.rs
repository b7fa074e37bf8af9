//! Skips, all at once, a run of iterations that take the same path through a loop.
//!
//! Programs compare by counting two cells down until one is zero, and count past 255 with a carry
//! that one iteration in 256 takes. Such a loop has no closed form, but along one path each cell changes
//! by a fixed amount, and the path is left only when a cell that it tests reaches zero.
//!
//! ```text
//! while [0] {                           while [0] {
//!   if [1] { [1] -= 1 }        =>         t0 = min([0] - 1, [1]); [0] -= t0; [1] -= t0
//!   [0] -= 1                              if [1] { [1] -= 1 }
//! }                                       [0] -= 1
//!                                       }
//! ```
//!
//! Where a path's assumptions do not hold, its `t0` is 0. The body still runs the iteration that differs.

use super::pass::{Context, Shortcut, add_shortcuts};
use crate::analysis::block::Block;
use crate::analysis::iteration::{ShortLoop, repeated};
use crate::analysis::polynomial::{Monomial, Polynomial};
use crate::limits::{MAX_PATH_ATTEMPTS, MAX_PATH_TESTS, MAX_PATHS};
use crate::{Inst, Op, Operand, Operator, Term, Var, Width};

const TRIPS: Var = Var::Temp(0);
const TESTED: Var = Var::Temp(1);

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    add_shortcuts(insts, context.layout, |head, short| {
        // It costs every iteration, so it is for loops that are not known to be over soon.
        let may_be_long = context.plan.long_loops.as_ref().is_none_or(|long| long.contains(&head.origin));
        let skips = || paths(short).iter().filter_map(|path| path.skip(short.width)).flatten().collect();
        (may_be_long && short.has_tests()).then(|| Shortcut::Within(skips()))
    })
}

/// A test that a path needs to come out non-zero.
#[derive(Clone, Copy, PartialEq)]
struct Test {
    /// `var + offset` is what is tested, but for its sign.
    var: Var,
    offset: i64,
}

struct Path {
    /// The cells that it needs to be zero, and leaves so.
    zeros: Vec<Var>,
    /// Each test, with what its cell gains in an iteration: -1, 0 or 1.
    tests: Vec<(Test, i64)>,
    iteration: Block,
}

/// Searches the sets of cells that may be taken as zero. All others are taken as non-zero.
fn paths(short: ShortLoop<'_>) -> Vec<Path> {
    let (mut paths, mut tried) = (Vec::new(), vec![Vec::new()]);
    for attempt in 0..MAX_PATH_ATTEMPTS {
        let Some(zeros) = tried.get(attempt).cloned() else { break };
        let mut suspects = Vec::new();
        paths.extend(Path::with(short, &zeros, &mut suspects));
        for suspect in suspects.into_iter().filter(|&var| var != Var::Cell(short.condition)) {
            let mut more = [&zeros[..], &[suspect]].concat();
            more.sort_unstable();
            if !tried.contains(&more) {
                tried.push(more);
            }
        }
    }
    // One path that only the loop's own counter ends is likely to be one that never runs.
    let counts_another =
        |path: &Path| path.tests.iter().any(|(test, gain)| test.var != Var::Cell(short.condition) && *gain != 0);
    paths.sort_by_key(|path| !counts_another(path));
    paths.truncate(if paths.first().is_some_and(counts_another) { MAX_PATHS } else { 0 });
    paths
}

impl Path {
    /// The path on which `zeros` are zero, if it can repeat. Adds to `suspects` the cells that
    /// would give another path if they were zero too.
    fn with(short: ShortLoop<'_>, zeros: &[Var], suspects: &mut Vec<Var>) -> Option<Self> {
        let mut tests = Vec::new();
        let mut assume = |value: Polynomial| {
            let test = match *value.terms() {
                [(Monomial::Var(var), 1 | -1)] => Test { var, offset: 0 },
                [(Monomial::One, offset), (Monomial::Var(var), sign @ (1 | -1))] => {
                    Test { var, offset: offset.wrapping_mul(sign) }
                }
                _ => {
                    suspects.extend(value.vars());
                    return None;
                }
            };
            suspects.push(test.var);
            tests.extend((!tests.contains(&test)).then_some(test));
            (tests.len() <= MAX_PATH_TESTS).then_some(true)
        };
        let iteration = short.follow(Block::with_zeros(zeros, short.width)?, &mut assume)?;
        let goes_on = iteration.value(Var::Cell(short.condition));
        let is_counted = matches!(iteration.constant_gain(Var::Cell(short.condition)), Some(1 | -1));
        if !goes_on.as_constant().map_or_else(|| is_counted && assume(goes_on).is_some(), |flag| flag != 0) {
            return None;
        }

        let is_constant = |var| iteration.value(var).as_constant().is_some();
        let is_steady = |var| iteration.invariant_gain(var).is_some();
        if let Some((_, value)) = iteration.changes().find(|&(var, _)| !is_constant(var) && !is_steady(var)) {
            suspects.extend(value.vars().filter(|&var| is_constant(var)));
            return None;
        }
        let with_gain =
            |test: Test| Some((test, iteration.constant_gain(test.var).filter(|gain| (-1..=1).contains(gain))?));
        let tests: Vec<(Test, i64)> = tests.into_iter().map(with_gain).collect::<Option<_>>()?;
        let repeats = zeros.iter().all(|&var| iteration.value(var).as_constant() == Some(0));
        (repeats && tests.iter().any(|test| test.1 != 0)).then_some(Self { zeros: zeros.to_vec(), tests, iteration })
    }

    /// Code that does all the iterations that will stay on the path.
    fn skip(&self, width: Width) -> Option<Vec<Op>> {
        let mut ops = Vec::new();
        let (counting, steady): (Vec<_>, Vec<_>) = self.tests.iter().partition(|test| test.1 != 0);
        for (index, &(Test { var, offset }, gain)) in counting.into_iter().chain(steady).enumerate() {
            // A cell that counts up reaches zero in as many iterations as its negation is.
            let factor = if gain == 1 { -1 } else { 1 };
            let mut tested = var;
            if index == 0 || (factor, offset) != (1, 0) {
                tested = if index == 0 { TRIPS } else { TESTED };
                ops.push(Op::Set { to: tested, factor, term: Term::Var(var) });
                ops.push(Op::Add { to: tested, factor: offset.wrapping_mul(factor), term: Term::One });
            }
            let operator = if gain == 0 { Operator::When } else { Operator::Minimum };
            ops.extend((index > 0).then_some(Op::assign(TRIPS, Term::Binary(operator, tested, Operand::Var(TRIPS)))));
        }
        let mut iteration = self.iteration.clone();
        for &zero in &self.zeros {
            ops.push(Op::Add { to: TRIPS, factor: -1, term: Monomial::When(zero, TRIPS).term() });
            iteration.set(zero, Polynomial::var(zero))?;
        }
        Some([ops, repeated(&iteration, TRIPS, width)?].concat())
    }
}
