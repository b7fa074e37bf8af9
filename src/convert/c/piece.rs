//! C statements for operations whose control flow nests.

use std::fmt::{self, Write};

use esojit_ir::limits::REACH;
use esojit_ir::{Effect, Eof, Guard, Inst, Offset, Op, Operand, Operator, Program, Term, Test, Var};

use super::is_bounded;
use crate::source::Source;

/// Deeper loops become gotos: C promises only 127 nested blocks, and a `WHILE` takes five.
const DEEPEST_BLOCK: usize = 24;
/// The most bytes in one string.
const LONGEST_TEXT: usize = 60;

/// Collects the code of one piece after another.
pub(super) struct Piece<'a> {
    source: &'a Source,
    program: &'a Program,
    code: String,
    /// The number of each open loop or if, for its labels.
    open: Vec<usize>,
    opened: usize,
    /// The source line that the latest comment named.
    line: usize,
    /// Output that may yet join more of its kind.
    text: Vec<u8>,
    /// On an endless tape, a move past the margin that is put off until a cell is used: it may come back.
    far_move: Option<i64>,
    /// On a bounded tape, the pointer has moved since it was checked.
    is_unchecked: bool,
    /// How many temporaries have been used.
    temporaries: u8,
}

impl<'a> Piece<'a> {
    pub fn new(source: &'a Source, program: &'a Program) -> Self {
        let (code, open, text) = Default::default();
        Self {
            source,
            program,
            code,
            open,
            opened: 0,
            line: 0,
            text,
            far_move: None,
            is_unchecked: true,
            temporaries: 0,
        }
    }

    /// The code so far.
    pub fn take_code(&mut self) -> String {
        self.write_text();
        std::mem::take(&mut self.code)
    }

    fn cell(&self, at: Offset) -> String {
        if is_bounded(self.program) { "tape[p]".into() } else { format!("p[{at}]") }
    }

    /// Writes what must come before `inst` can use its cells.
    pub fn prepare(&mut self, inst: Inst) {
        // Arithmetic cannot fail, so text may wait behind it for the rest of its line.
        if !matches!(inst.op, Op::Set { .. } | Op::Add { .. }) {
            self.write_text();
        }
        self.pay_far_move();
        if std::mem::take(&mut self.is_unchecked) && is_bounded(self.program) {
            let (line, column) = self.source.locate(self.program.place(inst.origin));
            self.statement(format_args!("CHECK({line}, {column});"));
        }
    }

    pub fn pay_far_move(&mut self) {
        if let Some(distance) = self.far_move.take() {
            self.write_text();
            self.statement(format_args!("p = reach(p, {distance}LL);"));
        }
    }

    pub fn push(&mut self, inst: Inst) {
        match inst.op {
            Op::Move(by) => self.move_by(by),
            Op::Guard(guard) => self.guard(guard),
            // Without them a search takes longer, and ends in the same place.
            Op::Seek { .. } | Op::Mark | Op::Rewind(_) => {}
            Op::Effect { effect: Effect::WriteText { bytes, len }, .. } => self.add_text(&bytes[..len.into()]),
            Op::Effect { effect: Effect::Pause { seconds }, .. } => {
                self.write_text();
                self.statement(format_args!("rest({seconds}u);"));
            }
            _ => {
                self.prepare(inst);
                self.use_cells(inst);
            }
        }
    }

    fn use_cells(&mut self, inst: Inst) {
        inst.op.for_each_write(|var| {
            if let Var::Temp(number) = var {
                self.temporaries = self.temporaries.max(number + 1)
            }
        });
        match inst.op {
            Op::Set { to, factor, term } => self.assign(to, "=", factor, term),
            Op::Add { to, factor, term } if self.program.layout().width().signed(factor) < 0 => {
                self.assign(to, "-=", factor.wrapping_neg(), term)
            }
            Op::Add { to, factor, term } => self.assign(to, "+=", factor, term),
            Op::Effect { at, effect: Effect::WriteByte { times } } => {
                self.repeat(times, format!("put({});", self.cell(at)));
            }
            Op::Effect { at, effect: Effect::ReadByte { times, eof } } => {
                let otherwise = if let Eof::Store(value) = eof { self.number(value.into()) } else { self.cell(at) };
                self.repeat(times, format!("{} = get({otherwise});", self.cell(at)));
            }
            Op::Scan { at, stride } => {
                let cell = self.cell(at);
                self.statement(format_args!("while ({cell}) {}", Step(stride.into())));
            }
            Op::Loop { at, .. } => self.open("WHILE", Var::Cell(at), inst),
            Op::If { condition, .. } => self.open("if", condition, inst),
            Op::End { .. } | Op::EndIf => self.close(inst.op != Op::EndIf),
            op => unreachable!("no program on a tape has {op:?}"),
        }
    }

    fn move_by(&mut self, by: i32) {
        let is_far = !is_bounded(self.program) && by.unsigned_abs() > 2 * REACH as u32;
        if is_far || self.far_move.is_some() {
            *self.far_move.get_or_insert(0) += i64::from(by);
        } else {
            self.statement(format_args!("{}", Step(by)));
            self.is_unchecked = true;
        }
    }

    fn guard(&mut self, Guard { check_left, check_right, .. }: Guard) {
        let sides = [check_left.then_some("p < low"), check_right.then_some("p > high")];
        // A far move ends with both checks.
        if self.far_move.is_none() {
            self.write_text();
            let test = sides.into_iter().flatten().collect::<Vec<_>>().join(" || ");
            self.statement(format_args!("if ({test}) p = reach(p, 0);"));
        }
    }

    fn assign(&mut self, to: Var, operator: &str, factor: i64, term: Term) {
        let factor = self.number(factor);
        // An unsigned factor keeps a product of narrow cells from overflowing an `int`.
        let scale = if factor == "1" && !matches!(term, Term::Binary(Operator::Multiply, ..)) {
            String::new()
        } else {
            format!("{}u * ", factor.trim_end_matches('u'))
        };
        let value = match term {
            Term::One => factor,
            Term::Var(var) => format!("{scale}{}", self.var(var)),
            Term::Binary(operator, left, right) => format!("{scale}{}", self.binary(operator, left, right)),
        };
        let to = self.var(to);
        self.statement(format_args!("{to} {operator} {value};"));
    }

    fn binary(&self, operator: Operator, left: Var, right: Operand) -> String {
        let (a, b) = (self.var(left), self.operand(right));
        match (operator, right) {
            (Operator::Multiply, _) => format!("{a} * {b}"),
            (Operator::Divide, _) => format!("({a} / greater({b}, 1))"),
            (Operator::Remainder, _) => format!("({a} % greater({b}, 1))"),
            (Operator::Minimum, Operand::Const(1)) => format!("({a} != 0)"),
            (Operator::Minimum, _) => format!("lesser({a}, {b})"),
            (Operator::Distance, _) => format!("(greater({a}, {b}) - lesser({a}, {b}))"),
            (Operator::When, _) => format!("({a} ? {b} : 0)"),
            (Operator::Compare(test), _) => format!("({})", self.comparison(left, test, right)),
        }
    }

    pub fn comparison(&self, left: Var, test: Test, right: Operand) -> String {
        format!("{} {} {}", self.var(left), test.symbol(), self.operand(right))
    }

    fn var(&self, var: Var) -> String {
        match var {
            Var::Cell(at) => self.cell(at),
            Var::Temp(number) => format!("t{number}"),
            Var::Kind(_) | Var::Register => unreachable!("no program on a tape has {var:?}"),
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Var(var) => self.var(var),
            Operand::Const(value) => self.number(value.into()),
        }
    }

    fn number(&self, value: i64) -> String {
        let value = self.program.layout().width().wrap(value);
        if value > i32::MAX as u64 { format!("{value}u") } else { value.to_string() }
    }

    /// The declarations that a function needs for any code so far.
    pub fn temporaries(&self) -> String {
        (0..self.temporaries).map(|number| format!("    cell t{number} = 0; (void)t{number};\n")).collect()
    }

    fn repeat(&mut self, times: u32, action: String) {
        match times {
            1 => self.statement(format_args!("{action}")),
            _ => self.statement(format_args!("for (long long n = 0; n < {times}; n++) {action}")),
        }
    }

    fn open(&mut self, keyword: &str, condition: Var, inst: Inst) {
        let (line, _) = self.source.locate(self.program.place(inst.origin));
        let is_new_line = std::mem::replace(&mut self.line, line) != line;
        let comment = if is_new_line { format!(" /* line {line} */") } else { String::new() };
        self.opened += 1;
        let (cell, number) = (self.var(condition), self.opened);
        if self.open.len() < DEEPEST_BLOCK {
            self.statement(format_args!("{keyword} ({cell}) {{{comment}"));
        } else {
            if matches!(inst.op, Op::Loop { .. }) {
                self.statement(format_args!("loop_{number}:"));
            }
            self.statement(format_args!("if (!{cell}) goto past_{number};{comment}"));
        }
        self.open.push(number);
    }

    fn close(&mut self, is_loop: bool) {
        let number = self.open.pop().unwrap_or_default();
        if self.open.len() < DEEPEST_BLOCK {
            return self.statement(format_args!("}}"));
        }
        if is_loop {
            self.statement(format_args!("goto loop_{number};"));
        }
        self.statement(format_args!("past_{number}:;"));
    }

    fn add_text(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.text.push(byte);
            if byte == b'\n' || self.text.len() == LONGEST_TEXT {
                self.write_text();
            }
        }
    }

    fn write_text(&mut self) {
        let text = std::mem::take(&mut self.text);
        if !text.is_empty() {
            self.statement(format_args!("put_text(\"{}\", {});", Escaped(&text), text.len()));
        }
    }

    fn statement(&mut self, text: fmt::Arguments) {
        let indent = 4 * (1 + self.open.len().min(DEEPEST_BLOCK));
        // Writing to a string cannot fail.
        let _ = writeln!(self.code, "{:indent$}{text}", "");
    }
}

/// A move of the pointer.
struct Step(i32);

impl fmt::Display for Step {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "p {}= {};", if self.0 < 0 { '-' } else { '+' }, self.0.unsigned_abs())
    }
}

/// Bytes as the inside of a C string.
struct Escaped<'a>(&'a [u8]);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|&byte| match byte {
            b'\n' => formatter.write_str("\\n"),
            // Two question marks would start a trigraph.
            b'"' | b'\\' | b'?' => write!(formatter, "\\{}", char::from(byte)),
            b' '..=b'~' => formatter.write_char(byte.into()),
            _ => write!(formatter, "\\{byte:03o}"),
        })
    }
}
