//! The two widths of word, and the search for a zero among them.

use wide::u8x16;

/// Most scans are over before a vector load would pay.
const SCALAR_STEPS: usize = 5;
const LANES: isize = 16;

pub(super) trait Word: Copy + Into<i64> {
    fn truncate(value: i64) -> Self;

    /// The first zero from `start`, in steps of `stride`.
    ///
    /// # Safety
    /// There must be one, and a vector's width beyond it must be readable.
    #[inline(always)]
    unsafe fn scan(mut start: *mut Self, stride: isize) -> *mut Self {
        for _ in 0..SCALAR_STEPS {
            // SAFETY: each word up to the zero is readable.
            if unsafe { *start }.into() == 0 {
                return start;
            }
            start = start.wrapping_offset(stride);
        }
        // SAFETY: the caller's promise still holds.
        unsafe { scan_far(start, stride) }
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
}

/// # Safety
/// As for [`Word::scan`].
#[inline(always)]
unsafe fn scan_far<W: Word>(mut start: *mut W, stride: isize) -> *mut W {
    // SAFETY: each word up to the zero is readable, and so is what the caller promised.
    unsafe {
        if size_of::<W>() == 1 && stride.abs() <= LANES / 4 {
            return scan_vectors(start.cast(), stride).cast();
        }
        while (*start).into() != 0 {
            start = start.wrapping_offset(stride);
        }
    }
    start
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
