//! A source as its sections, by month.

use esojit_ir::Place;

use super::line::{self, Line, Partial};
use super::lint;
use super::spelling::same;
use super::vocabulary::{Command, Month, SECTION};
use crate::diagnostic::Report;
use crate::source::{Source, is_blank};

const UNDECODED: char = char::REPLACEMENT_CHARACTER;

pub(super) struct Section {
    pub(super) heading: Place,
    pub(super) commands: Vec<(Command, Place)>,
}

pub(super) type Calendar = [Option<Section>; Month::NAMES.len()];

pub(super) fn read(source: &Source, report: &mut Report) -> Calendar {
    let mut reader = Reader { source, calendar: Calendar::default(), month: None, has_begun: false, calls: Vec::new() };
    let (text, mut start, mut words) = (source.text(), source.start(), Vec::new());
    for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
        let line = text.get(start..end).unwrap_or_default().trim_start_matches(is_blank);
        line::split(line, &mut words);
        reader.take(line, &words, (end - line.len()) as Place, report);
        start = end + 1;
    }
    reader.finish(report)
}

struct Reader<'source> {
    source: &'source Source,
    calendar: Calendar,
    month: Option<Month>,
    /// Whether a line has tried to start a section, rightly spelt or not.
    has_begun: bool,
    /// The calls of months that had no section yet, each with the place of its name.
    calls: Vec<(Month, Place)>,
}

impl Reader<'_> {
    fn take(&mut self, text: &str, words: &[&str], place: Place, report: &mut Report) {
        self.has_begun = self.has_begun || words.first().is_some_and(|first| same(first, SECTION));
        let line = if self.has_begun { line::read(words) } else { Ok(Line::Prose) };
        match line {
            Ok(Line::Section(month)) => self.begin(month, place, report),
            Ok(Line::Command(command)) => {
                lint::check_command(command, words, report);
                self.add(command, words, place);
            }
            _ if let Some(fault) = self.encoding_fault(text, line) => {
                report.error(place + text.find(UNDECODED).unwrap_or(0) as Place, fault);
            }
            Ok(Line::Prose) if self.has_begun => lint::check_prose(text, words, report),
            Ok(Line::Prose) => {}
            Err(partial) => report.error(partial.word().map_or(place, |word| self.source.place_of(word)), partial),
        }
    }

    /// Undecodable bytes are to blame in a broken command, and where they stand for its blanks,
    /// as the no-break space of a Windows code page does.
    fn encoding_fault(&self, text: &str, line: Result<Line, Partial>) -> Option<String> {
        let fault = self.source.encoding_fault(UNDECODED).filter(|_| text.contains(UNDECODED))?;
        let (spaced, mut words) = (text.replace(UNDECODED, " "), Vec::new());
        line::split(&spaced, &mut words);
        let hides_command = match line::read(&words) {
            // Several in a row are a word in another alphabet.
            _ if text.contains("\u{FFFD}\u{FFFD}") => false,
            Ok(Line::Section(_)) => true,
            Ok(Line::Command(_)) => self.has_begun,
            Ok(Line::Prose) | Err(_) => false,
        };
        (line.is_err() || hides_command).then_some(fault)
    }

    fn begin(&mut self, month: Month, heading: Place, report: &mut Report) {
        self.month = Some(month);
        if let Some(earlier) = self.calendar[month.index()].replace(Section { heading, commands: Vec::new() }) {
            let line = std::fmt::from_fn(|out| write!(out, "{}", self.source.locate(earlier.heading).0));
            report.warning(heading, format_args!("this section replaces the one for {month} on line {line}"));
        }
    }

    fn add(&mut self, command: Command, words: &[&str], place: Place) {
        if let Command::Call(callee) = command
            && self.calendar[callee.index()].is_none()
        {
            self.calls.push((callee, self.source.place_of(words[1])));
        }
        if let Some(section) = self.month.and_then(|month| self.calendar[month.index()].as_mut()) {
            section.commands.push((command, place));
        }
    }

    fn finish(self, report: &mut Report) -> Calendar {
        for (month, place) in self.calls.into_iter().filter(|(month, _)| self.calendar[month.index()].is_none()) {
            report.error(place, format_args!("there is no section to call: no line says `{SECTION} {month}`"));
        }
        if !self.has_begun {
            let message = "there is no section, so nothing runs; start one with a line of just `Mense Martio`";
            report.warning(self.source.start() as Place, message);
        }
        self.calendar
    }
}
