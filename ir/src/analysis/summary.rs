//! What an iteration of each loop may do to the words round the pointer.

use crate::{Inst, Layout, Offset, Op, Term};

const MAX_WORDS: usize = 48;

/// How a run of code leaves a word that it may write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Is(i32),
    /// This constant, or as it was.
    IsOrKept(i32),
    Unknown,
}

/// The words that a body may write. There is none for a body that moves, or writes too many.
pub(crate) type Summary = Option<Vec<(Offset, Outcome)>>;

/// The summary of each loop's body, in the order of the loops' starts.
pub(crate) fn summaries(insts: &[Inst], layout: Layout) -> Vec<Summary> {
    let mut summaries = Vec::new();
    // For each open construct: its condition, its number if it is a loop, and the summary round it.
    let mut open: Vec<(Offset, Option<usize>, Summary)> = Vec::new();
    let mut current: Summary = None;
    for inst in insts {
        match inst.op {
            Op::If { at, .. } => open.push((at, None, current.replace(Vec::new()))),
            Op::Loop { at, .. } => {
                open.push((at, Some(summaries.len()), current.replace(Vec::new())));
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
            Op::Set { at, factor, term: Term::One } => record(&mut current, at, Outcome::Is(factor)),
            op if matches!(op, Op::Move(_)) || op.loses_pointer() => current = None,
            op => op.writes(layout).for_each(|at| record(&mut current, at, Outcome::Unknown)),
        }
    }
    summaries
}

/// Follows `summary` with a body that may not run at all.
fn include(summary: &mut Summary, body: &Summary, condition: Offset, is_loop: bool) {
    let Some(body) = body else { return *summary = None };
    for &(at, outcome) in body {
        record(summary, at, if let Outcome::Is(value) = outcome { Outcome::IsOrKept(value) } else { outcome });
    }
    if is_loop || body.contains(&(condition, Outcome::Is(0))) {
        record(summary, condition, Outcome::Is(0));
    }
}

fn record(summary: &mut Summary, at: Offset, outcome: Outcome) {
    let Some(words) = summary else { return };
    let Some(index) = words.iter().position(|word| word.0 == at) else {
        words.push((at, outcome));
        if words.len() > MAX_WORDS {
            *summary = None;
        }
        return;
    };
    words[index].1 = match (words[index].1, outcome) {
        (Outcome::Is(old) | Outcome::IsOrKept(old), Outcome::IsOrKept(new)) if old == new => words[index].1,
        (_, Outcome::IsOrKept(_)) => Outcome::Unknown,
        _ => outcome,
    };
}
