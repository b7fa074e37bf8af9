//! Ctrl-C and SIGTERM stop the run first, so that its output is delivered, and only then the process.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use esojit::Interrupt;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

static INTERRUPT: LazyLock<Interrupt> = LazyLock::new(install_handlers);
static IS_DEFERRING: AtomicBool = AtomicBool::new(false);
/// The signal that asked the process to end, or 0.
static CAUGHT: AtomicI32 = AtomicI32::new(0);

/// During `work`, a signal that would end the process raises the interrupt instead. Call [`obey`] later.
pub fn deferred<T>(work: impl FnOnce(Interrupt) -> T) -> T {
    IS_DEFERRING.store(true, Ordering::Relaxed);
    let outcome = work(INTERRUPT.clone());
    IS_DEFERRING.store(false, Ordering::Relaxed);
    outcome
}

fn install_handlers() -> Interrupt {
    let interrupt = Interrupt::new();
    for signal in [SIGINT, SIGTERM] {
        let interrupt = interrupt.clone();
        let handler = move || {
            CAUGHT.store(signal, Ordering::Relaxed);
            interrupt.raise();
            if !IS_DEFERRING.load(Ordering::Relaxed) {
                obey();
            }
        };
        // If it cannot be installed, the signal keeps its default action, which is no reason not to run.
        // SAFETY: the handler uses only atomics and `emulate_default_handler`, which are async-signal-safe.
        let _ = unsafe { low_level::register(signal, handler) };
    }
    interrupt
}

pub fn is_caught() -> bool {
    CAUGHT.load(Ordering::Relaxed) != 0
}

/// Dies of the signal that was caught, if any. A shell stops a script only if its child died that way.
pub fn obey() {
    let signal = CAUGHT.load(Ordering::Relaxed);
    if signal != 0 {
        let _ = low_level::emulate_default_handler(signal);
    }
}

/// A file at its size limit is a full disk: the write should fail, not kill the process.
pub fn survive_full_files() {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}
