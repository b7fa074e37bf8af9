//! An array of its own pages, which are zero until they are touched.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::Fault;

#[derive(Debug)]
pub(super) struct Pages<T>(MmapMut, PhantomData<T>);

/// The size of a huge page, on the systems that are asked for them.
#[cfg(target_os = "linux")]
const HUGE_PAGE_BYTES: usize = 2 << 20;

impl<T: Pod> Pages<T> {
    pub(super) fn zeroed(len: usize) -> Result<Self, Fault> {
        let map = len
            .checked_mul(size_of::<T>())
            .and_then(|bytes| MmapMut::map_anon(bytes).ok())
            .ok_or(Fault::OutOfMemory)?;
        // A hash table is read at random, so that with small pages most reads would miss the TLB too.
        #[cfg(target_os = "linux")]
        let _ = (map.len() >= HUGE_PAGE_BYTES).then(|| map.advise(memmap2::Advice::HugePage));
        Ok(Self(map, PhantomData))
    }

    /// Asks for an element to be brought into the cache, where Rust offers a way to.
    #[inline]
    pub(super) fn prefetch(&self, index: usize) {
        let _element = self.as_ptr().wrapping_add(index);
        // SAFETY: a prefetch accesses nothing, and every x86-64 has it.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_element.cast());
        }
    }
}

impl<T: Pod> Clone for Pages<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed(self.len()).expect("there is no memory for a copy of the cells");
        copy.copy_from_slice(self);
        copy
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: pages are aligned for any type, and any bytes are a `Pod`. A checked cast would cost each access a test.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() / size_of::<T>()) }
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as for `deref`.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.0.len() / size_of::<T>()) }
    }
}
