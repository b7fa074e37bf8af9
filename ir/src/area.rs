//! Rectangles of words round the pointer.

use crate::{Layout, Offset};

/// The columns `left..=right` of the rows `bottom..=top`, counted from the pointer.
/// Only a grid has rows other than 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub left: i32,
    pub right: i32,
    pub bottom: i32,
    pub top: i32,
}

impl Area {
    /// An area with every side inside out, which holds nothing.
    pub(crate) const NOTHING: Self = Self { left: i32::MAX, right: i32::MIN, bottom: i32::MAX, top: i32::MIN };

    /// The cell under the pointer, with its tag.
    pub(crate) fn cell(layout: Layout) -> Self {
        Self { right: layout.cell_words() - 1, ..Self::default() }
    }

    pub(crate) fn moved(self, layout: Layout, by: Offset) -> Self {
        let (columns, rows) = layout.split(by);
        Self {
            left: self.left.saturating_add(columns),
            right: self.right.saturating_add(columns),
            bottom: self.bottom.saturating_add(rows),
            top: self.top.saturating_add(rows),
        }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            right: self.right.max(other.right),
            bottom: self.bottom.min(other.bottom),
            top: self.top.max(other.top),
        }
    }

    /// Each side at the nearer of the two, even where that leaves nothing.
    pub(crate) fn intersection(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            right: self.right.min(other.right),
            bottom: self.bottom.max(other.bottom),
            top: self.top.min(other.top),
        }
    }

    pub(crate) fn is_within_reach(self) -> bool {
        let (columns, rows) = (Layout::REACH, Layout::ROW_REACH);
        self.left >= -columns && self.right <= columns && self.bottom >= -rows && self.top <= rows
    }
}
