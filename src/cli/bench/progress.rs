//! Shows how far a comparison has come, and speaks up when a first run does not end.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::failure::{caution, printable};

const TICK: Duration = Duration::from_millis(125);
/// How long a run without limits goes on before it is suspected of being endless.
const SUSPICION: Duration = Duration::from_secs(3);
/// The steps of the bar that each entrant's check has.
const STEPS: u64 = 1000;

pub const ENDLESS_HINT: &str = "to time an endless program, let --max-output end each run, as in --max-output 1M";

pub struct Progress {
    bar: ProgressBar,
    file: String,
}

/// The first run of one entrant.
pub struct Check<'a> {
    pub name: &'a str,
    /// How many entrants came before it, and how many there are.
    pub turn: (usize, usize),
    pub written: Arc<AtomicU64>,
    /// How much it should write, once that is known.
    pub expected: Option<u64>,
    pub may_be_endless: bool,
}

impl Progress {
    pub fn new(file: &str) -> Self {
        let style = ProgressStyle::with_template("{spinner} {prefix:.bold} {msg:40!} {wide_bar} {percent:>3}%");
        let (style, file) = (style.unwrap_or_else(|_| ProgressStyle::default_bar()), printable(file));
        let bar = ProgressBar::new(1).with_style(style).with_prefix(file.clone()).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        Self { bar, file }
    }

    /// Follows the clock and the output of a first run while `run` makes it.
    pub fn checking<T>(&self, check: &Check, run: impl FnOnce() -> T) -> T {
        self.bar.set_length(check.turn.1 as u64 * STEPS);
        let (running, ended) = mpsc::channel::<()>();
        let (start, mut is_suspect) = (Instant::now(), check.may_be_endless);
        self.show(check, Duration::ZERO);
        thread::scope(|scope| {
            // Without a thread, the bar just stands still.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    self.show(check, start.elapsed());
                    if start.elapsed() > SUSPICION && std::mem::take(&mut is_suspect) {
                        self.bar.suspend(|| caution(format_args!("{} is still running; {ENDLESS_HINT}", self.file)));
                    }
                }
            });
            let _running = running;
            run()
        })
    }

    fn show(&self, check: &Check, elapsed: Duration) {
        let written = check.written.load(Relaxed);
        let share = check.expected.map_or(0.0, |expected| (written as f64 / expected.max(1) as f64).min(1.0));
        self.bar.set_position(check.turn.0 as u64 * STEPS + (share * STEPS as f64) as u64);
        let mut message = format!("checking {}", printable(check.name));
        if !elapsed.is_zero() {
            let _ = write!(message, ": {:.1} s, {}", elapsed.as_secs_f64(), HumanBytes(written));
        }
        self.bar.set_message(message);
    }

    pub fn timing(&self, name: &str, round: usize, rounds: usize) {
        self.bar.set_length(rounds as u64);
        self.bar.set_position(round as u64);
        self.bar.set_message(format!("timing {}", printable(name)));
    }
}
