//! Scans that go far, and seeks. Each keeps a score of how far it goes, which decides its machine code,
//! and burns a unit of fuel for each vector's width that it passes.

use wide::u8x16;

use super::record::{Mode, Pause, Record, go, load};
use crate::Machine;

/// Most scans are over before a vector load would pay.
pub(super) const NEAR_STEPS: usize = 4;
/// The steps from which a scan is worth more than a plain loop.
const LONG_SCAN: usize = 12;
/// One long scan outweighs this many short ones.
const WEIGHT: i32 = 48;
const LANES: isize = 16;

pub(super) fn tends_to_be_long(record: &Record) -> bool {
    record.c > 0
}

/// Scores a scan that has gone from `start` to `end`, and returns the fuel that is left.
fn account(record: &mut Record, start: *mut u8, end: *mut u8, fuel: i32) -> i32 {
    let bytes = end.addr().abs_diff(start.addr());
    let is_long = bytes >= (LONG_SCAN - NEAR_STEPS) * record.b.unsigned_abs() as usize;
    record.c = record.c.saturating_add(if is_long { WEIGHT } else { -1 });
    (fuel as isize - bytes as isize / LANES).max(0) as i32
}

/// The rest of a scan. It is a `Handler`.
#[inline(never)]
pub(super) unsafe extern "C" fn far_scan<M: Mode>(
    record: *mut Record,
    pointer: *mut u8,
    fuel: i32,
    machine: &mut Machine<'_, '_>,
) -> Pause {
    // SAFETY: each word up to the zero is readable, and the margin holds a vector beyond it.
    unsafe {
        let (at, stride) = ((*record).a as isize, (*record).b as isize);
        let mut cell = pointer.wrapping_offset(at);
        if size_of::<M::Word>() == 1
            && let Some(vectors) = Vectors::of(stride)
        {
            cell = vectors.find_zero(cell);
        } else {
            'scan: loop {
                for _ in 0..NEAR_STEPS {
                    if load::<M>(cell) == 0 {
                        break 'scan;
                    }
                    cell = cell.wrapping_offset(stride);
                }
            }
        }
        let end = cell.wrapping_offset(-at);
        go::<M>(record.add(1), end, account(&mut *record, pointer, end, fuel), machine)
    }
}

/// Moves by `b` until `[a]` is `factor`, or the pointer is out of bounds. It is a `Handler`.
pub(super) unsafe extern "C" fn seek<M: Mode>(
    record: *mut Record,
    start: *mut u8,
    fuel: i32,
    machine: &mut Machine<'_, '_>,
) -> Pause {
    let (mut pointer, bounds) = (start, machine.registers.frame.low..=machine.registers.frame.high);
    // SAFETY: the margins hold every cell within reach of the bounds.
    unsafe {
        let Record { factor: marker, a: at, b: stride, .. } = *record;
        while load::<M>(pointer.wrapping_offset(at as isize)) != marker && bounds.contains(&(pointer as isize)) {
            pointer = pointer.wrapping_offset(stride as isize);
        }
        go::<M>(record.add(1), pointer, account(&mut *record, start, pointer, fuel), machine)
    }
}

/// How vectors of bytes cover the words of a scan.
#[derive(Clone, Copy)]
pub struct Vectors {
    /// From a word to the start of the vector that begins with it or, going left, ends with it.
    pub start: isize,
    /// A bit for each lane that holds one of the words.
    pub lanes: u16,
    pub step: isize,
}

impl Vectors {
    /// `None` if too few words would share a vector.
    #[inline(always)]
    pub fn of(stride: isize) -> Option<Self> {
        const STRIDES: [(u16, u16, isize); 4] =
            [(0xffff, 0xffff, 16), (0x5555, 0xaaaa, 16), (0x9249, 0x9249, 18), (0x1111, 0x8888, 16)];
        let &(rightwards, leftwards, step) = STRIDES.get(stride.unsigned_abs().wrapping_sub(1))?;
        Some(if stride > 0 {
            Self { start: 0, lanes: rightwards, step }
        } else {
            Self { start: 1 - LANES, lanes: leftwards, step: -step }
        })
    }

    /// The first zero from `word` on.
    ///
    /// # Safety
    /// There must be one, with a vector's width readable beyond it.
    #[inline(always)]
    unsafe fn find_zero(self, word: *mut u8) -> *mut u8 {
        let mut first = word.wrapping_offset(self.start);
        loop {
            // SAFETY: the vector starts, or going left ends, at a byte that is no further than the zero.
            let bytes = u8x16::new(unsafe { first.cast::<[u8; 16]>().read_unaligned() });
            let zeros = bytes.cmp_eq(u8x16::ZERO).move_mask() as u16 & self.lanes;
            if zeros != 0 {
                return first.wrapping_add(if self.step > 0 { zeros.trailing_zeros() } else { zeros.ilog2() } as usize);
            }
            first = first.wrapping_offset(self.step);
        }
    }
}
