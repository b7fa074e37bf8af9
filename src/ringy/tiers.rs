//! Decides when to interpret, when to compile, and when to throw compiled code away.

use std::fmt;
use std::time::Instant;

use esojit_ir::{Fault, Host};
use rustc_hash::FxHashMap;

use super::compile::{Effort, Planner};
use super::feedback::{Feedback, Lesson};
use super::instruction::INSERT;
use super::interpret::{self, Progress};
use super::log::Site;
use super::pacing::Pacing;
use super::policy::{COMPILE_COST, MIN_SIZE_ON_SIGHT, PLANNING_COST, Thresholds};
use super::reason::{Discard, SideExit};
use super::region::{Region, Visit};
use super::ring::{CellId, Ring};
use crate::engine::{Observer, Settings, Timings};

/// A region, and how well it has paid.
struct Kept {
    region: Region,
    site: Site,
    entries: Vec<CellId>,
    /// The feedback's time when it was compiled.
    compiled_at: u64,
    steps: u64,
    /// The steps after which it has repaid its planning.
    break_even: u64,
    /// How much more its latest entries have cost than they have saved.
    debt: u64,
    /// The entries that a new compilation would have done better.
    avoidable: u64,
    last_used: u64,
}

/// The interpreter and the compiled regions of one run.
pub(super) struct Tiers<'a> {
    ring: &'a mut Ring,
    observer: &'a mut dyn Observer,
    settings: Settings,
    thresholds: Thresholds,
    feedback: Feedback,
    /// By a number that is never used again.
    regions: FxHashMap<u64, Kept>,
    /// The regions that can be entered at each instruction, with the number of that entry.
    entries: FxHashMap<CellId, Vec<(u64, usize)>>,
    heat: FxHashMap<CellId, u32>,
    /// The back-off of each instruction.
    doublings: FxHashMap<CellId, u32>,
    samples: u64,
    idle_samples: u32,
    interval: u32,
    pacing: Pacing,
    timings: Timings,
}

impl<'a> Tiers<'a> {
    pub fn new(ring: &'a mut Ring, settings: Settings, observer: &'a mut dyn Observer) -> Self {
        let thresholds = Thresholds::of(&settings);
        Self {
            ring,
            observer,
            settings,
            thresholds,
            feedback: Feedback::default(),
            regions: FxHashMap::default(),
            entries: FxHashMap::default(),
            heat: FxHashMap::default(),
            doublings: FxHashMap::default(),
            samples: 0,
            idle_samples: 0,
            interval: thresholds.first_interval,
            pacing: Pacing::default(),
            timings: Timings::default(),
        }
    }

    /// Runs the program to its end.
    pub fn run(&mut self, host: &mut Host) -> Result<(), Fault> {
        loop {
            while self.sample(host)? {
                host.poll()?;
            }
            // The interpreter has the next instruction: it is the one that compiled code could not run.
            let progress = match self.thresholds.on_sight {
                0 => interpret::run(self.ring, host, self.interval)?,
                _ => interpret::step(self.ring, host)?,
            };
            if progress == Progress::Quit {
                return Ok(());
            }
            self.pacing.advance(self.interval);
        }
    }

    pub fn into_timings(mut self) -> Timings {
        self.regions.values().for_each(|kept| add(&mut self.timings, kept.region.timings()));
        self.timings
    }

    /// Runs compiled code from the present state, if there is some or should be. Says whether it
    /// ran to its end, where another region may go on.
    fn sample(&mut self, host: &mut Host) -> Result<bool, Fault> {
        self.samples += 1;
        self.slacken();
        let here = self.ring.id_of(self.ring.state.ip);
        let mut entry = self.entry_at(here);
        if entry.is_none() {
            if self.thresholds.on_sight > 0 && self.ring.value(self.ring.state.ip) != INSERT {
                self.compile_on_sight(here, host);
            } else if self.warms_to_hot(here) {
                if self.entries.contains_key(&here) {
                    self.feedback.learn(Lesson::Roams(here), 0);
                }
                let effort = self.compile(here, self.pacing.limit(self.thresholds), host);
                self.pacing.charge(effort, &self.thresholds);
            } else {
                return Ok(false);
            }
            entry = self.entry_at(here);
        }
        let Some((number, entry)) = entry else { return Ok(false) };
        let kept = self.regions.get_mut(&number).expect("entries go with their region");
        let visit = kept.region.enter(entry, self.ring, host, self.observer)?;
        self.account(number, &visit);
        Ok(visit.steps > 0 && matches!(visit.exit, Some(SideExit::Outside | SideExit::TooLong)))
    }

    /// The newest entry, and by preference one that knows where MP is.
    fn entry_at(&self, here: CellId) -> Option<(u64, usize)> {
        let rank = |&(number, entry): &(u64, usize)| {
            Some((self.regions[&number].region.admits(self.ring, entry)?, number, entry))
        };
        self.entries.get(&here)?.iter().filter_map(rank).max().map(|(_, number, entry)| (number, entry))
    }

    /// Samples less and less often, so that a program that cannot be compiled pays next to nothing.
    fn slacken(&mut self) {
        self.idle_samples += 1;
        if self.idle_samples == self.thresholds.samples_per_interval {
            self.idle_samples = 0;
            self.interval = (2 * self.interval).min(self.thresholds.max_interval);
        }
    }

    fn warms_to_hot(&mut self, here: CellId) -> bool {
        if self.heat.len().max(self.doublings.len()) >= self.thresholds.max_warm {
            self.heat.clear();
            self.doublings.clear();
        }
        let heat = self.heat.entry(here).or_default();
        *heat = heat.saturating_add(1);
        let is_hot =
            self.pacing.may_compile() && *heat >= self.thresholds.hot << self.doublings.get(&here).unwrap_or(&0);
        if is_hot {
            *heat = 0;
        }
        is_hot
    }

    fn compile_on_sight(&mut self, here: CellId, host: &Host) {
        let max_size = self.thresholds.max_size_on_sight;
        self.compile(here, Thresholds { straight_code: true, max_size, ..self.thresholds }, host);
        let size = self.regions.get(&self.samples).map_or(0, |kept| kept.region.size());
        self.thresholds.on_sight = self.thresholds.on_sight.saturating_sub(size.max(MIN_SIZE_ON_SIGHT));
        if self.thresholds.on_sight == 0 {
            self.tell(format_args!("from here on only hot code is compiled: too much code was needed"));
        }
    }

    fn compile(&mut self, here: CellId, thresholds: Thresholds, host: &Host) -> Effort {
        let start = Instant::now();
        let mut planner = Planner::new(self.ring, &self.feedback, &thresholds, host.interrupt());
        let compiled = Region::new(&mut planner, self.settings.clone(), self.observer);
        let effort = planner.effort;
        self.timings.optimise += start.elapsed();
        match compiled {
            Ok(region) => self.keep(region, effort),
            Err(reason) => {
                self.back_off(here);
                self.tell(format_args!("left to the interpreter: {reason}"));
            }
        }
        effort
    }

    fn keep(&mut self, region: Region, effort: Effort) {
        if self.regions.len() == self.thresholds.max_regions
            && let Some((&oldest, _)) = self.regions.iter().min_by_key(|(_, kept)| kept.last_used)
        {
            self.discard(oldest, Discard::Crowded);
        }
        let mp = self.ring.number_of(self.ring.state.mp);
        self.tell(format_args!("compiled a region for MP at cell {mp}: {region}"));
        let (number, entries) = (self.samples, region.entries(self.ring));
        for (entry, &cell) in entries.iter().enumerate() {
            self.entries.entry(cell).or_default().push((number, entry));
        }
        let (site, compiled_at) = (Site::of(self.ring, self.ring.state.ip), self.feedback.now());
        let break_even = effort.explored_nodes * PLANNING_COST;
        let kept =
            Kept { region, site, entries, compiled_at, steps: 0, break_even, debt: 0, avoidable: 0, last_used: number };
        self.regions.insert(number, kept);
    }

    /// Throws a region away once its wasted entries have cost about as much as compiling does.
    fn account(&mut self, number: u64, visit: &Visit) {
        let Some(kept) = self.regions.get_mut(&number) else { return };
        let news = visit.lessons.iter().filter(|&&lesson| self.feedback.learn(lesson, kept.compiled_at)).count();
        kept.avoidable += u64::from(news > 0);
        let steps = kept.steps.saturating_add(visit.steps);
        if (kept.steps..steps).contains(&kept.break_even) {
            self.pacing.repay();
        }
        kept.steps = steps;
        kept.debt = (kept.debt + visit.cost).saturating_sub(visit.steps);
        kept.last_used = self.samples;
        if visit.steps >= visit.cost {
            // The way back in is probably near.
            (self.interval, self.idle_samples) = (1, 0);
        }
        let patience = self.thresholds.patience + self.thresholds.patience_per_op * kept.region.size();
        if kept.avoidable >= patience || kept.debt >= patience * visit.cost {
            self.discard(number, visit.exit.map_or(Discard::Stale, Discard::KeepsLeaving));
        }
    }

    fn discard(&mut self, number: u64, reason: Discard) {
        let Some(Kept { region, site, entries, steps, avoidable, .. }) = self.regions.remove(&number) else { return };
        add(&mut self.timings, region.timings());
        let is_wasted = avoidable == 0 && steps < region.size() * COMPILE_COST;
        let mut factor = 1;
        for cell in entries {
            if let Some(others) = self.entries.get_mut(&cell) {
                others.retain(|&(other, _)| other != number);
                if others.is_empty() {
                    self.entries.remove(&cell);
                }
            }
            if is_wasted {
                factor = self.back_off(cell);
            }
        }
        let sequel = match (is_wasted, avoidable) {
            (true, _) => format!("; backing off until it is {factor} times as hot"),
            (false, 0) => String::new(),
            (false, _) => "; the next will allow for that".to_owned(),
        };
        site.tell(self.observer, format_args!("threw away the region: {reason}{sequel}"));
    }

    /// Notes a wasted compilation, and gives the factor by which the next must be hotter than a first.
    fn back_off(&mut self, cell: CellId) -> u32 {
        let doublings = self.doublings.entry(cell).or_default();
        *doublings = (*doublings + 2).min(self.thresholds.max_doublings);
        1 << *doublings
    }

    fn tell(&mut self, what: fmt::Arguments) {
        Site::of(self.ring, self.ring.state.ip).tell(self.observer, what);
    }
}

fn add(total: &mut Timings, part: Timings) {
    total.optimise += part.optimise;
    total.compile += part.compile;
    total.compile_in_background += part.compile_in_background;
}
