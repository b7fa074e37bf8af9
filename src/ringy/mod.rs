//! RinGy, whose code and data share one ring.
//!
//! `interpret` can run anything. `tiers` samples it, has `compile` turn hot parts of the `ring` into
//! guarded IR, and runs each as a `region`. What their side exits teach is kept as `feedback` for the
//! next compilation, and `pacing` says when that may be. `policy` holds the thresholds.

mod compile;
#[cfg(feature = "cli")]
mod debugged;
mod feedback;
mod instruction;
mod interpret;
mod listing;
mod log;
mod pacing;
mod policy;
mod reason;
mod region;
mod ring;
#[cfg(test)]
mod tests;
mod tiers;
mod transfer;

use esojit_ir::{Fault, Host, Place};

#[cfg(feature = "cli")]
pub(crate) use self::debugged::NamedRing;
use self::instruction::{JUMP, STORE, visible};
use self::interpret::Progress;
pub(crate) use self::interpret::explain;
pub(crate) use self::listing::program_as_loaded;
pub(crate) use self::ring::Ring;
use self::tiers::Tiers;
use crate::engine::{Mode, Observer, Settings, Timings};

/// Runs the program to its end, and does not flush. After a fault, [`explain`] says where.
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
