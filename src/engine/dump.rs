//! Prints a program at each stage on its way to machine code.

use std::io::{self, Write};

use esojit_ir::{Inst, Op, Place, Plan, Program, inline, optimise, print_program, print_unit};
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
    plan: &Plan,
    target: Option<&str>,
    comments: &mut dyn FnMut(Place) -> Option<String>,
    out: &mut dyn Write,
) -> Result<(), DumpError> {
    let named = target.map(Target::named).transpose()?;
    let lowering = match stage {
        Stage::Ir => {
            return Ok(print_program(program, &mut |inst, line| annotate(program, inst, line, comments, out))?);
        }
        Stage::Opt => None,
        Stage::Clif => Some((named.map_or_else(Target::host, Ok)?, Notation::Clif)),
        Stage::Asm => Some((named.map_or_else(Target::host, Ok)?, Notation::Assembly)),
    };
    let inlined = inline(program, plan);
    let program = inlined.as_ref().unwrap_or(program);
    for chunk in program.chunks() {
        if chunk.start > 0 {
            writeln!(out)?;
        }
        let unit = optimise(program, chunk, plan);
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
            print_unit(program, &unit, &mut |inst, line| annotate(program, inst, line, comments, out))?;
        }
    }
    Ok(())
}

/// Writes a line of IR, below the source that it came from.
fn annotate(
    program: &Program,
    inst: Inst,
    line: std::fmt::Arguments<'_>,
    comments: &mut dyn FnMut(Place) -> Option<String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let line = line.to_string();
    if !matches!(inst.op, Op::Label | Op::End { .. } | Op::EndIf)
        && let Some(comment) = comments(program.place(inst.origin))
    {
        writeln!(out, "{}; {comment}", &line[..line.len() - line.trim_start().len()])?;
    }
    writeln!(out, "{line}")
}
