//! The interpreter's inner loop.

use super::encode::Code;
use super::word::Word;
use crate::{Frame, Layout, Offset};

/// Why the inner loop returned.
pub(super) enum Attention {
    /// This code is a guard that failed, or is not one for the inner loop.
    At(*const Code),
    /// The fuel ran out at `burner`, and `next` is to run next.
    Sample { burner: *const Code, next: *const Code },
}

/// The address of a word, on a ring if `RING`.
#[inline(always)]
pub(super) fn address<W, const RING: bool>(pointer: *mut W, row: isize, at: Offset) -> *mut W {
    let index = if RING { (row / 8 + at as isize) & (Layout::RING as isize - 1) } else { at as isize };
    pointer.wrapping_offset(index)
}

/// Runs codes until one needs attention.
///
/// # Safety
/// `ip` must point into a unit's codes, and `frame` be the current frame of a memory with that
/// unit's layout, which has passed the guards in force at `ip`.
#[inline(never)]
pub(super) unsafe fn dispatch<W: Word, const RING: bool>(
    mut ip: *const Code,
    frame: &mut Frame,
    fuel: &mut i32,
) -> Attention {
    let (mut pointer, row, mut fuel_left) = (frame.pointer.cast::<W>(), frame.row, *fuel);
    let (low, high) = (frame.low.saturating_add(row), frame.high.saturating_add(row));
    let is_in_bounds = |pointer: *mut W, left: i16, right: i16| {
        pointer.wrapping_offset(left.into()) as isize >= low && pointer.wrapping_offset(right.into()) as isize <= high
    };

    // SAFETY: guards cover every word that the codes address, and zeros end every scan. Jumps stay
    // among the codes, a fused code has a second after it, and the last code is an `Other`.
    let attention = unsafe {
        macro_rules! load {
            ($at:expr) => {
                Into::<i64>::into(*address::<W, RING>(pointer, row, $at))
            };
        }
        macro_rules! store {
            ($at:expr, $value:expr) => {
                *address::<W, RING>(pointer, row, $at) = W::truncate($value)
            };
        }
        macro_rules! add {
            ($at:expr, $value:expr) => {
                store!($at, load!($at).wrapping_add($value))
            };
        }
        macro_rules! jump_and_burn {
            ($jump:expr, $fuel:expr) => {{
                let burner = ip;
                ip = ip.offset($jump as isize);
                fuel_left -= i32::from($fuel);
                if fuel_left < 0 {
                    break Attention::Sample { burner, next: ip };
                }
                continue;
            }};
        }
        let times = |factor: i32, value: i64| value.wrapping_mul(factor.into());
        let scan = |pointer: *mut W, at: Offset, stride: Offset| {
            W::scan(pointer.wrapping_offset(at as isize), stride as isize).wrapping_offset(-at as isize)
        };
        loop {
            match *ip {
                Code::Move { by } => pointer = pointer.wrapping_offset(by as isize),
                Code::Set { at, value } => store!(at, value.into()),
                Code::Add { at, value } => add!(at, value.into()),
                Code::SetCell { at, from, factor } => store!(at, times(factor, load!(from))),
                Code::AddCell { at, from, factor } => add!(at, times(factor, load!(from))),
                Code::AddCapped { at, from, factor, cap } => {
                    add!(at, times(factor, (load!(from) as u64).min(cap.into()) as i64))
                }
                Code::SetCellAndClear { at, from, factor } => {
                    store!(at, times(factor, load!(from)));
                    store!(from, 0);
                    ip = ip.add(1);
                }
                Code::AddCellAndClear { at, from, factor } => {
                    add!(at, times(factor, load!(from)));
                    store!(from, 0);
                    ip = ip.add(1);
                }
                Code::Skip { at, jump } if load!(at) == 0 => {
                    // Keeps this a branch: as a select, the next dispatch would wait for the load.
                    std::hint::black_box(());
                    ip = ip.offset(jump as isize);
                    continue;
                }
                Code::Repeat { at, jump, fuel } if load!(at) != 0 => jump_and_burn!(jump, fuel),
                Code::MoveAndRepeat { by, at, jump, fuel } => {
                    pointer = pointer.wrapping_offset(by as isize);
                    if load!(at) != 0 {
                        jump_and_burn!(jump, fuel);
                    }
                    ip = ip.add(1);
                }
                Code::Scan { at, stride } => pointer = scan(pointer, at, stride),
                Code::ScanAndGuard { at, stride, left, right } => {
                    pointer = scan(pointer, at, stride);
                    ip = ip.add(1);
                    if !is_in_bounds(pointer, left, right) {
                        break Attention::At(ip);
                    }
                }
                Code::Guard { left, right } if is_in_bounds(pointer, left, right) => {}
                Code::Label { fuel } => jump_and_burn!(1, fuel),
                Code::Jump { jump } => {
                    ip = ip.offset(jump as isize);
                    continue;
                }
                Code::Branch { at, value, if_equal, jump } if (load!(at) == i64::from(value)) == if_equal => {
                    std::hint::black_box(());
                    ip = ip.offset(jump as isize);
                    continue;
                }
                Code::Skip { .. } | Code::Repeat { .. } | Code::Branch { .. } => {}
                Code::Guard { .. } | Code::Native { .. } | Code::Other => break Attention::At(ip),
            }
            ip = ip.add(1);
        }
    };
    (frame.pointer, *fuel) = (pointer.cast(), fuel_left);
    attention
}
