//! RinGy, whose code and data share one ring.
//!
//! `interpret` can run anything. `tiers` watches it, has `explore` and `lower` turn hot, stable
//! parts of the ring into guarded IR, and runs them as a `region`. `policy` holds the thresholds.

mod absences;
mod assumptions;
mod explore;
mod instruction;
mod interpret;
mod listing;
mod lower;
mod peel;
mod policy;
mod region;
mod ring;
#[cfg(test)]
mod tests;
mod tiers;

use std::fmt;

use esojit_ir::{Fault, Host, Place};

use self::instruction::{JUMP, STORE, visible};
use self::interpret::Progress;
pub(crate) use self::listing::program_as_loaded;
pub(crate) use self::ring::Ring;
use self::tiers::Tiers;
use crate::engine::{Mode, Observer, Settings, Timings};

/// Runs the program to its end, and does not flush. After a fault, [`Ring::place`] says where.
pub(crate) fn run(
    ring: &mut Ring,
    settings: Settings,
    host: &mut Host,
    observer: &mut dyn Observer,
) -> (Result<(), Fault>, Timings) {
    if settings.mode == Mode::Interp {
        return (interpret::run_to_end(ring, host), Timings::default());
    }
    let mut tiers = Tiers::new(ring, settings, observer);
    (tiers.run(host), tiers.into_timings())
}

/// Interprets the program, and reports each instruction once it has run: its place, and its text
/// as the ring then held it.
pub(crate) fn trace(
    ring: &mut Ring,
    host: &mut Host,
    report: &mut dyn FnMut(Option<Place>, &str, &Ring),
) -> Result<(), Fault> {
    loop {
        let (place, text) = (ring.place(), instruction_text(ring));
        let progress = interpret::step(ring, host)?;
        report(place, &text, ring);
        if progress == Progress::Quit {
            return Ok(());
        }
    }
}

fn instruction_text(ring: &Ring) -> String {
    let ip = ring.state.ip;
    let len = if matches!(ring.value(ip), STORE | JUMP) { 2 } else { 1 };
    let values = (ip..ip + len).map(|index| ring.value(index % ring.len()));
    values.map(|value| visible(value).map_or_else(|| format!("<{value}>"), String::from)).collect()
}

/// Reports a decision about the cell at `index`.
fn tell(observer: &mut dyn Observer, ring: &Ring, index: usize, what: fmt::Arguments) {
    tell_at(observer, ring.place_of(index), ring.number_of(index), what);
}

/// An inserted cell has no place, so its line points at the start of the source.
fn tell_at(observer: &mut dyn Observer, place: Option<Place>, cell: usize, what: fmt::Arguments) {
    let kind = if place.is_some() { "cell" } else { "inserted cell" };
    observer.decision(place.unwrap_or(0), format_args!("{kind} {cell}: {what}"));
}
