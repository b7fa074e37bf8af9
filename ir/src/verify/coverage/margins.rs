//! The loops that may move along an endless tape with no guard in them.

use crate::{Access, Inst, Op, Term, Var};

/// The zeros that are followed at once, which keeps this linear.
const MAX_ZEROS: usize = 128;

/// For each `Loop`, whether its body ends on a cell that is known to be zero.
pub(super) fn runs_at_most_once(insts: &[Inst]) -> Vec<bool> {
    let mut is_once = vec![false; insts.len()];
    let (mut zeros, mut if_skipped): (Vec<i64>, Vec<Vec<i64>>) = Default::default();
    for inst in insts {
        inst.op.for_each_write(|var| zeros.retain(|&zero| !matches!(var, Var::Cell(at) if zero == at.into())));
        match inst.op {
            Op::Set { to: Var::Cell(at), factor: 0, term: Term::One } => {
                zeros.drain(..zeros.len().saturating_sub(MAX_ZEROS));
                zeros.push(at.into());
            }
            Op::Move(by) => zeros.iter_mut().for_each(|zero| *zero -= i64::from(by)),
            Op::If { condition: Var::Cell(at), .. } => if_skipped.push([&zeros[..], &[at.into()]].concat()),
            Op::If { .. } => if_skipped.push(zeros.clone()),
            Op::EndIf => {
                let skipped = if_skipped.pop().unwrap_or_default();
                zeros.retain(|zero| skipped.contains(zero));
            }
            Op::End { at, start } => {
                is_once[start as usize] = zeros.contains(&at.into());
                zeros = vec![at.into()];
            }
            Op::Scan { at, .. } => zeros = vec![at.into()],
            op if matches!(op, Op::Loop { .. } | Op::Label) || op.loses_pointer() => zeros.clear(),
            _ => {}
        }
    }
    is_once
}

/// Whether a loop moves by one stride and writes no cell that a later iteration tests, so that the margin's zeros stop it.
pub(super) fn strides_to_a_zero(whole: &[Inst]) -> bool {
    let [Inst { op: Op::Loop { at: tested, .. }, .. }, ref body @ .., _] = *whole else { return false };
    let (mut position, mut at_starts, mut written) = (0, Vec::new(), Vec::new());
    for inst in body {
        inst.op.for_each_access(|var, access| {
            if let (Var::Cell(at), Access::Write | Access::Update) = (var, access) {
                written.push(position + i64::from(at) - i64::from(tested));
            }
        });
        match inst.op {
            Op::Move(by) => position += i64::from(by),
            Op::Loop { .. } | Op::If { .. } => at_starts.push(position),
            Op::End { .. } | Op::EndIf if at_starts.pop() != Some(position) => return false,
            op if op.loses_pointer() => return false,
            _ => {}
        }
    }
    position != 0 && !written.iter().any(|at| at % position == 0 && at / position > 0)
}
