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
        let map = MmapMut::map_anon(Self::bytes(len)?).map_err(|_| Fault::OutOfMemory)?;
        let pages = Self(map, PhantomData);
        pages.advise();
        Ok(pages)
    }

    fn bytes(len: usize) -> Result<usize, Fault> {
        len.checked_mul(size_of::<T>()).ok_or(Fault::OutOfMemory)
    }

    /// A hash table is read at random, so that with small pages most reads would miss the TLB too.
    fn advise(&self) {
        #[cfg(target_os = "linux")]
        let _ = (self.0.len() >= HUGE_PAGE_BYTES).then(|| self.0.advise(memmap2::Advice::HugePage));
    }

    /// Keeps the elements, though not their addresses. Linux moves the pages instead of copying them.
    pub(super) fn grow(&mut self, len: usize) -> Result<(), Fault> {
        #[cfg(target_os = "linux")]
        {
            let (bytes, options) = (Self::bytes(len)?, memmap2::RemapOptions::new().may_move(true));
            // SAFETY: the map is anonymous, so it has no file whose end it could pass.
            unsafe { self.0.remap(bytes, options) }.map_err(|_| Fault::OutOfMemory)?;
            self.advise();
        }
        #[cfg(not(target_os = "linux"))]
        {
            let mut grown = Self::zeroed(len)?;
            grown[..self.len()].copy_from_slice(self);
            *self = grown;
        }
        Ok(())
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
