//! A signal that asks the process to end stops the run first, so that its output is delivered.

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
use std::sync::{Once, OnceLock};

use esojit::Interrupt;

use super::platform;

static INTERRUPT: OnceLock<Interrupt> = OnceLock::new();
static IS_DEFERRING: AtomicBool = AtomicBool::new(false);
/// The signal that asked the process to end, or 0.
static CAUGHT: AtomicI32 = AtomicI32::new(0);

/// During `work`, a signal that would end the process raises the interrupt instead. Call [`obey`] later.
pub fn deferred<T>(work: impl FnOnce(Interrupt) -> T) -> T {
    static INSTALL: Once = Once::new();
    let interrupt = INTERRUPT.get_or_init(Interrupt::new).clone();
    IS_DEFERRING.store(true, Ordering::SeqCst);
    // SAFETY: the handler uses only atomics and `die_of`, which are async-signal-safe.
    INSTALL.call_once(|| unsafe { platform::catch_signals(handle) });
    let outcome = work(interrupt);
    IS_DEFERRING.store(false, Ordering::SeqCst);
    outcome
}

fn handle(signal: i32) {
    CAUGHT.store(signal, Ordering::SeqCst);
    if let Some(interrupt) = INTERRUPT.get() {
        interrupt.raise();
    }
    if !IS_DEFERRING.load(Ordering::SeqCst) {
        obey();
    }
}

pub fn is_caught() -> bool {
    CAUGHT.load(Ordering::SeqCst) != 0
}

/// Dies of the signal that was caught, if any. A shell stops a script only if its child died that way.
pub fn obey() {
    let signal = CAUGHT.load(Ordering::SeqCst);
    if signal != 0 {
        platform::die_of(signal);
    }
}
