//! Decides when to interpret, when to compile, and when to throw compiled code away.

use std::time::Instant;

use esojit_ir::{Fault, Host, Memory, Place};
use rustc_hash::FxHashMap;

use super::interpret::{self, Progress};
use super::lower::LAYOUT;
use super::policy::{Discard, Thresholds};
use super::region::Region;
use super::ring::{Ring, State};
use super::{tell, tell_at};
use crate::engine::{Observer, Settings, Timings};

/// A region, and how well it has paid.
struct Kept {
    region: Region,
    /// The place and the number of its first cell, which an insertion would lose.
    origin: (Option<Place>, usize),
    laps: u64,
    /// The entries in a row that have not paid.
    misses: u32,
    last_look: u64,
}

/// The interpreter and the compiled regions of one run.
pub(super) struct Tiers<'a> {
    ring: &'a mut Ring,
    observer: &'a mut dyn Observer,
    settings: Settings,
    thresholds: Thresholds,
    regions: FxHashMap<State, Kept>,
    heat: FxHashMap<State, u32>,
    /// The back-off of each instruction. A place outlasts insertions and a drifting MP.
    doublings: FxHashMap<Option<Place>, u32>,
    /// The ring's length when `regions` and `heat` were filled.
    ring_len: usize,
    looks: u64,
    stride: u32,
    idle_looks: u32,
    timings: Timings,
}

impl<'a> Tiers<'a> {
    pub fn new(ring: &'a mut Ring, settings: Settings, observer: &'a mut dyn Observer) -> Self {
        let thresholds = Thresholds::of(settings.clone());
        let (regions, heat, doublings, timings) = Default::default();
        let (ring_len, stride) = (ring.len(), thresholds.first_stride);
        let (looks, idle_looks) = (0, 0);
        Self {
            ring,
            observer,
            settings,
            thresholds,
            regions,
            heat,
            doublings,
            ring_len,
            looks,
            stride,
            idle_looks,
            timings,
        }
    }

    /// Runs the program to its end.
    pub fn run(&mut self, host: &mut Host) -> Result<(), Fault> {
        let mut memory = Memory::new(LAYOUT, usize::MAX, false);
        loop {
            let on_sight = self.compiles_on_sight();
            self.look(&mut memory, host)?;
            // The interpreter always has the next instruction: it is the one that compiled code could not run.
            let progress = match on_sight {
                true => interpret::step(self.ring, host)?,
                false => interpret::run(self.ring, host, self.stride)?,
            };
            if progress == Progress::Quit {
                return Ok(());
            }
        }
    }

    pub fn into_timings(mut self) -> Timings {
        self.regions.values().for_each(|kept| kept.region.add_timings_to(&mut self.timings));
        self.timings
    }

    fn compiles_on_sight(&self) -> bool {
        self.thresholds.on_sight > 0 && !self.doublings.contains_key(&self.ring.place())
    }

    /// Runs compiled code from the present state, if there is some or should be.
    fn look(&mut self, memory: &mut Memory, host: &mut Host) -> Result<(), Fault> {
        self.looks += 1;
        self.slacken();
        if self.ring.len() != self.ring_len {
            self.forget_states();
        }
        if !self.regions.contains_key(&self.ring.state) {
            if self.compiles_on_sight() {
                self.compile_on_sight();
            } else if self.warms_to_hot() {
                self.compile(self.thresholds);
            }
        }
        self.enter(memory, host)
    }

    /// Looks less and less often, so that a program that cannot be compiled pays next to nothing.
    fn slacken(&mut self) {
        self.idle_looks += 1;
        if self.idle_looks == self.thresholds.looks_per_stride {
            self.idle_looks = 0;
            self.stride = (2 * self.stride).min(self.thresholds.longest_stride);
        }
    }

    fn forget_states(&mut self) {
        self.ring_len = self.ring.len();
        self.heat.clear();
        while let Some(&state) = self.regions.keys().next() {
            self.discard(state, Discard::Insertion);
        }
    }

    fn warms_to_hot(&mut self) -> bool {
        if self.heat.len() == self.thresholds.warm_states {
            self.heat.clear();
        }
        let heat = self.heat.entry(self.ring.state).or_default();
        *heat += 1;
        let hot = *heat >= self.thresholds.hot << self.doublings.get(&self.ring.place()).unwrap_or(&0);
        if hot {
            *heat = 0;
        }
        hot
    }

    fn compile_on_sight(&mut self) {
        self.compile(Thresholds { straight_code: true, ..self.thresholds });
        self.thresholds.on_sight -= 1;
        if self.thresholds.on_sight == 0 {
            self.tell(format_args!("from here on only hot code is compiled: too many regions were needed"));
        }
    }

    fn compile(&mut self, thresholds: Thresholds) {
        let start = Instant::now();
        let compiled = Region::new(self.ring, self.settings.clone(), &thresholds);
        self.timings.optimise += start.elapsed();
        match compiled {
            Ok(region) => self.keep(region),
            Err(reason) => {
                self.back_off(self.ring.place());
                self.tell(format_args!("left to the interpreter: {reason}"));
            }
        }
    }

    fn keep(&mut self, region: Region) {
        if self.regions.len() == self.thresholds.regions
            && let Some((&oldest, _)) = self.regions.iter().min_by_key(|(_, kept)| kept.last_look)
        {
            self.discard(oldest, Discard::Crowded);
        }
        let State { ip, mp } = self.ring.state;
        let mp = self.ring.number_of(mp);
        self.tell(format_args!("compiled a region for MP at cell {mp}: {region}"));
        let origin = (self.ring.place(), self.ring.number_of(ip));
        self.regions.insert(self.ring.state, Kept { region, origin, laps: 0, misses: 0, last_look: self.looks });
    }

    fn enter(&mut self, memory: &mut Memory, host: &mut Host) -> Result<(), Fault> {
        let state = self.ring.state;
        let Some(kept) = self.regions.get_mut(&state) else { return Ok(()) };
        let stay = kept.region.enter(self.ring, memory, host, self.observer)?;
        let laps = stay.as_ref().map_or(0, |stay| stay.laps);
        kept.laps = kept.laps.saturating_add(laps);
        kept.last_look = self.looks;
        let Thresholds { laps_per_entry, assumptions_per_lap, patience, .. } = self.thresholds;
        if laps >= laps_per_entry + kept.region.assumptions() as u64 / assumptions_per_lap {
            // The way back in is probably near.
            (kept.misses, self.stride, self.idle_looks) = (0, 1, 0);
        } else {
            kept.misses += 1;
            if kept.misses == patience {
                self.discard(state, stay.map_or(Discard::Stale, |stay| Discard::LeavesEarly(stay.reason)));
            }
        }
        Ok(())
    }

    fn discard(&mut self, state: State, reason: Discard) {
        let Some(Kept { region, origin: (place, cell), laps, .. }) = self.regions.remove(&state) else { return };
        region.add_timings_to(&mut self.timings);
        if laps >= self.thresholds.laps_per_compilation {
            self.doublings.remove(&place);
            tell_at(self.observer, place, cell, format_args!("threw away the region: {reason}"));
        } else {
            let factor = self.back_off(place);
            let what = format_args!("threw away the region: {reason}; backing off until it is {factor} times as hot");
            tell_at(self.observer, place, cell, what);
        }
    }

    /// Notes a wasted compilation, and gives the factor by which the next must be hotter than a first.
    fn back_off(&mut self, place: Option<Place>) -> u32 {
        let doublings = self.doublings.entry(place).or_default();
        *doublings = (*doublings + 2).min(self.thresholds.most_doublings);
        1 << *doublings
    }

    fn tell(&mut self, what: std::fmt::Arguments) {
        tell(self.observer, self.ring, self.ring.state.ip, what);
    }
}
