//! What side exits and failed assumptions have taught, for the next compilation to allow for.

use rustc_hash::FxHashMap;

use super::policy::{MAX_LESSONS, MAX_VARIANTS};
use super::ring::CellId;

/// A lesson only widens what compiled code can do, so a wrong one costs no more than time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Lesson {
    /// A cell that is read as code changes, and has held this value.
    Holds(CellId, i64),
    /// A jump has landed on this cell.
    Catches(CellId),
    /// A walking MP has come to this instruction from among the code, at this distance from it.
    Anchor(CellId, isize),
    /// The loop at this instruction is run with MP in more places than one.
    Roams(CellId),
    /// MP walks over the code, or round the whole ring.
    Circles,
    /// The heap has held this value, which is a label or lies between two.
    InHeap(i64),
    /// A character beyond ASCII has been printed.
    WideText,
    /// Insertions keep cutting the ring in the middle of the heap.
    SplitHeap,
}

#[derive(Debug, Default)]
pub(super) struct Feedback {
    /// Each lesson, and the time at which it was learnt.
    lessons: FxHashMap<Lesson, u64>,
    /// How many lessons name each cell.
    mentions: FxHashMap<CellId, usize>,
    clock: u64,
}

impl Feedback {
    /// A time that is after every lesson so far.
    pub fn now(&self) -> u64 {
        self.clock
    }

    /// Records a lesson, and says whether it is news to code that was compiled at `time`.
    pub fn learn(&mut self, lesson: Lesson, time: u64) -> bool {
        if let Some(&learnt) = self.lessons.get(&lesson) {
            return learnt >= time;
        }
        if self.lessons.len() == MAX_LESSONS {
            *self = Self { clock: self.clock, ..Self::default() };
        }
        if let Lesson::Holds(cell, _) | Lesson::Anchor(cell, _) = lesson {
            let mentions = self.mentions.entry(cell).or_default();
            if *mentions == MAX_VARIANTS {
                return false;
            }
            *mentions += 1;
        }
        self.lessons.insert(lesson, self.clock);
        self.clock += 1;
        true
    }

    pub fn has(&self, lesson: Lesson) -> bool {
        self.lessons.contains_key(&lesson)
    }

    pub fn lessons(&self) -> impl Iterator<Item = Lesson> {
        self.lessons.keys().copied()
    }
}
