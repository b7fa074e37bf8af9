//! Checks the rules that the fast tiers rely on.

use crate::{Inst, Layout, Offset, Op};

/// The first broken rule, with the index of the instruction that breaks it.
pub(crate) fn verify(insts: &[Inst], layout: Layout) -> Result<(), (usize, &'static str)> {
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
    if is_paired { Ok(()) } else { Err("the marks of a loop or an if name each other") }
}

fn check_addresses(inst: Inst, layout: Layout) -> Result<(), &'static str> {
    let is_addressable = |at: Offset| match layout {
        Layout::Fixed { words } => (0..words.into()).contains(&at),
        Layout::Ring => at == layout.canonical(at),
        _ => layout.reaches(at) || layout.reaches(at - 1) && layout.is_tagged(),
    };
    if !inst.op.reads(layout).into_iter().chain(inst.op.writes(layout)).all(is_addressable) {
        return Err("offsets are within reach");
    }
    let suits_layout = match inst.op {
        Op::Move(_) => !matches!(layout, Layout::Fixed { .. }),
        Op::MoveByRegister { .. } => layout == Layout::Ring,
        Op::Turn { .. } => matches!(layout, Layout::Lattice { .. }),
        Op::Decay { .. } => layout == Layout::Lattice { tagged: true },
        Op::Scan { stride, .. } => stride != 0 && stride.abs() <= Layout::REACH,
        Op::Seek { .. } => layout == Layout::Tape { size: None },
        Op::Guard(_) => layout.reaches(inst.shift),
        _ => true,
    };
    if suits_layout { Ok(()) } else { Err("the operation suits the layout") }
}
