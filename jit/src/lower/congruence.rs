//! Shortens chains of remainders, such as Linguarcana's: `(x % m + 3) * 7 % m` is `(x + 3) * 7 % m`.
//!
//! The IR's words could overflow without the first remainder, but a 64-bit register does not. If nothing
//! else uses that remainder, Cranelift leaves it out.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Lowering;

/// A word, and a 64-bit value that leaves the same remainder.
#[derive(Clone, Copy)]
pub(super) struct Congruence {
    word: Bounded,
    wide: Bounded,
    modulus: u64,
}

#[derive(Clone, Copy)]
struct Bounded {
    value: Value,
    max: u64,
}

impl Lowering<'_> {
    fn max_word(&self) -> u64 {
        self.layout.width().wrap(-1)
    }

    /// The remainder of a word of at most 32 bits. `reciprocal` is that of `modulus`, rounded up to 64 bits.
    pub(super) fn remainder(&mut self, word: Value, modulus: u64, reciprocal: Value) -> Value {
        let wide = match self.cache.congruence {
            Some(known) if known.word.value == word && known.modulus == modulus => known.wide,
            _ => Bounded { value: self.widen(word), max: self.max_word() },
        };
        // The low half of the product is the fraction that the quotient leaves.
        let (fraction, factor) =
            (self.builder.ins().imul(wide.value, reciprocal), self.builder.ins().iconst(I64, modulus as i64));
        let remainder = self.builder.ins().umulhi(fraction, factor);
        let word = Bounded { value: self.convert(remainder, self.word), max: modulus - 1 };
        self.cache.congruence = Some(Congruence { word, wide, modulus });
        word.value
    }

    /// Notes that `new` is `old` plus a constant, or else times it.
    pub(super) fn note_arithmetic(&mut self, old: Value, adds: bool, constant: i64, new: Value) {
        let Some(Congruence { word, wide, modulus }) = self.cache.congruence.filter(|known| known.word.value == old)
        else {
            return;
        };
        let grown = |max: u64| {
            u64::try_from(constant).ok().and_then(|by| if adds { max.checked_add(by) } else { max.checked_mul(by) })
        };
        // The word must not wrap, and the fraction is exact only while the value times the modulus fits.
        let (Some(word_max), Some(wide_max)) = (
            grown(word.max).filter(|&max| max <= self.max_word()),
            grown(wide.max).filter(|max| max.checked_mul(modulus).is_some()),
        ) else {
            return;
        };
        let value = if adds {
            self.builder.ins().iadd_imm_s(wide.value, constant)
        } else {
            self.builder.ins().imul_imm_s(wide.value, constant)
        };
        let (word, wide) = (Bounded { value: new, max: word_max }, Bounded { value, max: wide_max });
        self.cache.congruence = Some(Congruence { word, wide, modulus });
    }
}
