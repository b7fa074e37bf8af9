//! Prints a program at each stage on its way to machine code.

use std::io::{self, Write};

use esojit_ir::{Comments, Plan, Program, Unit, print_program, print_unit};
use esojit_jit::{Notation, Target, listing};

/// How far `dump` takes a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Ir,
    Opt,
    Clif,
    Asm,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum DumpError {
    /// The target is unknown, or Cranelift cannot serve it.
    #[error("{0}")]
    Target(String),
    #[error(transparent)]
    Output(#[from] io::Error),
}

impl From<esojit_jit::Error> for DumpError {
    fn from(error: esojit_jit::Error) -> Self {
        Self::Target(error.to_string())
    }
}

/// From `Opt` on, the code is that of `--engine jit`: a unit for each chunk.
pub(crate) fn dump(
    program: &Program,
    stage: Stage,
    optimise: bool,
    target: Option<&str>,
    comments: Comments<'_>,
    out: &mut dyn Write,
) -> Result<(), DumpError> {
    let named = target.map(Target::named).transpose()?;
    let lowering = match stage {
        Stage::Ir => return Ok(print_program(program, comments, out)?),
        Stage::Opt => None,
        Stage::Clif => Some((named.map_or_else(Target::host, Ok)?, Notation::Clif)),
        Stage::Asm => Some((named.map_or_else(Target::host, Ok)?, Notation::Assembly)),
    };
    let inlined = optimise.then(|| program.inlined()).flatten();
    let program = inlined.as_ref().unwrap_or(program);
    let plan = Plan { optimise, ..Plan::default() };
    for chunk in program.chunks() {
        if chunk.start > 0 {
            writeln!(out)?;
        }
        let unit = Unit::new(program, chunk, &plan);
        if let Some((target, notation)) = &lowering {
            let mut text = format!("; the unit at @{}\n", unit.range().start);
            listing(&unit, target, *notation, &mut |origin, line| {
                if let Some(comment) = origin.and_then(|origin| comments(program.place(origin))) {
                    text += &format!("{}; {comment}\n", &line[..line.len() - line.trim_start().len()]);
                }
                text.extend([line, "\n"]);
            })?;
            out.write_all(text.as_bytes())?;
        } else {
            print_unit(program, &unit, comments, out)?;
        }
    }
    Ok(())
}
