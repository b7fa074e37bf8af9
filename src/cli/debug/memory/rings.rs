//! The two memories that are rings.

use std::ops::Range;

use super::super::controls::Debugger;
use super::super::text::{Look, Pane, Row};
use super::selected;
use super::table::{Entry, Line, table, window};

/// All of a short ring, or else the part round each pointer.
pub fn ringy(debugger: &Debugger) -> Pane {
    let machine = debugger.session.machine();
    let (len, mp) = (machine.ring_len().unwrap_or(1) as i64, machine.pointer()[0]);
    let (ip, _) = machine.ip_and_label().unwrap_or_default();
    table(format!("Ring of {len}  IP {ip}  MP {mp}"), debugger.size.0, |count| {
        if len <= count {
            return rows(debugger, "", 0..len, len).into();
        }
        let parts = [("IP", ip), ("MP", selected(debugger)[0])];
        parts.into_iter().flat_map(|(label, at)| rows(debugger, label, window(at, count, 0), len)).collect()
    })
}

/// The cells' numbers, their values, and those as instructions.
fn rows(debugger: &Debugger, label: &str, cells: Range<i64>, len: i64) -> [Line; 3] {
    let (machine, text) = (debugger.session.machine(), debugger.session.listing().text());
    let (ip, jump_label) = machine.ip_and_label().unwrap_or_default();
    let mut lines = ["", label, ""].map(|label| (label.to_owned(), Vec::new()));
    for number in cells.map(|number| number.rem_euclid(len)) {
        let content = machine.cell(&[number]);
        let written = content.place.and_then(|place| text.get(place as usize..)?.chars().next());
        let mark = written.map_or(Some('+'), |written| (written as i64 != content.value).then_some('*'));
        let altered = Look::ALTERED.when(mark.is_some());
        let (is_next, is_landing) = (number == ip, jump_label.is_some_and(|label| (label + 1) % len == number));
        let mut instruction = Entry::character(content.value);
        instruction.look = altered | Look::NEXT.when(is_next) | Look::LANDING.when(is_landing);
        instruction.mark = is_next.then_some('▸').or(is_landing.then_some('→'));
        lines[0].1.push(Entry { mark, look: Look::FAINT | altered, ..Entry::faint(number) });
        lines[1].1.push(Entry::value(debugger, &vec![number]));
        lines[2].1.push(instruction);
    }
    lines
}

pub fn linguarcana(debugger: &Debugger, height: usize) -> Pane {
    let (machine, listing) = (debugger.session.machine(), debugger.session.listing());
    let (len, kept) = (machine.ring_len().unwrap_or(1) as i64, machine.register().map(|it| it.text));
    let title = format!("Cells  pointer {}  illo numero {}", machine.pointer()[0], kept.unwrap_or_default());
    let mut pane = table(title, debugger.size.0, |most| {
        let count = most.min(super::LEAP);
        let entries = |first: i64| (first..len.min(first + count)).map(|cell| Entry::value(debugger, &vec![cell]));
        (0..len).step_by(count as usize).map(|first| (format!("{first}:"), entries(first).collect())).collect()
    });
    // In a small window, the rows of cells up to the selected one.
    let (shown, (column, row)) = (pane.rows.len().min(height - 1), pane.cursor.unwrap_or_default());
    let first = (row + 1).saturating_sub(shown);
    (pane.rows, pane.cursor) = (pane.rows[first..first + shown].to_vec(), Some((column, row - first)));
    let places = machine.calls().into_iter().chain(machine.place());
    let mut months: Vec<&str> = places.filter_map(|place| Some(listing.month_at(place)?.0)).collect();
    // The year calls a month from that month's own heading.
    months.dedup();
    let mut row = Row::of("Running ", Look::FAINT);
    row.push(&if months.is_empty() { "no month".into() } else { months.join(" > ") }, Look::PLAIN);
    pane.rows.push(row);
    pane
}
