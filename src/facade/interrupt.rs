//! Stops runs from outside.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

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
pub struct Interrupt(pub(super) Arc<AtomicBool>);

impl Interrupt {
    /// A handle that has not been raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every run that has this handle, now or later. It only stores to an atomic flag.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`raise`](Self::raise) was called.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
