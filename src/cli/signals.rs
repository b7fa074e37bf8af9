//! Ctrl-C and SIGTERM stop the run first, so that its output is delivered, and only then the process.

use std::sync::atomic::{AtomicI32, Ordering};

use esojit::Interrupt;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

/// The signal that asked the process to end, or 0.
static CAUGHT: AtomicI32 = AtomicI32::new(0);

/// From now on, a signal that would end the process raises the returned interrupt.
pub fn catch() -> Interrupt {
    let interrupt = Interrupt::new();
    for signal in [SIGINT, SIGTERM] {
        let interrupt = interrupt.clone();
        let handler = move || {
            CAUGHT.store(signal, Ordering::Relaxed);
            interrupt.raise();
        };
        // SAFETY: the handler only stores to atomics, which is safe in a signal handler.
        // If it cannot be installed, the signal keeps its default action, which is no reason not to run.
        let _ = unsafe { low_level::register(signal, handler) };
    }
    interrupt
}

/// A file at its size limit is a full disk: the write should fail, not kill the process.
pub fn survive_full_files() {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Dies of the signal that was caught, if any. A shell stops a script only if its child died that way.
pub fn obey() {
    let signal = CAUGHT.load(Ordering::Relaxed);
    if signal != 0 {
        let _ = low_level::emulate_default_handler(signal);
    }
}
