//! RingCode: tengwar that walk a grid of ints and chars.

#[cfg(test)]
mod tests;

use std::fmt;

use esojit_ir::{Builder, Cell, Dialect, Effect, Kind, Layout, Numbers, Op};

use super::Settings;
use super::loops::OpenLoops;
use super::tengwar::{self, Letter, Tehta, Tengwa};
use crate::diagnostic::Report;
use crate::source::Source;

/// For each letter of the table in turn, its translation and its bracketed translation.
const TRANSLATIONS: &[u8; 2 * Letter::IN_TABLE] = b"abcdefghijklmnopqrstuvwxyz0123456789.,!?+-*/%^ \n";

#[derive(Clone, Copy)]
enum Instruction {
    Move { vertical: bool, backwards: bool },
    Add(i8),
    StoreInt(u8),
    StoreChar(u8),
    Input,
    Output,
    Begin(Letter),
    End(Letter),
}

fn meaning(tengwa @ Tengwa { letter, tehta }: Tengwa) -> Result<Option<Instruction>, Objection> {
    let store = |bracketed: bool| match TRANSLATIONS[2 * letter.index() + usize::from(bracketed)] {
        digit @ b'0'..=b'9' => Instruction::StoreInt(digit - b'0'),
        other => Instruction::StoreChar(other),
    };
    Ok(Some(match tehta {
        Tehta::Bare | Tehta::DotsBelow => return Ok(None),
        Tehta::DoubledDot | Tehta::DoubledAccent | Tehta::DoubledLeftCurl | Tehta::DoubledRightCurl => {
            return Err(Objection::Doubled(tengwa));
        }
        _ if letter.name().is_none() => return Err(Objection::OutsideTable(tengwa)),
        Tehta::Underline => Instruction::Move { vertical: letter.is_closed(), backwards: letter.is_left() },
        Tehta::Chevron if letter.is_closed() => Instruction::Output,
        Tehta::Chevron => Instruction::Input,
        Tehta::Triangle => store(false),
        Tehta::TriangleAndDots => store(true),
        Tehta::Dot => Instruction::Add(1),
        Tehta::Accent => Instruction::Add(-1),
        Tehta::LeftCurl => Instruction::Begin(letter),
        Tehta::RightCurl => Instruction::End(letter),
    }))
}

enum Objection {
    Doubled(Tengwa),
    OutsideTable(Tengwa),
}

impl fmt::Display for Objection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Tengwa { letter, tehta }, reason) = match self {
            Self::Doubled(tengwa) => (tengwa, "which is an instruction of IDTM and not of RingCode"),
            Self::OutsideTable(tengwa) => (tengwa, "but only the 24 tengwar of RingCode's table take instructions"),
        };
        write!(out, "{} carries {tehta}, {reason}", letter.described())
    }
}

pub(super) fn lower(source: &Source, settings: &Settings, report: &mut Report) -> Option<Builder> {
    let instructions = tengwar::read(source, report, meaning);
    let kinds = instructions.iter().any(|(it, _)| matches!(it, Instruction::StoreChar(_) | Instruction::Input));
    let dialect: &dyn Dialect = if kinds { &IntsAndChars } else { &Numbers };
    let mut builder = Builder::new(Layout::Grid { kinds }, dialect, settings.merge_runs);
    // Each letter pairs its own marks, so loops of different letters may cross.
    let mut loops: [OpenLoops; Letter::IN_TABLE] = Default::default();
    for (instruction, place) in instructions {
        let mut store = |value: u8, kind: Kind| {
            builder.push(Op::set(0, value.into()), place);
            if kinds {
                builder.push(Op::set_kind(kind), place);
            }
        };
        match instruction {
            Instruction::StoreInt(value) => store(value, Kind::Int),
            Instruction::StoreChar(value) => store(value, Kind::Char),
            Instruction::Move { vertical, backwards } => {
                builder.push(Op::Step { axis: vertical.into(), by: if backwards { -1 } else { 1 } }, place);
            }
            Instruction::Add(amount) => builder.push(Op::add(0, amount.into()), place),
            Instruction::Input => builder.push(Op::effect(Effect::ReadLine), place),
            Instruction::Output => builder.push(Op::effect(Effect::Print), place),
            Instruction::Begin(letter) => loops[letter.index()].begin(&mut builder, place, report)?,
            Instruction::End(letter) => {
                loops[letter.index()].end(&mut builder, place, Tengwa { letter, tehta: Tehta::LeftCurl }, report);
            }
        }
    }
    for (letter, open) in Letter::table().zip(loops) {
        open.finish(Tengwa { letter, tehta: Tehta::RightCurl }, report);
    }
    (!report.has_errors()).then_some(builder)
}

#[derive(Debug)]
struct IntsAndChars;

impl Dialect for IntsAndChars {
    fn print(&self, cell: Cell, text: &mut String) -> Result<(), String> {
        if cell.kind == Kind::Int {
            return Numbers.print(cell, text);
        }
        let complain = || format!("cannot print the char {}: it is not a Unicode scalar value", cell.value);
        text.push(character(cell).ok_or_else(complain)?);
        Ok(())
    }

    fn parse_line(&self, line: &str) -> Result<Cell, String> {
        let only_char = |text: &str| text.parse::<char>().ok();
        let text = if only_char(line).is_some() { line } else { line.trim_matches([' ', '\t']) };
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return tengwar::parse_int(text);
        }
        Ok(only_char(text).map_or_else(Cell::default, |it| Cell { value: u32::from(it).into(), kind: Kind::Char }))
    }

    fn describe(&self, cell: Cell) -> String {
        match character(cell) {
            _ if cell.kind == Kind::Int => cell.value.to_string(),
            Some(character) => format!("{character:?}"),
            None => format!("char {}", cell.value),
        }
    }
}

fn character(cell: Cell) -> Option<char> {
    char::from_u32(cell.value.try_into().ok()?)
}
