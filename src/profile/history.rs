//! What the engine did during a profiled run, within bounds.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use esojit_ir::{Place, Program};

use crate::dump::Part;

const MAX_DECISIONS: usize = 2000;
const MAX_REGIONS: usize = 32;

/// What the engine decided, and how long after the start.
#[derive(Clone, Debug)]
pub(crate) struct Decision {
    pub(crate) time: Duration,
    pub(crate) place: Place,
    pub(crate) text: String,
}

pub(crate) struct History {
    start: Instant,
    /// The first ones.
    pub(super) decisions: Vec<Decision>,
    /// The latest ones, which have replaced the others.
    pub(super) regions: VecDeque<Part>,
    region_count: usize,
}

impl History {
    pub(crate) fn new() -> Self {
        Self { start: Instant::now(), decisions: Vec::new(), regions: VecDeque::new(), region_count: 0 }
    }

    pub(crate) fn add_decision(&mut self, place: Place, decision: fmt::Arguments<'_>) {
        if self.decisions.len() < MAX_DECISIONS {
            self.decisions.push(Decision { time: self.start.elapsed(), place, text: decision.to_string() });
        }
    }

    pub(crate) fn add_region(&mut self, program: &Arc<Program>, exits: Vec<String>) {
        if self.regions.len() == MAX_REGIONS {
            self.regions.pop_front();
        }
        self.region_count += 1;
        let title = format!("region {}, made after {:.1?}", self.region_count, self.start.elapsed());
        self.regions.push_back(Part { program: Arc::clone(program), title: Some(title), exits });
    }
}
