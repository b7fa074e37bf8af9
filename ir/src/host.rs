//! A run's link to the outside: buffered input and output, entropy, sleep and interruption.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::Fault;

const BUFFER_BYTES: usize = 16 * 1024;
/// How long a pause sleeps between looks at the interrupt.
const NAP: Duration = Duration::from_millis(5);
/// How long an interrupted run waits for a writer that takes nothing.
const GRACE: Duration = Duration::from_millis(500);

/// A flag that stops a run from another thread or a signal handler. Every engine polls it.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(pub Arc<AtomicBool>);

impl Interrupt {
    /// Asks the run to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Fails if the run was asked to stop.
    #[inline]
    pub fn check(&self) -> Result<(), Fault> {
        if self.0.load(Ordering::Relaxed) { Err(Fault::Interrupted) } else { Ok(()) }
    }

    /// Writes and flushes all of `bytes`, even once raised: what a program printed is owed to its reader.
    /// But a writer that then only reports [`ErrorKind::Interrupted`] is stuck, and is given up.
    pub fn deliver(&self, mut bytes: &[u8], output: &mut dyn Write) -> Result<(), Fault> {
        while !bytes.is_empty() {
            match self.retry(|| output.write(bytes))? {
                0 => return Err(Fault::Output(ErrorKind::WriteZero.into())),
                count => bytes = &bytes[count.min(bytes.len())..],
            }
        }
        self.retry(|| output.flush())
    }

    fn retry<T>(&self, mut write: impl FnMut() -> io::Result<T>) -> Result<T, Fault> {
        let mut stuck_since = None;
        loop {
            match write() {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => return outcome.map_err(Fault::Output),
            }
            if self.check().is_err() && stuck_since.get_or_insert_with(Instant::now).elapsed() > GRACE {
                return Err(Fault::Interrupted);
            }
        }
    }
}

/// How a [`Host`] behaves.
#[derive(Clone, Debug)]
pub struct HostSettings {
    /// The state that entropy starts from.
    pub seed: u64,
    /// Deliver each write at once, as a terminal needs.
    pub unbuffered: bool,
    /// The most bytes in a line of input.
    pub longest_line: usize,
    pub interrupt: Interrupt,
}

/// The outside world of one run. Call [`Host::flush`] when the run ends, however it ends.
pub struct Host<'io> {
    input: &'io mut dyn Read,
    output: &'io mut dyn Write,
    received: Vec<u8>,
    unread: std::ops::Range<usize>,
    input_ended: bool,
    pending: Vec<u8>,
    /// Output is delivered once this much is pending.
    flush_at: usize,
    entropy: SplitMix64,
    has_drawn: bool,
    settings: HostSettings,
}

impl<'io> Host<'io> {
    pub fn new(input: &'io mut dyn Read, output: &'io mut dyn Write, settings: HostSettings) -> Self {
        Self {
            input,
            output,
            received: Vec::new(),
            unread: 0..0,
            input_ended: false,
            pending: Vec::new(),
            flush_at: if settings.unbuffered { 1 } else { BUFFER_BYTES },
            entropy: SplitMix64::from_seed(settings.seed.to_le_bytes()),
            has_drawn: false,
            settings,
        }
    }

    pub fn interrupt(&self) -> &Interrupt {
        &self.settings.interrupt
    }

    /// Whether the run has used its seed.
    pub fn has_drawn(&self) -> bool {
        self.has_drawn
    }

    /// A draw from `0..range`.
    pub fn draw(&mut self, range: u32) -> u32 {
        self.has_drawn = true;
        ((u128::from(self.entropy.next_u64()) * u128::from(range)) >> 64) as u32
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() < self.flush_at {
            return Ok(());
        }
        self.flush()?;
        self.interrupt().check()
    }

    /// Writes the first `len` of `bytes` if that takes no more than a copy, and says whether it did.
    #[inline]
    pub(crate) fn try_write<const N: usize>(&mut self, bytes: &[u8; N], len: usize) -> bool {
        let start = self.pending.len();
        let fits = start + N < self.flush_at && self.pending.capacity() - start >= N;
        if fits {
            self.pending.extend_from_slice(bytes);
            self.pending.truncate(start + len);
        }
        fits
    }

    /// Delivers all pending output.
    pub fn flush(&mut self) -> Result<(), Fault> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let delivered = self.settings.interrupt.deliver(&self.pending, self.output);
        self.pending.clear();
        delivered
    }

    /// The next byte of input, or `None` at its end.
    #[inline]
    pub fn read_byte(&mut self) -> Result<Option<u8>, Fault> {
        if self.unread.is_empty() {
            self.refill()?;
        }
        Ok(self.unread.next().map(|index| self.received[index]))
    }

    /// The next line without its LF or CRLF. The end of input reads as an empty line.
    pub fn read_line(&mut self) -> Result<String, Fault> {
        let mut line = Vec::new();
        loop {
            if self.unread.is_empty() {
                self.refill()?;
            }
            let available = &self.received[self.unread.clone()];
            let line_feed = memchr::memchr(b'\n', available);
            let part = &available[..line_feed.unwrap_or(available.len())];
            if line.len() + part.len() > self.settings.longest_line {
                return Err(Fault::MemoryLimit);
            }
            line.try_reserve(part.len()).map_err(|_| Fault::OutOfMemory)?;
            line.extend_from_slice(part);
            self.unread.start += part.len() + usize::from(line_feed.is_some());
            if line_feed.is_some() {
                line.pop_if(|last| *last == b'\r');
            }
            if line_feed.is_some() || self.input_ended {
                return String::from_utf8(line).map_err(|_| Fault::Program("the line of input is not UTF-8".into()));
            }
        }
    }

    fn refill(&mut self) -> Result<(), Fault> {
        if self.input_ended {
            return Ok(());
        }
        // The read may block, so the prompt must be out first.
        self.flush()?;
        self.received.resize(BUFFER_BYTES, 0);
        loop {
            self.interrupt().check()?;
            match self.input.read(&mut self.received) {
                Ok(count) => {
                    self.unread = 0..count.min(BUFFER_BYTES);
                    self.input_ended = count == 0;
                    return Ok(());
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Fault::Input(error)),
            }
        }
    }

    /// Delivers pending output, then sleeps.
    pub fn pause(&mut self, length: Duration) -> Result<(), Fault> {
        self.flush()?;
        let start = Instant::now();
        while let Some(left) = length.checked_sub(start.elapsed()) {
            self.interrupt().check()?;
            std::thread::sleep(left.min(NAP));
        }
        Ok(())
    }
}
