//! RingCode's grid, and a plane of IDTM's lattice.

use esojit::debug::Point;

use super::super::controls::Debugger;
use super::super::text::Pane;
use super::table::{Entry, Line, table, window};
use super::{name, selected};

/// Finding a cell of a lattice takes a pass over its coordinates, so in very many dimensions fewer are shown.
const COORDINATES_PER_SCREEN: usize = 1 << 18;

pub fn grid(debugger: &Debugger, height: usize) -> Pane {
    let (session, centre, count) = (&debugger.session, selected(debugger), height as i64 - 1);
    let title = format!("Grid  pointer {}", name(session, &session.machine().pointer()));
    let rows: Vec<i64> = window(centre[1], count, -count / 2).rev().collect();
    table(title, debugger.size.0, |count| {
        lines(debugger, &window(centre[0], count, -count / 2).collect::<Vec<_>>(), &rows, |x, y| vec![x, y])
    })
}

/// The dimensions that run across and down: the current one, and the one before. Even ones always run across.
pub fn axes(dimension: usize) -> (usize, usize) {
    let later = dimension.max(1);
    if later.is_multiple_of(2) { (later, later - 1) } else { (later - 1, later) }
}

pub fn lattice(debugger: &Debugger, height: usize) -> Pane {
    let (session, centre) = (&debugger.session, selected(debugger));
    let dimension = session.machine().dimension();
    let (across, down) = axes(dimension);
    let (way, other, other_way) = if dimension == across { ("→", down, "↓") } else { ("↓", across, "→") };
    let pointer = name(session, &session.machine().pointer());
    let title = format!("Lattice  pointer {pointer}  moving in dimension {dimension} {way}, with {other} {other_way}");
    let most = (COORDINATES_PER_SCREEN / centre.len()).isqrt().max(2) as i64;
    let rows: Vec<i64> = window(centre[down], most.min(height as i64 - 1), 0).collect();
    table(title, debugger.size.0, |count| {
        lines(debugger, &window(centre[across], most.min(count), 0).collect::<Vec<_>>(), &rows, |x, y| {
            let mut point = centre.clone();
            (point[across], point[down]) = (x, y);
            point
        })
    })
}

fn lines(debugger: &Debugger, columns: &[i64], rows: &[i64], point: impl Fn(i64, i64) -> Point) -> Vec<Line> {
    let value = |x, y| match Entry::value(debugger, &point(x, y)) {
        entry if entry.text == "0" && !entry.is_pointer => Entry { text: "·".into(), ..entry },
        entry => entry,
    };
    let heading = (String::new(), columns.iter().map(Entry::faint).collect());
    let line = |&y: &i64| (y.to_string(), columns.iter().map(|&x| value(x, y)).collect());
    [heading].into_iter().chain(rows.iter().map(line)).collect()
}
