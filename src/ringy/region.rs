//! A compiled part of the ring, and the way in and out of it.

use std::fmt;
use std::sync::Arc;

use esojit_ir::{Fault, Host, Memory, Place};

use super::assumptions::Assumptions;
use super::explore::{Action, explore};
use super::lower::{Exit, LAPS, Lowered, lower};
use super::policy::{Decline, Leave, Thresholds};
use super::ring::{Ring, State};
use super::tell;
use crate::engine::{Observer, Runner, Settings, Timings};

/// The code that follows one state. It is good until the next insertion at most.
pub(super) struct Region {
    runner: Runner,
    /// The state that each place of the program stands for.
    states: Vec<State>,
    words: Vec<usize>,
    assumptions: Assumptions,
    /// Each exit, and whether it has been reported.
    exits: Vec<(Exit, bool)>,
    guards: usize,
}

/// What one stay in a region came to.
pub(super) struct Stay {
    pub laps: u64,
    pub reason: Leave,
}

impl Region {
    /// Compiles what follows the ring's state.
    pub fn new(ring: &mut Ring, settings: Settings, thresholds: &Thresholds) -> Result<Self, Decline> {
        let start = ring.state;
        let mut cells = ring.cells();
        let graph = explore(&mut cells, start, thresholds);
        if let Action::Leave(reason) = graph.nodes[0].action {
            return Err(Decline::LeavesAtOnce(reason));
        }
        if !thresholds.straight_code && !graph.has_loop() {
            return Err(Decline::NoLoop);
        }
        let places: Vec<Place> = (0..graph.nodes.len() as Place).collect();
        let Lowered { program, exits, assumptions, guards } =
            lower(&graph, &cells, &places).map_err(|_| Decline::OutOfMemory)?;
        Ok(Self {
            runner: Runner::new(Arc::new(program), settings),
            states: graph.nodes.iter().map(|node| node.state).collect(),
            words: graph.words,
            assumptions,
            exits: exits.into_iter().map(|exit| (exit, false)).collect(),
            guards,
        })
    }

    /// The number of facts that each entry checks.
    pub fn assumptions(&self) -> usize {
        self.assumptions.len()
    }

    pub fn add_timings_to(&self, total: &mut Timings) {
        let Timings { optimise, compile, compile_in_background } = self.runner.timings();
        total.optimise += optimise;
        total.compile += compile;
        total.compile_in_background += compile_in_background;
    }

    /// Runs the region and moves the ring on to where it left, unless an assumption has failed.
    pub fn enter(
        &mut self,
        ring: &mut Ring,
        memory: &mut Memory,
        host: &mut Host,
        observer: &mut dyn Observer,
    ) -> Result<Option<Stay>, Fault> {
        if !self.assumptions.hold(&mut ring.cells(), &self.words) {
            return Ok(None);
        }
        let words = memory.fixed_words();
        words.iter_mut().zip(&self.words).for_each(|(word, &cell)| *word = ring.value(cell));
        words[LAPS] = 0;

        let stopped = self.runner.run(memory, &mut [], host, &mut Relay { ring, states: &self.states, observer });

        let (words, mut cells) = (memory.fixed_words(), ring.cells());
        words.iter().zip(&self.words).for_each(|(&word, &cell)| cells.set(cell, word));
        let code = stopped.map_err(|failure| {
            ring.state = self.states[failure.place as usize];
            failure.fault
        })?;
        let (Exit { state, reason }, reported) = &mut self.exits[code as usize];
        ring.state = *state;
        if !std::mem::replace(reported, true) {
            tell(observer, ring, state.ip, format_args!("left compiled code: {reason}"));
        }
        Ok(Some(Stay { laps: words[LAPS] as u64, reason: *reason }))
    }
}

impl fmt::Display for Region {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (states, words, guards) = (self.states.len(), self.words.len(), self.guards);
        write!(formatter, "states {states}, data cells {words}, guards {guards}")
    }
}

/// Passes on the runner's decisions, with its places turned into the source's.
struct Relay<'a> {
    ring: &'a Ring,
    states: &'a [State],
    observer: &'a mut dyn Observer,
}

impl Observer for Relay<'_> {
    fn decision(&mut self, place: Place, what: fmt::Arguments) {
        tell(self.observer, self.ring, self.states[place as usize].ip, what);
    }
}
