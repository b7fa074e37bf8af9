//! Disassembles the bytes that Cranelift makes.

use std::collections::BTreeSet;

use cranelift_codegen::Context;
use cranelift_codegen::ir::SourceLoc;

use super::decode::{Flow, Instruction, decoder};
use super::{Lines, Note};
use crate::{Error, Target};

/// Jump tables and constants lie among the code, and are shown this many bytes to a line.
const DATA_BYTES: usize = 8;

pub(super) fn assembly(context: &mut Context, target: &Target, notes: &[Note], lines: Lines<'_>) -> Result<(), Error> {
    for (index, note) in (0..).zip(notes) {
        context.func.set_srcloc(note.inst, SourceLoc::new(index));
    }
    let mut decode = decoder(target.0.triple().architecture)
        .ok_or_else(|| Error("there is no disassembler for this machine".into()))?;
    let target = target.with_block_offsets()?;
    let code =
        context.compile(&*target.0, &mut Default::default()).map_err(|error| Error::from_display(error.inner))?;
    let (bytes, mut spans) = (code.code_buffer(), code.buffer.get_srclocs_sorted().iter().peekable());

    // After a jump, code goes on only where a block starts or another jump lands.
    let mut entries: BTreeSet<usize> = code.bb_starts.iter().map(|&start| start as usize).collect();
    let (mut at, mut falls_through) = (0, true);
    while at < bytes.len() {
        while spans.next_if(|span| span.end as usize <= at).is_some() {}
        let span = spans.peek().filter(|span| span.start as usize <= at);
        let note = span.and_then(|span| notes.get(span.loc.bits() as usize));
        let decoded = (falls_through || entries.contains(&at)).then(|| decode(&bytes[at..], at)).flatten();
        let Instruction { text, length, flow, target } = decoded.unwrap_or_else(|| {
            let end = entries.range(at + 1..).next().map_or(bytes.len(), |&entry| entry.min(bytes.len()));
            data(&bytes[at..end.min(at + DATA_BYTES)])
        });
        let (mnemonic, mut operands) = text.split_once(' ').unwrap_or((&text, ""));
        let mut last = String::new();
        if let Some(target) = target {
            // A jump's target is spelt as the offsets of the listing are.
            (operands, last) = (&operands[..operands.rfind(' ').map_or(0, |blank| blank + 1)], format!("{target:04x}"));
            entries.insert(target);
        }
        let text = format!("  {at:04x}  {mnemonic:<7} {operands}{last}");
        let text =
            note.filter(|_| flow == Flow::Call).map_or_else(|| text.trim_end().into(), |note| note.remark_on(&text));
        lines(note.and_then(|note| note.origin), &text);
        falls_through = flow != Flow::Away;
        at += length;
    }
    Ok(())
}

fn data(bytes: &[u8]) -> Instruction {
    let operands = bytes.iter().map(|byte| format!("{byte:#04x}")).collect::<Vec<_>>().join(", ");
    Instruction { text: format!(".byte {operands}"), length: bytes.len(), flow: Flow::Away, target: None }
}
