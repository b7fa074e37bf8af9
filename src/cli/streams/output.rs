//! Standard output and error.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use super::console::Console;
use super::worker::{Worker, blocking};
use crate::cli::platform;

/// A write of this size comes from a program that prints a lot. It goes on while the worker writes.
const BULK_BYTES: usize = 16 * 1024;

/// Whether the output has left a terminal in the middle of a line. A message then starts a new one.
static LINE_IS_OPEN: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standard {
    Out,
    Error,
}

impl Standard {
    fn open(self) -> io::Result<File> {
        match self {
            Self::Out => platform::duplicate(io::stdout()),
            Self::Error => platform::duplicate(io::stderr()),
        }
    }

    fn console(self) -> Box<dyn Write + Send> {
        match self {
            Self::Out => Box::new(Console::new(io::stdout())),
            Self::Error => Box::new(Console::new(io::stderr())),
        }
    }
}

pub struct Output {
    stream: Standard,
    is_interruptible: bool,
    /// Opened at the first write.
    sink: Option<Sink>,
}

struct Sink {
    file: File,
    kind: Kind,
    worker: Option<Worker>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Terminal,
    Pipe,
    /// Or a device that never blocks.
    File,
}

impl Output {
    pub fn stdout() -> Self {
        Self { stream: Standard::Out, is_interruptible: false, sink: None }
    }

    pub fn stderr() -> Self {
        Self { stream: Standard::Error, ..Self::stdout() }
    }

    /// Never blocks for long. A write may then still be under way when it returns, until a flush has succeeded.
    pub fn interruptible(self) -> Self {
        Self { is_interruptible: true, ..self }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush()?;
        let stream = self.stream;
        let sink = match &mut self.sink {
            Some(sink) => sink,
            none => none.insert(Sink::new(stream.open()?)),
        };
        let mut prefix: &[u8] = b"";
        if sink.kind == Kind::Terminal && !bytes.is_empty() {
            let leaves_line_open = stream == Standard::Out && !bytes.ends_with(b"\n");
            if LINE_IS_OPEN.swap(leaves_line_open, Ordering::Relaxed) && stream == Standard::Error {
                prefix = b"\n";
            }
        }
        let direct = match sink.kind {
            Kind::File => bytes.len(),
            Kind::Pipe if !self.is_interruptible => bytes.len(),
            Kind::Pipe if bytes.len() < BULK_BYTES => bytes.len().min(platform::room_in_pipe(&sink.file)),
            Kind::Pipe | Kind::Terminal => 0,
        };
        if direct > 0 {
            return blocking(|| sink.file.write(&bytes[..direct]));
        }
        sink.worker(stream)?.start([prefix, bytes].concat());
        if !self.is_interruptible {
            blocking(|| self.flush())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let worker = self.sink.as_mut().and_then(|sink| sink.worker.as_mut());
        worker.map_or(Ok(()), |worker| worker.finish().map(drop))
    }
}

impl Sink {
    fn new(file: File) -> Self {
        let kind = match () {
            () if platform::is_pipe(&file) => Kind::Pipe,
            () if file.is_terminal() => Kind::Terminal,
            () => Kind::File,
        };
        Self { file, kind, worker: None }
    }

    fn worker(&mut self, stream: Standard) -> io::Result<&mut Worker> {
        match &mut self.worker {
            Some(worker) => Ok(worker),
            none => {
                let is_console = cfg!(windows) && self.kind == Kind::Terminal;
                let mut writer = if is_console { stream.console() } else { Box::new(self.file.try_clone()?) };
                Ok(none.insert(Worker::new(move |bytes| drain(bytes, &mut writer))?))
            }
        }
    }
}

fn drain(mut bytes: &[u8], writer: &mut dyn Write) -> io::Result<()> {
    while !bytes.is_empty() {
        match blocking(|| writer.write(bytes))? {
            0 => return Err(ErrorKind::WriteZero.into()),
            count => bytes = &bytes[count..],
        }
    }
    writer.flush()
}
