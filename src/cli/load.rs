//! From a file, stdin or the code of `-e`, to a program.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use esojit::{Language, Program};

use super::failure::{self, Failure, printable};
use super::flags::{Meaning, OneSource, Sources};
use super::script;
use super::streams::Input;

/// Where a program's text comes from.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    File(&'a Path),
    Stdin,
    Inline(&'a OsStr),
}

/// A program that is read, but not yet parsed.
#[derive(Clone)]
pub struct Text {
    pub name: String,
    pub source: Vec<u8>,
    pub language: Language,
    /// What `--bang` found after the source. It stands in for any other input.
    pub input: Option<Vec<u8>>,
}

pub struct Loaded {
    pub program: Program,
    /// As in [`Text`].
    pub input: Option<Vec<u8>>,
}

impl OneSource {
    pub fn origin(&self) -> Origin<'_> {
        self.file.as_deref().map_or_else(|| Origin::Inline(self.code.as_deref().unwrap_or_default()), Origin::at)
    }
}

impl Sources {
    pub fn origins(&self) -> impl Iterator<Item = Origin<'_>> {
        self.files.iter().map(|file| Origin::at(file)).chain(self.code.as_deref().map(Origin::Inline))
    }
}

impl<'a> Origin<'a> {
    /// The file at a path from the command line, where `-` is stdin.
    pub fn at(path: &'a Path) -> Self {
        if path.as_os_str() == "-" { Self::Stdin } else { Self::File(path) }
    }

    pub fn name(self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Stdin => "<stdin>".into(),
            Self::Inline(_) => "-e".into(),
        }
    }

    /// Reads and parses the program, and shows its warnings.
    pub fn load(self, meaning: &Meaning) -> Result<Loaded, Failure> {
        self.text(meaning)?.parse(meaning)
    }

    pub fn text(self, meaning: &Meaning) -> Result<Text, Failure> {
        let mut source = self.read(Program::MAX_SOURCE_BYTES)?;
        let by_extension = if let Self::File(path) = self { Language::from_path(path) } else { None };
        let language = meaning.lang.or(by_extension).or_else(|| script::language(&source));
        let language = language.ok_or_else(|| self.unknown_language())?;
        // A file past the limit has not been read to its end. It is left whole, for the parser to refuse.
        let has_bang = meaning.bang
            && matches!(language, Language::RowLang | Language::Brainfuck)
            && source.len() <= Program::MAX_SOURCE_BYTES;
        let input = if has_bang { script::split_off_input(&mut source) } else { None };
        Ok(Text { name: self.name(), source, language, input })
    }

    /// Reads the bytes, but no more than one past `limit`: they may be endless.
    pub fn read(self, limit: usize) -> Result<Vec<u8>, Failure> {
        let (mut bytes, max_read) = (Vec::new(), limit as u64 + 1);
        let mut read = || match self {
            Self::File(path) => {
                let file = File::open(path)?;
                bytes.try_reserve_exact(file.metadata()?.len().min(max_read) as usize)?;
                file.take(max_read).read_to_end(&mut bytes)
            }
            Self::Stdin => io::BufReader::new(Input::stdin()).take(max_read).read_to_end(&mut bytes),
            Self::Inline(code) => code.as_encoded_bytes().read_to_end(&mut bytes),
        };
        read().map_err(|error| Failure::usage(format!("cannot read {}: {error}", printable(self.name()))))?;
        Ok(bytes)
    }

    fn unknown_language(self) -> Failure {
        let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
        let extensions: Vec<_> = Language::ALL.iter().flat_map(|language| language.extensions()).copied().collect();
        match self {
            Self::File(path) => Failure::usage(format!("cannot tell the language of {}", printable(path.display())))
                .with_help(format!("the known extensions are .{}", extensions.join(" ."))),
            Self::Stdin => Failure::usage("cannot tell the language of the source on stdin"),
            Self::Inline(_) => Failure::usage("cannot tell the language of the code after -e"),
        }
        .with_help(format!("pass --lang {}", names.join("|")))
    }
}

impl Text {
    /// Parses the program, and shows its warnings.
    pub fn parse(self, meaning: &Meaning) -> Result<Loaded, Failure> {
        let program = Program::parse(&self.name, self.source, self.language, &meaning.options())?;
        failure::warn(program.warnings());
        Ok(Loaded { program, input: self.input })
    }
}

/// The whole file of `--input`.
pub fn read_input(path: Option<&Path>) -> Result<Vec<u8>, Failure> {
    /// Far more than any real input; the file may be endless.
    const LARGEST_INPUT: usize = 1 << 30;
    let Some(path) = path else { return Ok(Vec::new()) };
    let input = Origin::at(path).read(LARGEST_INPUT)?;
    if input.len() > LARGEST_INPUT {
        return Err(Failure::usage(format!("{} is larger than the limit of 1 GiB", printable(path.display()))));
    }
    Ok(input)
}
