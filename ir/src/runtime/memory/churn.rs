//! Notices when moving the window takes much of a run's time.

use std::time::{Duration, Instant};

/// The clock is read once in this many moves.
const MOVES_PER_CHECK: u32 = 16;
/// Roughly what a move takes, and what each cell adds that goes to or from the table.
const MOVE: Duration = Duration::from_nanos(200);
const CELL: Duration = Duration::from_nanos(8);
/// Hashed code is some times slower than direct code, so a smaller share is worth bearing.
const TOLERATED_SHARE: f64 = 0.25;

#[derive(Clone, Debug, Default)]
pub(super) struct Churn {
    moves: u32,
    cost: Duration,
    since: Option<Instant>,
}

impl Churn {
    pub(super) fn note_cells(&mut self, cells: usize) {
        self.cost += CELL * cells as u32;
    }

    /// Notes that the window starts afresh, and says whether that has become too costly.
    pub(super) fn note_move(&mut self) -> bool {
        self.moves += 1;
        self.cost += MOVE;
        if self.moves < MOVES_PER_CHECK {
            return false;
        }
        let old = std::mem::replace(self, Self { since: Some(Instant::now()), ..Self::default() });
        old.since.is_some_and(|since| old.cost > since.elapsed().mul_f64(TOLERATED_SHARE))
    }
}
