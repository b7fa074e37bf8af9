//! A template compiler for the time in which Cranelift has nothing to show yet.
//!
//! Each common operation becomes a few fixed instructions, a hundred times as quickly as Cranelift makes them.
//! They keep a handler's registers, so any record can be entered, and its code simply becomes its handler.
//! There are only fast paths: for all else the code jumps to the interpreter's own handler.
//!
//! The templates are for x86-64 with the System V convention. On other hosts the bytecode runs instead.

mod x64;

use std::mem::offset_of;

use memmap2::{Mmap, MmapMut};

use super::encode::Encoded;
use super::fused::{self, UNFUSED};
use super::record::{Handler, Record};
use super::scan::{NEAR_STEPS, Vectors, tends_to_be_long};
use crate::Width;
use crate::runtime::native::Registers;
use x64::{Assembler, Condition, Label};

/// The code that some records' handlers point into.
pub(super) struct Baseline(Mmap);

impl Baseline {
    /// The records must use direct addressing, stay where they are, and be fused afresh once this is dropped.
    pub(super) fn compile(encoded: &mut Encoded, width: Width) -> Option<Self> {
        if !cfg!(all(target_arch = "x86_64", target_pointer_width = "64", unix)) {
            return None;
        }
        let count = encoded.records.len();
        let mut emitter = Emitter { asm: Assembler::new(width, count), encoded, slow_paths: Vec::new() };
        (0..count).for_each(|index| emitter.record(index));
        for (label, index) in std::mem::take(&mut emitter.slow_paths) {
            emitter.asm.bind(label);
            emitter.interpret(index);
        }
        let (code, starts) = emitter.asm.finish();
        let mut pages = MmapMut::map_anon(code.len()).ok()?;
        pages.copy_from_slice(&code);
        let pages = pages.make_exec().ok()?;
        for ((record, &opcode), start) in encoded.records.iter_mut().zip(&encoded.opcodes).zip(starts) {
            if opcode != UNFUSED {
                // SAFETY: the code from there does what the record's handler did, with the same registers.
                record.handler = unsafe { std::mem::transmute::<*const u8, Handler>(pages[start as usize..].as_ptr()) };
            }
        }
        Some(Self(pages))
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.len()
    }
}

struct Emitter<'a> {
    /// Its first labels are the records'.
    asm: Assembler,
    encoded: &'a Encoded,
    /// Each label at which a record is still to be handed to the interpreter.
    slow_paths: Vec<(Label, usize)>,
}

impl Emitter<'_> {
    fn record(&mut self, index: usize) {
        let (Record { factor, a, b, c, .. }, opcode) = (self.encoded.records[index], self.encoded.opcodes[index]);
        let target = Label(index.wrapping_add_signed(b as isize / size_of::<Record>() as isize));
        let asm = &mut self.asm;
        asm.bind(Label(index));
        match (opcode, i32::try_from(factor as i64)) {
            (fused::SET, Ok(value)) => asm.set_cell(a, value),
            (fused::ADD, Ok(amount)) => asm.add_to_cell(a, amount),
            (fused::SET_CELL, Ok(factor)) => asm.load(b).multiply(factor).store(a),
            (fused::ADD_CELL, Ok(factor)) => asm.load(b).accumulate(a, factor),
            (fused::ADD_CAPPED, Ok(factor)) => asm.load(b).cap(c).accumulate(a, factor),
            (fused::MOVE, _) => asm.advance(a),
            (fused::SKIP, _) => asm.test_cell(a).jump_if(Condition::Zero, target),
            (fused::GUARD, _) => {
                let failed = self.slow_path(index);
                self.asm.compare_address(a, offset_of!(Registers, frame.low)).jump_if(Condition::Less, failed);
                self.asm.compare_address(b, offset_of!(Registers, frame.high)).jump_if(Condition::Greater, failed);
            }
            (fused::REPEAT, _) => {
                asm.test_cell(a).jump_if(Condition::Zero, Label(index + 1));
                asm.add_fuel(-c).jump_if(Condition::NotNegative, target);
                asm.add_fuel(c);
                self.interpret(index);
            }
            (fused::SCAN, _) => self.scan(index, a, b),
            _ => self.interpret(index),
        }
    }

    fn scan(&mut self, index: usize, at: i32, stride: i32) {
        let is_long = tends_to_be_long(&self.encoded.records[index]);
        let vectors = Vectors::of(stride as isize).filter(|_| is_long && self.asm.width == Width::Bits8);
        // Until a scan has proved long, it goes on keeping its score.
        let found = if vectors.is_some() { Label(index + 1) } else { self.asm.new_label() };
        for _ in 0..NEAR_STEPS {
            self.asm.test_cell(at).jump_if(Condition::Zero, found);
            self.asm.advance(stride);
        }
        if let Some(Vectors { start, lanes, step }) = vectors {
            let (again, start, step) = (self.asm.new_label(), start as i32, step as i32);
            self.asm.bind(again);
            self.asm.add_fuel(-1).find_zeros(at + start, lanes).advance(step);
            self.asm.jump_if(Condition::Zero, again);
            self.asm.advance_to_lane(stride > 0, start - step);
        } else {
            self.asm.jump_to_handler(self.address(index), self.encoded.far_scan);
            self.asm.bind(found);
            self.asm.decrement(self.address(index) + offset_of!(Record, c));
        }
    }

    fn slow_path(&mut self, index: usize) -> Label {
        let label = self.asm.new_label();
        self.slow_paths.push((label, index));
        label
    }

    /// Jumps to the handler of the record alone, which goes on with the handler of the next.
    fn interpret(&mut self, index: usize) {
        let alone = (self.encoded.fuser)([self.encoded.opcodes[index], UNFUSED, UNFUSED]);
        self.asm.jump_to_handler(self.address(index), alone.unwrap_or(self.encoded.records[index].handler));
    }

    fn address(&self, index: usize) -> usize {
        self.encoded.records.as_ptr().wrapping_add(index).expose_provenance()
    }
}
