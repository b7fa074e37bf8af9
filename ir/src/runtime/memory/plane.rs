//! The cells of a grid that lie outside the window.

use std::collections::BTreeMap;

use super::Span;
use crate::{Cell, Fault};

/// A tree cannot report a failed allocation, so this often it checks that the system has room.
const CELLS_PER_PROBE: usize = 1 << 16;
const PROBE_BYTES: usize = 64 << 20;

/// Ordered by row and then column, so that a row's cells are found without trying each column.
#[derive(Clone, Debug, Default)]
pub(super) struct Plane {
    pub(super) cells: BTreeMap<(i64, i64), Cell>,
    probed_at: usize,
}

impl Plane {
    pub(super) fn put(&mut self, column: i64, row: i64, cell: Cell) -> Result<(), Fault> {
        if self.cells.len() >= self.probed_at + CELLS_PER_PROBE {
            let mut probe = Vec::<u8>::new();
            probe.try_reserve_exact(PROBE_BYTES).map_err(|_| Fault::OutOfMemory)?;
            std::hint::black_box(&probe);
            self.probed_at = self.cells.len();
        }
        self.cells.insert((row, column), cell);
        Ok(())
    }

    /// Removes a run of a row, and hands over its cells with their columns.
    pub(super) fn take(&mut self, columns: Span, row: i64, mut receive: impl FnMut(i64, Cell)) {
        for ((_, column), cell) in self.cells.extract_if((row, columns.start)..(row, columns.end), |_, _| true) {
            receive(column, cell);
        }
    }
}
