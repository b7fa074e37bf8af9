//! Turns a unit's instructions into records.

use std::mem::offset_of;

use super::fused::{self, MAX_PARTS, UNFUSED};
use super::handlers::{ADDS, CONSTANT, LOCAL, branch, compute, simple};
use super::record::{Handler, Hashed, Mode, Record, burn, pause};
use super::scan::{far_scan, seek};
use crate::runtime::native::Registers;
use crate::{Effect, Inst, Offset, Op, Operand, Operator, Term, Unit, Var};

/// Finds the superinstruction for a record, given its opcode and those after it.
pub(super) type Fuser = fn([u8; MAX_PARTS]) -> Option<Handler>;

pub(super) struct Encoded {
    pub(super) records: Vec<Record>,
    /// For each record, what [`fused`] knows it as.
    pub(super) opcodes: Vec<u8>,
    /// The index of the record at which each instruction starts. An `EndIf` has none, and stands for the next.
    pub(super) record_of: Vec<u32>,
    pub(super) inst_of: Vec<u32>,
    pub(super) fuser: Fuser,
    pub(super) far_scan: Handler,
    pause: Handler,
}

pub(super) fn encode<M: Mode>(unit: &Unit, fuser: Fuser) -> Encoded {
    let insts = unit.insts();
    let (mut record_of, mut inst_of) = (Vec::with_capacity(insts.len()), Vec::with_capacity(insts.len()));
    for (index, inst) in (0..).zip(insts) {
        record_of.push(inst_of.len() as u32);
        inst_of.extend((inst.op != Op::EndIf).then_some(index));
    }
    // A label's guard goes before it. Machine code that fails that guard is then entered again.
    for &(_, label) in unit.labels().iter().filter(|label| matches!(insts[label.1 + 1].op, Op::Guard(_))) {
        inst_of.swap(record_of[label] as usize, record_of[label + 1] as usize);
        record_of[label + 1] = record_of[label];
    }
    let (fuel, cell_bytes) = (
        fuel(insts),
        if unit.addressing().is_hashed() { Hashed::CELL_BYTES } else { unit.layout().cell_bytes() as i32 },
    );
    let encode_one = |(own, &index): (i32, &u32)| {
        let record = Record { handler: pause::<M>, factor: 0, a: 0, b: 0, c: 0, flags: 0 };
        let mut encoder = Encoder { unit, cell_bytes, record };
        let jump = |target: usize| (record_of[target] as i32 - own) * size_of::<Record>() as i32;
        let opcode = encoder.encode::<M>(index as usize, fuel[index as usize].into(), jump);
        (encoder.record, opcode)
    };
    let (records, opcodes) = (0..).zip(&inst_of).map(encode_one).unzip();
    let mut encoded =
        Encoded { records, opcodes, record_of, inst_of, fuser, far_scan: far_scan::<M>, pause: pause::<M> };
    encoded.fuse(0..encoded.records.len());
    encoded
}

impl Encoded {
    pub(super) fn fuse(&mut self, records: std::ops::Range<usize>) {
        for index in records {
            // The last record is a jump, which is never fused.
            let mut parts = self.opcodes[index..].iter().copied().take_while(|&opcode| opcode != UNFUSED).fuse();
            if let Some(handler) = (self.fuser)([(); MAX_PARTS].map(|()| parts.next().unwrap_or(UNFUSED))) {
                self.records[index].handler = handler;
            }
        }
    }

    /// The record of an instruction itself, which for a label may be after its guard's.
    pub(super) fn own_record(&self, index: usize) -> usize {
        let first = self.record_of[index] as usize;
        first + usize::from(self.inst_of[first] as usize != index)
    }

    /// Makes control pause whenever it reaches a record.
    pub(super) fn trap(&mut self, record: usize) {
        (self.records[record].handler, self.opcodes[record]) = (self.pause, UNFUSED);
        self.fuse(record.saturating_sub(MAX_PARTS - 1)..record);
    }
}

struct Encoder<'a> {
    unit: &'a Unit,
    cell_bytes: i32,
    record: Record,
}

impl Encoder<'_> {
    /// Fills in the record, and returns its opcode. `jump` gives the distance to an instruction.
    fn encode<M: Mode>(&mut self, index: usize, fuel: i32, jump: impl Fn(usize) -> i32) -> u8 {
        let (Inst { op, shift, .. }, cell_bytes) = (self.unit.insts()[index], self.cell_bytes);
        let bytes = |cells: Offset| i32::from(cells) * cell_bytes;
        let jump_to = |target| self.unit.label_number(target).map(|number| jump(self.unit.labels()[number].1));
        let (opcode, fields) = match op {
            Op::Set { to, factor, term } | Op::Add { to, factor, term } => {
                return self.arithmetic::<M>(to, factor, term, matches!(op, Op::Add { .. }));
            }
            Op::Move(by) => match by.checked_mul(cell_bytes) {
                Some(by) => (fused::MOVE, [by, 0, 0]),
                None => return UNFUSED,
            },
            Op::Guard(guard) => {
                let span = self.unit.guarded_span(guard, shift);
                (fused::GUARD, [span.left * cell_bytes, span.right * cell_bytes, 0])
            }
            Op::Loop { at, end } | Op::If { condition: Var::Cell(at), end } => {
                (fused::SKIP, [bytes(at), jump(end as usize + 1), 0])
            }
            Op::End { at, start } => (fused::REPEAT, [bytes(at), jump(start as usize + 1), fuel]),
            Op::Scan { at, stride } => (fused::SCAN, [bytes(at), bytes(stride), 0]),
            Op::Seek { at, stride, marker } => {
                self.record.factor = self.unit.layout().width().wrap(marker.into());
                self.handled_by(seek::<M>, [bytes(at), bytes(stride), 0])
            }
            Op::Label => self.handled_by(burn::<M>, [0, size_of::<Record>() as i32, fuel]),
            Op::If { condition, end } => {
                let fields = [jump(end as usize + 1), self.var(1, condition), self.operand(Operand::Const(0))];
                self.handled_by(branch::<M>(crate::Test::Equal), fields)
            }
            Op::Branch { left, test, right, target } => {
                let fields = [jump_to(target).unwrap_or(0), self.var(1, left), self.operand(right)];
                self.handled_by(branch::<M>(test), fields)
            }
            Op::Jump { target } => match jump_to(target) {
                Some(jump) => self.handled_by(simple::<M>(op), [jump, 0, 0]),
                None => return UNFUSED,
            },
            _ => {
                let fields = self.fields(op, index);
                self.handled_by(simple::<M>(op), fields)
            }
        };
        self.fill(opcode, fields)
    }

    /// As [`simple`] wants them.
    fn fields(&mut self, op: Op, index: usize) -> [i32; 3] {
        match op {
            Op::Effect { at, effect: Effect::WriteByte { .. } } => [self.var(0, Var::Cell(at)), 0, 0],
            Op::Coerce { at, kind } => {
                self.record.factor = kind as u64;
                [self.var(0, Var::Cell(at)), self.var(1, Var::Kind(at)), 0]
            }
            Op::ExpectInt { at } => [self.var(0, Var::Kind(at)), 0, 0],
            Op::Require { operand, min, max, .. } => [min.into(), max.into(), self.operand(operand)],
            Op::Load { to: first, index: second } | Op::Store { index: first, from: second } => {
                [self.var(0, first), self.var(1, second), 0]
            }
            Op::MoveByRegister { backwards } => {
                self.record.factor = i64::from(if backwards { -self.cell_bytes } else { self.cell_bytes }) as u64;
                [0; 3]
            }
            Op::Rewind(by) => [i32::from(by) * self.cell_bytes, 0, 0],
            Op::Bind(number) => [number as i32, 0, 0],
            Op::Travel { by, to } => [by as i32, to.into(), 0],
            _ => [0, 0, index as i32],
        }
    }

    fn arithmetic<M: Mode>(&mut self, to: Var, factor: i64, term: Term, adds: bool) -> u8 {
        self.record.factor = factor as u64;
        let a = self.var(0, to);
        let is_cell = |var: Var| var.offset().is_some();
        let (opcode, fields) = match term {
            Term::One if is_cell(to) => (if adds { fused::ADD } else { fused::SET }, [a, 0, 0]),
            Term::Var(from) if is_cell(to) && is_cell(from) => {
                (if adds { fused::ADD_CELL } else { fused::SET_CELL }, [a, self.var(1, from), 0])
            }
            Term::Binary(Operator::Minimum, from, Operand::Const(cap @ 0..=255))
                if adds && is_cell(to) && is_cell(from) =>
            {
                (fused::ADD_CAPPED, [a, self.var(1, from), cap.into()])
            }
            _ => {
                let (operator, left, right) = match term {
                    Term::One => (None, 0, Operand::Const(1)),
                    Term::Var(from) => (None, 0, Operand::Var(from)),
                    Term::Binary(operator, left, right) => (Some(operator), self.var(1, left), right),
                };
                self.record.flags |= if adds { ADDS } else { 0 };
                let fields = [a, left, self.operand(right)];
                self.handled_by(compute::<M>(operator), fields)
            }
        };
        self.fill(opcode, fields)
    }

    fn handled_by(&mut self, handler: Handler, fields: [i32; 3]) -> (u8, [i32; 3]) {
        self.record.handler = handler;
        (UNFUSED, fields)
    }

    fn fill(&mut self, opcode: u8, fields: [i32; 3]) -> u8 {
        [self.record.a, self.record.b, self.record.c] = fields;
        opcode
    }

    /// The offset of a variable that goes in the field with this number.
    fn var(&mut self, field: usize, var: Var) -> i32 {
        let local = match var {
            Var::Cell(at) => return i32::from(at) * self.cell_bytes,
            Var::Kind(at) => return i32::from(at) * self.cell_bytes + size_of::<u64>() as i32,
            Var::Temp(number) => offset_of!(Registers, temps) + usize::from(number) * size_of::<u64>(),
            Var::Register => offset_of!(Registers, register),
        };
        self.record.flags |= LOCAL[field];
        let low_part =
            if cfg!(target_endian = "big") { size_of::<u64>() - self.unit.layout().width().bytes() } else { 0 };
        (local + low_part) as i32
    }

    /// The field `c`.
    fn operand(&mut self, operand: Operand) -> i32 {
        match operand {
            Operand::Var(var) => self.var(2, var),
            Operand::Const(value) => {
                self.record.flags |= CONSTANT;
                value.into()
            }
        }
    }
}

/// For each `End` and `Label`, about how many records run between one visit and the next, apart from
/// those in inner loops. Half of an `if` is taken to run.
fn fuel(insts: &[Inst]) -> Vec<u16> {
    /// What a binding, a travel or a general computation counts as.
    const DEAR: u16 = 6;
    let mut fuel = vec![0; insts.len()];
    let (mut count, mut outer, mut label) = (0u16, Vec::new(), 0);
    for (index, inst) in insts.iter().enumerate() {
        let is_dear = match inst.op {
            Op::Set { to, term, .. } | Op::Add { to, term, .. } => {
                let is_compound = matches!(term, Term::Binary(operator, ..) if operator != Operator::Minimum);
                is_compound || matches!(to, Var::Temp(_)) || matches!(term, Term::Var(Var::Temp(_)))
            }
            op => matches!(op, Op::Bind(_) | Op::Travel { .. }),
        };
        count = count.saturating_add(if is_dear { DEAR } else { 1 });
        match inst.op {
            Op::Loop { .. } | Op::If { .. } => outer.push(std::mem::take(&mut count)),
            Op::End { .. } => fuel[index] = std::mem::replace(&mut count, outer.pop().unwrap_or(0)),
            Op::EndIf => count = outer.pop().unwrap_or(0).saturating_add(count / 2),
            Op::Label => (label, count) = (index, 1),
            _ => {}
        }
        if outer.is_empty() {
            fuel[label] = count;
        }
    }
    fuel
}
