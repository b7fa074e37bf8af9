//! Input that can be read again, and output that can be taken back.

use std::cell::Cell;
use std::io::{self, ErrorKind, Read, Write};

/// How much of the output is kept.
const TAIL_BYTES: usize = 16 << 10;

/// All the input that a run has been given.
#[derive(Debug, Default)]
pub struct Input {
    /// `None` ends one read, as Ctrl-D does.
    bytes: Vec<Option<u8>>,
    is_whole: bool,
}

impl Input {
    /// Input to which nothing will be added. The default is empty, and a read past it waits for more.
    pub fn whole(bytes: &[u8]) -> Self {
        Self { bytes: bytes.iter().copied().map(Some).collect(), is_whole: true }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes.iter().copied().map(Some));
    }

    pub fn add_end(&mut self) {
        self.bytes.push(None);
    }
}

/// Gives one byte at a time, so that the host holds none back and `consumed` is exact.
pub(super) struct Reader<'a> {
    pub input: &'a Input,
    pub consumed: &'a mut usize,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(next) = self.input.bytes.get(*self.consumed) else {
            return if self.input.is_whole { Ok(0) } else { Err(ErrorKind::WouldBlock.into()) };
        };
        *self.consumed += 1;
        next.as_slice().read(buffer)
    }
}

/// The end of the output so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Output {
    kept: Vec<u8>,
    pub total: u64,
}

impl Output {
    pub fn tail(&self) -> &[u8] {
        &self.kept[self.kept.len().saturating_sub(TAIL_BYTES)..]
    }
}

pub(super) struct Writer<'a> {
    pub output: &'a mut Output,
    /// The bytes that this writer has taken, for whoever has lent it to a host.
    pub written: &'a Cell<u64>,
}

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Output { kept, total } = self.output;
        kept.extend_from_slice(bytes);
        if kept.len() > 2 * TAIL_BYTES {
            kept.drain(..kept.len() - TAIL_BYTES);
        }
        *total += bytes.len() as u64;
        self.written.set(self.written.get() + bytes.len() as u64);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
