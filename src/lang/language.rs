//! The languages, and how files and flags name them.

use std::fmt;
use std::path::Path;

/// A language that esojit runs. It displays as its author spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Brainfuck with counts and a stroke rate, in the words of rowing.
    RowLang,
    /// Eight commands on a tape of bytes.
    Brainfuck,
    /// Tengwar on a two-dimensional grid.
    RingCode,
    /// Infinite Dimensional Tengwar Meltdown, whose instructions decay as they run.
    Idtm,
    /// One ring that is both the code and the data.
    RinGy,
    /// Latin prose, in sections named after months.
    Linguarcana,
}

impl Language {
    /// Every language.
    pub const ALL: &[Self] =
        &[Self::RowLang, Self::Brainfuck, Self::RingCode, Self::Idtm, Self::RinGy, Self::Linguarcana];

    /// The name in lower case, as `--lang` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::RowLang => "rowlang",
            Self::Brainfuck => "brainfuck",
            Self::RingCode => "ringcode",
            Self::Idtm => "idtm",
            Self::RinGy => "ringy",
            Self::Linguarcana => "linguarcana",
        }
    }

    /// The extensions of its files, without the dot, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::RowLang => &["row"],
            Self::Brainfuck => &["b", "bf"],
            Self::RingCode => &["ringcode"],
            Self::Idtm => &["idtm"],
            Self::RinGy => &["ry"],
            Self::Linguarcana => &["larc"],
        }
    }

    /// The language of this [`name`](Self::name), in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// The language that a file's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let found = path.as_ref().extension()?;
        Self::ALL.iter().copied().find(|language| language.extensions().iter().any(|it| found.eq_ignore_ascii_case(it)))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::RowLang => "RowLang",
            Self::Brainfuck => "Brainfuck",
            Self::RingCode => "RingCode",
            Self::Idtm => "IDTM",
            Self::RinGy => "RinGy",
            Self::Linguarcana => "Linguarcana",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_extensions_are_read_in_any_case() {
        assert_eq!(Language::from_path("a.row/HELLO.BF"), Some(Language::Brainfuck));
        assert_eq!(Language::from_path("row"), None);
        for &language in Language::ALL {
            assert_eq!(Language::from_name(&language.to_string()), Some(language));
        }
    }
}
