//! A unit as Cranelift IR or as assembly, for people to read.

#[cfg(feature = "disassembler")]
mod assembly;
#[cfg(feature = "disassembler")]
mod decode;

use std::mem::offset_of;

use cranelift_codegen::Context;
use cranelift_codegen::ir::{Function, Inst, InstructionData, Opcode};
use cranelift_frontend::FunctionBuilderContext;
use esojit_ir::native::{Callbacks, Registers};
use esojit_ir::{Assumptions, Feedback, Pc, Unit};

use crate::lower::{Request, lower};
use crate::{Error, Target};
#[cfg(feature = "disassembler")]
use assembly::assembly;

const CALLBACKS: [(usize, &str); size_of::<Callbacks>() / size_of::<usize>()] = [
    (offset_of!(Registers, callbacks.write_byte), "write_byte"),
    (offset_of!(Registers, callbacks.run_slowly), "run_slowly"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Clif,
    Assembly,
}

/// Takes each line of a listing, with the operation that it came from.
pub type Lines<'a> = &'a mut dyn FnMut(Option<Pc>, &str);

/// What a listing says of one of Cranelift's instructions.
struct Note {
    inst: Inst,
    origin: Option<Pc>,
    callback: Option<&'static str>,
}

impl Note {
    fn remark_on(&self, text: &str) -> String {
        self.callback.map_or_else(|| text.to_owned(), |callback| format!("{text}  ; {callback}"))
    }
}

/// Lists the whole unit's code.
pub fn listing(
    unit: &Unit,
    assumed: Assumptions,
    target: &Target,
    notation: Notation,
    lines: Lines<'_>,
) -> Result<(), Error> {
    let mut context = Context::new();
    let request = Request {
        unit,
        start: 0,
        feedback: &Feedback { long_scans: None, assumed },
        probe_words: None,
        target,
        is_listing: true,
    };
    lower(&request, &mut context.func, &mut FunctionBuilderContext::new());
    let function = &mut context.func;
    function.dfg.resolve_all_aliases();
    let insts = function.layout.blocks().flat_map(|block| function.layout.block_insts(block));
    let note = |inst| {
        let origin = unit.insts().get(function.srcloc(inst).bits() as usize).map(|ours| ours.origin);
        Note { inst, origin, callback: callback(function, inst) }
    };
    let notes: Vec<Note> = insts.map(note).collect();
    // Cranelift would indent every line to make room for them.
    function.srclocs.clear();
    match notation {
        Notation::Clif => clif(function, &notes, lines),
        Notation::Assembly => assembly(&mut context, target, &notes, lines)?,
    }
    Ok(())
}

/// The callback that an instruction calls, known by the field that its address was loaded from.
fn callback(function: &Function, inst: Inst) -> Option<&'static str> {
    let dfg = &function.dfg;
    let address = dfg.inst_args(inst).first().filter(|_| dfg.insts[inst].opcode() == Opcode::CallIndirect)?;
    let InstructionData::Load { offset, .. } = dfg.insts[dfg.value_def(*address).inst()?] else { return None };
    CALLBACKS.iter().find(|&&(field, _)| field as i64 == i64::from(offset)).map(|&(_, name)| name)
}

fn clif(function: &Function, notes: &[Note], lines: Lines<'_>) {
    let (mut notes, mut is_in_block) = (notes.iter().peekable(), false);
    for line in function.to_string().lines() {
        is_in_block |= line.starts_with("block");
        match notes.next_if(|_| is_in_block && line.starts_with(' ')) {
            Some(note) => {
                debug_assert!(line.contains(&function.dfg.insts[note.inst].opcode().to_string()), "{line}");
                lines(note.origin, &note.remark_on(line));
            }
            None => lines(None, line),
        }
    }
}

/// Without a disassembler there are only Cranelift's pseudo-instructions.
#[cfg(not(feature = "disassembler"))]
fn assembly(context: &mut Context, target: &Target, notes: &[Note], lines: Lines<'_>) -> Result<(), Error> {
    context.set_disasm(true);
    let code =
        context.compile(&*target.0, &mut Default::default()).map_err(|error| Error::from_display(error.inner))?;
    let origin = notes.iter().find_map(|note| note.origin);
    code.vcode.iter().flat_map(|text| text.lines()).for_each(|line| lines(origin, line));
    Ok(())
}
