//! The lines of each stage. Of a large program, only as many chunks are listed as a browser takes in at once.

use std::cell::RefCell;
use std::io;
use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use esojit_ir::{Pc, Place, Program};
use esojit_jit::Notation;

use crate::dump::legend::Legend;
use crate::dump::stages::Pipeline;
use crate::dump::{DumpError, Subject};
use crate::profile::sum;

/// The operations that are shown as IR, and those that are also compiled or shown pass by pass.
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
        if !(line.is_empty() && self.places.is_empty()) {
            self.text.extend([line, "\n"]);
            self.places.push(place);
        }
        Ok(())
    }
}

/// The index of a pipeline, and a range of its program.
type Chunk = (usize, Range<Pc>);

/// IR, optimised IR, Cranelift's IR and assembly.
pub(super) fn panes(subject: &Subject, legend: &RefCell<Legend>) -> Result<[Pane; 4], DumpError> {
    let [mut ir, mut opt, mut clif, mut asm] = <[Pane; 4]>::default();
    let target = match subject.target() {
        Err(error) if subject.target.is_none() => Err(error.to_string()),
        target => Ok(target?),
    };
    let pipelines: Vec<_> = subject.parts.iter().map(|part| Pipeline::new(part, &subject.plan, legend)).collect();
    let chunks = by_interest(subject, &pipelines);
    let listed = first_within(&chunks, if subject.shows_passes { MAX_COMPILED_OPS } else { MAX_LISTED_OPS });
    let compiled = first_within(&chunks, MAX_COMPILED_OPS);

    for group in listed.chunk_by(|one, next| one.0 == next.0) {
        let pipeline = &pipelines[group[0].0];
        for pane in [&mut ir, &mut opt, &mut clif, &mut asm] {
            pipeline.title(&mut |place, line| pane.push(place, line))?;
        }
        front_end(pipeline, group, &mut ir)?;
        for chunk in group {
            let (range, lines) = (chunk.1.clone(), &mut |place, line: &str| opt.push(place, line));
            let unit = if subject.shows_passes { pipeline.passes(range, lines)? } else { pipeline.unit(range) };
            if !subject.shows_passes {
                pipeline.optimised(&unit, lines)?;
            }
            let Some(target) = target.as_ref().ok().filter(|_| compiled.contains(chunk)) else { continue };
            for (pane, notation) in [(&mut clif, Notation::Clif), (&mut asm, Notation::Assembly)] {
                pipeline.lowered(&unit, target, notation, &mut |place, line| pane.push(place, line))?;
            }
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

/// The IR that came from the same parts of the source as `chunks`.
fn front_end(pipeline: &Pipeline, chunks: &[Chunk], pane: &mut Pane) -> io::Result<()> {
    let spans: Vec<_> = chunks.iter().map(|(_, range)| span(&pipeline.program, range)).collect();
    let is_whole = chunks.len() == pipeline.program.chunks().len();
    let mut is_listed = true;
    pipeline.ir(&mut |place, line| {
        if let Some(place) = place.filter(|_| !is_whole) {
            is_listed = spans.iter().any(|span| span.contains(&place));
        }
        if is_listed { pane.push(place, line) } else { Ok(()) }
    })
}

/// The chunks, the hottest first, and otherwise in order.
fn by_interest(subject: &Subject, pipelines: &[Pipeline]) -> Vec<Chunk> {
    let spots = subject.profile.map_or(&[][..], |profile| &profile.spots);
    let chunks_of = |index: usize| pipelines[index].program.chunks().into_iter().map(move |range| (index, range));
    let mut chunks: Vec<Chunk> = (0..pipelines.len()).flat_map(chunks_of).collect();
    chunks.sort_by_cached_key(|(index, range)| {
        let span = span(&pipelines[*index].program, range);
        let within = spots.iter().filter(|spot| span.contains(&spot.first));
        std::cmp::Reverse(within.map(|spot| sum(&spot.times)).sum::<Duration>())
    });
    chunks
}

/// As many of the first chunks as have `ops` operations together, in the program's order.
fn first_within(chunks: &[Chunk], mut ops: usize) -> Vec<Chunk> {
    let fits = |(_, range): &&Chunk| ops.checked_sub(range.len()).map(|left| ops = left).is_some();
    let mut chosen: Vec<_> = chunks.iter().take_while(fits).cloned().collect();
    chosen.sort_by_key(|(index, range)| (*index, range.start));
    chosen
}

/// The part of the source that a chunk came from.
fn span(program: &Program, chunk: &Range<Pc>) -> RangeInclusive<Place> {
    let places = || chunk.clone().map(|pc| program.place(pc));
    places().min().unwrap_or(0)..=places().max().unwrap_or(0)
}
