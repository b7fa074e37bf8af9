//! Catches panics in silence, so that shrinking one does not print a thousand.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// While this thread is catching, the message of its panic.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The result of `run`, or what its panic would have printed.
pub fn catch<T>(run: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            CAUGHT.with_borrow_mut(|caught| match caught {
                Some(message) => *message = panic.to_string(),
                None => report(panic),
            });
        }));
    });
    CAUGHT.set(Some("panicked on another thread".into()));
    let result = panic::catch_unwind(AssertUnwindSafe(run));
    let message = CAUGHT.take();
    result.map_err(|_| message.unwrap_or_default())
}
