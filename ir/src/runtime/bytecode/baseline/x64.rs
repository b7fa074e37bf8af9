//! The few x86-64 instructions that the templates use.
//!
//! A handler has its record in `rdi`, the pointer in `rsi`, the fuel in `edx` and the machine in `rcx`.
//! `rax` is the accumulator, and `rdi` is free until a handler is jumped to.

use crate::Width;
use crate::runtime::bytecode::record::Handler;

const RAX: u8 = 0;
const RCX: u8 = 1;
const RSI: u8 = 6;
/// The prefixes for operands of 16 and of 64 bits.
const OPERAND_16: u8 = 0x66;
const REX_W: u8 = 0x48;

#[derive(Clone, Copy)]
pub(super) struct Label(pub(super) usize);

/// The second byte of a near `jcc`.
pub(super) enum Condition {
    Zero = 0x84,
    NotNegative = 0x89,
    Less = 0x8c,
    Greater = 0x8f,
}

pub(super) struct Assembler {
    pub(super) width: Width,
    code: Vec<u8>,
    /// The offset of each label.
    labels: Vec<u32>,
    /// The offset just past each jump, and where it goes.
    jumps: Vec<(u32, Label)>,
}

impl Assembler {
    pub(super) fn new(width: Width, labels: usize) -> Self {
        Self { width, code: Vec::with_capacity(labels * 16), labels: vec![0; labels], jumps: Vec::new() }
    }

    pub(super) fn new_label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() - 1)
    }

    pub(super) fn bind(&mut self, label: Label) {
        self.labels[label.0] = self.code.len() as u32;
    }

    /// The code, and the offset of each label.
    pub(super) fn finish(mut self) -> (Vec<u8>, Vec<u32>) {
        for (end, label) in self.jumps {
            let distance = self.labels[label.0].wrapping_sub(end);
            self.code[end as usize - 4..end as usize].copy_from_slice(&distance.to_le_bytes());
        }
        (self.code, self.labels)
    }

    /// `mov [rsi + at], value`
    pub(super) fn set_cell(&mut self, at: i32, value: i32) {
        self.on_cell(0xc6, 0, at).word(value);
    }

    /// `add [rsi + at], amount`
    pub(super) fn add_to_cell(&mut self, at: i32, amount: i32) {
        self.on_cell(0x80, 0, at).word(amount);
    }

    /// `cmp [rsi + at], 0`
    pub(super) fn test_cell(&mut self, at: i32) -> &mut Self {
        self.on_cell(if self.width == Width::Bits8 { 0x80 } else { 0x83 }, 7, at).bytes(&[0])
    }

    /// `movzx rax, [rsi + at]`
    pub(super) fn load(&mut self, at: i32) -> &mut Self {
        match self.width {
            Width::Bits8 => self.bytes(&[0x0f, 0xb6]).memory(RAX, RSI, at),
            Width::Bits16 => self.bytes(&[0x0f, 0xb7]).memory(RAX, RSI, at),
            Width::Bits32 | Width::Bits64 => self.on_cell(0x8a, RAX, at),
        }
    }

    /// `mov [rsi + at], rax`
    pub(super) fn store(&mut self, at: i32) {
        self.on_cell(0x88, RAX, at);
    }

    /// `imul rax, rax, factor`
    pub(super) fn multiply(&mut self, factor: i32) -> &mut Self {
        if factor == 1 { self } else { self.bytes(&[REX_W, 0x69, 0xc0]).bytes(&factor.to_le_bytes()) }
    }

    /// `mov edi, cap; cmp rax, rdi; cmova rax, rdi`
    pub(super) fn cap(&mut self, cap: i32) -> &mut Self {
        self.bytes(&[0xbf]).bytes(&cap.to_le_bytes()).bytes(&[REX_W, 0x39, 0xf8, REX_W, 0x0f, 0x47, 0xc7])
    }

    /// `add [rsi + at], factor * rax`
    pub(super) fn accumulate(&mut self, at: i32, factor: i32) {
        match factor {
            -1 => self.on_cell(0x28, RAX, at),
            _ => self.multiply(factor).on_cell(0x00, RAX, at),
        };
    }

    /// `pxor xmm0, xmm0; movdqu xmm1, [rsi + at]; pcmpeqb xmm1, xmm0; pmovmskb eax, xmm1; and eax, lanes`
    pub(super) fn find_zeros(&mut self, at: i32, lanes: u16) -> &mut Self {
        self.bytes(&[0x66, 0x0f, 0xef, 0xc0, 0xf3, 0x0f, 0x6f]).memory(1, RSI, at);
        self.bytes(&[0x66, 0x0f, 0x74, 0xc8, 0x66, 0x0f, 0xd7, 0xc1, 0x25]).bytes(&u32::from(lanes).to_le_bytes())
    }

    /// `bsf eax, eax` for the first bit or `bsr` for the last, then `lea rsi, [rsi + rax + by]`
    pub(super) fn advance_to_lane(&mut self, is_first: bool, by: i32) {
        self.bytes(&[0x0f, if is_first { 0xbc } else { 0xbd }, 0xc0, REX_W, 0x8d, 0xb4, 0x06]).bytes(&by.to_le_bytes());
    }

    /// `lea rsi, [rsi + by]`, which leaves the flags alone.
    pub(super) fn advance(&mut self, by: i32) {
        self.bytes(&[REX_W, 0x8d]).memory(RSI, RSI, by);
    }

    /// `lea rax, [rsi + at]; cmp rax, [rcx + field]`
    pub(super) fn compare_address(&mut self, at: i32, field: usize) -> &mut Self {
        self.bytes(&[REX_W, 0x8d]).memory(RAX, RSI, at).bytes(&[REX_W, 0x3b]).memory(RAX, RCX, field as i32)
    }

    /// `add edx, amount`
    pub(super) fn add_fuel(&mut self, amount: i32) -> &mut Self {
        self.bytes(&[0x81, 0xc2]).bytes(&amount.to_le_bytes())
    }

    /// `mov rax, address; dec dword [rax]`
    pub(super) fn decrement(&mut self, address: usize) {
        self.bytes(&[REX_W, 0xb8]).bytes(&address.to_le_bytes()).bytes(&[0xff, 0x08]);
    }

    pub(super) fn jump_if(&mut self, condition: Condition, target: Label) {
        self.bytes(&[0x0f, condition as u8, 0, 0, 0, 0]);
        self.jumps.push((self.code.len() as u32, target));
    }

    /// `mov rdi, record; mov rax, handler; jmp rax`
    pub(super) fn jump_to_handler(&mut self, record: usize, handler: Handler) {
        self.bytes(&[REX_W, 0xbf]).bytes(&record.to_le_bytes());
        self.bytes(&[REX_W, 0xb8]).bytes(&(handler as usize).to_le_bytes()).bytes(&[0xff, 0xe0]);
    }

    /// An instruction on a cell, given its opcode for bytes. That for wider words has the low bit set.
    fn on_cell(&mut self, opcode: u8, register: u8, at: i32) -> &mut Self {
        match self.width {
            Width::Bits8 => self.bytes(&[opcode]),
            Width::Bits16 => self.bytes(&[OPERAND_16, opcode | 1]),
            Width::Bits32 => self.bytes(&[opcode | 1]),
            Width::Bits64 => self.bytes(&[REX_W, opcode | 1]),
        }
        .memory(register, RSI, at)
    }

    /// The ModR/M byte and the displacement of `register, [base + displacement]`.
    fn memory(&mut self, register: u8, base: u8, displacement: i32) -> &mut Self {
        match i8::try_from(displacement) {
            Ok(short) => self.bytes(&[0x40 | register << 3 | base, short as u8]),
            Err(_) => self.bytes(&[0x80 | register << 3 | base]).bytes(&displacement.to_le_bytes()),
        }
    }

    /// An immediate of a cell's size. One for 64 bits has 32, and the processor extends its sign.
    fn word(&mut self, value: i32) {
        self.code.extend_from_slice(&value.to_le_bytes()[..self.width.bytes().min(4)]);
    }

    #[inline(always)]
    fn bytes<const N: usize>(&mut self, bytes: &[u8; N]) -> &mut Self {
        self.code.extend_from_slice(bytes);
        self
    }
}
