//! From a file, or the code of `-e`, to a program.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use esojit::{Language, Program};

use super::args::{Meaning, OneSource, Sources};
use super::failure::{self, Failure, printable};

/// Where a program's text comes from.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    File(&'a Path),
    Code(&'a OsStr),
}

impl OneSource {
    pub fn origin(&self) -> Origin<'_> {
        self.file.as_deref().map_or_else(|| Origin::Code(self.code.as_deref().unwrap_or_default()), Origin::File)
    }
}

impl Sources {
    pub fn origins(&self) -> impl Iterator<Item = Origin<'_>> {
        self.files.iter().map(|file| Origin::File(file)).chain(self.code.as_deref().map(Origin::Code))
    }
}

impl Origin<'_> {
    pub fn name(self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Code(_) => "-e".into(),
        }
    }

    /// Reads and parses the program, and shows its warnings.
    pub fn load(self, meaning: &Meaning) -> Result<Program, Failure> {
        let (text, language) = match self {
            Self::File(path) => (read(path, Program::MAX_SOURCE_BYTES)?, Language::from_path(path)),
            Self::Code(code) => (code.as_encoded_bytes().to_vec(), None),
        };
        let language = meaning.lang.or(language).ok_or_else(|| self.unknown_language())?;
        let program = Program::parse(&self.name(), text, language, &meaning.options())?;
        failure::warn(program.warnings());
        Ok(program)
    }

    fn unknown_language(self) -> Failure {
        let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
        let extensions: Vec<_> = Language::ALL.iter().flat_map(|language| language.extensions()).copied().collect();
        match self {
            Self::File(path) => Failure::usage(format!("cannot tell the language of {}", printable(path.display())))
                .with_help(format!("the known extensions are .{}", extensions.join(" ."))),
            Self::Code(_) => Failure::usage("cannot tell the language of the code after -e"),
        }
        .with_help(format!("pass --lang {}", names.join("|")))
    }
}

/// Reads a file, but no more than one byte past `limit`: it may be endless.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let most = limit as u64 + 1;
    let read = || -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(file.metadata()?.len().min(most) as usize)?;
        file.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error| Failure::usage(format!("cannot read {}: {error}", printable(path.display()))))
}
