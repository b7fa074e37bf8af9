//! One stage as text, with the source in comments.

use std::cell::RefCell;
use std::io::{self, Write};

use esojit_ir::Place;
use esojit_jit::{Notation, Target};

use super::legend::Legend;
use super::quote::Quoter;
use super::stages::{Lines, Pipeline, heading};
use super::{DumpError, Stage, Subject, colour};

pub(crate) fn write(subject: &Subject, stage: Stage, is_coloured: bool, out: &mut dyn Write) -> Result<(), DumpError> {
    let notation = match stage {
        Stage::Ir | Stage::Opt => None,
        Stage::Clif => Some(Notation::Clif),
        Stage::Asm => Some(Notation::Assembly),
    };
    // A misspelt target is refused at every stage.
    let target = (notation.is_some() || subject.target.is_some()).then(|| subject.target()).transpose()?;
    let lowering = target.as_ref().zip(notation);
    let mut page = Page { quoter: Quoter::new(subject.source), is_coloured, is_empty: true, out };
    let lines: Lines<'_> = &mut |place, line| page.line(place, line);
    if let Some(profile) = subject.profile {
        profile.to_string().lines().try_for_each(|line| lines(None, &format!("; {line}")))?;
    }
    let legend = RefCell::default();
    for part in subject.parts {
        let pipeline = Pipeline::new(part, &subject.plan, &legend);
        pipeline.title(lines)?;
        if subject.shows_passes {
            heading("as the front end made it", lines)?;
            pipeline.ir(lines)?;
            pipeline.inlined(lines)?;
        } else if stage == Stage::Ir {
            lines(None, "")?;
            pipeline.ir(lines)?;
            continue;
        }
        units(&pipeline, subject.shows_passes, lowering, lines)?;
    }
    Ok(explain(&legend.into_inner(), lines)?)
}

fn units(
    pipeline: &Pipeline,
    shows_passes: bool,
    lowering: Option<(&Target, Notation)>,
    lines: Lines<'_>,
) -> Result<(), DumpError> {
    for chunk in pipeline.program.chunks() {
        let unit = if shows_passes { pipeline.passes(chunk, lines)? } else { pipeline.unit(chunk) };
        match lowering {
            Some((target, notation)) => pipeline.lowered(&unit, target, notation, lines)?,
            None if shows_passes => {}
            None => pipeline.optimised(&unit, lines)?,
        }
    }
    Ok(())
}

fn explain(legend: &Legend, lines: Lines<'_>) -> io::Result<()> {
    let Some(width) = legend.entries().map(|(notation, _)| notation.len()).max() else { return Ok(()) };
    heading("legend", lines)?;
    legend.entries().try_for_each(|(notation, meaning)| lines(None, &format!(";   {notation:width$}  {meaning}")))
}

struct Page<'a> {
    quoter: Quoter<'a>,
    is_coloured: bool,
    is_empty: bool,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    fn line(&mut self, place: Option<Place>, line: &str) -> io::Result<()> {
        if std::mem::take(&mut self.is_empty) && line.is_empty() {
            return Ok(());
        }
        if line.starts_with(';') {
            self.quoter.start_afresh();
        }
        let code = line.trim_start();
        if let Some(quote) = place.filter(|_| code != "}").and_then(|place| self.quoter.quote(place)) {
            self.print(&format!("{}; {quote}", &line[..line.len() - code.len()]))?;
        }
        self.print(line)
    }

    fn print(&mut self, line: &str) -> io::Result<()> {
        if self.is_coloured {
            colour::write(line, self.out)?
        } else {
            self.out.write_all(line.as_bytes())?
        }
        self.out.write_all(b"\n")
    }
}
