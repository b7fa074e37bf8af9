//! How a unit's offsets name cells.

use smallvec::SmallVec;

/// A unit has one of these throughout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Addressing {
    /// An offset is a distance from the pointer, among cells that lie side by side: on a tape or a
    /// ring, or in a sparse memory's window along `axis`. An instruction's `shift` is such a distance.
    Direct { axis: u8 },
    /// An offset is an index into the latest [`Binding`]. An instruction's `shift` is an index into
    /// `displacements`, of which the first is zero.
    Hashed { displacements: Vec<Displacement>, bindings: Vec<Binding> },
}

impl Addressing {
    pub fn is_hashed(&self) -> bool {
        matches!(self, Self::Hashed { .. })
    }

    /// The axis of the window that it needs, if it is direct.
    pub fn axis(&self) -> Option<u8> {
        if let Self::Direct { axis } = *self { Some(axis) } else { None }
    }

    pub fn displacements(&self) -> &[Displacement] {
        if let Self::Hashed { displacements, .. } = self { displacements } else { &[] }
    }

    pub fn bindings(&self) -> &[Binding] {
        if let Self::Hashed { bindings, .. } = self { bindings } else { &[] }
    }
}

/// A distance along one axis. On a lattice, axes count from the dimension that is current.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Leg {
    pub axis: i32,
    pub by: i64,
}

/// A vector in the language's own coordinates.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Displacement {
    /// In order of axis, and none of them 0.
    pub legs: SmallVec<[Leg; 2]>,
    /// The change of dimension that comes after the legs. A cell's displacement has none.
    pub turn: i32,
}

impl Displacement {
    pub fn is_zero(&self) -> bool {
        self.legs.is_empty() && self.turn == 0
    }

    pub fn along(&self, axis: i32) -> i64 {
        self.legs.iter().find(|leg| leg.axis == axis).map_or(0, |leg| leg.by)
    }

    pub(crate) fn advance(&mut self, axis: i32, by: i64) {
        let index = self.legs.partition_point(|leg| leg.axis < axis);
        match self.legs.get_mut(index) {
            Some(leg) if leg.axis == axis => leg.by += by,
            _ => self.legs.insert(index, Leg { axis, by }),
        }
        if self.legs[index].by == 0 {
            self.legs.remove(index);
        }
    }
}

/// The cells that some code uses, wherever they lie, and what it needs in order to meet no wall.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Binding {
    /// The first is the cell under the pointer.
    pub cells: Vec<Displacement>,
    /// Whether that first one is bound already, as it is after a `Travel`.
    pub keeps_first: bool,
    /// On a lattice, the least coordinate that the pointer must have on each of these axes.
    pub clearance: SmallVec<[Leg; 2]>,
    /// On a lattice, the dimensions round the current one that must have been reached.
    pub dimensions: Span,
}

/// The places `left..=right`, counted from the pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub left: i32,
    pub right: i32,
}

impl Span {
    /// The pointer's own place.
    pub(crate) const HERE: Self = Self { left: 0, right: 0 };
    /// A span with both sides inside out, which holds nothing.
    pub(crate) const NOTHING: Self = Self { left: i32::MAX, right: i32::MIN };

    pub(crate) fn moved(self, by: i32) -> Self {
        Self { left: self.left.saturating_add(by), right: self.right.saturating_add(by) }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self { left: self.left.min(other.left), right: self.right.max(other.right) }
    }

    /// Each side at the nearer of the two, even where that leaves nothing.
    pub(crate) fn intersection(self, other: Self) -> Self {
        Self { left: self.left.max(other.left), right: self.right.min(other.right) }
    }
}
