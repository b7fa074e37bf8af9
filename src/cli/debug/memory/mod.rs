//! The memory pane, as each language has its memory.

mod plane;
mod rings;
mod table;

use esojit::Language;
use esojit::debug::{Point, Session};

use super::controls::Debugger;
use super::text::Pane;
use table::{Entry, table, window};

/// The cells that the up and down keys pass in a memory of one dimension.
const LEAP: i64 = 16;
/// The most coordinates that are spelt out.
const SHOWN_DIMENSIONS: usize = 8;

/// A tape and a RinGy ring take the few rows that they need, whatever the `height`.
pub fn pane(debugger: &Debugger, height: usize) -> Pane {
    let mut pane = match debugger.session.listing().language() {
        Language::RingCode => plane::grid(debugger, height),
        Language::Idtm => plane::lattice(debugger, height),
        Language::RinGy => rings::ringy(debugger),
        Language::Linguarcana => rings::linguarcana(debugger, height),
        _ => tape(debugger),
    };
    if debugger.selection != (0, 0) {
        pane.title = format!("selected {}  {}", name(&debugger.session, &selected(debugger)), pane.title);
    }
    pane
}

fn tape(debugger: &Debugger) -> Pane {
    let machine = debugger.session.machine();
    let exists = |cell: i64| machine.tape_size().is_none_or(|size| u64::try_from(cell).is_ok_and(|cell| cell < size));
    table(format!("Tape  pointer {}", machine.pointer()[0]), debugger.size.0, |count| {
        let cells = window(selected(debugger)[0], count, 0);
        let value = |cell| match Entry::value(debugger, &vec![cell]) {
            entry if exists(cell) => entry,
            entry => Entry { text: "·".into(), ..entry },
        };
        let character = |cell| Entry::character(machine.cell(&[cell]).value);
        vec![
            (String::new(), cells.clone().map(Entry::faint).collect()),
            (String::new(), cells.clone().map(value).collect()),
            (String::new(), cells.map(character).collect()),
        ]
    })
}

pub fn selected(debugger: &Debugger) -> Point {
    let (machine, (right, down)) = (debugger.session.machine(), debugger.selection);
    let mut point = machine.pointer();
    match (debugger.session.listing().language(), machine.ring_len()) {
        (Language::RingCode, _) => point = vec![point[0] + right, point[1] - down],
        (Language::Idtm, _) => {
            let (across, downwards) = plane::axes(machine.dimension());
            point.resize(point.len().max(2), 0);
            point[across] += right;
            point[downwards] += down;
        }
        (_, Some(len)) => point[0] = (point[0] + right).rem_euclid(len as i64),
        (_, None) => point[0] += right,
    }
    point
}

/// The selection after a move, which stops at a lattice's walls.
pub fn moved(debugger: &Debugger, right: i64, down: i64) -> (i64, i64) {
    let (x, y) = debugger.selection;
    match debugger.session.listing().language() {
        Language::RingCode => (x + right, y + down),
        Language::Idtm => {
            let (point, (across, downwards)) =
                (selected(debugger), plane::axes(debugger.session.machine().dimension()));
            (x + right.max(-point[across]), y + down.max(-point[downwards]))
        }
        _ => (x + right + down * LEAP, 0),
    }
}

/// A cell's number or coordinates. Of many, those round the current dimension are given.
pub fn name(session: &Session, point: &[i64]) -> String {
    let machine = session.machine();
    if !matches!(session.listing().language(), Language::RingCode | Language::Idtm) {
        return machine.ring_len().map_or(point[0], |len| point[0].rem_euclid(len as i64)).to_string();
    }
    let len = point.iter().rposition(|&coordinate| coordinate != 0).unwrap_or(0).max(machine.dimension()).max(1) + 1;
    let first = machine.dimension().saturating_sub(SHOWN_DIMENSIONS / 2).min(len.saturating_sub(SHOWN_DIMENSIONS));
    let shown = first..len.min(first + SHOWN_DIMENSIONS);
    let (before, after) = (if first > 0 { "…, " } else { "" }, if shown.end < len { ", …" } else { "" });
    let coordinates: Vec<_> = shown.map(|axis| point.get(axis).unwrap_or(&0).to_string()).collect();
    format!("({before}{}{after})", coordinates.join(", "))
}
