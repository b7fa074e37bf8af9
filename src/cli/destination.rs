//! Where `-o` sends a result.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::failure::printable;
use super::streams::Output;

/// The file at `path`, or stdout if there is none or it is `-`.
pub fn destination(path: Option<&Path>) -> Box<dyn Write + '_> {
    match path.filter(|path| path.as_os_str() != "-") {
        Some(path) => Box::new(LateFile { path, file: None }),
        None => Box::new(Output::stdout()),
    }
}

/// A file that is created at the first write or flush, so that a command that is refused leaves it alone.
struct LateFile<'a> {
    path: &'a Path,
    file: Option<File>,
}

impl LateFile<'_> {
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
