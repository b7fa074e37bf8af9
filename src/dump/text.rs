//! One stage as text, with the source in comments.

use std::io::{self, Write};

use esojit_ir::Place;
use esojit_jit::Notation;

use super::quote::Quoter;
use super::stages::{self, Pipeline};
use super::{DumpError, Stage, Subject, colour};

pub(crate) fn write(subject: &Subject, stage: Stage, is_coloured: bool, out: &mut dyn Write) -> Result<(), DumpError> {
    let notation = match stage {
        Stage::Ir | Stage::Opt => None,
        Stage::Clif => Some(Notation::Clif),
        Stage::Asm => Some(Notation::Assembly),
    };
    // A misspelt target is refused at every stage.
    let target = (notation.is_some() || subject.target.is_some()).then(|| subject.target()).transpose()?;
    let mut page = Page { quoter: Quoter::new(subject.source), is_coloured, out };
    if let Some(profile) = subject.profile {
        profile.to_string().lines().try_for_each(|line| page.print(&format!("; {line}")))?;
        page.print("")?;
    }
    if stage == Stage::Ir {
        return Ok(stages::ir(subject.program, &mut |place, line| page.code(place, line))?);
    }
    let pipeline = Pipeline::new(subject.program, &subject.plan);
    for chunk in pipeline.program.chunks() {
        if chunk.start > 0 {
            page.print("")?;
        }
        let (unit, lines) = (pipeline.unit(chunk), &mut |place, line: &str| page.code(place, line));
        match target.as_ref().zip(notation) {
            Some((target, notation)) => pipeline.lowered(&unit, target, notation, lines)?,
            None => pipeline.optimised(&unit, lines)?,
        }
    }
    Ok(())
}

struct Page<'a> {
    quoter: Quoter<'a>,
    is_coloured: bool,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    fn code(&mut self, place: Option<Place>, line: &str) -> io::Result<()> {
        if let Some(quote) = place.and_then(|place| self.quoter.quote(place)) {
            self.print(&format!("{}; {quote}", &line[..line.len() - line.trim_start().len()]))?;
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
