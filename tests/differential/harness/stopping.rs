//! A timeout ends any run.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::case::Case;
use super::engines::{self, ENGINES};

const TIMEOUT: Duration = Duration::from_millis(10);
/// How long a run may take with that timeout. This is generous, as the machine may be busy.
const PROMPT: Duration = Duration::from_secs(3);
/// A run is late only if it is late this many times.
const TRIES: usize = 3;

pub fn assert_stops_promptly(case: &Case) {
    let program =
        Arc::new(engines::parse(case.source.as_bytes(), case.language, case.flags).expect("the source is valid"));
    for setup in ENGINES {
        let is_prompt = |_| {
            let (program, copy, (done, wait)) = (program.clone(), case.clone(), mpsc::channel());
            // A run that never stops must fail the test, and not hang it.
            thread::spawn(move || done.send(engines::run(&program, &copy, setup, TIMEOUT).end));
            let end = wait.recv_timeout(PROMPT);
            assert_ne!(end, Err(RecvTimeoutError::Disconnected), "{setup}: it panicked\n{case}");
            end.is_ok()
        };
        assert!((0..TRIES).any(is_prompt), "{setup}: it ran on past its timeout\n{case}");
    }
}
