//! Stops a run from outside: when its time is up, or when its caller says so.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{io, thread};

/// How often the watcher looks at the caller's interrupt.
const RELAY_PERIOD: Duration = Duration::from_millis(10);
const WATCHER_STACK_BYTES: usize = 128 * 1024;

/// A handle that stops runs from another thread, or from a signal handler. Its clones are the same handle.
///
/// ```
/// use std::{io, thread};
/// use esojit::{Error, Interrupt, Language, ParseOptions, Program, RunOptions};
///
/// let endless = Program::parse("endless.row", "S[]", Language::RowLang, &ParseOptions::default())?;
/// let interrupt = Interrupt::new();
/// let mut options = RunOptions::default();
/// options.interrupt = Some(interrupt.clone());
///
/// let run = thread::spawn(move || endless.run(&options, io::empty(), io::sink()));
/// interrupt.raise();
/// assert!(matches!(run.join().unwrap(), Err(Error::Interrupted)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(esojit_ir::Interrupt);

impl Interrupt {
    /// A handle that has not been raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every run that has this handle, now or later. It only stores to an atomic flag.
    pub fn raise(&self) {
        self.0.raise();
    }

    /// Whether [`raise`](Self::raise) was called.
    pub fn is_raised(&self) -> bool {
        self.0.0.load(Ordering::Relaxed)
    }

    /// The flag itself, for a run that nothing else can stop.
    pub(super) fn flag(&self) -> &esojit_ir::Interrupt {
        &self.0
    }
}

/// Calls `run` with a flag of its own, which a second thread raises at the timeout or when the
/// caller's interrupt is. Engines poll one flag, and the caller's may be shared with other runs.
pub(super) fn watched<T>(
    timeout: Option<Duration>,
    interrupt: Option<&Interrupt>,
    run: impl FnOnce(&esojit_ir::Interrupt) -> T,
) -> io::Result<T> {
    let flag = &esojit_ir::Interrupt::default();
    let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    if interrupt.is_some_and(Interrupt::is_raised) {
        flag.raise();
    }
    thread::scope(|scope| {
        // The sender is dropped when `run` returns or unwinds, and that ends the watcher.
        let (running, ended) = mpsc::channel();
        let watcher = thread::Builder::new().name("esojit-watch".into()).stack_size(WATCHER_STACK_BYTES);
        let watcher = watcher.spawn_scoped(scope, move || {
            wait(&ended, deadline, interrupt);
            flag.raise();
        })?;
        let outcome = run(flag);
        drop(running);
        // The scope alone would wait for the closure, but not for the thread to be gone.
        drop(watcher.join());
        Ok(outcome)
    })
}

fn wait(ended: &Receiver<()>, deadline: Option<Instant>, interrupt: Option<&Interrupt>) {
    let period = if interrupt.is_some() { RELAY_PERIOD } else { Duration::MAX };
    loop {
        let left = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
        if left.is_zero()
            || interrupt.is_some_and(Interrupt::is_raised)
            || ended.recv_timeout(left.min(period)) != Err(RecvTimeoutError::Timeout)
        {
            return;
        }
    }
}
