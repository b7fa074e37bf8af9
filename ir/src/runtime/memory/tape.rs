//! A tape: one buffer, with a margin at each end.
//!
//! Guards accept the *zone* between the margins. On a bounded tape optimised code writes only in
//! the zone. On an endless one it may write up to [`crate::limits::OVERHANG`] past it, and the rest
//! of the margin stays zero. Either way a scan ends inside the buffer without any check.
//!
//! The limit is met when the origin, the non-zero cells and the cell in use span more than it
//! allows. That depends on the cells alone, so every engine stops at the same command.

use super::{ExitReason, Frame, Positions, hull, length, zeroed};
use crate::limits::{REACH, TAPE_MARGIN};
use crate::{Fault, Interrupt, Offset, Span, Width};

const MARGIN: i64 = TAPE_MARGIN as i64;
const FIRST_ZONE: i64 = 1 << 16;
const PAGE: usize = 4096;
/// A search of the buffer polls for an interrupt, and a copy releases the old buffer, in pieces of this size.
const PIECE: usize = 8 << 20;

#[derive(Clone, Debug)]
pub(super) struct Tape {
    pub(super) position: i64,
    pub(super) interrupt: Option<Interrupt>,
    /// Cells in the host's byte order.
    bytes: Vec<u8>,
    width: Width,
    /// The position of the buffer's first cell.
    first: i64,
    zone: Positions,
    size: Option<u64>,
    max_cells: i64,
    /// The margins are not to be relied on, so only the stepper may run.
    closed: bool,
}

impl Tape {
    pub(super) fn new(width: Width, size: Option<u64>, max_bytes: usize) -> Self {
        let max_cells = ((max_bytes / width.bytes()) as u64).min(1 << 56) as i64;
        Self {
            position: 0,
            interrupt: None,
            bytes: Vec::new(),
            width,
            first: 0,
            zone: 0..0,
            size,
            max_cells,
            closed: false,
        }
    }

    /// The offset in the buffer of a cell, which may lie outside it.
    #[inline]
    fn offset(&self, position: i64) -> i64 {
        (position - self.first).wrapping_mul(self.width.bytes() as i64)
    }

    #[inline]
    pub(super) fn update(&mut self, at: Offset, change: impl FnOnce(i64) -> i64) -> Result<i64, Fault> {
        let position = self.position + i64::from(at);
        if !self.zone.contains(&position) {
            self.reach(position)?;
        }
        let offset = self.offset(position) as usize;
        let bytes = &mut self.bytes[offset..][..self.width.bytes()];
        let old = decode(bytes);
        encode(change(old), bytes);
        Ok(old)
    }

    #[inline]
    pub(super) fn with_zone(&mut self, work: impl FnOnce(&mut [u8], &mut usize)) {
        if self.zone.contains(&self.position) {
            let (start, end) = (self.offset(self.zone.start) as usize, self.offset(self.zone.end) as usize);
            let mut index = (self.position - self.zone.start) as usize;
            work(&mut self.bytes[start..end], &mut index);
            self.position = self.zone.start + index as isize as i64;
        }
    }

    pub(super) fn peek_at(&self, position: i64) -> i64 {
        if self.buffer().contains(&position) {
            decode(&self.bytes[self.offset(position) as usize..][..self.width.bytes()])
        } else {
            0
        }
    }

    pub(super) fn written(&self) -> impl Iterator<Item = (i64, i64)> + '_ {
        let pages = (self.first..)
            .step_by(PAGE / self.width.bytes())
            .zip(self.bytes.chunks(PAGE))
            .filter(|page| is_used(page.1));
        pages
            .flat_map(|(first, page)| (first..).zip(page.chunks(self.width.bytes()).map(decode)))
            .filter(|cell| cell.1 != 0)
    }

    pub(super) fn footprint(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    pub(super) fn frame(&mut self) -> Frame {
        let base = self.bytes.as_mut_ptr();
        let zone = if self.closed { &(0..0) } else { &self.zone };
        Frame::direct(self.position, zone, |position| base.wrapping_offset(self.offset(position) as isize))
    }

    #[inline]
    pub(super) fn follow(&mut self, frame: &Frame) {
        let bytes = (frame.pointer as isize).wrapping_sub(self.bytes.as_ptr() as isize) as i64;
        self.position = self.first + (bytes >> self.width.bytes().ilog2());
    }

    pub(super) fn close(&mut self) {
        self.closed = true;
    }

    pub(super) fn cover(&mut self, frame: &Frame, span: Span) -> Result<(), ExitReason> {
        self.follow(frame);
        if self.closed {
            return Err(ExitReason::MemoryLimit);
        }
        let around = |left: i32, right: i32| self.position + i64::from(left)..self.position + i64::from(right) + 1;
        if let Some(size) = self.size {
            return Ok(self.grow_within(size, around(span.left, span.right))?);
        }
        let needed = around(-REACH, REACH);
        let covered = if hull(&self.zone, &needed) == self.zone { Ok(()) } else { self.grow(needed, MARGIN) };
        // A loop that ended near the zone's edge may have written past the overhang.
        self.closed = covered.is_err() && self.buffer().contains(&self.position);
        Ok(covered?)
    }

    #[cold]
    fn reach(&mut self, position: i64) -> Result<(), Fault> {
        let needed = position..position + 1;
        if let Some(size) = self.size {
            return self.grow_within(size, needed);
        }
        if self.closed || self.grow(needed.clone(), MARGIN).is_err() {
            self.close();
            return self.grow(needed, 0);
        }
        Ok(())
    }

    fn buffer(&self) -> Positions {
        self.first..self.first + (self.bytes.len() / self.width.bytes()) as i64
    }

    fn grow_within(&mut self, size: u64, needed: Positions) -> Result<(), Fault> {
        if needed.start < 0 || needed.end as u64 > size {
            let (cell, last) = (needed.start, size.saturating_sub(1));
            return Err(Fault::Program(format!("cell {cell} is outside the tape, whose cells are 0 to {last}")));
        }
        let most = size.min(self.max_cells as u64) as i64;
        if needed.end > most {
            return Err(Fault::MemoryLimit);
        }
        if needed.end > self.zone.end {
            let used = self.used_pages()?;
            self.relocate(0..needed.end.max(2 * self.zone.end).max(FIRST_ZONE).min(most), MARGIN, &used)?;
        }
        Ok(())
    }

    fn grow(&mut self, needed: Positions, margin: i64) -> Result<(), Fault> {
        let budget = self.max_cells - 2 * margin;
        let least = hull(&needed, &(0..1));
        if length(&least) > budget {
            return Err(Fault::MemoryLimit);
        }
        let (mut zone, used) = (hull(&self.zone, &least), self.used_pages()?);
        if length(&zone) > budget || margin == 0 {
            zone = hull(&self.non_zero_cells(&used), &least);
        }
        if length(&zone) > budget {
            return Err(Fault::MemoryLimit);
        }
        let spare = length(&zone).max(FIRST_ZONE).min(budget - length(&zone));
        let spare_before = match () {
            () if self.zone.is_empty() => spare / 4,
            () if needed.start < self.zone.start => spare,
            () => 0,
        };
        self.relocate(zone.start - spare_before..zone.end + spare - spare_before, margin, &used)
    }

    /// The offset of each page of the buffer that is not all zeros.
    fn used_pages(&self) -> Result<Vec<usize>, Fault> {
        let mut used = Vec::new();
        for (offset, page) in (0..).step_by(PAGE).zip(self.bytes.chunks(PAGE)) {
            if offset % PIECE == PIECE - PAGE {
                self.interrupt.as_ref().map_or(Ok(()), Interrupt::check_now)?;
            }
            used.extend(is_used(page).then_some(offset));
        }
        Ok(used)
    }

    fn non_zero_cells(&self, used: &[usize]) -> Positions {
        let (Some(&first), Some(&last)) = (used.first(), used.last()) else { return 0..0 };
        let end = self.bytes.len().min(last + PAGE);
        let before = self.bytes[first..].iter().take_while(|&&byte| byte == 0).count();
        let after = self.bytes[..end].iter().rev().take_while(|&&byte| byte == 0).count();
        let position = |offset: usize| self.first + (offset / self.width.bytes()) as i64;
        position(first + before)..position(end - after - 1) + 1
    }

    /// Moves the cells to a buffer for `zone`, which with its margins holds all the non-zero ones.
    /// It never holds much more memory than one of the two buffers.
    fn relocate(&mut self, zone: Positions, margin: i64, used: &[usize]) -> Result<(), Fault> {
        let (first, shift) = (zone.start - margin, -self.offset(zone.start - margin));
        let len = usize::try_from((length(&zone) + 2 * margin) * self.width.bytes() as i64)
            .map_err(|_| Fault::OutOfMemory)?;
        let mut old = std::mem::replace(&mut self.bytes, zeroed(len)?);
        for &offset in used.iter().rev() {
            let (page, start) = (&old[offset..old.len().min(offset + PAGE)], offset as i64 + shift);
            let (from, to) = (start.max(0), (start + page.len() as i64).min(len as i64));
            self.bytes[from as usize..to as usize]
                .copy_from_slice(&page[(from - start) as usize..(to - start) as usize]);
            if old.len() - offset >= PIECE {
                old.truncate(offset);
                old.shrink_to_fit();
            }
        }
        (self.first, self.zone) = (first, zone);
        Ok(())
    }
}

fn is_used(page: &[u8]) -> bool {
    page.iter().fold(0, |all, byte| all | byte) != 0
}

#[inline]
fn decode(bytes: &[u8]) -> i64 {
    use bytemuck::pod_read_unaligned as read;
    match bytes.len() {
        1 => bytes[0].into(),
        2 => read::<u16>(bytes).into(),
        4 => read::<u32>(bytes).into(),
        _ => read(bytes),
    }
}

#[inline]
fn encode(value: i64, bytes: &mut [u8]) {
    match bytes.len() {
        1 => bytes[0] = value as u8,
        2 => bytes.copy_from_slice(&(value as u16).to_ne_bytes()),
        4 => bytes.copy_from_slice(&(value as u32).to_ne_bytes()),
        _ => bytes.copy_from_slice(&value.to_ne_bytes()),
    }
}
