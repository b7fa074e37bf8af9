//! The two widths of word, and the search for a zero among them.

use wide::u8x16;

/// Most scans are over before a vector load would pay.
const SCALAR_STEPS: usize = 4;
const LANES: isize = 16;

pub(super) trait Word: Copy + Into<i64> {
    fn truncate(value: i64) -> Self;

    /// The first zero from `start`, in steps of `stride`.
    ///
    /// # Safety
    /// There must be one, and a vector's width beyond it must be readable.
    #[inline(always)]
    unsafe fn scan(mut start: *mut Self, stride: isize) -> *mut Self {
        // SAFETY: each word up to the zero is readable.
        while unsafe { *start }.into() != 0 {
            start = start.wrapping_offset(stride);
        }
        start
    }
}

impl Word for i64 {
    #[inline(always)]
    fn truncate(value: i64) -> Self {
        value
    }
}

impl Word for u8 {
    #[inline(always)]
    fn truncate(value: i64) -> Self {
        value as u8
    }

    #[inline(always)]
    unsafe fn scan(mut start: *mut Self, stride: isize) -> *mut Self {
        for step in 0.. {
            // SAFETY: each byte up to the zero is readable, and so is what the caller promised.
            unsafe {
                if *start == 0 {
                    break;
                }
                if step == SCALAR_STEPS && stride.abs() <= LANES / 4 {
                    return scan_vectors(start, stride);
                }
            }
            start = start.wrapping_offset(stride);
        }
        start
    }
}

/// # Safety
/// As for [`Word::scan`], and `stride` must be from 1 to 4 either way.
#[inline(never)]
unsafe fn scan_vectors(start: *mut u8, stride: isize) -> *mut u8 {
    let (lanes, step): (u16, isize) =
        [(0xffff, 16), (0x5555, 16), (0x9249, 18), (0x1111, 16)][stride.unsigned_abs() - 1];
    let (lanes, step, mut first) =
        if stride > 0 { (lanes, step, start) } else { (lanes.reverse_bits(), -step, start.wrapping_offset(1 - LANES)) };
    loop {
        // SAFETY: the vector starts, or going left ends, at a byte that is no further than the zero.
        let bytes = u8x16::from_array(unsafe { first.cast::<[u8; 16]>().read_unaligned() });
        let zeros = bytes.simd_eq(u8x16::ZERO).to_bitmask() as u16 & lanes;
        if zeros != 0 {
            return first.wrapping_add(if stride > 0 { zeros.trailing_zeros() } else { zeros.ilog2() } as usize);
        }
        first = first.wrapping_offset(step);
    }
}
