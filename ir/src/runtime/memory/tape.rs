//! A tape of bytes: one buffer, with a margin at each end.
//!
//! Guards accept the *zone* between the margins. On a bounded tape optimised code writes only in
//! the zone. On an endless one it may write up to [`Layout::OVERHANG`] past it, and the rest of the
//! margin stays zero. Either way a scan ends inside the buffer without any check.
//!
//! The limit is met when the origin, the non-zero cells and the cell in use span more than it
//! allows. That depends on the cells alone, so every engine stops at the same command.

use super::{Frame, Span, hull, length, zeroed};
use crate::{Area, Fault, Layout, Offset};

/// The overhang, a loop's reach past the last non-zero cell, and room for vector loads.
const MARGIN: i64 = (Layout::OVERHANG + 2 * Layout::REACH + 192) as i64;
const FIRST_ZONE: i64 = 1 << 16;
const PAGE: usize = 4096;
/// While a tape is copied, the old buffer is released in pieces of this size.
const PIECE: usize = 16 << 20;

#[derive(Clone, Debug)]
pub(super) struct Tape {
    pub(super) position: i64,
    bytes: Vec<u8>,
    /// The position of the buffer's first byte.
    first: i64,
    zone: Span,
    size: Option<u64>,
    limit: i64,
    /// The margins are not to be relied on, so only the stepper may run.
    closed: bool,
}

impl Tape {
    pub(super) fn new(size: Option<u64>, max_bytes: usize) -> Self {
        let limit = (max_bytes as u64).min(1 << 60) as i64;
        Self { position: 0, bytes: Vec::new(), first: 0, zone: 0..0, size, limit, closed: false }
    }

    #[inline(always)]
    pub(super) fn byte(&mut self, at: Offset) -> Result<&mut u8, Fault> {
        let position = self.position + i64::from(at);
        if !self.zone.contains(&position) {
            self.reach(position)?;
        }
        Ok(&mut self.bytes[(position - self.first) as usize])
    }

    #[inline]
    pub(super) fn zone_mut(&mut self) -> (&mut [u8], usize) {
        let index = usize::try_from(self.position - self.zone.start).unwrap_or(usize::MAX);
        (&mut self.bytes[(self.zone.start - self.first) as usize..(self.zone.end - self.first) as usize], index)
    }

    pub(super) fn peek(&self) -> u8 {
        self.peek_at(self.position)
    }

    pub(super) fn peek_at(&self, position: i64) -> u8 {
        usize::try_from(position - self.first).ok().and_then(|index| self.bytes.get(index)).map_or(0, |&byte| byte)
    }

    pub(super) fn footprint(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn written(&self) -> impl Iterator<Item = (i64, i64)> + '_ {
        (self.first..).zip(&self.bytes).filter(|(_, byte)| **byte != 0).map(|(position, &byte)| (position, byte.into()))
    }

    #[inline]
    pub(super) fn frame(&mut self) -> Frame {
        let base = self.bytes.as_mut_ptr();
        let address = |position: i64| base.wrapping_offset((position - self.first) as isize);
        let frame = Frame::closed(address(self.position));
        if self.closed || self.zone.is_empty() {
            return frame;
        }
        Frame { low: address(self.zone.start) as isize, high: address(self.zone.end - 1) as isize, ..frame }
    }

    #[inline]
    pub(super) fn follow(&mut self, frame: &Frame) {
        self.position = self.first + (frame.pointer as isize).wrapping_sub(self.bytes.as_ptr() as isize) as i64;
    }

    pub(super) fn close(&mut self) {
        self.closed = true;
    }

    pub(super) fn cover(&mut self, frame: &Frame, area: Area) -> bool {
        self.follow(frame);
        if self.closed {
            return false;
        }
        let around = |left: i32, right: i32| self.position + i64::from(left)..self.position + i64::from(right) + 1;
        if let Some(size) = self.size {
            return self.grow_within(size, around(area.left, area.right)).is_ok();
        }
        let covered = self.grow(around(-Layout::REACH, Layout::REACH), MARGIN).is_ok();
        // A loop that ended near the zone's edge may have written past the overhang.
        self.closed = !covered && self.buffer().contains(&self.position);
        covered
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

    fn buffer(&self) -> Span {
        self.first..self.first + self.bytes.len() as i64
    }

    fn grow_within(&mut self, size: u64, needed: Span) -> Result<(), Fault> {
        if needed.start < 0 || needed.end as u64 > size {
            let (cell, last) = (needed.start, size.saturating_sub(1));
            return Err(Fault::Program(format!("cell {cell} is outside the tape, whose cells are 0 to {last}")));
        }
        let most = size.min(self.limit as u64) as i64;
        if needed.end > most {
            return Err(Fault::MemoryLimit);
        }
        if needed.end > self.zone.end {
            self.relocate(0..needed.end.max(2 * self.zone.end).max(FIRST_ZONE).min(most), MARGIN)?;
        }
        Ok(())
    }

    fn grow(&mut self, needed: Span, margin: i64) -> Result<(), Fault> {
        let budget = self.limit - 2 * margin;
        let least = hull(&needed, &(0..1));
        let mut zone = hull(&self.zone, &least);
        if length(&least) <= budget && (length(&zone) > budget || margin == 0) {
            zone = hull(&self.non_zero_span(), &least);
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
        self.relocate(zone.start - spare_before..zone.end + spare - spare_before, margin)
    }

    fn non_zero_span(&self) -> Span {
        let pages = || self.bytes.chunks(PAGE);
        let (Some(first), Some(last)) = (pages().position(is_used), pages().rposition(is_used)) else { return 0..0 };
        let used = &self.bytes[first * PAGE..self.bytes.len().min((last + 1) * PAGE)];
        let start = self.first + (first * PAGE) as i64;
        let before = used.iter().take_while(|&&byte| byte == 0).count();
        let after = used.iter().rev().take_while(|&&byte| byte == 0).count();
        start + before as i64..start + (used.len() - after) as i64
    }

    /// Moves the cells to a buffer for `zone`, which with its margins holds all the non-zero ones.
    fn relocate(&mut self, zone: Span, margin: i64) -> Result<(), Fault> {
        let first = zone.start - margin;
        let len = usize::try_from(length(&zone) + 2 * margin).map_err(|_| Fault::OutOfMemory)?;
        if len == self.bytes.len() {
            // Only zeros go round the ends.
            self.bytes.rotate_left((first - self.first).rem_euclid(len as i64) as usize);
        } else {
            let old = std::mem::replace(&mut self.bytes, zeroed(len)?);
            transfer(old, &mut self.bytes, self.first - first);
        }
        (self.first, self.zone) = (first, zone);
        Ok(())
    }
}

fn is_used(page: &[u8]) -> bool {
    page.iter().fold(0, |all, byte| all | byte) != 0
}

/// Copies `old` to `shift` bytes into `new`, never holding much more memory than one of them.
fn transfer(mut old: Vec<u8>, new: &mut [u8], shift: i64) {
    while !old.is_empty() {
        let kept = old.len().saturating_sub(PIECE);
        for (start, page) in (kept as i64 + shift..).step_by(PAGE).zip(old[kept..].chunks(PAGE)) {
            if is_used(page) {
                let (from, to) = (start.max(0), (start + page.len() as i64).min(new.len() as i64));
                new[from as usize..to as usize].copy_from_slice(&page[(from - start) as usize..(to - start) as usize]);
            }
        }
        old.truncate(kept);
        old.shrink_to_fit();
    }
}
