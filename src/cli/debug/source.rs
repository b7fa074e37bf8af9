//! The source pane.

use std::ops::Range;

use esojit::Language;
use esojit::debug::{Glyph, Place, Session};
use unicode_width::UnicodeWidthStr;

use super::controls::Debugger;
use super::text::{Look, Pane, Row};

/// The source, folded to a width.
pub struct Layout {
    /// Where each row starts.
    starts: Vec<Place>,
    /// The room for a line's number.
    digits: usize,
}

impl Layout {
    /// One row, until the width is known.
    pub fn unfolded() -> Self {
        Self { starts: vec![0], digits: 1 }
    }

    pub fn new(session: &Session, width: usize) -> Self {
        let end = session.listing().text().len() as Place;
        let digits = session.listing().locate(end.saturating_sub(1)).0.to_string().len();
        let room = width.saturating_sub(digits + 4).max(1);
        let (mut starts, mut used) = (vec![0], 0);
        for glyph in glyphs(session, 0..end) {
            if glyph.text == "\n" {
                starts.extend(Some(glyph.places.end).filter(|&next| next < end));
                used = 0;
                continue;
            }
            if used > 0 && used + width_of(&glyph) > room {
                starts.push(glyph.places.start);
                used = 0;
            }
            used += width_of(&glyph);
        }
        Self { starts, digits }
    }

    pub fn height(&self) -> usize {
        self.starts.len()
    }

    fn row_of(&self, place: Place) -> usize {
        self.starts.partition_point(|&start| start <= place) - 1
    }

    fn places(&self, row: usize) -> Range<Place> {
        self.starts[row]..self.starts.get(row + 1).copied().unwrap_or(Place::MAX)
    }

    /// The command so many commands to the right of `cursor`, or rows below it. Rows without one are passed.
    pub fn moved(&self, session: &Session, cursor: Place, right: i64, down: i64) -> Place {
        let commands = session.listing().commands();
        let index_of = |place: Place| commands.partition_point(|&command| command < place);
        let at = |index: usize| commands.get(index).or(commands.last()).copied().unwrap_or(cursor);
        if down == 0 {
            return at(index_of(cursor).saturating_add_signed(right as isize));
        }
        let from = self.row_of(cursor);
        let wanted = self.places(from.saturating_add_signed(down as isize).min(self.height() - 1));
        let row =
            self.row_of(at(if down > 0 { index_of(wanted.start) } else { index_of(wanted.end).saturating_sub(1) }));
        let column_of = |row, place| glyphs(session, self.starts[row]..place).map(|it| width_of(&it)).sum::<usize>();
        let (column, places) = (column_of(from, cursor), self.places(row));
        let candidates = commands[index_of(places.start)..index_of(places.end)].iter().copied();
        candidates.min_by_key(|&command| column_of(row, command).abs_diff(column)).unwrap_or(cursor)
    }
}

fn glyphs<'a>(session: &Session<'a>, places: Range<Place>) -> impl Iterator<Item = Glyph<'a>> {
    let glyph = move |place| (place < places.end).then(|| session.listing().glyph(place, session.machine())).flatten();
    std::iter::successors(glyph(places.start), move |last| glyph(last.places.end))
}

fn width_of(glyph: &Glyph) -> usize {
    glyph.text.width() + glyph.padding
}

/// The cursor's row is in the middle, where the source allows.
pub fn pane(debugger: &Debugger, height: usize) -> Pane {
    let Debugger { session, layout, cursor, .. } = debugger;
    let (listing, machine) = (session.listing(), session.machine());
    let landing = machine.ip_and_label().and_then(|(_, label)| machine.cell(&[label? + 1]).place);
    let first = layout.row_of(*cursor).saturating_sub(height / 2).min(layout.height().saturating_sub(height));
    let mut pane = Pane { title: title(debugger), ..Pane::default() };
    for places in (first..layout.height()).take(height).map(|row| layout.places(row)) {
        let mut row = gutter(debugger, places.clone());
        for glyph in glyphs(session, places).filter(|glyph| glyph.text != "\n") {
            let place = glyph.places.start;
            let look = listing.command_over(place).map_or(Look::FAINT, |command| {
                Look::NEXT.when(machine.place() == Some(command))
                    | Look::STOP.when(session.breakpoints().contains(&command))
                    | Look::LANDING.when(landing == Some(command))
                    | Look::ALTERED.when(glyph.has_decayed)
            });
            if place == *cursor {
                pane.cursor = Some((row.width(), pane.rows.len()));
            }
            row.push(&glyph.text, look);
            row.push(&" ".repeat(glyph.padding), Look::PLAIN);
        }
        pane.rows.push(row);
    }
    pane
}

fn title(debugger: &Debugger) -> String {
    let listing = debugger.session.listing();
    let mut title = format!("step {}  ", debugger.session.machine().steps());
    if matches!(listing.language(), Language::Idtm | Language::Linguarcana) {
        title += &format!("seed {}  ", debugger.seed);
    }
    title + &listing.name()
}

fn gutter(debugger: &Debugger, places: Range<Place>) -> Row {
    let Debugger { session, layout, .. } = debugger;
    let has_breakpoint = session.breakpoints().range(places.clone()).next().is_some();
    let is_in_source = |place: &Place| (*place as usize) < session.listing().text().len();
    let has_next = session.machine().place().filter(is_in_source).is_some_and(|place| places.contains(&place));
    let (line, column) = session.listing().locate(places.start);
    let number = if column == 1 { line.to_string() } else { String::new() };
    let mut row = Row::of(if has_breakpoint { "●" } else { " " }, Look::STOP.when(has_breakpoint));
    row.push(&format!("{number:>0$}", layout.digits), Look::FAINT);
    row.push(if has_next { " ▸ " } else { "   " }, Look::STRONG.when(has_next));
    row
}
