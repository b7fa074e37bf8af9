//! Which words an operation reads and writes.

use smallvec::{SmallVec, smallvec};

use crate::{Effect, Layout, Offset, Op, Operand, Term};

type Offsets = SmallVec<[Offset; 3]>;

impl Term {
    /// The words that the term reads.
    #[inline]
    pub fn cells(self) -> impl Iterator<Item = Offset> {
        let (cells, count) = match self {
            Self::One => ([0, 0], 0),
            Self::Cell(a) | Self::Capped(a, _) => ([a, 0], 1),
            Self::Product(a, b) | Self::When(a, b) => ([a, b], 2),
        };
        cells.into_iter().take(count)
    }

    pub fn reads(self, at: Offset) -> bool {
        self.cells().any(|cell| cell == at)
    }

    fn renamed(self, rename: impl Fn(Offset) -> Offset) -> Self {
        match self {
            Self::One => self,
            Self::Cell(a) => Self::Cell(rename(a)),
            Self::Product(a, b) => Self::Product(rename(a), rename(b)),
            Self::Capped(a, cap) => Self::Capped(rename(a), cap),
            Self::When(a, b) => Self::When(rename(a), rename(b)),
        }
    }
}

impl Operand {
    fn cell(self) -> Option<Offset> {
        if let Self::Cell(at) = self { Some(at) } else { None }
    }
}

impl Op {
    /// The words whose values it uses. For one that [`Op::loses_pointer`], those that it starts with.
    pub fn reads(self, layout: Layout) -> Offsets {
        match self {
            Self::Set { term, .. } => term.cells().collect(),
            Self::Add { at, term, .. } => term.cells().chain([at]).collect(),
            Self::Apply { at, operand, .. } => operand.cell().into_iter().chain([at]).collect(),
            Self::Require { operand, .. } => operand.cell().into_iter().collect(),
            Self::Effect { at, effect } if effect.reads_cell() => (at..at + layout.cell_words()).collect(),
            Self::Keep { at } | Self::Loop { at, .. } | Self::End { at, .. } => smallvec![at],
            Self::Branch { at, .. } | Self::If { at, .. } | Self::Scan { at, .. } | Self::Seek { at, .. } => {
                smallvec![at]
            }
            _ => Offsets::new(),
        }
    }

    /// The words that it may change.
    #[inline]
    pub fn writes(self, layout: Layout) -> std::ops::Range<Offset> {
        match self {
            Self::Set { at, .. } | Self::Add { at, .. } | Self::Apply { at, .. } => at..at + 1,
            Self::Effect { at, effect } if effect.writes_cell() => at..at + layout.cell_words(),
            _ => 0..0,
        }
    }

    /// Whether offsets afterwards bear no known relation to offsets before.
    pub fn loses_pointer(self) -> bool {
        matches!(
            self,
            Self::Scan { .. }
                | Self::Seek { .. }
                | Self::Rewind(_)
                | Self::Turn { .. }
                | Self::Decay { .. }
                | Self::MoveByRegister { .. }
        )
    }

    /// Whether it does nothing but add to a word or set it.
    pub(crate) fn is_arithmetic(self) -> bool {
        matches!(self, Self::Set { .. } | Self::Add { .. })
    }

    /// Whether the program can be at fault here, so that its memory may be looked at.
    pub(crate) fn may_fault(self) -> bool {
        matches!(self, Self::Require { .. } | Self::Effect { effect: Effect::Print | Effect::ReadLine, .. })
    }

    /// The same operation on the words that `rename` gives.
    pub(crate) fn renamed(mut self, rename: impl Fn(Offset) -> Offset) -> Self {
        match &mut self {
            Self::Set { at, term, .. } | Self::Add { at, term, .. } => {
                (*at, *term) = (rename(*at), term.renamed(&rename))
            }
            Self::Apply { at, operand: Operand::Cell(other), .. } => (*at, *other) = (rename(*at), rename(*other)),
            Self::Apply { at, .. }
            | Self::Require { operand: Operand::Cell(at), .. }
            | Self::Keep { at }
            | Self::Effect { at, .. }
            | Self::Loop { at, .. }
            | Self::End { at, .. }
            | Self::Branch { at, .. }
            | Self::If { at, .. }
            | Self::Scan { at, .. }
            | Self::Seek { at, .. } => *at = rename(*at),
            _ => {}
        }
        self
    }
}
