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
}
