//! The flag that every engine polls, and the watcher that sets it.
//!
//! A thread costs more than a short run does. So the flag starts out set, and the first polls look at
//! the clock themselves. Only a run that outlasts them starts the watcher thread, and clears the flag.

use std::io::{self, ErrorKind, Write};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use crate::{Activity, Fault, Probe};

// The bits of the flag.
const STOP: u8 = 1;
const OUTPUT_DUE: u8 = 2;
const UNWATCHED: u8 = 4;

/// This many looks at the clock take a fraction of the time that starting a thread does.
const MAX_UNWATCHED_POLLS: u32 = 256;
const WATCH_PERIOD: Duration = Duration::from_millis(25);
const WATCHER_STACK_BYTES: usize = 128 * 1024;
/// How long output may stay in the buffer. With [`WATCH_PERIOD`] it is within the promised 0.2 s.
const MAX_OUTPUT_AGE: Duration = Duration::from_millis(150);
/// How long a stopped run waits for a writer that takes nothing: half of the 0.3 s in which it must end.
const GRACE: Duration = Duration::from_millis(150);

/// One run's request for attention: it must stop, or its output is due. Clones share it.
/// The default has no watcher, and only [`raise`](Self::raise) sets it.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<State>);

#[derive(Debug, Default)]
struct State {
    flag: AtomicU8,
    deadline: Option<Instant>,
    /// The caller's wish to stop. Other runs may share it, so it cannot be the flag itself.
    request: Option<Arc<AtomicBool>>,
    output_deadline: Mutex<Option<Instant>>,
    unwatched_polls: AtomicU32,
    /// `None` inside if the system had no thread to give. Then every poll goes on looking for itself.
    watcher: OnceLock<Option<Thread>>,
    /// The [`GRACE`] is spent once, however many writers are stuck.
    has_given_up: AtomicBool,
    probe: Probe,
}

impl Interrupt {
    /// Stops a run once `timeout` has passed or `request` is set, and tells it when its output is due.
    pub fn new(timeout: Option<Duration>, request: Option<Arc<AtomicBool>>) -> Self {
        let mut state = State::default();
        state.deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        (state.flag, state.request) = (UNWATCHED.into(), request);
        state.look();
        Self(Arc::new(state))
    }

    /// Asks the run to stop.
    pub fn raise(&self) {
        self.0.flag.fetch_or(STOP, Relaxed);
    }

    /// The byte that machine code polls. It is non-zero when [`is_pending`](Self::is_pending).
    pub fn flag(&self) -> *const u8 {
        self.0.flag.as_ptr()
    }

    #[inline]
    pub fn probe(&self) -> &Probe {
        &self.0.probe
    }

    /// Whether [`Host::poll`](crate::Host::poll) has anything to do.
    #[inline]
    pub fn is_pending(&self) -> bool {
        self.0.flag.load(Relaxed) != 0
    }

    /// Fails if the run must stop. [`Host::poll`](crate::Host::poll) also delivers output that is due.
    #[inline]
    pub fn check(&self) -> Result<(), Fault> {
        if self.is_pending() { self.check_pending() } else { Ok(()) }
    }

    #[cold]
    fn check_pending(&self) -> Result<(), Fault> {
        if self.has(UNWATCHED) && self.0.unwatched_polls.fetch_add(1, Relaxed) == MAX_UNWATCHED_POLLS {
            self.watch();
        }
        self.check_now()
    }

    /// Like [`check`](Self::check), but does not wait for the watcher to notice. It reads the clock.
    pub fn check_now(&self) -> Result<(), Fault> {
        self.0.look();
        if self.has(STOP) { Err(Fault::Interrupted) } else { Ok(()) }
    }

    /// Starts the watcher, unless it runs already. Until then machine code would exit at every poll.
    #[inline]
    pub fn watch(&self) {
        if self.has(UNWATCHED) {
            self.0.watcher.get_or_init(|| self.start_watcher());
        }
    }

    #[cold]
    fn start_watcher(&self) -> Option<Thread> {
        let state = Arc::downgrade(&self.0);
        let builder = thread::Builder::new().name("esojit watcher".into()).stack_size(WATCHER_STACK_BYTES);
        let watcher = builder.spawn(move || watch(&state)).ok()?;
        self.0.flag.fetch_and(!UNWATCHED, Relaxed);
        Some(watcher.thread().clone())
    }

    #[inline]
    fn has(&self, bit: u8) -> bool {
        self.0.flag.load(Relaxed) & bit != 0
    }

    pub(crate) fn is_output_due(&self) -> bool {
        self.has(OUTPUT_DUE)
    }

    /// Starts the clock for output that is held back, unless older output has.
    pub(crate) fn hold_output(&self) {
        self.0.output_deadline().get_or_insert_with(|| Instant::now() + MAX_OUTPUT_AGE);
    }

    pub(crate) fn release_output(&self) {
        *self.0.output_deadline() = None;
        self.0.flag.fetch_and(!OUTPUT_DUE, Relaxed);
    }

    /// Writes and flushes all of `bytes`, even once raised: what a program printed is owed to its reader.
    /// But a writer that then only reports [`ErrorKind::Interrupted`] is stuck, and is given up.
    pub fn deliver(&self, bytes: &[u8], output: &mut dyn Write) -> Result<(), Fault> {
        self.write_all(bytes, output)?;
        self.retry(|| output.flush())
    }

    /// Like [`deliver`](Self::deliver), without the flush.
    pub(crate) fn write_all(&self, mut bytes: &[u8], output: &mut dyn Write) -> Result<(), Fault> {
        while !bytes.is_empty() {
            match self.retry(|| output.write(bytes))? {
                0 => return Err(Fault::Output(ErrorKind::WriteZero.into())),
                count => bytes = &bytes[count.min(bytes.len())..],
            }
        }
        Ok(())
    }

    fn retry<T>(&self, mut write: impl FnMut() -> io::Result<T>) -> Result<T, Fault> {
        let mut stuck_since = None;
        loop {
            match self.probe().during(Activity::Waiting, &mut write) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => return outcome.map_err(Fault::Output),
            }
            if self.check_now().is_err()
                && (self.0.has_given_up.load(Relaxed) || stuck_since.get_or_insert_with(Instant::now).elapsed() > GRACE)
            {
                self.0.has_given_up.store(true, Relaxed);
                return Err(Fault::Interrupted);
            }
        }
    }
}

impl State {
    /// Sets the bits whose time has come.
    fn look(&self) {
        let has_passed = |deadline: Option<Instant>| deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if has_passed(self.deadline) || self.request.as_ref().is_some_and(|request| request.load(Relaxed)) {
            self.flag.fetch_or(STOP, Relaxed);
        }
        // Held until the bit is set, so that a release cannot come in between.
        let output_deadline = self.output_deadline();
        if has_passed(*output_deadline) {
            self.flag.fetch_or(OUTPUT_DUE, Relaxed);
        }
    }

    fn output_deadline(&self) -> MutexGuard<'_, Option<Instant>> {
        self.output_deadline.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for State {
    fn drop(&mut self) {
        if let Some(Some(watcher)) = self.watcher.get() {
            watcher.unpark();
        }
    }
}

/// The watcher's thread. It ends when the run's state is dropped.
fn watch(state: &Weak<State>) {
    while let Some(state) = state.upgrade() {
        state.look();
        let left = state.deadline.and_then(|deadline| deadline.checked_duration_since(Instant::now()));
        drop(state);
        thread::park_timeout(left.map_or(WATCH_PERIOD, |left| left.min(WATCH_PERIOD)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_run_that_polls_often_starts_a_watcher() {
        let interrupt = Interrupt::new(Some(Duration::from_secs(9999)), None);
        (0..MAX_UNWATCHED_POLLS).try_for_each(|_| interrupt.check()).unwrap();
        assert!(interrupt.is_pending() && interrupt.0.watcher.get().is_none());
        interrupt.check().unwrap();
        assert!(!interrupt.is_pending() && interrupt.0.watcher.get().is_some());
    }

    #[test]
    fn a_request_is_seen_with_a_watcher_and_without() {
        for is_watched in [false, true] {
            let request = Arc::new(AtomicBool::new(false));
            let interrupt = Interrupt::new(None, Some(Arc::clone(&request)));
            if is_watched {
                interrupt.watch();
            }
            request.store(true, Relaxed);
            while !interrupt.is_pending() {
                thread::sleep(WATCH_PERIOD);
            }
            assert!(matches!(interrupt.check(), Err(Fault::Interrupted)));
        }
    }
}
