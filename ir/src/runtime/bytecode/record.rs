//! The bytecode's form, and how control passes from one record to the next.
//!
//! It is direct-threaded: each record holds its handler, which ends by calling the next. Where the
//! compiler would not make a jump of that call, handlers return to a loop instead.

use crate::runtime::word::Word;
use crate::{Frame, Layout, Machine, Offset};

/// Takes the record, the pointer and the fuel. It has C's convention so that baseline code can be one.
///
/// # Safety
/// The record must be the next to run in the machine's unit, on a current frame that has passed the
/// guards in force. Those cover every cell that a record addresses, and zeros end every scan.
pub(super) type Handler = unsafe extern "C" fn(*mut Record, *mut u8, i32, &mut Machine<'_, '_>) -> Pause;

/// What `a`, `b` and `c` mean is up to the handler. Offsets and jumps are in bytes.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub(super) struct Record {
    pub(super) handler: Handler,
    pub(super) factor: u64,
    pub(super) a: i32,
    pub(super) b: i32,
    pub(super) c: i32,
    pub(super) flags: u32,
}

/// Handlers have returned before this record, with the pointer and the fuel back in the machine.
#[repr(transparent)]
pub(super) struct Pause(pub(super) *mut Record);

/// How offsets become addresses.
pub(super) trait Mode {
    type Word: Word;

    #[inline(always)]
    unsafe fn address(pointer: *mut u8, at: i32, _: &Frame) -> *mut u8 {
        pointer.wrapping_offset(at as isize)
    }

    #[inline(always)]
    fn load_pointer(frame: &Frame) -> *mut u8 {
        frame.pointer
    }

    #[inline(always)]
    fn store_pointer(pointer: *mut u8, frame: &mut Frame) {
        frame.pointer = pointer;
    }
}

impl<W: Word> Mode for W {
    type Word = W;
}

/// The pointer is the frame's rotation, not yet wrapped.
pub(super) struct Ring;

const RING_BYTES: usize = Layout::RING as usize * size_of::<u32>();

impl Mode for Ring {
    type Word = u32;

    #[inline(always)]
    unsafe fn address(pointer: *mut u8, at: i32, frame: &Frame) -> *mut u8 {
        frame.pointer.wrapping_add(pointer.addr().wrapping_add_signed(at as isize) % RING_BYTES)
    }

    #[inline(always)]
    fn load_pointer(frame: &Frame) -> *mut u8 {
        std::ptr::without_provenance_mut(frame.rotation)
    }

    #[inline(always)]
    fn store_pointer(pointer: *mut u8, frame: &mut Frame) {
        frame.rotation = pointer.addr() % RING_BYTES;
    }
}

/// Offsets are encoded as if the bound cells lay side by side, with their kinds.
pub(super) struct Hashed;

impl Hashed {
    pub(super) const CELL_BYTES: i32 = 16;

    pub(super) unsafe fn slot(pointer: *mut u8, at: Offset) -> *mut *mut u8 {
        pointer.cast::<*mut u8>().wrapping_offset(at.into())
    }
}

impl Mode for Hashed {
    type Word = u64;

    #[inline(always)]
    unsafe fn address(pointer: *mut u8, at: i32, _: &Frame) -> *mut u8 {
        let (slot, part) = (at as u32 / Self::CELL_BYTES as u32, at as u32 % Self::CELL_BYTES as u32);
        // SAFETY: the pointer is to the array of bound cells.
        unsafe { *pointer.cast::<*mut u8>().add(slot as usize) }.wrapping_add(part as usize)
    }
}

/// # Safety
/// `address` must be that of a word.
#[inline(always)]
pub(super) unsafe fn load<M: Mode>(address: *mut u8) -> u64 {
    // SAFETY: it is.
    unsafe { address.cast::<M::Word>().read_unaligned() }.into()
}

/// # Safety
/// `address` must be that of a word.
#[inline(always)]
pub(super) unsafe fn store<M: Mode>(address: *mut u8, value: u64) {
    // SAFETY: it is.
    unsafe { address.cast::<M::Word>().write_unaligned(M::Word::truncate(value)) }
}

/// Goes on with a record. It is a [`Handler`].
#[inline(always)]
pub(super) unsafe fn go<M: Mode>(
    next: *mut Record,
    pointer: *mut u8,
    fuel: i32,
    machine: &mut Machine<'_, '_>,
) -> Pause {
    if cfg!(tail_calls) {
        // SAFETY: the caller's promise is the handler's.
        unsafe { ((*next).handler)(next, pointer, fuel, machine) }
    } else {
        pause_after::<M>(next, next, pointer, fuel, machine)
    }
}

/// Leaves a record to the caller. It is a [`Handler`].
#[inline]
pub(super) extern "C" fn pause<M: Mode>(
    next: *mut Record,
    pointer: *mut u8,
    fuel: i32,
    machine: &mut Machine<'_, '_>,
) -> Pause {
    pause_after::<M>(std::ptr::null_mut(), next, pointer, fuel, machine)
}

#[inline(always)]
fn pause_after<M: Mode>(
    burner: *mut Record,
    next: *mut Record,
    pointer: *mut u8,
    fuel: i32,
    machine: &mut Machine<'_, '_>,
) -> Pause {
    M::store_pointer(pointer, &mut machine.registers.frame);
    (machine.fuel, machine.burner) = (fuel, burner.addr());
    Pause(next)
}

/// Jumps by the record's `b`, and burns its `c` of fuel. It is a [`Handler`].
#[inline(always)]
pub(super) unsafe extern "C" fn burn<M: Mode>(
    record: *mut Record,
    pointer: *mut u8,
    fuel: i32,
    machine: &mut Machine<'_, '_>,
) -> Pause {
    // SAFETY: jumps stay among the records.
    unsafe {
        let (next, fuel) = (record.byte_offset((*record).b as isize), fuel - (*record).c);
        if fuel < 0 {
            pause_after::<M>(record, next, pointer, fuel, machine)
        } else {
            go::<M>(next, pointer, fuel, machine)
        }
    }
}

/// Runs records until one pauses.
///
/// # Safety
/// As for a [`Handler`], and the fuel must not be negative.
#[inline]
pub(super) unsafe fn dispatch<M: Mode>(mut next: *mut Record, machine: &mut Machine<'_, '_>) -> Pause {
    loop {
        // SAFETY: each handler names the record that is next to run.
        let pause =
            unsafe { ((*next).handler)(next, M::load_pointer(&machine.registers.frame), machine.fuel, machine) };
        if cfg!(tail_calls) || machine.burner == 0 || machine.fuel < 0 {
            return pause;
        }
        next = pause.0;
    }
}
