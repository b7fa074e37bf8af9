//! A program at each stage on its way to machine code, as lines that know their place in the source.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;
use std::{fmt, io};

use esojit_ir::{
    Assumptions, Inst, Op, Pc, Place, Plan, Program, Unit, header, inline, optimise, optimise_observed, print_insts,
    print_program, print_unit,
};
use esojit_jit::{Notation, Target, listing};

use super::legend::Legend;
use super::{DumpError, Part};

/// Takes each line, with the place of the command that it came from. An empty one may come first.
pub(super) type Lines<'a> = &'a mut dyn FnMut(Option<Place>, &str) -> io::Result<()>;

pub(super) fn heading(text: &str, lines: Lines<'_>) -> io::Result<()> {
    lines(None, "")?;
    lines(None, &format!("; {text}"))
}

/// Code on the way of `--engine jit`, which makes a unit of each chunk.
pub(super) struct Pipeline<'a> {
    part: &'a Part,
    /// With its calls inlined.
    pub(super) program: Cow<'a, Program>,
    plan: &'a Plan,
    legend: &'a RefCell<Legend>,
}

impl<'a> Pipeline<'a> {
    pub(super) fn new(part: &'a Part, plan: &'a Plan, legend: &'a RefCell<Legend>) -> Self {
        let program = inline(&part.program, plan).map_or(Cow::Borrowed(&*part.program), Cow::Owned);
        Self { part, program, plan, legend }
    }

    pub(super) fn title(&self, lines: Lines<'_>) -> io::Result<()> {
        self.part.title.as_ref().map_or(Ok(()), |title| heading(title, lines))
    }

    /// The IR as the front end made it.
    pub(super) fn ir(&self, lines: Lines<'_>) -> io::Result<()> {
        self.whole(&self.part.program, lines)
    }

    /// The IR after the one pass that works on a whole program, if that changed it.
    pub(super) fn inlined(&self, lines: Lines<'_>) -> io::Result<()> {
        let Cow::Owned(program) = &self.program else { return Ok(()) };
        heading("after inline", lines)?;
        self.whole(program, lines)
    }

    pub(super) fn unit(&self, chunk: Range<Pc>) -> Unit {
        optimise(&self.program, chunk, self.plan)
    }

    /// Makes a chunk's unit, and lists it after each pass that changes it.
    pub(super) fn passes(&self, chunk: Range<Pc>, lines: Lines<'_>) -> io::Result<Unit> {
        let (program, start, mut written) = (&*self.program, chunk.start, Ok(()));
        let unit = optimise_observed(program, chunk, self.plan, &mut |pass, insts, addressing| {
            let mut list = || {
                heading(&format!("after {pass}, in the unit at @{start}"), lines)?;
                print_insts(program, insts.iter().copied(), addressing, &mut |inst, text| {
                    self.line(program, inst, text, lines)
                })
            };
            if written.is_ok() {
                written = list();
            }
        });
        written.map(|()| unit)
    }

    pub(super) fn optimised(&self, unit: &Unit, lines: Lines<'_>) -> io::Result<()> {
        lines(None, "")?;
        lines(None, &header(unit.layout(), Some(unit.addressing())).to_string())?;
        print_unit(&self.program, unit, &mut |inst, text| self.line(&self.program, inst, text, lines))
    }

    pub(super) fn lowered(
        &self,
        unit: &Unit,
        target: &Target,
        notation: Notation,
        lines: Lines<'_>,
    ) -> Result<(), DumpError> {
        let mut written = heading(&format!("the unit at @{}", unit.range().start), lines);
        listing(unit, Assumptions::useful_to(unit), target, notation, &mut |origin, line| {
            self.legend.borrow_mut().note_machine_code(line);
            if written.is_ok() {
                written = lines(origin.map(|origin| self.program.place(origin)), line);
            }
        })?;
        Ok(written?)
    }

    fn whole(&self, program: &Program, lines: Lines<'_>) -> io::Result<()> {
        lines(None, &header(program.layout(), None).to_string())?;
        print_program(program, &mut |inst, text| self.line(program, inst, text, lines))
    }

    fn line(&self, program: &Program, inst: Inst, text: fmt::Arguments<'_>, lines: Lines<'_>) -> io::Result<()> {
        let mut text = text.to_string();
        self.legend.borrow_mut().note_ir(program.layout(), &text);
        if let Op::Stop(exit) = inst.op
            && let Some(reason) = self.part.exits.get(exit as usize)
        {
            text.extend(["  ; ", reason]);
        }
        lines((inst.op != Op::Label).then(|| program.place(inst.origin)), &text)
    }
}
