//! Notices when moving the window takes much of a run's time.

use std::time::{Duration, Instant};

/// The clock is read once in this many moves, or once in a few if they have cost much.
const MOVES_PER_CHECK: u32 = 32;
const COSTLY_MOVES_PER_CHECK: u32 = 3;
const COSTLY: Duration = Duration::from_millis(1);
/// Roughly what a move takes, and what each cell adds that goes to or from the table.
const MOVE: Duration = Duration::from_nanos(200);
const CELL: Duration = Duration::from_nanos(8);
/// Only along the first axis do neighbours lie together in the table's index.
const SCATTERED_CELL: Duration = Duration::from_nanos(24);
/// Hashed code is some times slower than direct code, so a smaller share is worth bearing.
const TOLERATED_SHARE: f64 = 0.25;

#[derive(Clone, Debug, Default)]
pub(super) struct Churn {
    moves: u32,
    cost: Duration,
    since: Option<Instant>,
}

impl Churn {
    pub(super) fn note_cells(&mut self, cells: usize, axis: usize) {
        self.cost += if axis == 0 { CELL } else { SCATTERED_CELL } * cells as u32;
    }

    /// Notes that the window starts afresh, and says whether that has become too costly.
    pub(super) fn note_move(&mut self) -> bool {
        self.moves += 1;
        self.cost += MOVE;
        let moves = if self.cost > COSTLY { COSTLY_MOVES_PER_CHECK } else { MOVES_PER_CHECK };
        if self.since.is_some() && self.moves < moves {
            return false;
        }
        let old = std::mem::replace(self, Self { since: Some(Instant::now()), ..Self::default() });
        old.since.is_some_and(|since| old.cost > since.elapsed().mul_f64(TOLERATED_SHARE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_moves_of_many_cells_are_enough() {
        let verdicts = |cells| {
            let mut churn = Churn::default();
            [(); 4].map(|()| {
                churn.note_cells(cells, 1);
                churn.note_move()
            })
        };
        assert_eq!(verdicts(1 << 30), [false, false, false, true]);
        assert_eq!(verdicts(100), [false; 4]);
    }
}
