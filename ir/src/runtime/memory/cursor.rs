//! The pointer of a grid or a lattice, and the keys under which their cells are filed.
//!
//! A key is linear in the coordinates, so a step is two additions, in the hundred-thousandth
//! dimension as in the first. A grid's keys are exact. A lattice's strides are random, so no
//! program can aim for a collision, and the chance of one among a billion cells is below 10^-18.

use std::hash::{BuildHasher, RandomState};

use crate::Fault;

/// How many coordinates a position shows.
const SHOWN: usize = 16;

/// `low` is a multiple of [`Key::SLOT_BYTES`], and `high` is odd, so that no key is all zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Key {
    pub low: u64,
    pub high: u64,
}

impl Key {
    /// The size of a slot in a table's index.
    pub const SLOT_BYTES: u64 = 4;
    /// Cells whose `low` agree above this bit probe in step, which keeps neighbours in a row together.
    pub const RUN_SHIFT: u32 = 8;
    /// 2^64 over the golden ratio.
    pub const SCRAMBLE: u64 = 0x9e37_79b9_7f4a_7c15;
    pub(crate) const ORIGIN: Self = Self { low: 0, high: 1 };
    /// A step along the first axis is a step to the next slot of the index.
    pub const GRID_STRIDES: [Self; 2] =
        [Self { low: Self::SLOT_BYTES, high: 0 }, Self { low: Self::SCRAMBLE.wrapping_mul(Self::SLOT_BYTES), high: 2 }];

    #[inline]
    pub fn plus(self, steps: i64, stride: Self) -> Self {
        let lane = |own: u64, stride: u64| own.wrapping_add(stride.wrapping_mul(steps as u64));
        Self { low: lane(self.low, stride.low), high: lane(self.high, stride.high) }
    }

    /// The offsets in bytes at which an index is searched, by double hashing. They visit every slot.
    #[inline]
    pub(super) fn probes(self, mask: u64) -> impl Iterator<Item = usize> {
        let step = (self.low >> Self::RUN_SHIFT).wrapping_add(self.high).wrapping_mul(Self::SCRAMBLE) >> 32;
        let step = (step | Self::SLOT_BYTES) & mask;
        (0u64..).map(move |count| (self.low.wrapping_add(count * step) & mask) as usize)
    }

    #[inline]
    pub(super) fn of_point([x, y]: [i64; 2]) -> Self {
        Self::ORIGIN.plus(x, Self::GRID_STRIDES[0]).plus(y, Self::GRID_STRIDES[1])
    }

    /// The (x, y) of a grid's key.
    #[inline]
    pub(super) fn point(self) -> [i64; 2] {
        let y = self.high as i64 >> 1;
        [self.plus(-y, Self::GRID_STRIDES[1]).low as i64 / Self::SLOT_BYTES as i64, y]
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Axis {
    /// Machine code does not keep this up to date on a grid, where the key gives it.
    pub coordinate: i64,
    pub stride: Key,
}

#[derive(Clone, Debug)]
pub(super) struct Cursor {
    pub(super) key: Key,
    /// On a lattice, the dimensions that have been reached.
    pub(super) axes: Vec<Axis>,
    pub(super) dimension: usize,
    seed: RandomState,
}

/// The first coordinates of a cell.
pub(super) type Leading = Box<[i64]>;

/// A position as far as it is shown: its first coordinates, and whether any later one is non-zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    leading: Leading,
    has_more: bool,
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let coordinates: Vec<String> = self.leading.iter().map(i64::to_string).collect();
        write!(f, "({}{})", coordinates.join(", "), if self.has_more { ", …" } else { "" })
    }
}

impl Position {
    pub(super) fn on_grid(key: Key) -> Self {
        Self { leading: key.point().into(), has_more: false }
    }
}

impl Cursor {
    pub(super) fn new(axes: usize) -> Self {
        let axes = Key::GRID_STRIDES[..axes].iter().map(|&stride| Axis { coordinate: 0, stride }).collect();
        Self { key: Key::ORIGIN, axes, dimension: 0, seed: RandomState::new() }
    }

    #[inline]
    pub(super) fn advance(&mut self, axis: usize, by: i64) {
        let axis = &mut self.axes[axis];
        axis.coordinate += by;
        self.key = self.key.plus(by, axis.stride);
    }

    pub(super) fn add_dimension(&mut self) -> Result<(), Fault> {
        let [low, high] = [0, 1].map(|lane| self.seed.hash_one((self.axes.len(), lane)) | 1);
        self.axes.try_reserve(1).map_err(|_| Fault::OutOfMemory)?;
        self.axes.push(Axis { coordinate: 0, stride: Key { low: low.wrapping_mul(Key::SLOT_BYTES), high: high << 1 } });
        Ok(())
    }

    /// The key of the point with these coordinates, if all its dimensions have been reached.
    pub(super) fn key_of(&self, point: &[i64]) -> Option<Key> {
        let exists = point.iter().skip(self.axes.len()).all(|&coordinate| coordinate == 0);
        exists
            .then(|| point.iter().zip(&self.axes).fold(Key::ORIGIN, |key, (&steps, axis)| key.plus(steps, axis.stride)))
    }

    pub(super) fn leading(&self) -> Leading {
        self.axes.iter().take(SHOWN).map(|axis| axis.coordinate).collect()
    }

    /// The position of a lattice's cell.
    pub(super) fn position(&self, key: Key, leading: &[i64]) -> Position {
        let (mut leading, has_more) = (leading.to_vec(), self.key_of(leading) != Some(key));
        while !has_more && leading.len() > 1 && leading.last() == Some(&0) {
            leading.pop();
        }
        Position { leading: leading.into(), has_more }
    }
}

/// `leading`, moved along an axis that it may not show.
pub(super) fn moved(mut leading: Leading, axis: usize, by: i64) -> Leading {
    if let Some(coordinate) = leading.get_mut(axis) {
        *coordinate += by;
    }
    leading
}
