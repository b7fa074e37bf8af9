//! The coordinates of a region.
//!
//! The *frame* is the arc of the ring that holds a region's code and its fixed data. The rest is the
//! *heap*, which may have any length, and where MP may walk and insert. A position counts from the
//! frame's first cell, so the region is good wherever the frame is and however the heap grows.
//!
//! ```text
//! position:   ... -2 -1 | 0 1 2 ... len-1 | len len+1 ...
//!            heap's end |      frame      | heap's start
//! ```

use crate::ringy::ring::Ring;

pub(in crate::ringy) type Position = isize;

/// What is known of MP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::ringy) enum Pointer {
    At(Position),
    /// It is in a variable, which counts from the heap's start.
    Walking,
}

/// What is known of both pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::ringy) struct Point {
    pub ip: Position,
    pub mp: Pointer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ringy) struct Frame {
    /// The index of position 0.
    pub base: usize,
    pub len: Position,
    /// If not, the frame is the whole of a ring that must keep its length, and positions wrap.
    pub has_heap: bool,
}

impl Frame {
    pub fn whole(ring: &Ring) -> Self {
        Self { base: ring.first, len: ring.len() as Position, has_heap: false }
    }

    /// All but `heap_len` cells from the index `heap_start`.
    pub fn all_but(ring: &Ring, heap_start: usize, heap_len: usize) -> Self {
        let (base, len) = (ring.offset(heap_start, heap_len as isize), (ring.len() - heap_len) as Position);
        Self { base, len, has_heap: true }
    }

    pub fn contains(self, position: Position) -> bool {
        (0..self.len).contains(&position)
    }

    pub fn moved(self, position: Position, by: isize) -> Position {
        if self.has_heap { position + by } else { (position + by).rem_euclid(self.len) }
    }

    pub fn index(self, ring: &Ring, position: Position) -> usize {
        ring.offset(self.base, position)
    }

    /// The position of a cell, counted forwards.
    pub fn position(self, ring: &Ring, index: usize) -> Position {
        ring.distance(self.base, index) as Position
    }

    pub fn heap_start(self, ring: &Ring) -> usize {
        self.index(ring, self.len)
    }

    pub fn heap_len(self, ring: &Ring) -> usize {
        ring.len() - self.len as usize
    }

    /// The first position in `start..end` that holds `label`.
    pub fn find(self, ring: &mut Ring, start: Position, end: Position, label: i64) -> Option<Position> {
        let (index, count) = (self.index(ring, start), (end - start).max(0) as usize);
        Some(start + ring.cells().find_among(index, count, label)? as Position)
    }

    /// The ranges of positions that a search passes on its way from `after` to `target`.
    pub fn path(self, after: Position, target: Position) -> [(Position, Position); 2] {
        if after < target { [(after + 1, target), (0, 0)] } else { [(after + 1, self.len), (0, target)] }
    }
}
