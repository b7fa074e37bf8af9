//! What an iteration of each loop may do to the variables.

use crate::limits::MAX_TRACKED_VARS;
use crate::{Behaviour, Inst, Op, Term, Var};

/// How a run of code leaves a variable that it may write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Is(i64),
    /// This constant, or as it was.
    IsOrKept(i64),
    Unknown,
}

/// The variables that a body may write. There is none for a body that moves, or writes too many.
pub(crate) type Summary = Option<Vec<(Var, Outcome)>>;

/// The summary of each loop's body, in the order of the loops' starts.
pub(crate) fn summaries(insts: &[Inst]) -> Vec<Summary> {
    let mut summaries = Vec::new();
    // For each open construct: its condition, its number if it is a loop, and the summary round it.
    let mut open: Vec<(Var, Option<usize>, Summary)> = Vec::new();
    let mut current: Summary = None;
    for inst in insts {
        match inst.op {
            Op::If { condition, .. } => open.push((condition, None, current.replace(Vec::with_capacity(8)))),
            Op::Loop { at, .. } => {
                open.push((Var::Cell(at), Some(summaries.len()), current.replace(Vec::with_capacity(8))));
                summaries.push(None);
            }
            Op::End { .. } | Op::EndIf => {
                let Some((condition, number, outer)) = open.pop() else { continue };
                let body = std::mem::replace(&mut current, outer);
                include(&mut current, &body, condition, number.is_some());
                if let Some(number) = number {
                    summaries[number] = body;
                }
            }
            Op::Set { to, factor, term: Term::One } => record(&mut current, to, Outcome::Is(factor)),
            op if matches!(op.behaviour(), Behaviour::Moves(_) | Behaviour::LosesPointer) => current = None,
            op => op.for_each_write(|var| record(&mut current, var, Outcome::Unknown)),
        }
    }
    summaries
}

/// Follows `summary` with a body that may not run at all.
fn include(summary: &mut Summary, body: &Summary, condition: Var, is_loop: bool) {
    let Some(body) = body else { return *summary = None };
    for &(var, outcome) in body {
        record(summary, var, if let Outcome::Is(value) = outcome { Outcome::IsOrKept(value) } else { outcome });
    }
    if is_loop || body.contains(&(condition, Outcome::Is(0))) {
        record(summary, condition, Outcome::Is(0));
    }
}

fn record(summary: &mut Summary, var: Var, outcome: Outcome) {
    let Some(vars) = summary else { return };
    let Some(index) = vars.iter().position(|entry| entry.0 == var) else {
        vars.push((var, outcome));
        if vars.len() > MAX_TRACKED_VARS {
            *summary = None;
        }
        return;
    };
    vars[index].1 = match (vars[index].1, outcome) {
        (Outcome::Is(old) | Outcome::IsOrKept(old), Outcome::IsOrKept(new)) if old == new => vars[index].1,
        (_, Outcome::IsOrKept(_)) => Outcome::Unknown,
        _ => outcome,
    };
}
