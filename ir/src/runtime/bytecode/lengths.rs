//! Whether a scan tends to go far, which decides the machine code that it gets.

/// The steps from which a scan is worth more than a plain loop.
const LONG_SCAN: usize = 12;
/// One long scan outweighs this many short ones.
const WEIGHT: i16 = 48;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lengths(i16);

impl Lengths {
    /// Notes a scan from `start` to `end`.
    #[inline(always)]
    pub(super) fn note<W>(&mut self, start: *mut W, end: *mut W, stride: i32) {
        let is_long = end.addr().abs_diff(start.addr()) >= LONG_SCAN * stride.unsigned_abs() as usize * size_of::<W>();
        self.0 = self.0.saturating_add(if is_long { WEIGHT } else { -1 });
    }

    pub(super) fn are_long(self) -> bool {
        self.0 > 0
    }
}
