//! Checks that a unit nests, and that each operation suits its layout.

use super::Verdict;
use crate::limits::{REACH, SHORTCUT_REACH};
use crate::{Inst, Layout, Op, TEMPS, Var};

pub(crate) fn verify_structure(insts: &[Inst], layout: Layout) -> Verdict {
    if insts.first().map(|inst| inst.op) != Some(Op::Label) {
        return Err((0, "a unit starts with a label"));
    }
    if !matches!(insts[insts.len() - 1].op, Op::Jump { .. }) {
        return Err((insts.len() - 1, "a unit ends with a jump"));
    }
    let mut open = Vec::new();
    for (index, inst) in insts.iter().enumerate() {
        check_nesting(insts, index, &mut open)
            .and_then(|()| check_addresses(*inst, layout))
            .map_err(|rule| (index, rule))?;
    }
    Ok(())
}

fn check_nesting(insts: &[Inst], index: usize, open: &mut Vec<usize>) -> Result<(), &'static str> {
    let (Inst { op, shift, .. }, end) = (insts[index], index as u32);
    let is_paired = match op {
        Op::Loop { .. } | Op::If { .. } => {
            open.push(index);
            true
        }
        Op::End { at, start } => open.pop() == Some(start as usize) && insts[start as usize].op == Op::Loop { at, end },
        Op::EndIf => open.pop().is_some_and(|start| matches!(insts[start].op, Op::If { end: e, .. } if e == end)),
        _ if op.is_unstructured() && (shift != 0 || !open.is_empty()) => {
            return Err("labels and jumps are outside all loops, with no moves owed");
        }
        _ => true,
    };
    if is_paired { Ok(()) } else { Err("the start and the end of a loop or an if name each other") }
}

fn check_addresses(inst: Inst, layout: Layout) -> Result<(), &'static str> {
    let exists = |var| match (var, layout) {
        (Var::Register, _) => true,
        (Var::Temp(number), _) => usize::from(number) < TEMPS,
        (Var::Kind(_), _) => layout.has_kinds() || matches!(inst.op, Op::Effect { .. }),
        (Var::Cell(at), Layout::Fixed { words }) => (0..words.into()).contains(&i32::from(at)),
        (Var::Cell(at), Layout::Ring) => (0..Layout::RING).contains(&at),
        (Var::Cell(at), _) => i32::from(at).abs() <= REACH + SHORTCUT_REACH,
    };
    if inst.op.any_access(|var, _| !exists(var)) {
        return Err("its variables exist, and are within reach");
    }
    let suits_layout = match inst.op {
        Op::Move(_) => !matches!(layout, Layout::Fixed { .. }),
        Op::MoveByRegister { .. } => layout == Layout::Ring,
        Op::Step { axis, .. } => matches!((layout, axis), (Layout::Grid { .. }, 0 | 1) | (Layout::Lattice { .. }, 0)),
        Op::Turn(_) => matches!(layout, Layout::Lattice { .. }),
        Op::Decay { .. } => layout == Layout::Lattice { kinds: true },
        Op::Bind(_) | Op::Travel { .. } => layout.is_sparse(),
        Op::Load { .. } | Op::Store { .. } => matches!(layout, Layout::Fixed { .. }),
        Op::Scan { stride, .. } => stride != 0 && i32::from(stride).abs() <= REACH,
        Op::Seek { .. } => layout.is_endless_tape(),
        Op::Guard(_) => inst.shift.abs() <= REACH,
        _ => true,
    };
    if suits_layout { Ok(()) } else { Err("the operation suits the layout") }
}
