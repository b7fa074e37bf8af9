//! Where a run's time went: a thread samples the run's [`Probe`](esojit_ir::Probe), and the samples are summed by loop.

mod history;
mod loops;
mod sampler;
mod table;

use std::time::Duration;

use esojit_ir::{Activity, Place, Program};

use crate::dump::Part;
use crate::source::{Source, escape};
pub(crate) use history::{Decision, History};
pub(crate) use sampler::{Samples, sample};

/// The time spent in each [`Activity`].
pub(crate) type Times = [Duration; Activity::ALL.len()];

/// The names of [`Activity::ALL`].
pub(crate) const ACTIVITIES: [&str; 5] = ["stepper", "bytecode", "machine code", "compiling", "waiting"];

/// Where the time of one run went. It displays as a table of the hottest loops, which is for people, and may change
/// between releases.
///
/// ```
/// use std::{io, time::Duration};
/// use esojit::{Language, Log, ParseOptions, Program, RunOptions};
///
/// let program = Program::parse("spin.b", "+\n[>+<]", Language::Brainfuck, &ParseOptions::default())?;
/// let mut options = RunOptions::default();
/// (options.profile, options.timeout) = (true, Some(Duration::from_millis(500)));
///
/// let report = program.run_logged(&options, io::empty(), io::sink(), Log::new(&mut io::sink()));
/// assert!(report.profile.is_some_and(|profile| profile.to_string().contains("spin.b:2:1")));
/// # Ok::<(), esojit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Profile {
    /// The hottest first.
    pub(crate) spots: Vec<Spot>,
    pub(crate) total: Times,
    /// The run from start to end, in slices of [`Self::slice`].
    pub(crate) timeline: Vec<Times>,
    pub(crate) slice: Duration,
    pub(crate) decisions: Vec<Decision>,
    /// The latest that RinGy compiled.
    pub(crate) regions: Vec<Part>,
    samples: u64,
    file: String,
}

/// A loop without the loops in it, or code that is in no loop.
#[derive(Clone, Debug)]
pub(crate) struct Spot {
    /// The places of its first and its last command.
    pub(crate) first: Place,
    pub(crate) last: Place,
    pub(crate) times: Times,
    line_and_column: (usize, usize),
    excerpt: String,
}

impl Profile {
    /// RinGy has no `program`: its loops are wherever the tiers said.
    pub(crate) fn new(samples: Samples, history: History, source: &Source, program: Option<&Program>) -> Self {
        let Samples { by_place, timeline, slice, count } = samples;
        let spot = |((first, last), times)| Spot {
            first,
            last,
            times,
            line_and_column: source.locate(first),
            excerpt: table::excerpt(source, first, last),
        };
        let mut spots: Vec<Spot> = loops::sum_by_loop(&by_place, program).into_iter().map(spot).collect();
        spots.sort_by_key(|spot| std::cmp::Reverse(sum(&spot.times)));
        let total = std::array::from_fn(|activity| timeline.iter().map(|times| times[activity]).sum());
        let (decisions, regions) = (history.decisions, history.regions.into());
        Self { spots, total, timeline, slice, decisions, regions, samples: count, file: escape(source.name()) }
    }
}

pub(crate) fn sum(times: &Times) -> Duration {
    times.iter().sum()
}

fn add(times: &mut Times, more: &Times) {
    times.iter_mut().zip(more).for_each(|(time, more)| *time += *more);
}
