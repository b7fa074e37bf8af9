//! The lines of each stage. Of a large program, only as many chunks are listed as a browser takes in at once.

use std::io;
use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use esojit_ir::{Pc, Place, Program};
use esojit_jit::Notation;

use crate::dump::stages::{self, Pipeline};
use crate::dump::{DumpError, Subject};
use crate::profile::sum;

/// The operations that are shown as IR, and those that are also compiled.
const MAX_LISTED_OPS: usize = 120_000;
const MAX_COMPILED_OPS: usize = 24_000;

#[derive(Default)]
pub(super) struct Pane {
    /// The lines, each ended by a line feed.
    pub(super) text: String,
    pub(super) places: Vec<Option<Place>>,
    /// What is missing, if anything.
    pub(super) note: String,
}

impl Pane {
    fn push(&mut self, place: Option<Place>, line: &str) -> io::Result<()> {
        self.text.extend([line, "\n"]);
        self.places.push(place);
        Ok(())
    }

    fn begin_unit(&mut self) -> io::Result<()> {
        if self.places.is_empty() { Ok(()) } else { self.push(None, "") }
    }
}

/// IR, optimised IR, Cranelift's IR and assembly.
pub(super) fn panes(subject: &Subject) -> Result<[Pane; 4], DumpError> {
    let [mut ir, mut opt, mut clif, mut asm] = <[Pane; 4]>::default();
    let target = match subject.target() {
        Err(error) if subject.target.is_none() => Err(error.to_string()),
        target => Ok(target?),
    };
    let pipeline = Pipeline::new(subject.program, &subject.plan);
    let chunks = by_interest(subject, &pipeline.program);
    let (listed, compiled) = (first_within(&chunks, MAX_LISTED_OPS), first_within(&chunks, MAX_COMPILED_OPS));

    let spans: Vec<_> = listed.iter().map(|chunk| span(&pipeline.program, chunk)).collect();
    let mut is_listed = listed.len() == chunks.len();
    stages::ir(subject.program, &mut |place, line| {
        if let Some(place) = place.filter(|_| listed.len() < chunks.len()) {
            is_listed = spans.iter().any(|span| span.contains(&place));
        }
        if is_listed { ir.push(place, line) } else { Ok(()) }
    })?;
    for chunk in &listed {
        let unit = pipeline.unit(chunk.clone());
        opt.begin_unit()?;
        pipeline.optimised(&unit, &mut |place, line| opt.push(place, line))?;
        let Some(target) = target.as_ref().ok().filter(|_| compiled.contains(chunk)) else { continue };
        for (pane, notation) in [(&mut clif, Notation::Clif), (&mut asm, Notation::Assembly)] {
            pane.begin_unit()?;
            pipeline.lowered(&unit, target, notation, &mut |place, line| pane.push(place, line))?;
        }
    }

    let which = if subject.profile.is_some() { "hottest" } else { "first" };
    for (pane, shown) in [(&mut ir, &listed), (&mut opt, &listed), (&mut clif, &compiled), (&mut asm, &compiled)] {
        if shown.len() < chunks.len() {
            pane.note = format!("The {which} {} of {} units. dump --stage prints them all.", shown.len(), chunks.len());
        }
    }
    if let Err(reason) = target {
        (clif.note, asm.note) = (reason.clone(), reason);
    }
    Ok([ir, opt, clif, asm])
}

/// The chunks, the hottest first, and otherwise in order.
fn by_interest(subject: &Subject, program: &Program) -> Vec<Range<Pc>> {
    let spots = subject.profile.map_or(&[][..], |profile| &profile.spots);
    let mut chunks = program.chunks();
    chunks.sort_by_cached_key(|chunk| {
        let span = span(program, chunk);
        let within = spots.iter().filter(|spot| span.contains(&spot.first));
        std::cmp::Reverse(within.map(|spot| sum(&spot.times)).sum::<Duration>())
    });
    chunks
}

/// As many of the first chunks as have `ops` operations together, in the program's order.
fn first_within(chunks: &[Range<Pc>], mut ops: usize) -> Vec<Range<Pc>> {
    let fits = |chunk: &&Range<Pc>| ops.checked_sub(chunk.len()).map(|left| ops = left).is_some();
    let mut chosen: Vec<_> = chunks.iter().take_while(fits).cloned().collect();
    chosen.sort_by_key(|chunk| chunk.start);
    chosen
}

/// The part of the source that a chunk came from.
fn span(program: &Program, chunk: &Range<Pc>) -> RangeInclusive<Place> {
    let places = || chunk.clone().map(|pc| program.place(pc));
    places().min().unwrap_or(0)..=places().max().unwrap_or(0)
}
