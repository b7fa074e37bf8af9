//! Standard input. The standard library's reader turns a Windows console's text into UTF-8.

use std::io::{self, Cursor, Read};

use super::worker::{Worker, blocking};
use crate::cli::platform;

/// Read it in blocks of at least 8 KiB: for less, the standard library would keep bytes that `has_input` cannot see.
pub struct Input {
    worker: Option<Worker>,
    /// What the worker has read, and the caller has not.
    received: Cursor<Vec<u8>>,
}

impl Input {
    pub fn stdin() -> Self {
        Self { worker: None, received: Cursor::default() }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let count @ 1.. = self.received.read(buffer)? {
            return Ok(count);
        }
        if !self.worker.as_ref().is_some_and(Worker::is_busy) && platform::has_input() {
            return blocking(|| io::stdin().read(buffer));
        }
        let worker = match &mut self.worker {
            Some(worker) => worker,
            none => none.insert(Worker::new(fill)?),
        };
        if !worker.is_busy() {
            worker.start(vec![0; buffer.len()]);
        }
        self.received = Cursor::new(worker.finish()?);
        self.received.read(buffer)
    }
}

fn fill(buffer: &mut Vec<u8>) -> io::Result<()> {
    let count = blocking(|| io::stdin().read(buffer))?;
    buffer.truncate(count);
    Ok(())
}
