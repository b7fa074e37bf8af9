//! The interpreter's inner loop.

use std::hint::black_box;
use std::mem::replace;

use super::encode::Code;
use super::lengths::Lengths;
use super::word::Word;
use crate::{Frame, Host, Layout, Offset};

/// Why the inner loop returned.
pub(super) enum Attention {
    /// This code is a guard that failed, or is not one for the inner loop.
    At(*mut Code),
    /// The fuel ran out at `burner`, and `next` is to run next.
    Sample { burner: *mut Code, next: *mut Code },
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
    mut ip: *mut Code,
    frame: &mut Frame,
    fuel: &mut i32,
    host: &mut Host<'_>,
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
        macro_rules! stop_unless {
            ($condition:expr) => {
                if !$condition {
                    break Attention::At(ip);
                }
            };
        }
        macro_rules! jump {
            ($jump:expr) => {{
                // Keeps this a branch: as a select, the next dispatch would wait for the load.
                black_box(());
                ip = ip.offset($jump as isize);
                continue;
            }};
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
        let scan = |pointer: *mut W, at: Offset, stride: Offset, lengths: &mut Lengths| {
            let end = W::scan(pointer.wrapping_offset(at as isize), stride as isize).wrapping_offset(-at as isize);
            lengths.note(pointer, end, stride);
            end
        };
        // The rarer codes share an arm, which LLVM must not see through: it lays out a dispatch with
        // few arms much better.
        loop {
            match *ip {
                Code::Move { by } => pointer = pointer.wrapping_offset(by as isize),
                Code::Set { at, value } => store!(at, value.into()),
                Code::Add { at, value } => add!(at, value.into()),
                Code::SetCell { at, from, factor } => store!(at, times(factor, load!(from))),
                Code::AddCell { at, from, factor } => add!(at, times(factor, load!(from))),
                Code::AddCapped { at, from, factor, cap } => {
                    add!(at, times(factor, (load!(from) as u64).min(cap.into()) as i64));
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
                Code::Skip { at, jump } => {
                    if load!(at) == 0 {
                        jump!(jump);
                    }
                }
                Code::Repeat { at, jump, fuel } => {
                    if load!(at) != 0 {
                        jump_and_burn!(jump, fuel);
                    }
                }
                Code::MoveAndRepeat { by, at, jump, fuel } => {
                    pointer = pointer.wrapping_offset(by as isize);
                    if load!(at) != 0 {
                        jump_and_burn!(jump, fuel);
                    }
                    ip = ip.add(1);
                }
                Code::ScanAndGuard { at, stride, ref mut lengths, left, right } => {
                    pointer = scan(pointer, at, stride, lengths);
                    ip = ip.add(1);
                    stop_unless!(is_in_bounds(pointer, left, right));
                }
                Code::Guard { left, right } => stop_unless!(is_in_bounds(pointer, left, right)),
                Code::Write { at } => stop_unless!(host.try_write(&[load!(at) as u8], 1)),
                Code::Native { .. } | Code::Other => break Attention::At(ip),
                Code::WriteText { .. }
                | Code::Scan { .. }
                | Code::Seek { .. }
                | Code::Mark
                | Code::Rewind { .. }
                | Code::Label { .. }
                | Code::Jump { .. }
                | Code::Branch { .. } => match *black_box(ip) {
                    Code::WriteText { ref bytes, len } => stop_unless!(host.try_write(bytes, len.into())),
                    Code::Scan { at, stride, ref mut lengths } => pointer = scan(pointer, at, stride, lengths),
                    Code::Seek { at, stride, marker, ref mut lengths } => {
                        let start = pointer;
                        while load!(at) != i64::from(marker) && is_in_bounds(pointer, 0, 0) {
                            pointer = pointer.wrapping_offset(stride as isize);
                        }
                        lengths.note(start, pointer, stride);
                    }
                    Code::Mark => frame.mark = pointer.cast(),
                    Code::Rewind { by } => {
                        pointer = replace(&mut frame.mark, pointer.cast()).cast::<W>().wrapping_offset(by as isize);
                    }
                    Code::Label { fuel } => jump_and_burn!(1, fuel),
                    Code::Jump { jump } => jump!(jump),
                    Code::Branch { at, value, if_equal, jump } if (load!(at) == i64::from(value)) == if_equal => {
                        jump!(jump)
                    }
                    _ => {}
                },
            }
            ip = ip.add(1);
        }
    };
    (frame.pointer, *fuel) = (pointer.cast(), fuel_left);
    attention
}
