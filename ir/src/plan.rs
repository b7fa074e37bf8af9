//! What the optimiser is asked to do, and what earlier code has found out.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::Pc;

/// How to prepare a unit.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Without this, only guards are added.
    pub optimise: bool,
    /// The passes to leave out, by name.
    pub disabled: Vec<String>,
    /// The loops that have been seen to run many iterations at a time, if the program has run.
    pub long_loops: Option<BTreeSet<Pc>>,
    /// What side exits have shown about the code from some origins.
    pub lessons: BTreeSet<(Pc, Lesson)>,
}

/// Something that code must not assume.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lesson {
    /// The guard keeps meeting a wall, perhaps only for a loop that is not entered.
    NearWall,
    /// It does even without its loops, so its steps and turns must be checked.
    OnWall,
    /// A cell that is used as an int keeps being a char.
    HasChars,
    /// A unit that holds this origin does better without a sparse memory's window.
    Windowless,
}

impl Plan {
    pub fn knows(&self, origin: Pc, lesson: Lesson) -> bool {
        self.lessons.contains(&(origin, lesson))
    }

    /// The lessons about a range of the program.
    pub fn lessons_in(&self, range: Range<Pc>) -> impl Iterator<Item = (Pc, Lesson)> {
        self.lessons.range((range.start, Lesson::NearWall)..(range.end, Lesson::NearWall)).copied()
    }

    pub(crate) fn allows(&self, pass: &str) -> bool {
        self.optimise && !self.disabled.iter().any(|name| name == pass)
    }
}
