//! One instruction of each architecture, as text.

use iced_x86::{Formatter, IntelFormatter, MemorySizeOptions, Mnemonic, OpKind};
use target_lexicon::Architecture;
use yaxpeax_arch::{Decoder, U8Reader};
use yaxpeax_arm::armv8::a64;

pub(super) struct Instruction {
    pub(super) text: String,
    pub(super) length: usize,
    pub(super) flow: Flow,
    /// The offset that it may jump to, which is its last operand.
    pub(super) target: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Onward,
    Call,
    /// Control never reaches the next byte from here.
    Away,
}

/// Decodes the start of some bytes, which are at the given offset.
type Decoding = Box<dyn FnMut(&[u8], usize) -> Option<Instruction>>;

pub(super) fn decoder(architecture: Architecture) -> Option<Decoding> {
    match architecture {
        Architecture::X86_64 | Architecture::X86_64h => {
            let mut formatter = intel_syntax();
            Some(Box::new(move |bytes, at| x86_64(&mut formatter, bytes, at)))
        }
        Architecture::Aarch64(_) => Some(Box::new(aarch64)),
        Architecture::Riscv64(_) => {
            let target = "RV64IMAFD".parse().ok()?;
            Some(Box::new(move |bytes, at| riscv64(&target, bytes, at)))
        }
        _ => None,
    }
}

fn intel_syntax() -> IntelFormatter {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_space_after_operand_separator(true);
    options.set_space_between_memory_add_operators(true);
    options.set_memory_size_options(MemorySizeOptions::Always);
    options.set_rip_relative_addresses(true);
    options.set_show_branch_size(false);
    options.set_signed_immediate_operands(true);
    options.set_uppercase_hex(false);
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    formatter
}

fn x86_64(formatter: &mut IntelFormatter, bytes: &[u8], at: usize) -> Option<Instruction> {
    let decoded = iced_x86::Decoder::with_ip(64, bytes, at as u64, 0).decode();
    let flow = match decoded.mnemonic() {
        Mnemonic::INVALID => return None,
        Mnemonic::Call => Flow::Call,
        Mnemonic::Jmp | Mnemonic::Ret => Flow::Away,
        _ => Flow::Onward,
    };
    let mut text = String::new();
    formatter.format(&decoded, &mut text);
    let target = (decoded.op0_kind() == OpKind::NearBranch64).then(|| decoded.near_branch_target() as usize);
    Some(Instruction { text, length: decoded.len(), flow, target })
}

fn aarch64(bytes: &[u8], at: usize) -> Option<Instruction> {
    let decoded = a64::InstDecoder::default().decode(&mut U8Reader::new(bytes)).ok()?;
    let flow = match decoded.opcode {
        a64::Opcode::BLR => Flow::Call,
        a64::Opcode::B | a64::Opcode::BR | a64::Opcode::RET => Flow::Away,
        _ => Flow::Onward,
    };
    let is_jump = matches!(
        decoded.opcode,
        a64::Opcode::B
            | a64::Opcode::Bcc(_)
            | a64::Opcode::CBZ
            | a64::Opcode::CBNZ
            | a64::Opcode::TBZ
            | a64::Opcode::TBNZ
    );
    let target = decoded.operands.iter().find_map(|operand| match *operand {
        a64::Operand::PCOffset(offset) if is_jump => at.checked_add_signed(offset as isize),
        _ => None,
    });
    Some(Instruction { text: decoded.to_string(), length: 4, flow, target })
}

fn riscv64(target: &riscv_isa::Target, bytes: &[u8], at: usize) -> Option<Instruction> {
    use riscv_isa::Instruction::{BEQ, BGE, BGEU, BLT, BLTU, BNE, JAL, JALR};
    // Cranelift's baseline has no compressed instructions, so the zeros of a trap are one word.
    let decoded = riscv_isa::decode_full(u32::from_le_bytes(*bytes.first_chunk()?), target);
    let flow = match decoded {
        JAL { rd: 0, .. } | JALR { rd: 0, .. } => Flow::Away,
        JALR { .. } => Flow::Call,
        _ => Flow::Onward,
    };
    let target = match decoded {
        JAL { offset, .. }
        | BEQ { offset, .. }
        | BNE { offset, .. }
        | BLT { offset, .. }
        | BGE { offset, .. }
        | BLTU { offset, .. }
        | BGEU { offset, .. } => at.checked_add_signed(offset as isize),
        _ => None,
    };
    let text = decoded.to_string().split_inclusive([' ', ',', '(', ')']).map(with_riscv_register_name).collect();
    Some(Instruction { text, length: 4, flow, target })
}

/// Turns `x2,` into `sp,`, as the calling convention has it.
fn with_riscv_register_name(word: &str) -> String {
    const NAMES: &str =
        "zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6";
    let register = word.trim_end_matches([',', ')']);
    let name = register.strip_prefix('x').and_then(|number| NAMES.split(' ').nth(number.parse().ok()?));
    name.map_or_else(|| word.into(), |name| word.replace(register, name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backward_branch_finds_its_target_on_each_machine() {
        for (name, bytes, mnemonic) in [
            ("x86_64", &[0x75, 0xf6][..], "jne "),
            ("aarch64", &[0xc1, 0xff, 0xff, 0x54], "b.ne "),
            ("riscv64", &[0xe3, 0x1c, 0x05, 0xfe], "bne a0, zero, "),
        ] {
            let decoded = decoder(name.parse().unwrap()).unwrap()(bytes, 0x20).unwrap();
            assert!(decoded.text.starts_with(mnemonic), "{}", decoded.text);
            assert_eq!((decoded.length, decoded.target), (bytes.len(), Some(0x18)), "{name}");
        }
    }
}
