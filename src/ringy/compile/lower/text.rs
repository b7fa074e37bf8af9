//! Prints numbers and characters through the IR's one `Print`.

use esojit_ir::{Cell, Dialect};

use crate::ringy::instruction::character;

/// The code points, with the surrogates among them.
pub(super) const CODE_POINTS: i64 = char::MAX as i64 + 1;
pub(super) const SURROGATES: std::ops::Range<i64> = 0xd800..0xe000;
/// What is added to a character before it is printed. The interpreter prints the numbers that look like one.
pub(super) const CHARACTER: i64 = i64::MIN;

/// The dialect of a region that prints characters beyond ASCII.
#[derive(Debug)]
pub(super) struct WideText;

impl Dialect for WideText {
    fn print(&self, cell: Cell, text: &mut String) -> Result<(), String> {
        match character(cell.value.wrapping_sub(CHARACTER)) {
            Some(character) => text.push(character),
            None => text.push_str(itoa::Buffer::new().format(cell.value)),
        }
        Ok(())
    }
}
