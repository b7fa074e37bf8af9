//! The source as the debugger shows it: where its commands are, and what stands for each piece of it.

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use esojit_ir::Mutation;

use super::{Machine, Place};
use crate::lang::tengwar::{Piece, Reader, Tengwa};
use crate::lang::{self, tape, tehta_of};
use crate::source::{Source, escape};
use crate::{Language, Program};

/// The longest marks that an instruction can decay into. All get this room, so that decay moves no text.
const MARKS_WIDTH: usize = 3;

/// A tengwa, or any other character.
#[derive(Debug)]
pub struct Glyph<'a> {
    pub places: Range<Place>,
    /// Safe for a terminal, and needing no special font.
    pub text: Cow<'a, str>,
    /// The blanks to put after it.
    pub padding: usize,
    /// Whether it is an instruction that has become another.
    pub has_decayed: bool,
}

/// A source, and where its commands are.
pub struct Listing<'a> {
    source: &'a Source,
    language: Language,
    /// In order.
    commands: Vec<Place>,
    tengwar: Vec<(Range<Place>, Tengwa)>,
    months: Vec<(Place, String)>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(program: &'a Program, mut commands: Vec<Place>) -> Self {
        let (source, language) = (&program.source, program.language);
        commands.sort_unstable();
        let mut listing = Self { source, language, commands, tengwar: Vec::new(), months: Vec::new() };
        match language {
            Language::Linguarcana => listing.months = lang::months(source),
            Language::RingCode | Language::Idtm => {
                for (piece, range) in Reader::new(source.text()) {
                    if let Piece::Tengwa(tengwa) = piece {
                        listing.tengwar.push((range.start as Place..range.end as Place, tengwa));
                    }
                }
            }
            _ => {}
        }
        listing
    }

    pub fn name(&self) -> String {
        escape(self.source.name())
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn text(&self) -> &'a str {
        self.source.text()
    }

    /// The line and the column, both from 1.
    pub fn locate(&self, place: Place) -> (usize, usize) {
        self.source.locate(place)
    }

    /// The place of each command, in order.
    pub fn commands(&self) -> &[Place] {
        &self.commands
    }

    /// The command whose text includes `place`.
    pub fn command_over(&self, place: Place) -> Option<Place> {
        let &start = self.commands[..self.commands.partition_point(|&start| start <= place)].last()?;
        let rest = &self.text()[start as usize..];
        let len = match self.language {
            _ if start == place => return Some(start),
            Language::RowLang => tape::Lexer::new(rest, 0, self.language).next()?.end,
            Language::Linguarcana => memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len()),
            _ => self.tengwa_at(start)?.0.len(),
        };
        (((place - start) as usize) < len).then_some(start)
    }

    /// The command at a line and a column, or else the first one after.
    pub fn command_from(&self, line: usize, column: usize) -> Option<Place> {
        let (before, after) =
            self.commands.split_at(self.commands.partition_point(|&it| self.locate(it) < (line, column)));
        let covering = before.last().filter(|&&start| {
            let (its_line, its_column) = self.locate(start);
            let nth = || self.text()[start as usize..].char_indices().nth(column - its_column);
            its_line == line && nth().is_some_and(|(at, _)| self.command_over(start + at as Place) == Some(start))
        });
        covering.or(after.first()).copied()
    }

    /// On a tape, the first command after each `#`.
    pub(super) fn written_breakpoints(&self) -> impl Iterator<Item = Place> {
        let has_them = matches!(self.language, Language::RowLang | Language::Brainfuck);
        let start = if has_them { self.source.start() } else { self.text().len() };
        memchr::memchr_iter(b'#', &self.text().as_bytes()[start..]).filter_map(move |at| {
            self.commands.get(self.commands.partition_point(|&command| (command as usize) < start + at)).copied()
        })
    }

    /// Linguarcana: the month that a place is in, and the places of its section.
    pub fn month_at(&self, place: Place) -> Option<(&str, RangeInclusive<Place>)> {
        let (before, after) = self.months.split_at(self.months.partition_point(|(heading, _)| *heading <= place));
        let (heading, name) = before.last()?;
        Some((name, *heading..=after.first().map_or(Place::MAX, |(next, _)| next - 1)))
    }

    /// What starts at `place`, as it is in `machine`. A line's end is `"\n"`.
    pub fn glyph(&self, place: Place, machine: &Machine) -> Option<Glyph<'a>> {
        let rest = self.text().get(place as usize..)?;
        let character = rest.chars().next()?;
        if let Some((places, written)) = self.tengwa_at(place) {
            let mutation = self.commands.binary_search(&place).ok().and_then(|index| machine.mutation(index));
            let tehta = mutation.map_or(written.tehta, tehta_of);
            let is_spaced = self.text()[places.end as usize..].chars().next().is_none_or(char::is_whitespace);
            let padding = mutation.map_or(0, |_| MARKS_WIDTH - tehta.typed().len()) + usize::from(!is_spaced);
            let text = Tengwa { tehta, ..written }.to_string().into();
            return Some(Glyph { places, text, padding, has_decayed: tehta != written.tehta });
        }
        let written = &rest[..character.len_utf8()];
        let text = match character {
            '\n' | ' '..='~' => written.into(),
            '\u{200C}' | '\u{200D}' if !self.tengwar.is_empty() => "".into(),
            '\u{E060}'..='\u{E07F}' if !self.tengwar.is_empty() => "·".into(),
            '\u{E000}'..='\u{F8FF}' => character.escape_unicode().to_string().into(),
            _ => escape(written).into(),
        };
        Some(Glyph { places: place..place + written.len() as Place, text, padding: 0, has_decayed: false })
    }

    /// The next command, as it is now.
    pub fn next_command(&self, machine: &Machine) -> Option<String> {
        let place = machine.place()?;
        match self.language {
            Language::RinGy => {
                let (ip, _) = machine.ip_and_label()?;
                let character = |number| char::from_u32(machine.cell(&[number]).value.try_into().ok()?);
                let first = character(ip)?;
                let operand = matches!(first, ':' | '\'').then(|| character(ip + 1)).flatten();
                Some(escape(&[first].into_iter().chain(operand).collect::<String>()))
            }
            Language::Idtm => self.glyph(place, machine).map(|glyph| glyph.text.into_owned()),
            _ => Some(lang::command_at(self.source, self.language, place)),
        }
    }

    /// IDTM: what the command at `place` does now, if it decays.
    pub fn meaning(&self, place: Place, machine: &Machine) -> Option<&'static str> {
        machine.mutation(self.commands.binary_search(&place).ok()?).map(Mutation::name)
    }

    fn tengwa_at(&self, place: Place) -> Option<(Range<Place>, Tengwa)> {
        let index = self.tengwar.binary_search_by_key(&place, |(places, _)| places.start).ok()?;
        Some(self.tengwar[index].clone())
    }
}
