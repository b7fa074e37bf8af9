//! One operation, known by its first word or else as an assignment.

use super::terms::test;
use super::{Cursor, Parsed, Parser};
use crate::{Effect, Eof, Kind, Layout, Mutation, Op, Pc, TEXT_BYTES, Term, Var};

/// More than the largest source has.
const MAX_SLOTS: usize = 1 << 28;

impl Parser<'_> {
    pub(super) fn operation(&mut self, line: &mut Cursor<'_>) -> Parsed<Op> {
        let start = *line;
        Ok(match line.word() {
            "coerce" => Op::Coerce { at: self.cell(line)?, kind: line.expect("to").and_then(|()| kind(line))? },
            "expect" => Op::ExpectInt { at: line.expect("int").and_then(|()| self.cell(line))? },
            "array" => Op::Store { index: line.between("[", |line| self.var(line), "] =")?, from: self.var(line)? },
            "require" => {
                let (operand, min) = (self.operand(line)?, line.between("in", Cursor::number, "..=")?);
                Op::Require { operand, min, max: line.number()?, complaint: 0 }
            }
            "write" if line.is_at("\"") => Op::effect(text(line)?),
            "write" => Op::Effect { at: self.cell(line)?, effect: Effect::WriteByte { times: times(line)? } },
            "print" => Op::Effect { at: self.cell(line)?, effect: Effect::Print },
            "skip" => line.expect("a draw").map(|()| Op::effect(Effect::SkipDraw))?,
            "pause" => Op::effect(Effect::Pause { seconds: line.between("", Cursor::number, "s")? }),
            "decay" => self.decay(line)?,

            "move" if let Some(backwards) = line.any_of([("register", false), ("-register", true)]) => {
                Op::MoveByRegister { backwards }
            }
            "move" => Op::Move(self.distance(line)?),
            "step" => self.leg(line).map(|(axis, by)| Op::Step { axis: axis.unwrap_or(0), by })?,
            "turn" => Op::Turn(line.number()?),
            "travel" => self.travel(line)?,
            "scan" => Op::Scan { at: self.cell(line)?, stride: line.expect("by").and_then(|()| self.distance(line))? },
            "seek" => {
                let (marker, at) = (line.number()?, line.between("at", |line| self.cell(line), "by")?);
                Op::Seek { at, stride: line.number()?, marker }
            }
            "mark" => Op::Mark,
            "rewind" => Op::Rewind(self.distance(line)?),
            "guard" => self.guard(line)?,
            "bind" => self.bind(line)?,

            "while" => Op::Loop { at: line.between("", |line| self.cell(line), "{")?, end: 0 },
            "if" => Op::begin_if(line.between("", |line| self.var(line), "{")?),
            "jump" => match (target(line)?, line.eat("if")) {
                (target, true) => {
                    Op::Branch { left: self.var(line)?, test: test(line)?, right: self.operand(line)?, target }
                }
                (target, false) => Op::Jump { target },
            },
            "call" => Op::Call { target: target(line)? },
            "return" => Op::Return,
            "stop" => Op::Stop(line.number()?),

            "" | "t" | "register" => {
                *line = start;
                self.assignment(line)?
            }
            word => return start.error(format!("there is no operation `{word}`")),
        })
    }

    fn assignment(&self, line: &mut Cursor<'_>) -> Parsed<Op> {
        let to = self.var(line)?;
        if let Some(sign) = line.one_of([("=", None), ("+=", Some(1)), ("-=", Some(-1))])? {
            return self.product(line).map(|(factor, term)| Op::Add { to, factor: factor.wrapping_mul(sign), term });
        }
        if let Var::Cell(at) = to
            && let Some(effect) = input(line)?
        {
            return Ok(Op::Effect { at, effect });
        }
        if line.eat("array") {
            return Ok(Op::Load { to, index: line.between("[", |line| self.var(line), "]")? });
        }
        if matches!(to, Var::Kind(_)) && (line.is_at("int") || line.is_at("char")) {
            return Ok(Op::Set { to, factor: kind(line)? as i64, term: Term::One });
        }
        Ok(match (self.product(line)?, self.listing.layout) {
            ((value, term @ Term::One), Layout::Tape { width, .. }) => {
                Op::Set { to, factor: width.signed(value), term }
            }
            ((factor, term), _) => Op::Set { to, factor, term },
        })
    }

    fn decay(&mut self, line: &mut Cursor<'_>) -> Parsed<Op> {
        let (start, first) = (*line, line.between("from slot", Cursor::number::<u32>, ", at first")?);
        let held = line.list(|line| line.one_of(Mutation::ALL.map(|mutation| (mutation.name(), mutation))))?;
        let (slots, mutations) = (first as usize..first as usize + held.len(), &mut self.listing.mutations);
        let (Ok(count), ..=MAX_SLOTS) = (held.len().try_into(), slots.end) else {
            return start.error("there are not so many slots");
        };
        mutations.resize(mutations.len().max(slots.end), Mutation::Forwards);
        mutations[slots].copy_from_slice(&held);
        Ok(Op::Decay { first, count })
    }
}

/// An effect that fills a cell, if one is next.
fn input(line: &mut Cursor<'_>) -> Parsed<Option<Effect>> {
    Ok(if line.eat("read line") {
        Some(Effect::ReadLine)
    } else if line.eat("read, or") {
        let eof = if line.eat("keep") { Eof::Keep } else { Eof::Store(line.number()?) };
        Some(Effect::ReadByte { eof, times: times(line)? })
    } else if line.eat("draw from") {
        Some(Effect::Draw { range: line.number()? })
    } else {
        None
    })
}

fn text(line: &mut Cursor<'_>) -> Parsed<Effect> {
    let (start, text, mut bytes) = (*line, line.string()?, [0; TEXT_BYTES]);
    let Some(room) = bytes.get_mut(..text.len()) else {
        return start.error(format!("one `write` holds at most {TEXT_BYTES} bytes"));
    };
    room.copy_from_slice(&text);
    Ok(Effect::WriteText { bytes, len: text.len() as u8 })
}

fn times(line: &mut Cursor<'_>) -> Parsed<u32> {
    if line.is_at(",") { line.between(",", Cursor::number, "times") } else { Ok(1) }
}

fn kind(line: &mut Cursor<'_>) -> Parsed<Kind> {
    line.one_of([("int", Kind::Int), ("char", Kind::Char)])
}

fn target(line: &mut Cursor<'_>) -> Parsed<Pc> {
    line.expect("@").and_then(|()| line.number())
}
