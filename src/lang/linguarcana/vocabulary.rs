//! The words of Linguarcana and the commands that they make.

use std::fmt;

use super::spelling::after_stem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Forwards(Number),
    Backwards(Number),
    Add(Number),
    Subtract(Number),
    Multiply(Number),
    Divide(Number),
    Store(u8),
    Random,
    Keep,
    PassOn,
    ToLetter,
    ToNumber,
    Print,
    Call(Month),
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    Literal(u16),
    /// `illo numero`: what `Hic est` kept.
    Kept,
}

/// What the words of a phrase make.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Command(Command),
    /// A number must follow.
    WithNumber(fn(Number) -> Command),
}

pub(super) const PHRASES: [(&[&str], Meaning); 12] = [
    (&["Ipse", "dixit"], Meaning::Command(Command::Print)),
    (&["Hic", "est"], Meaning::Command(Command::Keep)),
    (&["Verba", "volant", "scripta", "manent"], Meaning::Command(Command::ToLetter)),
    (&["Non", "loqui", "sed", "facere"], Meaning::Command(Command::ToNumber)),
    (&["Acta", "non", "verba"], Meaning::Command(Command::ToNumber)),
    (&["Quo", "fata", "ferunt"], Meaning::Command(Command::Random)),
    (&["Nulla", "rem", "natam"], Meaning::Command(Command::Store(0))),
    (&["Carthago", "delenda", "est"], Meaning::Command(Command::Store(255))),
    (&["Non", "ducor", "duco"], Meaning::Command(Command::PassOn)),
    (&["Memento", "mori"], Meaning::Command(Command::Stop)),
    (&["Gallia", "est", "omnis", "divisa", "in", "partes"], Meaning::WithNumber(Command::Divide)),
    (&["Entia", "non", "sunt", "multiplicanda", "praeter"], Meaning::WithNumber(Command::Multiply)),
];

pub(super) const ADVANCE: &str = "Incedo";
pub(super) const RETREAT: &str = "Retrocedo";
pub(super) const SECTION: &str = "Mense";
pub(super) const CALL: &str = "Supertempore";

/// Legions add and milestones move. Each singular stands before its plural.
pub(super) const UNITS: [&str; 4] = ["legione", "legionibus", "miliario", "miliariis"];

/// A month of the calendar of Romulus, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Month(u8);

impl Month {
    pub(super) const NAMES: [&str; 10] =
        ["Martio", "Aprili", "Maio", "Iunio", "Quintili", "Sextili", "Septembre", "Octobre", "Novembre", "Decembre"];

    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..Self::NAMES.len() as u8).map(Self)
    }

    /// A name that does not end in -o has two ablatives, in -e and in -i.
    pub(super) fn from_name(word: &str) -> Option<Self> {
        Self::all().find(|month| {
            let (stem, ending) = Self::NAMES[month.index()].split_at(Self::NAMES[month.index()].len() - 1);
            let endings = if ending == "o" { "o" } else { "ei" };
            after_stem(word, stem)
                .is_some_and(|mut rest| rest.next().is_some_and(|last| endings.contains(last)) && rest.next().is_none())
        })
    }

    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

impl fmt::Display for Month {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(Self::NAMES[self.index()])
    }
}
