//! The region that `dump` shows.

use std::io;

use esojit_ir::{Builder, Fault, Host, HostSettings, Layout, Numbers, Op, Place, Program};

use super::compile::{Planner, compile};
use super::feedback::Feedback;
use super::instruction::{INSERT, JUMP, PRINT_CHAR, PRINT_NUMBER};
use super::interpret::{Progress, step};
use super::policy::{MAX_LISTING_STEPS, MAX_LISTING_TRIES, Thresholds};
use super::reason::Decline;
use super::ring::Ring;

/// A region, and why its code ends at each `Stop`.
type Listing = (Program, Vec<String>);

/// The first loop nest of a program, which is run silently as far as that. If it has none, the
/// straight code after the insertions with which it opens.
pub(crate) fn program_as_loaded(source: &[(char, Place)]) -> Result<Listing, Fault> {
    let (mut input, mut output) = (io::empty(), io::sink());
    let mut host = Host::new(&mut input, &mut output, HostSettings::default());
    let mut ring = Ring::load(source, usize::MAX)?;
    let (mut opening, mut is_opening, mut tries) = (0, true, 0);
    for steps in 1..=MAX_LISTING_STEPS {
        let instruction = ring.value(ring.state.ip);
        is_opening &= !matches!(instruction, JUMP | PRINT_CHAR | PRINT_NUMBER);
        if !matches!(step(&mut ring, &mut host), Ok(Progress::Running)) || tries == MAX_LISTING_TRIES {
            break;
        } else if instruction == INSERT && is_opening {
            opening = steps;
        } else if instruction == JUMP || ring.state.ip == ring.first {
            tries += 1;
            if let Ok(listing) = region(&mut ring, &host, false) {
                return Ok(listing);
            }
        }
    }
    let mut ring = Ring::load(source, usize::MAX)?;
    (0..opening).try_for_each(|_| step(&mut ring, &mut host).map(drop))?;
    region(&mut ring, &host, true).or_else(|reason| only_an_exit(ring.nearest_place(ring.state.ip), reason))
}

fn only_an_exit(place: Place, reason: Decline) -> Result<Listing, Fault> {
    let mut builder = Builder::new(Layout::Fixed { words: 1 }, &Numbers, false);
    builder.push(Op::Stop(0), place);
    Ok((builder.finish().map_err(|_| Fault::OutOfMemory)?, vec![reason.to_string()]))
}

fn region(ring: &mut Ring, host: &Host, straight_code: bool) -> Result<Listing, Decline> {
    let (feedback, thresholds) = (&Feedback::default(), &Thresholds { straight_code, ..Thresholds::AUTO });
    let mut planner = Planner::new(ring, feedback, thresholds, host.interrupt());
    compile(&mut planner).map(|(program, interface)| (program, interface.reasons()))
}
