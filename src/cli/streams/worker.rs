//! A thread that makes blocking calls, one at a time.

use std::io::{self, ErrorKind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

/// How long a caller waits before it looks at the run's limits.
const MOMENT: Duration = Duration::from_millis(20);
/// How long a stream that another process has left non-blocking gets to become ready.
const NAP: Duration = Duration::from_millis(1);
const STACK_BYTES: usize = 128 * 1024;

/// Dropping this waits for nothing. A call that is stuck ends with the process.
pub struct Worker {
    calls: Sender<Vec<u8>>,
    results: Receiver<io::Result<Vec<u8>>>,
    is_busy: bool,
}

impl Worker {
    /// `call` fills or drains a buffer.
    pub fn new(mut call: impl FnMut(&mut Vec<u8>) -> io::Result<()> + Send + 'static) -> io::Result<Self> {
        let ((calls, inbox), (outbox, results)) = (channel(), channel());
        let work = move || inbox.iter().try_for_each(|mut bytes| outbox.send(call(&mut bytes).map(|()| bytes)).ok());
        thread::Builder::new().name("esojit stream".into()).stack_size(STACK_BYTES).spawn(work)?;
        Ok(Self { calls, results, is_busy: false })
    }

    pub fn is_busy(&self) -> bool {
        self.is_busy
    }

    pub fn start(&mut self, buffer: Vec<u8>) {
        self.is_busy = true;
        // If the thread has gone, `finish` says so.
        let _ = self.calls.send(buffer);
    }

    /// The buffer of the call in hand, if that ends within a moment. It is empty if there was no call.
    pub fn finish(&mut self) -> io::Result<Vec<u8>> {
        if !self.is_busy {
            return Ok(Vec::new());
        }
        let result = self.results.recv_timeout(MOMENT).map_err(|error| match error {
            RecvTimeoutError::Timeout => ErrorKind::Interrupted,
            RecvTimeoutError::Disconnected => ErrorKind::Other,
        })?;
        self.is_busy = false;
        result
    }
}

/// Repeats `call` until it has done something.
pub fn blocking<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(NAP),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
