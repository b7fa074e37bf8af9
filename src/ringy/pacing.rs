//! Keeps the time spent on planning regions in proportion to the time spent interpreting.

use super::compile::Effort;
use super::policy::{OVERSIZE_PAUSE_FACTOR, SMALL_REGION_SIZE, Thresholds};

/// Pauses are counted in landings.
#[derive(Debug, Default)]
pub(super) struct Pacing {
    /// Until the next compilation.
    pause: u64,
    /// Until the next that may look at as much code as a region holds.
    full_size_pause: u64,
    /// The latest pause, unless a region has since repaid its planning. The next is over twice as long.
    unrepaid: u64,
}

impl Pacing {
    pub fn advance(&mut self, landings: u32) {
        self.pause = self.pause.saturating_sub(landings.into());
        self.full_size_pause = self.full_size_pause.saturating_sub(landings.into());
    }

    pub fn may_compile(&self) -> bool {
        self.pause == 0
    }

    /// In a program that is too large for one region, each hot loop would else have it all explored again.
    pub fn limit(&self, thresholds: Thresholds) -> Thresholds {
        let max_size = if self.full_size_pause == 0 { usize::MAX } else { SMALL_REGION_SIZE };
        Thresholds { max_size: thresholds.max_size.min(max_size), ..thresholds }
    }

    pub fn charge(&mut self, effort: Effort, thresholds: &Thresholds) {
        let landings = effort.explored_nodes * thresholds.landings_per_node;
        self.pause = landings + 2 * self.unrepaid;
        self.unrepaid = self.pause;
        if effort.met_limit && self.full_size_pause == 0 {
            self.full_size_pause = landings * OVERSIZE_PAUSE_FACTOR;
        }
    }

    /// Notes that a region has saved more time than its planning took.
    pub fn repay(&mut self) {
        (self.pause, self.unrepaid) = (0, 0);
    }
}
