//! IDTM: tehtar that walk any number of dimensions, and decay as they run.

mod nearest;
#[cfg(test)]
mod tests;
mod values;

use std::fmt;

use esojit_ir::{Builder, Effect, Kind, Layout, Mutation, Op, Operand, Operator, Place, Term, Var};

use super::Settings;
use super::loops::OpenLoops;
use super::tengwar::{self, Tehta, Tengwa};
use crate::diagnostic::Report;
use crate::source::Source;
use nearest::NearestLoops;
use values::Values;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Instruction {
    /// Runs as it is written.
    Stable(Mutation),
    /// May run again after it has decayed.
    Decaying(Mutation),
    Begin,
    End,
}

fn meaning(Tengwa { letter, tehta }: Tengwa) -> Result<Option<Instruction>, impl fmt::Display> {
    Ok(Some(Instruction::Stable(match tehta {
        Tehta::Bare => return Ok(None),
        Tehta::LeftCurl => return Ok(Some(Instruction::Begin)),
        Tehta::RightCurl => return Ok(Some(Instruction::End)),
        Tehta::TriangleAndDots => {
            let letter = letter.described();
            return Err(fmt::from_fn(move |out| write!(out, "{letter} carries {tehta}: two instructions in IDTM")));
        }
        Tehta::DotsBelow => Mutation::Forwards,
        Tehta::Underline => Mutation::Backwards,
        Tehta::Chevron => Mutation::NextDimension,
        Tehta::Triangle => Mutation::PreviousDimension,
        Tehta::Dot => Mutation::NextChar,
        Tehta::Accent => Mutation::PreviousChar,
        Tehta::DoubledDot => Mutation::Increment,
        Tehta::DoubledAccent => Mutation::Decrement,
        Tehta::DoubledLeftCurl => Mutation::Output,
        Tehta::DoubledRightCurl => Mutation::Input,
    })))
}

/// The tehta that means an instruction.
pub(crate) fn tehta_of(mutation: Mutation) -> Tehta {
    match mutation {
        Mutation::Forwards => Tehta::DotsBelow,
        Mutation::Backwards => Tehta::Underline,
        Mutation::NextDimension => Tehta::Chevron,
        Mutation::PreviousDimension => Tehta::Triangle,
        Mutation::NextChar => Tehta::Dot,
        Mutation::PreviousChar => Tehta::Accent,
        Mutation::Increment => Tehta::DoubledDot,
        Mutation::Decrement => Tehta::DoubledAccent,
        Mutation::Output => Tehta::DoubledLeftCurl,
        Mutation::Input => Tehta::DoubledRightCurl,
    }
}

pub(super) fn lower(source: &Source, settings: &Settings, report: &mut Report) -> Option<Builder> {
    let mut instructions = tengwar::read(source, report, meaning);
    if settings.entropy {
        mark_decaying(&mut instructions, settings);
    }
    // Nothing can tell whether the draws after the last decaying instruction were made.
    let last_decaying = instructions.iter().rposition(|(it, _)| matches!(it, Instruction::Decaying(_)));
    let mut emitter = Emitter::new(choose_values(&instructions), settings.merge_runs);
    let (mut nested, mut nearest) = (OpenLoops::default(), NearestLoops::default());
    for (index, &(instruction, place)) in instructions.iter().enumerate() {
        match instruction {
            Instruction::Stable(mutation) => {
                emitter.push(mutation, place);
                if Some(index) < last_decaying {
                    emitter.settle();
                    emitter.builder.push(Op::effect(Effect::SkipDraw), place);
                }
            }
            Instruction::Decaying(mutation) => emitter.forgetting().push_decaying(mutation, place),
            Instruction::Begin if settings.nearest_loops => {
                let next_mark = instructions[index + 1..].iter().find(|(it, _)| it.is_loop_mark());
                nearest.begin(emitter.forgetting(), place, matches!(next_mark, Some((Instruction::End, _))));
            }
            Instruction::End if settings.nearest_loops => nearest.end(emitter.forgetting(), place, report),
            Instruction::Begin => nested.begin(emitter.forgetting(), place, report)?,
            Instruction::End => nested.end(emitter.forgetting(), place, '[', report),
        }
    }
    emitter.settle();
    nested.finish(']', report);
    nearest.finish(report);
    (!report.has_errors()).then_some(emitter.builder)
}

impl Instruction {
    fn is_loop_mark(self) -> bool {
        matches!(self, Self::Begin | Self::End)
    }
}

/// Marks each instruction that the end of a loop jumps back over. For a trace it marks them all,
/// to show what each becomes.
fn mark_decaying(instructions: &mut [(Instruction, Place)], settings: &Settings) {
    let is_traced = !settings.merge_runs;
    let mut ends_looking = 0usize;
    for (instruction, _) in instructions.iter_mut().rev() {
        match *instruction {
            Instruction::End => ends_looking += 1,
            Instruction::Begin if settings.nearest_loops => ends_looking = 0,
            Instruction::Begin => ends_looking = ends_looking.saturating_sub(1),
            Instruction::Stable(mutation) if ends_looking > 0 || is_traced => {
                *instruction = Instruction::Decaying(mutation)
            }
            _ => {}
        }
    }
}

fn choose_values(instructions: &[(Instruction, Place)]) -> &'static Values {
    let (mut ints, mut chars) = (false, false);
    for (instruction, _) in instructions {
        match instruction {
            Instruction::Decaying(_) | Instruction::Stable(Mutation::Input) => return &Values::Mixed,
            Instruction::Stable(Mutation::Increment | Mutation::Decrement) => ints = true,
            Instruction::Stable(Mutation::NextChar | Mutation::PreviousChar) => chars = true,
            _ => {}
        }
    }
    match (ints, chars) {
        (true, true) => &Values::Mixed,
        (false, true) => &Values::Only(Kind::Char),
        (_, false) => &Values::Only(Kind::Int),
    }
}

/// Spells out stable instructions in plain operations.
struct Emitter {
    builder: Builder,
    layout: Layout,
    /// The kind of the cell under the pointer, where the instructions just before have settled it.
    known: Option<Kind>,
    merge_runs: bool,
    /// The place of the latest step of a char, while its index has yet to be brought back into the list.
    unsettled: Option<Place>,
}

impl Emitter {
    fn new(values: &'static Values, merge_runs: bool) -> Self {
        let layout = Layout::Lattice { kinds: *values == Values::Mixed };
        Self { builder: Builder::new(layout, values, merge_runs), layout, known: None, merge_runs, unsettled: None }
    }

    /// The builder, for an operation after which the cell may be of either kind.
    fn forgetting(&mut self) -> &mut Builder {
        self.settle();
        self.known = None;
        &mut self.builder
    }

    fn push(&mut self, instruction: Mutation, place: Place) {
        if !matches!(instruction, Mutation::NextChar | Mutation::PreviousChar) {
            self.settle();
        }
        match instruction {
            Mutation::Forwards => self.forgetting().push(Op::Step { axis: 0, by: 1 }, place),
            Mutation::Backwards => self.forgetting().push(Op::Step { axis: 0, by: -1 }, place),
            Mutation::NextDimension => self.builder.push(Op::Turn(1), place),
            Mutation::PreviousDimension => self.builder.push(Op::Turn(-1), place),
            Mutation::NextChar => self.add(Kind::Char, 1, place),
            Mutation::PreviousChar => self.add(Kind::Char, Mutation::CHARS - 1, place),
            Mutation::Increment => self.add(Kind::Int, 1, place),
            Mutation::Decrement => self.add(Kind::Int, -1, place),
            Mutation::Output => self.builder.push(Op::effect(Effect::Print), place),
            Mutation::Input => self.forgetting().push(Op::effect(Effect::ReadLine), place),
        }
    }

    fn add(&mut self, kind: Kind, amount: i64, place: Place) {
        if self.layout.has_kinds() && self.known.replace(kind) != Some(kind) {
            self.builder.push(Op::Coerce { at: 0, kind }, place);
        }
        self.builder.push(Op::add(0, amount), place);
        self.unsettled = (kind == Kind::Char).then_some(place);
        if !self.merge_runs {
            self.settle();
        }
    }

    /// One remainder does for a whole run of steps through the chars.
    fn settle(&mut self) {
        if let Some(place) = self.unsettled.take() {
            let index = Term::Binary(Operator::Remainder, Var::Cell(0), Operand::Const(Mutation::CHARS as i16));
            self.builder.push(Op::assign(Var::Cell(0), index), place);
        }
    }
}
