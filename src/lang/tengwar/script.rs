//! The letters and the marks, with their names and their code points in the mapping of the Free
//! Tengwar Font Project.

use std::fmt;

/// The names that RingCode gives to the 24 letters of its table: stem, side, bows, closure.
pub(super) const NAMES: [&str; Letter::IN_TABLE] = [
    "DR", "DRC", "DL", "DLC", "DR2", "DR2C", "DL2", "DL2C", "AR", "ARC", "AL", "ALC", "AR2", "AR2C", "AL2", "AL2C",
    "SR2", "SR2C", "SL2", "SL2C", "SR", "SRC", "SL", "SLC",
];

/// What Tolkien calls the same letters.
const ELVISH_NAMES: [&str; Letter::IN_TABLE] = [
    "tinco", "parma", "calma", "quesse", "ando", "umbar", "anga", "ungwe", "thule", "formen", "harma", "hwesta",
    "anto", "ampa", "anca", "unque", "numen", "malta", "noldo", "nwalme", "ore", "vala", "anna", "vilya",
];

/// A letter, as its distance from U+E000. It displays as its name, or else its code point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Letter(u8);

impl Letter {
    pub(crate) const IN_TABLE: usize = 24;
    const FIRST: u32 = 0xE000;

    pub(crate) fn table() -> impl Iterator<Item = Self> {
        (0..Self::IN_TABLE as u8).map(Self)
    }

    pub(crate) fn from_char(character: char) -> Option<Self> {
        matches!(character, '\u{E000}'..='\u{E03F}').then(|| Self((u32::from(character) - Self::FIRST) as u8))
    }

    /// The letter whose name starts `text`, in any case, and the length of that name.
    pub(super) fn from_name(text: &[u8]) -> Option<(Self, usize)> {
        let at = |index: usize| text.get(index).map_or(0, u8::to_ascii_uppercase);
        let left = match at(1) {
            b'L' => true,
            b'R' => false,
            _ => return None,
        };
        let doubled = at(2) == b'2';
        let closed = at(2 + usize::from(doubled)) == b'C';
        let row = match at(0) {
            b'D' => u8::from(doubled),
            b'A' => 2 + u8::from(doubled),
            b'S' => 5 - u8::from(doubled),
            _ => return None,
        };
        Some((Self(4 * row + 2 * u8::from(left) + u8::from(closed)), 2 + usize::from(doubled) + usize::from(closed)))
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }

    pub(crate) fn to_char(self) -> char {
        char::from_u32(Self::FIRST + u32::from(self.0)).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    /// Only the letters of the table have one.
    pub(crate) fn name(self) -> Option<&'static str> {
        NAMES.get(self.index()).copied()
    }

    /// Whether the bows of a letter that has a stem are on the left of it.
    pub(crate) fn is_left(self) -> bool {
        self.0 & 2 != 0
    }

    /// Whether the bows of a letter that has a stem are closed.
    pub(crate) fn is_closed(self) -> bool {
        self.0 & 1 != 0
    }

    /// The letter as messages name it.
    pub(crate) fn described(self) -> impl fmt::Display {
        fmt::from_fn(move |out| match ELVISH_NAMES.get(self.index()) {
            Some(elvish) => write!(out, "`{self}` ({elvish})"),
            None => write!(out, "the tengwa {self}"),
        })
    }
}

impl fmt::Display for Letter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => out.write_str(name),
            None => write!(out, "U+{:04X}", u32::from(self.to_char())),
        }
    }
}

/// All that is written above and below one letter. It displays as its name and how it is typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tehta {
    Bare,
    DotsBelow,
    Underline,
    Chevron,
    Triangle,
    TriangleAndDots,
    Dot,
    Accent,
    LeftCurl,
    RightCurl,
    DoubledDot,
    DoubledAccent,
    DoubledLeftCurl,
    DoubledRightCurl,
}

impl Tehta {
    /// The tehta of one typed character. Dots are not among them: they are counted first.
    pub(super) fn from_typed(mark: char) -> Option<Self> {
        Some(match mark {
            '_' => Self::Underline,
            '^' => Self::Chevron,
            '/' => Self::Accent,
            '[' | 'ˀ' => Self::LeftCurl,
            ']' | 'ˁ' => Self::RightCurl,
            ':' => Self::DoubledDot,
            'з' => Self::DoubledLeftCurl,
            'ԑ' => Self::DoubledRightCurl,
            _ => return None,
        })
    }

    pub(super) fn from_dots(count: usize) -> Option<Self> {
        Some(match count {
            1 => Self::Dot,
            2 => Self::DotsBelow,
            3 => Self::Triangle,
            5 => Self::TriangleAndDots,
            _ => return None,
        })
    }

    pub(super) fn from_sign(sign: char) -> Option<Self> {
        Some(match sign {
            '\u{E040}' => Self::Triangle,
            '\u{E042}' => Self::DoubledDot,
            '\u{E043}' => Self::DotsBelow,
            '\u{E044}' => Self::Dot,
            '\u{E046}' => Self::Accent,
            '\u{E048}' => Self::DoubledAccent,
            '\u{E04A}' => Self::RightCurl,
            '\u{E04C}' => Self::LeftCurl,
            '\u{E04E}' => Self::DoubledRightCurl,
            '\u{E04F}' => Self::DoubledLeftCurl,
            '\u{E051}' => Self::Underline,
            '\u{E055}' => Self::Chevron,
            _ => return None,
        })
    }

    /// What the two make on one letter, if they go together.
    pub(super) fn with(self, other: Self) -> Option<Self> {
        Some(match (self, other) {
            (Self::Bare, only) => only,
            (Self::Triangle, Self::DotsBelow) | (Self::DotsBelow, Self::Triangle) => Self::TriangleAndDots,
            (Self::Accent, Self::Accent) => Self::DoubledAccent,
            (Self::LeftCurl, Self::LeftCurl) => Self::DoubledLeftCurl,
            (Self::RightCurl, Self::RightCurl) => Self::DoubledRightCurl,
            _ => return None,
        })
    }

    /// Its name, how it is typed, and its signs. Several fonts lack U+E048, E04E and E04F, or draw other signs there.
    fn forms(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Bare => ("no tehta", "", ""),
            Self::DotsBelow => ("two dots below", "..", "\u{E043}"),
            Self::Underline => ("an underline", "_", "\u{E051}"),
            Self::Chevron => ("a chevron", "^", "\u{E055}"),
            Self::Triangle => ("a triangle", "...", "\u{E040}"),
            Self::TriangleAndDots => ("a triangle with two dots below", ".....", "\u{E040}\u{E043}"),
            Self::Dot => ("a dot", ".", "\u{E044}"),
            Self::Accent => ("an accent", "/", "\u{E046}"),
            Self::LeftCurl => ("a left curl", "[", "\u{E04C}"),
            Self::RightCurl => ("a right curl", "]", "\u{E04A}"),
            Self::DoubledDot => ("a doubled dot", ":", "\u{E042}"),
            Self::DoubledAccent => ("a doubled accent", "//", "\u{E046}\u{E046}"),
            Self::DoubledLeftCurl => ("a doubled left curl", "[[", "\u{E04C}\u{E04C}"),
            Self::DoubledRightCurl => ("a doubled right curl", "]]", "\u{E04A}\u{E04A}"),
        }
    }

    pub(crate) fn typed(self) -> &'static str {
        self.forms().1
    }

    pub(crate) fn signs(self) -> &'static str {
        self.forms().2
    }
}

impl fmt::Display for Tehta {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} (`{}`)", self.forms().0, self.typed())
    }
}

/// A letter with its marks. It displays as it is typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tengwa {
    pub(crate) letter: Letter,
    pub(crate) tehta: Tehta,
}

impl fmt::Display for Tengwa {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.letter, self.tehta.typed())
    }
}
