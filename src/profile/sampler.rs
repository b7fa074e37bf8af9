//! Reads a run's probe from a second thread. The run itself is never stopped for a sample.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use esojit_ir::{Activity, Place, Probe};

use super::{Times, add};

/// Samples come fast at first, for the sake of short runs. Each costs a wake-up, which on one core the run pays for.
const SHORTEST_PERIOD: Duration = Duration::from_micros(200);
const LONGEST_PERIOD: Duration = Duration::from_millis(2);
/// When the timeline has this many slices, each two become one.
const MAX_SLICES: usize = 256;

pub(crate) struct Samples {
    /// Without the time of compiling and of waiting.
    pub(super) by_place: BTreeMap<Place, Times>,
    pub(super) timeline: Vec<Times>,
    pub(super) slice: Duration,
    pub(super) count: u64,
}

/// Samples `probe` while `run` lasts. There are no samples if the system has no thread to give.
pub(crate) fn sample<T>(probe: &Probe, run: impl FnOnce() -> T) -> (T, Samples) {
    probe.switch_on();
    let (running, ended) = mpsc::channel::<()>();
    let (start, mut samples) = (Instant::now(), Samples::new());
    let outcome = thread::scope(|scope| {
        let samples = &mut samples;
        let _ = thread::Builder::new().name("esojit profiler".into()).spawn_scoped(scope, move || {
            let mut last = Duration::ZERO;
            while ended.recv_timeout((last / 32).clamp(SHORTEST_PERIOD, LONGEST_PERIOD))
                == Err(RecvTimeoutError::Timeout)
            {
                let now = start.elapsed();
                samples.add(probe.read(), last, now);
                last = now;
            }
        });
        let _running = running;
        run()
    });
    (outcome, samples)
}

impl Samples {
    fn new() -> Self {
        Self { by_place: BTreeMap::new(), timeline: Vec::new(), slice: SHORTEST_PERIOD, count: 0 }
    }

    /// A sample stands for all the time since the one before it.
    fn add(&mut self, (activity, place): (Activity, Place), mut from: Duration, to: Duration) {
        self.count += 1;
        if !matches!(activity, Activity::Compiling | Activity::Waiting) {
            self.by_place.entry(place).or_default()[activity as usize] += to - from;
        }
        while to > self.slice * MAX_SLICES as u32 {
            let joined = |pair: &[Times]| {
                pair.iter().fold(Times::default(), |mut both, one| {
                    add(&mut both, one);
                    both
                })
            };
            (self.timeline, self.slice) = (self.timeline.chunks(2).map(joined).collect(), 2 * self.slice);
        }
        while from < to {
            let index = (from.as_nanos() / self.slice.as_nanos()) as usize;
            let end = to.min(self.slice * (index as u32 + 1));
            self.timeline.resize(index + 1, Times::default());
            self.timeline[index][activity as usize] += end - from;
            from = end;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::sum;
    use super::*;

    #[test]
    fn a_long_run_keeps_all_its_time_in_a_short_timeline() {
        let (mut samples, step) = (Samples::new(), Duration::from_micros(777));
        for count in 0..9000 {
            let activity = if count < 3000 { Activity::Waiting } else { Activity::Bytecode };
            samples.add((activity, 5), step * count, step * (count + 1));
        }
        assert!((MAX_SLICES / 2..=MAX_SLICES).contains(&samples.timeline.len()));
        assert_eq!(samples.timeline.iter().map(sum).sum::<Duration>(), step * 9000);
        assert_eq!(samples.timeline[0][Activity::Waiting as usize], samples.slice);
        assert_eq!(sum(&samples.by_place[&5]), step * 6000);
    }
}
