//! C statements for operations whose control flow nests.

use std::fmt::{self, Write};

use esojit_ir::{Effect, Eof, Guard, Inst, Layout, Offset, Op, Operand, Operator, Program, Term};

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
}

impl<'a> Piece<'a> {
    pub fn new(source: &'a Source, program: &'a Program) -> Self {
        let (code, open, text) = Default::default();
        Self { source, program, code, open, opened: 0, line: 0, text, far_move: None, is_unchecked: true }
    }

    /// The code so far.
    pub fn take_code(&mut self) -> String {
        self.write_text();
        std::mem::take(&mut self.code)
    }

    pub fn cell(&self, at: Offset) -> String {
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
        match inst.op {
            Op::Set { at, factor, term: Term::One } => self.assign(at, "=", (factor as u8).into(), Term::One),
            Op::Set { at, factor, term } => self.assign(at, "=", (factor as i8).into(), term),
            Op::Add { at, factor, term } => {
                let factor = i32::from(factor as i8);
                self.assign(at, if factor < 0 { "-=" } else { "+=" }, factor.abs(), term);
            }
            Op::Keep { at } => {
                let cell = self.cell(at);
                self.statement(format_args!("kept = {cell};"));
            }
            Op::Apply { at, operator, operand } => self.apply(at, operator, operand),
            Op::Effect { at, effect: Effect::WriteByte { times } } => {
                self.repeat(times, format!("put({});", self.cell(at)));
            }
            Op::Effect { at, effect: Effect::ReadByte { times, eof } } => {
                let otherwise = if let Eof::Store(byte) = eof { byte.to_string() } else { self.cell(at) };
                self.repeat(times, format!("{} = get({otherwise});", self.cell(at)));
            }
            Op::Scan { at, stride } => {
                let cell = self.cell(at);
                self.statement(format_args!("while ({cell}) {}", Step(stride)));
            }
            Op::Loop { at, .. } => self.open("WHILE", at, inst),
            Op::If { at, .. } => self.open("if", at, inst),
            Op::End { .. } | Op::EndIf => self.close(inst.op != Op::EndIf),
            op => unreachable!("no program on a tape has {op:?}"),
        }
    }

    fn move_by(&mut self, by: Offset) {
        let is_far = !is_bounded(self.program) && by.unsigned_abs() > 2 * Layout::REACH as u32;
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

    fn assign(&mut self, at: Offset, operator: &str, factor: i32, term: Term) {
        let scale = if factor == 1 { String::new() } else { format!("{factor} * ") };
        let value = match term {
            Term::One => factor.to_string(),
            Term::Cell(a) => format!("{scale}{}", self.cell(a)),
            Term::Product(a, b) => format!("{scale}{} * {}", self.cell(a), self.cell(b)),
            Term::Capped(a, 1) => format!("{scale}({} != 0)", self.cell(a)),
            Term::Capped(a, u8::MAX) => format!("{scale}{}", self.cell(a)),
            Term::Capped(a, cap) => format!("{scale}({0} > {cap} ? {cap} : {0})", self.cell(a)),
            Term::When(a, b) => format!("{scale}({} ? {} : 0)", self.cell(a), self.cell(b)),
        };
        let cell = self.cell(at);
        self.statement(format_args!("{cell} {operator} {value};"));
    }

    fn apply(&mut self, at: Offset, operator: Operator, operand: Operand) {
        let cell = self.cell(at);
        let operand = match operand {
            Operand::Constant(value) => format!("{}u", value as u32),
            Operand::Cell(other) => self.cell(other),
            Operand::Register => "kept".into(),
        };
        self.statement(format_args!(
            "{cell} {};",
            match operator {
                Operator::Add => format!("+= {operand}"),
                Operator::Multiply => format!("*= {operand}"),
                Operator::Divide => format!("/= {operand} ? {operand} : 1"),
                Operator::Remainder => format!("%= {operand} ? {operand} : 1"),
                Operator::Distance => format!("= llabs((long long){cell} - {operand})"),
                Operator::Minimum => format!("= {cell} < {operand} ? {cell} : {operand}"),
            }
        ));
    }

    fn repeat(&mut self, times: u32, action: String) {
        match times {
            1 => self.statement(format_args!("{action}")),
            _ => self.statement(format_args!("for (long long n = 0; n < {times}; n++) {action}")),
        }
    }

    fn open(&mut self, keyword: &str, at: Offset, inst: Inst) {
        let (line, _) = self.source.locate(self.program.place(inst.origin));
        let is_new_line = std::mem::replace(&mut self.line, line) != line;
        let comment = if is_new_line { format!(" /* line {line} */") } else { String::new() };
        self.opened += 1;
        let (cell, number) = (self.cell(at), self.opened);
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
struct Step(Offset);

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
