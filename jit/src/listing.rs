//! A unit as Cranelift IR or as assembly, for people to read.

use std::fmt::Write;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::DebugTag;
use cranelift_frontend::FunctionBuilderContext;
use esojit_ir::{Pc, Unit};

use crate::lower::{Request, lower};
use crate::{Error, Target};

/// What Cranelift prints for the marks that a listing puts before each of our instructions.
const MARK: &str = "sequence_point";
const MARK_NOTE: &str = "^-- debug @";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Clif,
    Assembly,
}

/// The whole unit's code. `comment` gives the line, if any, to put above the code from an origin.
pub fn listing(
    unit: &Unit,
    target: &Target,
    notation: Notation,
    comment: &mut dyn FnMut(Pc) -> Option<String>,
) -> Result<String, Error> {
    let mut context = Context::new();
    let request = Request { unit, start: 0, long_scans: None, target, is_listing: true };
    lower(&request, &mut context.func, &mut FunctionBuilderContext::new());
    let (text, tags): (String, Vec<DebugTag>) = match notation {
        Notation::Clif => {
            let function = &context.func;
            let insts = function.layout.blocks().flat_map(|block| function.layout.block_insts(block));
            (function.to_string(), insts.flat_map(|inst| function.debug_tags.get(inst)).cloned().collect())
        }
        Notation::Assembly => {
            context.set_disasm(true);
            let code = context
                .compile(&*target.0, &mut ControlPlane::default())
                .map_err(|error| Error::from_display(error.inner))?;
            (
                code.vcode.clone().unwrap_or_default(),
                code.buffer.debug_tags().flat_map(|list| list.tags).cloned().collect(),
            )
        }
    };

    let mut origins =
        tags.into_iter().filter_map(|tag| if let DebugTag::User(origin) = tag { Some(origin) } else { None });
    let mut out = String::new();
    for line in text.lines().filter(|line| !line.contains(MARK_NOTE)) {
        let indent = if notation == Notation::Clif { "    " } else { "  " };
        if !line.contains(MARK) {
            let _ = writeln!(out, "{line}");
        } else if let Some(comment) = origins.next().and_then(&mut *comment) {
            let _ = writeln!(out, "{indent}; {comment}");
        }
    }
    Ok(out)
}
