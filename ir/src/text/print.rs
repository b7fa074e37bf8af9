//! The IR as text, for people to read.
//!
//! `[3]` is the word 3 to the right of the pointer, and on a grid `[3, -1]` is the one below that.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use crate::{Effect, Eof, Guard, Inst, Layout, Offset, Op, Operand, Operator, Place, Program, Term, Test, Unit};

/// Deeper nesting is not indented further, which keeps a dump linear in size.
const DEEPEST_INDENT: usize = 24;

/// Gives the line, if any, to put above the code that came from a place.
pub type Comments<'a> = &'a mut dyn FnMut(Place) -> Option<String>;

/// Prints a program as its front end built it.
pub fn print_program(program: &Program, comments: Comments<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut targets = program.targets.iter().peekable();
    let insts = (0..=program.end()).flat_map(|pc| {
        let label = targets.next_if_eq(&&pc).map(|_| Op::Label);
        label.into_iter().chain(program.ops().get(pc as usize).copied()).map(move |op| Inst::new(op, pc))
    });
    print(program, insts, comments, out)
}

/// Prints a unit of `program`.
pub fn print_unit(program: &Program, unit: &Unit, comments: Comments<'_>, out: &mut dyn Write) -> io::Result<()> {
    print(program, unit.insts().iter().copied(), comments, out)
}

fn print(
    program: &Program,
    insts: impl Iterator<Item = Inst>,
    comments: Comments<'_>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut depth = 1;
    for inst in insts {
        let (op, layout) = (inst.op, program.layout());
        if op == Op::Label {
            writeln!(out, "@{}:", inst.origin)?;
            continue;
        }
        let closes = matches!(op, Op::End { .. } | Op::EndIf);
        depth -= usize::from(closes);
        let indent = 2 * depth.min(DEEPEST_INDENT);
        if let Some(comment) = (!closes).then(|| comments(program.place(inst.origin))).flatten() {
            writeln!(out, "{:indent$}; {comment}", "")?;
        }
        write!(out, "{:indent$}{}", "", Shown(inst, layout))?;
        match op {
            Op::Decay { slot } => writeln!(out, ", at first {:?}", program.mutations[slot as usize])?,
            _ => writeln!(out)?,
        }
        depth += usize::from(matches!(op, Op::Loop { .. } | Op::If { .. }));
    }
    Ok(())
}

/// A part of the IR, with the layout that its offsets refer to.
struct Shown<T>(T, Layout);

impl Display for Shown<Offset> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.1.split(self.0) {
            (columns, 0) => write!(f, "{columns}"),
            (columns, rows) => write!(f, "{columns}, {rows}"),
        }
    }
}

impl Display for Shown<(i64, Term)> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ((factor, term), word) = (self.0, |at: Offset| Shown(at, self.1));
        if factor != 1 && term != Term::One {
            write!(f, "{factor} * ")?;
        }
        match term {
            Term::One => write!(f, "{factor}"),
            Term::Cell(a) => write!(f, "[{}]", word(a)),
            Term::Product(a, b) => write!(f, "[{}] * [{}]", word(a), word(b)),
            Term::Capped(a, cap) => write!(f, "min([{}], {cap})", word(a)),
            Term::When(a, b) => write!(f, "([{}] ? [{}] : 0)", word(a), word(b)),
        }
    }
}

impl Display for Shown<Operand> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Operand::Constant(value) => write!(f, "{value}"),
            Operand::Cell(at) => write!(f, "[{}]", Shown(at, self.1)),
            Operand::Register => f.write_str("register"),
        }
    }
}

impl Display for Shown<(Offset, Effect)> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let at = Shown(self.0.0, self.1);
        let repeated = |times: u32| if times == 1 { String::new() } else { format!(", {times} times") };
        match self.0.1 {
            Effect::WriteByte { times } => write!(f, "write [{at}]{}", repeated(times)),
            Effect::ReadByte { times, eof: Eof::Keep } => write!(f, "[{at}] = read, or keep{}", repeated(times)),
            Effect::ReadByte { times, eof: Eof::Store(byte) } => {
                write!(f, "[{at}] = read, or {byte}{}", repeated(times))
            }
            Effect::Print => write!(f, "print [{at}]"),
            Effect::ReadLine => write!(f, "[{at}] = read line"),
            Effect::Draw { range } => write!(f, "[{at}] = draw from {range}"),
            Effect::SkipDraw => f.write_str("skip a draw"),
            Effect::Pause { seconds } => write!(f, "pause {seconds} s"),
            Effect::WriteText { bytes, len } => write!(f, "write \"{}\"", bytes[..len.into()].escape_ascii()),
        }
    }
}

impl Display for Shown<(Guard, Offset)> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (guard, shift) = self.0;
        let sides = [(guard.check_left, "left"), (guard.check_right, "right"), (guard.check_rows, "rows")];
        let sides: Vec<&str> = sides.iter().filter(|side| side.0).map(|side| side.1).collect();
        write!(f, "guard {}", sides.join(" and "))?;
        let area = guard.area.moved(self.1, shift);
        match self.1 {
            Layout::Tape { size: None } => Ok(()),
            Layout::Grid { .. } => write!(f, " of [{}..={}, {}..={}]", area.left, area.right, area.bottom, area.top),
            _ => write!(f, " of [{}..={}]", area.left, area.right),
        }
    }
}

impl Display for Shown<Inst> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (Inst { op, origin, shift }, layout) = (self.0, self.1);
        let word = |at: Offset| Shown(at, layout);
        let way = |backwards: bool| if backwards { "backwards" } else { "forwards" };
        match op {
            Op::Move(by) => write!(f, "move {}", word(by)),
            Op::Set { at, factor, term: Term::One } => write!(f, "[{}] = {}", word(at), layout.wrap(factor.into())),
            Op::Set { at, factor, term } => write!(f, "[{}] = {}", word(at), Shown((factor.into(), term), layout)),
            Op::Add { at, factor, term } => {
                let sign = if factor < 0 { '-' } else { '+' };
                write!(f, "[{}] {sign}= {}", word(at), Shown((i64::from(factor).abs(), term), layout))
            }
            Op::Apply { at, operator, operand } => {
                let (at, operand) = (word(at), Shown(operand, layout));
                match operator {
                    Operator::Add => write!(f, "[{at}] += {operand}"),
                    Operator::Multiply => write!(f, "[{at}] *= {operand}"),
                    Operator::Divide => write!(f, "[{at}] /= {operand}"),
                    Operator::Remainder => write!(f, "[{at}] %= {operand}"),
                    Operator::Minimum => write!(f, "[{at}] = min([{at}], {operand})"),
                    Operator::Distance => write!(f, "[{at}] = |[{at}] - {operand}|"),
                }
            }
            Op::Keep { at } => write!(f, "register = [{}]", word(at)),
            Op::MoveByRegister { backwards } => write!(f, "move {} by register", way(backwards)),
            Op::Require { operand, min, max, .. } => write!(f, "require {} in {min}..={max}", Shown(operand, layout)),
            Op::Effect { at, effect } => Shown((at, effect), layout).fmt(f),
            Op::Turn { backwards } => write!(f, "turn {}", way(backwards)),
            Op::Decay { slot } => write!(f, "decay slot {slot}"),
            Op::Loop { at, .. } => write!(f, "while [{}] {{", word(at)),
            Op::If { at, .. } => write!(f, "if [{}] {{", word(at)),
            Op::End { .. } | Op::EndIf => f.write_str("}"),
            Op::Branch { at, test: Test::Equals(value), target } => {
                write!(f, "jump @{target} if [{}] == {value}", word(at))
            }
            Op::Branch { at, test: Test::Differs(value), target } => {
                write!(f, "jump @{target} if [{}] != {value}", word(at))
            }
            Op::Jump { target } => write!(f, "jump @{target}"),
            Op::Call { target } => write!(f, "call @{target}"),
            Op::Return => f.write_str("return"),
            Op::Stop(code) => write!(f, "stop {code}"),
            Op::Scan { at, stride } => write!(f, "scan [{}] by {stride}", word(at)),
            Op::Seek { at, stride, marker } => write!(f, "seek {marker} at [{}] by {stride}", word(at)),
            Op::Mark => f.write_str("mark"),
            Op::Rewind(by) => write!(f, "rewind {by}"),
            Op::Label => write!(f, "@{origin}:"),
            Op::Guard(guard) => Shown((guard, shift), layout).fmt(f),
        }
    }
}
