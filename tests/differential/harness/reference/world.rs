//! What lies outside a reference machine: input, output, entropy and the budget of steps.

use super::super::case::Case;
use super::super::outcome::{End, Value};

pub struct World<'case> {
    pub output: Vec<u8>,
    input: &'case [u8],
    entropy: u64,
    steps: u64,
}

impl<'case> World<'case> {
    pub fn new(case: &'case Case, steps: u64) -> Self {
        Self { output: Vec::new(), input: &case.input, entropy: case.flags.seed, steps }
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), End> {
        self.steps = self.steps.checked_sub(steps).ok_or(End::Unfinished)?;
        Ok(())
    }

    /// The part of the world that the rest of a run depends on.
    pub fn progress(&self) -> (usize, u64) {
        (self.input.len(), self.entropy)
    }

    /// A SplitMix64 draw from `0..range`.
    pub fn draw(&mut self, range: u64) -> u64 {
        self.entropy = self.entropy.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut mixed = self.entropy;
        mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((u128::from(mixed ^ (mixed >> 31)) * u128::from(range)) >> 64) as u64
    }

    pub fn read_byte(&mut self) -> Option<u8> {
        self.input.split_off_first().copied()
    }

    /// The next line, or `None` if it is not UTF-8.
    pub fn read_line(&mut self) -> Option<&'case str> {
        let line = self.input.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        self.input = &self.input[line.len()..];
        str::from_utf8(line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line)).ok()
    }

    /// Prints a value, or gives `None` for a char that is no Unicode scalar value.
    pub fn print(&mut self, value: Value) -> Option<()> {
        let text = match value {
            Value::Int(int) => int.to_string(),
            Value::Char(code) => char::from_u32(code.try_into().ok()?)?.to_string(),
        };
        self.output.extend(text.bytes());
        Some(())
    }
}
