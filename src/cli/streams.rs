//! The standard streams, unbuffered, and never blocking for long.
//!
//! A stream that is not ready within a moment reports [`ErrorKind::Interrupted`]. The library then
//! looks at the run's limits and tries again, so a timeout or a signal also ends a run that waits.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::failure::printable;
use super::signals;

const MOMENT_MILLISECONDS: libc::c_int = 50;

/// Whether the output has left a terminal in the middle of a line. A message then starts a new one.
static LINE_IS_OPEN: AtomicBool = AtomicBool::new(false);

/// Standard input, output or error.
pub struct Stream {
    file: ManuallyDrop<File>,
    /// Found out at the first write.
    kind: Option<Kind>,
    /// Whether a write may wait for its reader until a signal comes.
    may_wait: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Terminal,
    /// Or a socket.
    Pipe,
    /// Or a device that never blocks.
    File,
}

impl Kind {
    fn of(file: &File) -> Self {
        match file.metadata().map(|about| about.file_type()) {
            Ok(kind) if kind.is_fifo() || kind.is_socket() => Self::Pipe,
            _ if file.is_terminal() => Self::Terminal,
            _ => Self::File,
        }
    }
}

impl Stream {
    pub fn stdin() -> Self {
        Self::standard(libc::STDIN_FILENO)
    }

    pub fn stdout() -> Self {
        Self::standard(libc::STDOUT_FILENO)
    }

    pub fn stderr() -> Self {
        Self::standard(libc::STDERR_FILENO)
    }

    fn standard(descriptor: RawFd) -> Self {
        // SAFETY: Rust's runtime sees to it that the standard descriptors are open, and the file is never dropped.
        Self { file: ManuallyDrop::new(unsafe { File::from_raw_fd(descriptor) }), kind: None, may_wait: false }
    }

    /// Allows large writes, which double the speed of a pipe, if no timeout has to end them. A signal
    /// still does: a ready stream takes some bytes at once, so the write returns and is not restarted.
    pub fn unhurried(self, may_wait: bool) -> Self {
        Self { may_wait, ..self }
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Makes `call` if the stream becomes ready for `events` within a moment.
    fn when_ready(
        &mut self,
        events: libc::c_short,
        call: impl FnOnce(&mut File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let mut request = libc::pollfd { fd: self.file.as_raw_fd(), events, revents: 0 };
        // SAFETY: the pointer is to one live `pollfd`, and the count is 1.
        match unsafe { libc::poll(&mut request, 1, MOMENT_MILLISECONDS) } {
            0 => Err(ErrorKind::Interrupted.into()),
            -1 => Err(io::Error::last_os_error()),
            // Another process may have left the stream non-blocking, and got there first.
            _ => call(&mut self.file).map_err(|error| {
                if error.kind() == ErrorKind::WouldBlock { ErrorKind::Interrupted.into() } else { error }
            }),
        }
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.when_ready(libc::POLLIN, |file| file.read(buffer))
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let kind = *self.kind.get_or_insert_with(|| Kind::of(&self.file));
        let on_terminal = |descriptor| kind == Kind::Terminal && self.file.as_raw_fd() == descriptor;
        let (is_output, is_message) = (on_terminal(libc::STDOUT_FILENO), on_terminal(libc::STDERR_FILENO));
        if is_message && LINE_IS_OPEN.load(Ordering::Relaxed) {
            self.when_ready(libc::POLLOUT, |file| file.write(b"\n"))?;
            LINE_IS_OPEN.store(false, Ordering::Relaxed);
        }
        let may_wait = self.may_wait;
        let count = self.when_ready(libc::POLLOUT, |file| {
            let is_whole = kind == Kind::File || (may_wait && !signals::is_caught());
            // A pipe that is ready takes `PIPE_BUF` bytes without blocking.
            file.write(if is_whole { bytes } else { &bytes[..bytes.len().min(libc::PIPE_BUF)] })
        })?;
        if is_output {
            LINE_IS_OPEN.store(!bytes[..count].ends_with(b"\n"), Ordering::Relaxed);
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A file that is created at the first write or flush, so that a command that is refused leaves it alone.
pub struct LateFile<'a> {
    path: &'a Path,
    file: Option<File>,
}

impl<'a> LateFile<'a> {
    pub fn new(path: &'a Path) -> Self {
        Self { path, file: None }
    }

    fn open(&mut self) -> io::Result<&mut File> {
        let named =
            |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", printable(self.path.display())));
        match &mut self.file {
            Some(file) => Ok(file),
            absent => Ok(absent.insert(File::create(self.path).map_err(named)?)),
        }
    }
}

impl Write for LateFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.open()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.open()?.flush()
    }
}
