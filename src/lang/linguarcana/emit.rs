//! The operations of each command.

use esojit_ir::{Builder, Effect, Layout, Op, Operand, Operator, Pc, Place, Term, Var};

use super::values::{ALPHABET, FIRST_LETTER, Need, NumbersAndLetters};
use super::vocabulary::{Command, Month, Number};
use super::{Calendar, Months};

/// Sums and products wrap at this, and not at 256.
const MODULUS: i16 = 255;
const CELL: Var = Var::Cell(0);
const KEPT: Operand = Operand::Var(Var::Register);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Number,
    Letter,
    Either,
}

pub(super) struct Emitter {
    builder: Builder,
    /// Where the command at hand is.
    place: Place,
    /// What may be in a cell of which nothing is known: only numbers, unless a command makes letters.
    unknown: Kind,
    cell: Kind,
    kept: Kind,
    returning: Months,
    /// The calls and jumps, which get their targets last.
    calls: Vec<(Pc, Month)>,
    starts: [Pc; Month::NAMES.len()],
}

impl Emitter {
    pub(super) fn new(calendar: &Calendar, returning: Months, merge_runs: bool) -> Self {
        let mut commands = calendar.iter().flatten().flat_map(|section| &section.commands);
        let unknown =
            if commands.any(|(command, _)| *command == Command::ToLetter) { Kind::Either } else { Kind::Number };
        let builder = Builder::new(Layout::Ring, &NumbersAndLetters, merge_runs);
        let (cell, kept, calls, starts) = (Kind::Number, Kind::Number, Vec::new(), Default::default());
        Self { builder, place: 0, unknown, cell, kept, returning, calls, starts }
    }

    /// Makes what follows the routine of a month.
    pub(super) fn begin_routine(&mut self, month: Month, heading: Place) {
        self.starts[month.index()] = self.builder.here();
        (self.place, self.cell, self.kept) = (heading, self.unknown, self.unknown);
    }

    /// Appends an operation at the place of the latest command.
    pub(super) fn push(&mut self, op: Op) {
        self.builder.push(op, self.place);
    }

    pub(super) fn finish(mut self) -> Builder {
        for (pc, month) in self.calls {
            self.builder.retarget(pc, self.starts[month.index()]);
        }
        self.builder
    }

    pub(super) fn command(&mut self, command: Command, place: Place) {
        self.place = place;
        match command {
            Command::Forwards(number) => self.walk(number, false),
            Command::Backwards(number) => self.walk(number, true),
            Command::Add(number) => self.calculate(None, number),
            Command::Subtract(number) => self.calculate(Some(Operator::Distance), number),
            Command::Multiply(number) => self.calculate(Some(Operator::Multiply), number),
            Command::Divide(number) => self.calculate(Some(Operator::Divide), number),
            Command::Store(value) => self.leave(Kind::Number, [Op::set(0, value.into())]),
            Command::Random => self.leave(Kind::Number, [Op::effect(Effect::Draw { range: 255 }), Op::add(0, 1)]),
            Command::PassOn => self.leave(Kind::Number, [Op::copy(Var::Cell(1), CELL), Op::set(0, 0)]),
            Command::Keep => {
                self.push(Op::copy(Var::Register, CELL));
                self.kept = self.cell;
            }
            Command::ToLetter => {
                self.need_in_cell(Kind::Number);
                self.leave(Kind::Letter, [remainder(ALPHABET.len() as i16), Op::add(0, FIRST_LETTER.into())]);
            }
            Command::ToNumber => {
                self.need_in_cell(Kind::Letter);
                self.leave(Kind::Number, [Op::add(0, -i64::from(FIRST_LETTER))]);
            }
            Command::Print => self.push(Op::effect(Effect::Print)),
            Command::Call(month) => self.call(month),
            Command::Stop => self.push(Op::Stop(0)),
        }
    }

    /// Appends operations that leave a value of a known kind in the cell.
    fn leave<const N: usize>(&mut self, kind: Kind, ops: [Op; N]) {
        ops.into_iter().for_each(|op| self.push(op));
        self.cell = kind;
    }

    fn need_in_cell(&mut self, kind: Kind) {
        if self.cell != kind {
            let need = if kind == Kind::Letter { Need::LetterInCell } else { Need::NumberInCell };
            self.leave(kind, [need.check(Operand::Var(CELL))]);
        }
    }

    fn operand(&mut self, number: Number) -> Operand {
        match number {
            Number::Literal(value) => Operand::Const(value as i16),
            Number::Kept => {
                if std::mem::replace(&mut self.kept, Kind::Number) != Kind::Number {
                    self.push(Need::KeptNumber.check(KEPT));
                }
                KEPT
            }
        }
    }

    fn walk(&mut self, number: Number, backwards: bool) {
        let op = match self.operand(number) {
            Operand::Const(steps) => Op::Move((if backwards { -steps } else { steps } % Layout::RING).into()),
            _ => Op::MoveByRegister { backwards },
        };
        self.leave(self.unknown, [op]);
    }

    /// With no operator, it adds.
    fn calculate(&mut self, operator: Option<Operator>, number: Number) {
        self.need_in_cell(Kind::Number);
        let operand = self.operand(number);
        if operator == Some(Operator::Divide) && matches!(number, Number::Kept | Number::Literal(0)) {
            self.push(Need::Divisor.check(operand));
        }
        self.push(match (operator, operand) {
            (None, Operand::Const(amount)) => Op::add(0, amount.into()),
            (None, Operand::Var(kept)) => Op::Add { to: CELL, factor: 1, term: Term::Var(kept) },
            (Some(operator), _) => Op::assign(CELL, Term::Binary(operator, CELL, operand)),
        });
        if matches!(operator, None | Some(Operator::Multiply)) {
            self.push(remainder(MODULUS));
        }
    }

    /// A call that never returns is a jump, so recursion needs no stack.
    fn call(&mut self, month: Month) {
        self.calls.push((self.builder.here(), month));
        let op = if self.returning[month.index()] { Op::Call { target: 0 } } else { Op::Jump { target: 0 } };
        self.leave(self.unknown, [op]);
        self.kept = self.unknown;
    }
}

fn remainder(modulus: i16) -> Op {
    Op::assign(CELL, Term::Binary(Operator::Remainder, CELL, Operand::Const(modulus)))
}
