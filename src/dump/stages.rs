//! A program at each stage on its way to machine code, as lines that know their place in the source.

use std::borrow::Cow;
use std::io;
use std::ops::Range;

use esojit_ir::{Inst, Op, Pc, Place, Plan, Program, Unit, inline, optimise, print_program, print_unit};
use esojit_jit::{Notation, Target, listing};

use super::DumpError;

/// Takes each line, with the place of the command that it came from.
pub(super) type Lines<'a> = &'a mut dyn FnMut(Option<Place>, &str) -> io::Result<()>;

/// The IR as the front end made it.
pub(super) fn ir(program: &Program, lines: Lines<'_>) -> io::Result<()> {
    print_program(program, &mut |inst, line| lines(place_of(program, inst), &line.to_string()))
}

/// A program on the way of `--engine jit`, which makes a unit of each chunk.
pub(super) struct Pipeline<'a> {
    pub(super) program: Cow<'a, Program>,
    plan: &'a Plan,
}

impl<'a> Pipeline<'a> {
    pub(super) fn new(program: &'a Program, plan: &'a Plan) -> Self {
        let program = inline(program, plan).map_or(Cow::Borrowed(program), Cow::Owned);
        Self { program, plan }
    }

    pub(super) fn unit(&self, chunk: Range<Pc>) -> Unit {
        optimise(&self.program, chunk, self.plan)
    }

    pub(super) fn optimised(&self, unit: &Unit, lines: Lines<'_>) -> io::Result<()> {
        print_unit(&self.program, unit, &mut |inst, line| lines(place_of(&self.program, inst), &line.to_string()))
    }

    pub(super) fn lowered(
        &self,
        unit: &Unit,
        target: &Target,
        notation: Notation,
        lines: Lines<'_>,
    ) -> Result<(), DumpError> {
        let mut written = lines(None, &format!("; the unit at @{}", unit.range().start));
        listing(unit, target, notation, &mut |origin, line| {
            if written.is_ok() {
                written = lines(origin.map(|origin| self.program.place(origin)), line);
            }
        })?;
        Ok(written?)
    }
}

/// The end of a loop or an if has no place of its own worth quoting, nor has a label.
fn place_of(program: &Program, inst: Inst) -> Option<Place> {
    (!matches!(inst.op, Op::Label | Op::End { .. } | Op::EndIf)).then(|| program.place(inst.origin))
}
