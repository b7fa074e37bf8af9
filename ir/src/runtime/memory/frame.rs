//! What optimised code knows of a memory.

use std::ops::Range;
use std::ptr::null_mut;

use super::cursor::{Axis, Key};
use super::table::Entry;
use crate::{Binding, Displacement, Layout, Leg, Span};

/// A frame's bounds are at most this many cells from the pointer. So a long scan fails its guard,
/// which is the cue to poll for an interrupt.
const MAX_RADIUS: i64 = 1 << 18;

/// The pointer, and the part of a memory that can be used without calling into it.
///
/// Addresses are compared as signed, so that a long move to the left cannot wrap.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Frame {
    /// The cell under the pointer, which may lie outside the bounds. On a ring, the first cell.
    /// In hashed code, the array of the bound cells' addresses.
    pub pointer: *mut u8,
    /// Where `Mark` left the pointer.
    pub mark: *mut u8,
    /// On a ring, the bytes from the first cell to the pointer's.
    pub rotation: usize,
    /// The first and the last cell that a guard accepts.
    pub low: isize,
    pub high: isize,
    /// In direct code on a lattice, where the cell at the wall is or would be.
    pub wall: *mut u8,
    pub hashed: HashedFrame,
}

/// The part of a [`Frame`] that only hashed code uses.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct HashedFrame {
    pub key: Key,
    pub index: *const u32,
    pub entries: *mut Entry,
    /// The offset in bytes of the index's last slot.
    pub mask: u64,
    /// The current dimension, and the first and the last that have been reached.
    pub axis: *mut Axis,
    pub first_axis: *mut Axis,
    pub last_axis: *mut Axis,
}

impl Frame {
    /// A frame in which every guard fails.
    pub(crate) const fn closed(pointer: *mut u8) -> Self {
        let (axis, key) = (null_mut(), Key::ORIGIN);
        let hashed = HashedFrame {
            key,
            index: null_mut(),
            entries: null_mut(),
            mask: 0,
            axis,
            first_axis: axis,
            last_axis: axis,
        };
        Self { pointer, mark: pointer, rotation: 0, low: isize::MAX, high: isize::MIN, wall: pointer, hashed }
    }

    /// A frame with the pointer at `position`, among the `held` positions, if `address` places those.
    pub(super) fn direct(position: i64, held: &Range<i64>, address: impl Fn(i64) -> *mut u8) -> Self {
        let (first, last) = (held.start.max(position - MAX_RADIUS), (held.end - 1).min(position + MAX_RADIUS));
        let closed = Self { wall: address(0), ..Self::closed(address(position)) };
        if first > last {
            closed
        } else {
            Self { low: address(first) as isize, high: address(last) as isize, ..closed }
        }
    }

    /// Whether all of `span` is within the bounds.
    pub(crate) fn holds(&self, layout: Layout, span: Span) -> bool {
        let address = |at: i32| (self.pointer as isize).wrapping_add(at as isize * layout.cell_bytes() as isize);
        address(span.left) >= self.low && address(span.right) <= self.high
    }

    /// Finds a binding's cells from the `first` on, unless one has no entry.
    ///
    /// # Safety
    /// The frame must be a sparse memory's current one for hashed code, and the way be clear.
    #[inline]
    pub(crate) unsafe fn bind_from(&mut self, first: usize, binding: &Binding) -> Option<()> {
        for (index, cell) in binding.cells.iter().enumerate().skip(first) {
            // SAFETY: the pointer is to an array with room for any binding.
            unsafe { *self.pointer.cast::<*mut u8>().add(index) = self.hashed.find(self.hashed.key_at(&cell.legs))? };
        }
        Some(())
    }

    /// Moves the pointer of direct code, without any check.
    #[inline]
    pub(crate) fn advance(&mut self, layout: Layout, by: i32) {
        let bytes = (by as isize).wrapping_mul(layout.cell_bytes() as isize);
        if layout == Layout::Ring {
            self.rotation = self.rotation.wrapping_add_signed(bytes) % (Layout::RING as usize * layout.cell_bytes());
        } else {
            self.pointer = self.pointer.wrapping_offset(bytes);
        }
    }
}

/// # Safety
/// For each method, the frame must be the current one of a sparse memory.
impl HashedFrame {
    /// Whether code with this binding meets no wall and no new dimension.
    #[inline]
    pub(crate) unsafe fn is_clear(&self, binding: &Binding) -> bool {
        let axis = |by: i32| self.axis.wrapping_offset(by as isize);
        axis(binding.dimensions.left) >= self.first_axis
            && axis(binding.dimensions.right) <= self.last_axis
            // SAFETY: a binding steps only in its dimensions, which exist.
            && binding.clearance.iter().all(|leg| unsafe { (*axis(leg.axis)).coordinate } >= leg.by)
    }

    /// The axes of `legs` must exist.
    #[inline]
    unsafe fn key_at(&self, legs: &[Leg]) -> Key {
        // SAFETY: they do.
        legs.iter()
            .fold(self.key, |key, leg| key.plus(leg.by, unsafe { (*self.axis.offset(leg.axis as isize)).stride }))
    }

    /// The binding in force must have found the way clear.
    #[inline]
    pub(crate) unsafe fn travel(&mut self, by: &Displacement) {
        // SAFETY: so its axes exist.
        unsafe {
            self.key = self.key_at(&by.legs);
            by.legs.iter().for_each(|leg| (*self.axis.offset(leg.axis as isize)).coordinate += leg.by);
            self.axis = self.axis.offset(by.turn as isize);
        }
    }

    /// The address of the value of the cell with this key, if it has an entry.
    #[inline]
    unsafe fn find(&self, key: Key) -> Option<*mut u8> {
        // SAFETY: each probe is masked to a slot of the index, which names an entry.
        unsafe {
            let numbers =
                key.probes(self.mask).map(|offset| *self.index.byte_add(offset)).take_while(|&number| number != 0);
            let entry = numbers.map(|number| self.entries.add(number as usize)).find(|&entry| (*entry).key == key)?;
            Some((&raw mut (*entry).words).cast())
        }
    }
}
