//! Turns a unit's instructions into bytecode.

use super::lengths::Lengths;
use crate::{Effect, Inst, Layout, Offset, Op, Term, Test, Unit};

/// Jumps are distances in codes from the one that makes them.
///
/// A *fused* code also does the work of the next and skips it. That one stays in place, as a
/// target for jumps and for machine code's exits.
#[derive(Clone, Copy, Debug)]
pub(super) enum Code {
    Move {
        by: Offset,
    },
    Set {
        at: Offset,
        value: i32,
    },
    Add {
        at: Offset,
        value: i32,
    },
    SetCell {
        at: Offset,
        from: Offset,
        factor: i32,
    },
    AddCell {
        at: Offset,
        from: Offset,
        factor: i32,
    },
    AddCapped {
        at: Offset,
        from: Offset,
        factor: i32,
        cap: u8,
    },
    /// Fused with the clearing of `from`.
    SetCellAndClear {
        at: Offset,
        from: Offset,
        factor: i32,
    },
    AddCellAndClear {
        at: Offset,
        from: Offset,
        factor: i32,
    },
    Write {
        at: Offset,
    },
    WriteText {
        bytes: [u8; 10],
        len: u8,
    },
    /// Jumps if the word is zero.
    Skip {
        at: Offset,
        jump: i32,
    },
    /// Jumps unless the word is zero, and then burns fuel.
    Repeat {
        at: Offset,
        jump: i32,
        fuel: u16,
    },
    /// Fused with a `Repeat`.
    MoveAndRepeat {
        by: Offset,
        at: Offset,
        jump: i32,
        fuel: u16,
    },
    Scan {
        at: Offset,
        stride: Offset,
        lengths: Lengths,
    },
    /// Fused with a `Guard`, if that passes.
    ScanAndGuard {
        at: Offset,
        stride: Offset,
        lengths: Lengths,
        left: i16,
        right: i16,
    },
    Seek {
        at: Offset,
        stride: Offset,
        marker: u8,
        lengths: Lengths,
    },
    Mark,
    Rewind {
        by: Offset,
    },
    /// Passes if the words from `left` to `right` are in bounds.
    Guard {
        left: i16,
        right: i16,
    },
    Label {
        fuel: u16,
    },
    Jump {
        jump: i32,
    },
    Branch {
        at: Offset,
        value: i32,
        if_equal: bool,
        jump: i32,
    },
    /// Enters machine code.
    Native {
        entry: u32,
        label: u32,
    },
    /// Any other instruction, run as it stands in the unit.
    Other,
}

pub(super) struct Encoded {
    pub(super) codes: Vec<Code>,
    /// The index of each instruction's code. An `EndIf` has none, and stands for the next.
    pub(super) code_of: Vec<u32>,
    pub(super) inst_of: Vec<u32>,
}

pub(super) fn encode(unit: &Unit) -> Encoded {
    let insts = unit.insts();
    let (mut code_of, mut inst_of) = (Vec::with_capacity(insts.len()), Vec::with_capacity(insts.len()));
    for (index, inst) in (0..).zip(insts) {
        code_of.push(inst_of.len() as u32);
        inst_of.extend((inst.op != Op::EndIf).then_some(index));
    }
    let fuel = fuel(insts);
    let encode_one = |&index: &u32| {
        let index = index as usize;
        translate(unit, insts[index], fuel[index], |target| code_of[target] as i32 - code_of[index] as i32)
    };
    let mut codes: Vec<Code> = inst_of.iter().map(encode_one).collect();
    for index in 1..codes.len() {
        codes[index - 1] = fuse(codes[index - 1], codes[index]);
    }
    Encoded { codes, code_of, inst_of }
}

fn translate(unit: &Unit, inst: Inst, fuel: u16, distance_to: impl Fn(usize) -> i32) -> Code {
    let layout = unit.layout();
    let jump_to = |target| unit.label_number(target).map(|number| distance_to(unit.labels()[number].1));
    match inst.op {
        Op::Move(by) if layout != Layout::Ring && layout.split(by).1 == 0 => Code::Move { by },
        Op::Set { at, factor, term: Term::One } => Code::Set { at, value: factor },
        Op::Add { at, factor, term: Term::One } => Code::Add { at, value: factor },
        Op::Set { at, factor, term: Term::Cell(from) } => Code::SetCell { at, from, factor },
        Op::Add { at, factor, term: Term::Cell(from) } => Code::AddCell { at, from, factor },
        Op::Add { at, factor, term: Term::Capped(from, cap) } => Code::AddCapped { at, from, factor, cap },
        Op::Effect { at, effect: Effect::WriteByte { times: 1 } } => Code::Write { at },
        Op::Effect { effect: Effect::WriteText { bytes, len }, .. } => Code::WriteText { bytes, len },
        Op::Loop { at, end } | Op::If { at, end } => Code::Skip { at, jump: distance_to(end as usize + 1) },
        Op::End { at, start } => Code::Repeat { at, jump: distance_to(start as usize + 1), fuel },
        Op::Scan { at, stride } => Code::Scan { at, stride, lengths: Lengths::default() },
        Op::Guard(guard) if !guard.check_rows => {
            let area = unit.guarded_area(guard, inst.shift);
            Code::Guard { left: area.left as i16, right: area.right as i16 }
        }
        Op::Seek { at, stride, marker } => Code::Seek { at, stride, marker, lengths: Lengths::default() },
        Op::Mark => Code::Mark,
        Op::Rewind(by) => Code::Rewind { by },
        Op::Label => Code::Label { fuel },
        Op::Jump { target } if let Some(jump) = jump_to(target) => Code::Jump { jump },
        Op::Branch { at, test: test @ (Test::Equals(value) | Test::Differs(value)), target }
            if let Some(jump) = jump_to(target) =>
        {
            Code::Branch { at, value, if_equal: test == Test::Equals(value), jump }
        }
        _ => Code::Other,
    }
}

fn fuse(first: Code, second: Code) -> Code {
    match (first, second) {
        (Code::SetCell { at, from, factor }, Code::Set { at: cleared, value: 0 }) if cleared == from => {
            Code::SetCellAndClear { at, from, factor }
        }
        (Code::AddCell { at, from, factor }, Code::Set { at: cleared, value: 0 }) if cleared == from => {
            Code::AddCellAndClear { at, from, factor }
        }
        (Code::Move { by }, Code::Repeat { at, jump, fuel }) => Code::MoveAndRepeat { by, at, jump: jump + 1, fuel },
        (Code::Scan { at, stride, lengths }, Code::Guard { left, right }) => {
            Code::ScanAndGuard { at, stride, lengths, left, right }
        }
        _ => first,
    }
}

/// For each `End` and `Label`, about how many codes run between one visit and the next, apart from
/// those in inner loops. Half of an `if` is taken to run.
fn fuel(insts: &[Inst]) -> Vec<u16> {
    let mut fuel = vec![0; insts.len()];
    let (mut count, mut outer, mut label) = (0u16, Vec::new(), 0);
    for (index, inst) in insts.iter().enumerate() {
        count += 1;
        match inst.op {
            Op::Loop { .. } | Op::If { .. } => outer.push(std::mem::take(&mut count)),
            Op::End { .. } => fuel[index] = std::mem::replace(&mut count, outer.pop().unwrap_or(0)),
            Op::EndIf => count = outer.pop().unwrap_or(0) + count / 2,
            Op::Label => (label, count) = (index, 1),
            _ => {}
        }
        if outer.is_empty() {
            fuel[label] = count;
        }
    }
    fuel
}
