//! A run's link to the outside: buffered input and output, entropy, sleep and interruption.

use std::io::{ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::{Activity, Fault, Interrupt};

const BUFFER_BYTES: usize = 16 * 1024;
/// How long a pause sleeps between looks at the interrupt.
const NAP: Duration = Duration::from_millis(5);

/// The generator of a run's random numbers.
pub type Entropy = SplitMix64;

/// How a [`Host`] behaves.
#[derive(Clone, Debug, Default)]
pub struct HostSettings {
    /// The state that entropy starts from.
    pub seed: u64,
    /// Deliver each write at once, as a terminal needs.
    pub unbuffered: bool,
    /// The end of input ends one read only, as on a terminal.
    pub read_past_end: bool,
    /// The most bytes in a line of input.
    pub longest_line: usize,
    pub max_output: Option<u64>,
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
    /// A write is only a copy while no more than this is pending. It is 0 while nothing is, since the first
    /// write has to start the clock.
    room: usize,
    /// How much more may be written, with what is pending still counted in.
    allowance: u64,
    /// Whether `output` has been written to since it was last flushed.
    owes_flush: bool,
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
            room: 0,
            allowance: settings.max_output.unwrap_or(u64::MAX),
            owes_flush: false,
            entropy: SplitMix64::from_seed(settings.seed.to_le_bytes()),
            has_drawn: false,
            settings,
        }
    }

    pub fn interrupt(&self) -> &Interrupt {
        &self.settings.interrupt
    }

    /// Fails if the run must stop, and delivers output that has waited long enough.
    #[inline]
    pub fn poll(&mut self) -> Result<(), Fault> {
        if self.interrupt().is_pending() { self.attend() } else { Ok(()) }
    }

    #[cold]
    fn attend(&mut self) -> Result<(), Fault> {
        self.interrupt().check()?;
        if self.interrupt().is_output_due() { self.flush() } else { Ok(()) }
    }

    /// Whether the run has used its seed.
    pub fn has_drawn(&self) -> bool {
        self.has_drawn
    }

    /// The generator, for a debugger to save and restore.
    pub fn entropy(&mut self) -> &mut Entropy {
        &mut self.entropy
    }

    /// A draw from `0..range`.
    #[inline]
    pub fn draw(&mut self, range: u32) -> u32 {
        self.has_drawn = true;
        ((u128::from(self.entropy.next_u64()) * u128::from(range)) >> 64) as u32
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() <= self.room { Ok(()) } else { self.make_room() }
    }

    fn make_room(&mut self) -> Result<(), Fault> {
        if self.pending.len() as u64 > self.allowance {
            self.pending.truncate(self.allowance as usize);
            return Err(Fault::OutputLimit);
        }
        if self.settings.unbuffered {
            return self.flush().and_then(|()| self.interrupt().check_now());
        }
        self.interrupt().hold_output();
        if self.pending.len() < BUFFER_BYTES {
            self.room = self.allowance.min(BUFFER_BYTES as u64 - 1) as usize;
            return Ok(());
        }
        // Without a flush, a writer with a thread of its own can work while the program does.
        self.write_pending()?;
        self.interrupt().check_now()?;
        self.poll()
    }

    fn write_pending(&mut self) -> Result<(), Fault> {
        let written = self.settings.interrupt.write_all(&self.pending, self.output);
        self.allowance -= self.pending.len() as u64;
        (self.room, self.owes_flush) = (0, written.is_ok());
        self.pending.clear();
        written
    }

    /// Writes the first `len` of `bytes` if that takes no more than a copy, and says whether it did.
    #[inline]
    pub(crate) fn try_write<const N: usize>(&mut self, bytes: &[u8; N], len: usize) -> bool {
        let start = self.pending.len();
        let fits = start + N <= self.room && self.pending.capacity() - start >= N;
        if fits {
            self.pending.extend_from_slice(bytes);
            self.pending.truncate(start + len);
        }
        fits
    }

    /// Delivers all pending output.
    pub fn flush(&mut self) -> Result<(), Fault> {
        if self.pending.is_empty() && !self.owes_flush {
            return Ok(());
        }
        self.interrupt().release_output();
        self.write_pending()?;
        self.owes_flush = false;
        self.settings.interrupt.deliver(&[], self.output)
    }

    /// Whether every read from now on is sure to find the end of input.
    #[inline]
    pub(crate) fn is_exhausted(&self) -> bool {
        self.input_ended & !self.settings.read_past_end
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
        if self.is_exhausted() {
            return Ok(());
        }
        // The read may block, so the prompt must be out first.
        self.flush()?;
        self.received.resize(BUFFER_BYTES, 0);
        loop {
            self.interrupt().check_now()?;
            match self.settings.interrupt.probe().during(Activity::Waiting, || self.input.read(&mut self.received)) {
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
            self.interrupt().check_now()?;
            self.interrupt().probe().during(Activity::Waiting, || std::thread::sleep(left.min(NAP)));
        }
        Ok(())
    }
}
