//! The rows at the foot of the screen: what has happened, what comes next, and the keys.

use esojit::debug::{Change, Place, Session, Stop, escape};
use esojit::{Diagnostic, Error};
use unicode_width::UnicodeWidthStr;

use super::controls::{Debugger, Mode, Notice};
use super::memory;
use super::text::{Look, Row, fit};

pub const HEIGHT: usize = 3;

const KEYS: [(&str, &str); 10] = [
    ("s", "step"),
    ("b", "back"),
    ("n", "over"),
    ("o", "out"),
    ("c", "run"),
    ("r", "run back"),
    ("space", "break"),
    ("w", "watch"),
    ("?", "help"),
    ("q", "quit"),
];

/// In a narrow window.
const FEW_KEYS: [(&str, &str); 4] = [KEYS[0], KEYS[1], KEYS[8], KEYS[9]];

pub fn rows(debugger: &Debugger) -> [Row; HEIGHT] {
    let (session, width) = (&debugger.session, debugger.size.0);
    let [first, second] = match (&debugger.mode, &debugger.notice) {
        (Mode::Running, _) => [Row::of("Running. Any key interrupts.", Look::STRONG), Row::default()],
        (_, Notice::Stop(Stop::Error(Error::Runtime(it) | Error::MemoryLimit(it)))) => {
            complaint("error", &located(it), width)
        }
        (_, Notice::Stop(Stop::Error(error))) => complaint("error", &format!(": {error}"), width),
        (_, Notice::Warnings([only])) => complaint("warning", &located(only), width),
        (_, Notice::Warnings(all @ [first, ..])) => {
            complaint("warning", &format!(" 1 of {}{}", all.len(), located(first)), width)
        }
        (_, notice) => [past(session, notice), Row::of(&next(session), Look::PLAIN)],
    };
    let last = match &debugger.mode {
        Mode::Typing(line) => prompt(line, width),
        _ => Some(keys(&KEYS)).filter(|row| row.width() <= width).unwrap_or_else(|| keys(&FEW_KEYS)),
    };
    [first, second, last]
}

fn keys(keys: &[(&str, &str)]) -> Row {
    let mut row = Row::default();
    for (index, (key, action)) in keys.iter().enumerate() {
        row.push(if index == 0 { "" } else { " " }, Look::PLAIN);
        row.push(key, Look::STRONG);
        row.push(&format!(":{action}"), Look::FAINT);
    }
    row
}

fn prompt(line: &str, width: usize) -> Row {
    let (mut row, line) = (Row::of("input> ", Look::STRONG), escape(line));
    let mut tails = line.char_indices().map(|(at, _)| &line[at..]);
    row.push(tails.find(|tail| row.width() + tail.width() < width).unwrap_or(""), Look::PLAIN);
    row
}

fn located(diagnostic: &Diagnostic) -> String {
    match diagnostic.line() {
        0 => format!(": {}", diagnostic.message()),
        line => format!(" at {line}:{}: {}", diagnostic.column(), diagnostic.message()),
    }
}

/// A word that stands out, and the rest of its message, broken at a blank.
fn complaint(word: &str, rest: &str, width: usize) -> [Row; 2] {
    let fitting = fit(rest, width.saturating_sub(word.len()));
    let first = if fitting == rest { rest } else { fitting.rsplit_once(' ').map_or(fitting, |(words, _)| words) };
    let mut rows = [Row::of(word, Look::STOP | Look::STRONG), Row::of(rest[first.len()..].trim(), Look::STRONG)];
    rows[0].push(first, Look::STRONG);
    rows
}

fn past(session: &Session, notice: &Notice) -> Row {
    let notice = match notice {
        Notice::Text(text) => text,
        Notice::Stop(Stop::Breakpoint) => "At a breakpoint.",
        Notice::Stop(Stop::Changed) => "A watched cell has changed.",
        Notice::Stop(Stop::WillChange) => return Row::of("The next step changes a watched cell.", Look::STRONG),
        Notice::Stop(Stop::Start) => "This is the start.",
        Notice::Stop(Stop::NoLoop) => "This is in no loop.",
        Notice::Stop(Stop::NoInput) => {
            return Row::of(
                "The program reads. Enter gives a line, Ctrl-D the end of input; Esc cancels.",
                Look::STRONG,
            );
        }
        Notice::Stop(Stop::Done | Stop::Error(_)) | Notice::Warnings(_) => "",
    };
    let mut row = Row::of(notice, Look::STRONG);
    for Change { point, old, new } in session.changes() {
        let cell = memory::name(session, point);
        let change = match old.place == new.place {
            true => format!("Cell {cell} went from {} to {}.", old.text, new.text),
            false => format!("Cell {cell} was inserted."),
        };
        row.push(if row.width() == 0 { "" } else { " " }, Look::PLAIN);
        row.push(&change, Look::PLAIN);
    }
    row
}

fn next(session: &Session) -> String {
    let (listing, machine) = (session.listing(), session.machine());
    let Some(place) = machine.place() else { return "The program has ended.".into() };
    let mut next = format!("Next: {}", position(session, place));
    next.extend(listing.next_command(machine).map(|command| format!("  {command}")));
    next.extend(listing.meaning(place, machine).map(|meaning| format!("  ({meaning})")));
    if let Some((_, Some(label))) = machine.ip_and_label() {
        let landing = [label + 1];
        let verb = if machine.cell(&machine.pointer()).value == 0 { "not taken; it would land" } else { "will land" };
        let place = machine.cell(&landing).place.map(|place| position(session, place)).unwrap_or_default();
        next += &format!("  {verb} on cell {} ({place})", memory::name(session, &landing));
    }
    next
}

fn position(session: &Session, place: Place) -> String {
    if place as usize >= session.listing().text().len() {
        return "an inserted cell".into();
    }
    let (line, column) = session.listing().locate(place);
    format!("{line}:{column}")
}
