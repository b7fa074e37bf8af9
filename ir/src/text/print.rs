//! Writes the IR in the notation of `docs/ir.md`.

use std::fmt::{self, Display, Formatter, from_fn};

use crate::{Addressing, Binding, Displacement, Effect, Eof, Guard, Inst, Kind, Layout, Leg, Offset, Op, Operand};
use crate::{Listing, Mutation, Operator, Pc, Program, Span, Term, Unit, Var};

/// Deeper nesting is not indented further, which keeps a dump linear in size.
const MAX_INDENT: usize = 24;

/// Is given each line, with the instruction that it shows.
pub type Lines<'a, E> = &'a mut dyn FnMut(Inst, fmt::Arguments<'_>) -> Result<(), E>;

/// The line that starts a listing. A program has no addressing yet.
pub fn header(layout: Layout, addressing: Option<&Addressing>) -> impl Display {
    from_fn(move |f| {
        let kinds = if layout.has_kinds() { " with kinds" } else { "" };
        match layout {
            Layout::Tape { width, size: None } => write!(f, "layout tape of {} bits", width.bits()),
            Layout::Tape { width, size: Some(size) } => write!(f, "layout tape of {} bits, {size} cells", width.bits()),
            Layout::Grid { .. } => write!(f, "layout grid{kinds}"),
            Layout::Lattice { .. } => write!(f, "layout lattice{kinds}"),
            Layout::Ring => f.write_str("layout ring"),
            Layout::Fixed { words } => write!(f, "layout fixed, {words} cells"),
        }?;
        f.write_str(match (layout, addressing.filter(|_| layout.is_sparse()).map(Addressing::axis)) {
            (_, None) => "",
            (_, Some(None)) => ", hashed",
            (Layout::Lattice { .. }, _) => ", window along d",
            (_, Some(Some(0))) => ", window along x",
            _ => ", window along y",
        })
    })
}

impl Display for Listing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", header(self.layout, self.addressing.as_ref()))?;
        let printer =
            Printer { mutations: &self.mutations, layout: self.layout, addressing: self.addressing(), binding: None };
        printer.print(self.insts.iter().copied(), &mut |_, line| writeln!(f, "{line}"))
    }
}

/// Prints a program as its front end built it.
pub fn print_program<E>(program: &Program, lines: Lines<'_, E>) -> Result<(), E> {
    print_insts(program, program.with_labels(), &Addressing::Direct { axis: 0 }, lines)
}

/// Prints a unit of `program`.
pub fn print_unit<E>(program: &Program, unit: &Unit, lines: Lines<'_, E>) -> Result<(), E> {
    print_insts(program, unit.insts().iter().copied(), unit.addressing(), lines)
}

/// Prints any code that was made of `program`.
pub fn print_insts<E>(
    program: &Program,
    insts: impl IntoIterator<Item = Inst>,
    addressing: &Addressing,
    lines: Lines<'_, E>,
) -> Result<(), E> {
    Printer { mutations: &program.mutations, layout: program.layout(), addressing, binding: None }.print(insts, lines)
}

struct Printer<'a> {
    mutations: &'a [Mutation],
    layout: Layout,
    addressing: &'a Addressing,
    /// The latest, which gives offsets their meaning in hashed code.
    binding: Option<&'a Binding>,
}

impl Printer<'_> {
    fn print<E>(mut self, insts: impl IntoIterator<Item = Inst>, lines: Lines<'_, E>) -> Result<(), E> {
        let mut depth = 1;
        for inst in insts {
            depth -= usize::from(matches!(inst.op, Op::End { .. } | Op::EndIf));
            let indent = if inst.op == Op::Label { 0 } else { 2 * depth.min(MAX_INDENT) };
            if let Op::Bind(number) = inst.op {
                self.binding = self.addressing.bindings().get(number as usize);
            }
            lines(inst, format_args!("{:indent$}{}", "", from_fn(|f| self.inst(inst, f))))?;
            depth += usize::from(inst.op.opens().is_some());
        }
        Ok(())
    }

    fn inst(&self, Inst { op, origin, shift }: Inst, f: &mut Formatter<'_>) -> fmt::Result {
        let (var, cell) = (|var| self.var(var), |at| self.var(Var::Cell(at)));
        let along = |by: i32| self.along(self.addressing.axis().unwrap_or(0), by);
        match op {
            Op::Set { to: to @ Var::Kind(_), factor, term: Term::One } => {
                write!(f, "{} = {}", var(to), kind(Kind::of_word(factor as u64)))
            }
            Op::Set { to, factor, term } => {
                write!(f, "{} = {}", var(to), self.product(self.number(factor, term), term))
            }
            Op::Add { to, factor, term } => {
                let sign = if factor < 0 { '-' } else { '+' };
                write!(f, "{} {sign}= {}", var(to), self.product(factor.unsigned_abs().into(), term))
            }
            Op::Coerce { at, kind: to } => write!(f, "coerce {} to {}", cell(at), kind(to)),
            Op::ExpectInt { at } => write!(f, "expect int {}", cell(at)),
            Op::Load { to, index } => write!(f, "{} = array[{}]", var(to), var(index)),
            Op::Store { index, from } => write!(f, "array[{}] = {}", var(index), var(from)),
            Op::Require { operand, min, max, .. } => write!(f, "require {} in {min}..={max}", self.operand(operand)),
            Op::Effect { at, effect: what } => effect(what, cell(at), f),
            Op::Decay { first, count } => self.decay(first, count, f),

            Op::Move(by) => write!(f, "move {}", along(by)),
            Op::MoveByRegister { backwards } => write!(f, "move {}register", if backwards { "-" } else { "" }),
            Op::Step { axis, by } => write!(f, "step {}", self.along(axis, by)),
            Op::Turn(by) => write!(f, "turn {by}"),
            Op::Travel { by, to } => self.travel(&self.addressing.displacements()[by as usize], to, f),
            Op::Scan { at, stride } => write!(f, "scan {} by {}", cell(at), along(stride.into())),
            Op::Seek { at, stride, marker } => write!(f, "seek {marker} at {} by {stride}", cell(at)),
            Op::Mark => f.write_str("mark"),
            Op::Rewind(by) => write!(f, "rewind {}", along(by.into())),
            Op::Guard(guard) => self.guard(guard, shift, f),
            Op::Bind(number) => self.bind(&self.addressing.bindings()[number as usize], f),

            Op::Loop { at, .. } => write!(f, "while {} {{", cell(at)),
            Op::If { condition, .. } => write!(f, "if {} {{", var(condition)),
            Op::End { .. } | Op::EndIf => f.write_str("}"),
            Op::Branch { left, test, right, target } => {
                write!(f, "jump @{target} if {} {} {}", var(left), test.symbol(), self.operand(right))
            }
            Op::Jump { target } => write!(f, "jump @{target}"),
            Op::Call { target } => write!(f, "call @{target}"),
            Op::Return => f.write_str("return"),
            Op::Stop(code) => write!(f, "stop {code}"),
            Op::Label => write!(f, "@{origin}:"),
        }
    }

    /// A tape's cells are never negative, so neither is a constant that is stored in one.
    fn number(&self, factor: i64, term: Term) -> i128 {
        match self.layout {
            Layout::Tape { width, .. } if term == Term::One => width.wrap(factor).into(),
            _ => factor.into(),
        }
    }

    fn var(&self, var: Var) -> impl Display {
        from_fn(move |f| match var {
            Var::Cell(at) => write!(f, "[{}]", self.offset(at)),
            Var::Kind(at) => write!(f, "[{}].kind", self.offset(at)),
            Var::Temp(number) => write!(f, "t{number}"),
            Var::Register => f.write_str("register"),
        })
    }

    fn operand(&self, operand: Operand) -> impl Display {
        from_fn(move |f| match operand {
            Operand::Var(var) => self.var(var).fmt(f),
            Operand::Const(value) => value.fmt(f),
        })
    }

    fn product(&self, factor: i128, term: Term) -> impl Display {
        from_fn(move |f| match (factor, term) {
            (_, Term::One) => factor.fmt(f),
            (1, _) => self.term(term, f),
            (_, Term::Binary(Operator::Divide | Operator::Remainder, ..)) => {
                write!(f, "{factor} * ({})", from_fn(|f| self.term(term, f)))
            }
            _ => write!(f, "{factor} * {}", from_fn(|f| self.term(term, f))),
        })
    }

    fn term(&self, term: Term, f: &mut Formatter<'_>) -> fmt::Result {
        let (operator, left, right) = match term {
            Term::One => return f.write_str("1"),
            Term::Var(var) => return self.var(var).fmt(f),
            Term::Binary(operator, left, right) => (operator, self.var(left), self.operand(right)),
        };
        match operator {
            Operator::Multiply => write!(f, "{left} * {right}"),
            Operator::Divide => write!(f, "{left} / {right}"),
            Operator::Remainder => write!(f, "{left} % {right}"),
            Operator::Minimum => write!(f, "min({left}, {right})"),
            Operator::Distance => write!(f, "|{left} - {right}|"),
            Operator::When => write!(f, "({left} ? {right} : 0)"),
            Operator::Compare(test) => write!(f, "({left} {} {right})", test.symbol()),
        }
    }

    fn offset(&self, at: Offset) -> impl Display {
        from_fn(move |f| match (self.addressing.axis(), self.binding) {
            (Some(axis), _) => self.along(axis, at.into()).fmt(f),
            (None, Some(binding)) if at != 0 => self.vector(&binding.cells[at as usize].legs).fmt(f),
            (None, _) => f.write_str("0"),
        })
    }

    fn along(&self, axis: u8, by: i32) -> impl Display {
        from_fn(move |f| self.vector(&[Leg { axis: axis.into(), by: by.into() }][..usize::from(by != 0)]).fmt(f))
    }

    /// `3` along the first axis or the current dimension; else `3, 1` on a grid and `d: 3, d+1: 1` on a lattice.
    fn vector(&self, legs: &[Leg]) -> impl Display {
        from_fn(move |f| match (legs, self.layout) {
            ([], _) => f.write_str("0"),
            ([Leg { axis: 0, by }], _) => by.fmt(f),
            (_, Layout::Lattice { .. }) => {
                list(legs.iter().map(|leg| from_fn(|f| write!(f, "{}: {}", dimension(leg.axis), leg.by))), f)
            }
            ([y], _) => write!(f, "0, {}", y.by),
            _ => list(legs.iter().map(|leg| leg.by), f),
        })
    }

    fn travel(&self, by: &Displacement, to: Offset, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "travel {}", self.vector(&by.legs))?;
        if by.turn != 0 {
            write!(f, " and turn {}", by.turn)?;
        }
        if to == 0 && !by.legs.is_empty() { f.write_str(" unbound") } else { Ok(()) }
    }

    fn bind(&self, binding: &Binding, f: &mut Formatter<'_>) -> fmt::Result {
        let cells = &binding.cells[usize::from(binding.keeps_first)..];
        f.write_str(if cells.is_empty() { "bind nothing" } else { "bind " })?;
        list(cells.iter().map(|cell| from_fn(|f| write!(f, "[{}]", self.vector(&cell.legs)))), f)?;
        for (index, leg) in binding.clearance.iter().enumerate() {
            write!(f, "{} {} >= {}", if index == 0 { " where" } else { "," }, dimension(leg.axis), leg.by)?;
        }
        let Span { left, right } = binding.dimensions;
        if (left, right) == (0, 0) { Ok(()) } else { write!(f, " within {}..={}", dimension(left), dimension(right)) }
    }

    fn guard(&self, guard: Guard, shift: i32, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match (guard.check_left, guard.check_right) {
            (true, true) => "guard both ends",
            (true, false) => "guard low end",
            (false, _) => "guard high end",
        })?;
        let (Span { left, right }, axis) = (guard.span.moved(shift), self.addressing.axis().unwrap_or(0));
        if self.layout.is_endless_tape() {
            Ok(())
        } else {
            write!(f, " of [{}]..=[{}]", self.along(axis, left), self.along(axis, right))
        }
    }

    fn decay(&self, first: Pc, count: u16, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "decay from slot {first}, at first ")?;
        list(self.mutations[first as usize..][..count.into()].iter().map(|mutation| mutation.name()), f)
    }
}

fn effect(effect: Effect, cell: impl Display, f: &mut Formatter<'_>) -> fmt::Result {
    let repeated = |times: u32| from_fn(move |f| if times == 1 { Ok(()) } else { write!(f, ", {times} times") });
    match effect {
        Effect::WriteByte { times } => write!(f, "write {cell}{}", repeated(times)),
        Effect::ReadByte { times, eof: Eof::Keep } => write!(f, "{cell} = read, or keep{}", repeated(times)),
        Effect::ReadByte { times, eof: Eof::Store(value) } => write!(f, "{cell} = read, or {value}{}", repeated(times)),
        Effect::Print => write!(f, "print {cell}"),
        Effect::ReadLine => write!(f, "{cell} = read line"),
        Effect::Draw { range } => write!(f, "{cell} = draw from {range}"),
        Effect::SkipDraw => f.write_str("skip a draw"),
        Effect::Pause { seconds } => write!(f, "pause {seconds} s"),
        Effect::WriteText { bytes, len } => write!(f, "write \"{}\"", bytes[..len.into()].escape_ascii()),
    }
}

fn list(items: impl Iterator<Item = impl Display>, f: &mut Formatter<'_>) -> fmt::Result {
    items.enumerate().try_for_each(|(index, item)| write!(f, "{}{item}", if index == 0 { "" } else { ", " }))
}

fn dimension(axis: i32) -> impl Display {
    from_fn(move |f| if axis == 0 { f.write_str("d") } else { write!(f, "d{axis:+}") })
}

fn kind(kind: Kind) -> &'static str {
    match kind {
        Kind::Int => "int",
        Kind::Char => "char",
    }
}
