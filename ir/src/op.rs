//! The operations of the IR. `docs/ir.md` shows how each is written.

use crate::{Kind, Operand, Span, Term, Test, Var};

/// Names a cell near the pointer. [`crate::Addressing`] says how.
pub type Offset = i16;

/// The index of an operation in a [`crate::Program`].
pub type Pc = u32;

/// One operation. Arithmetic is unsigned, and wraps at the layout's [`crate::Width`].
///
/// On a tape, a grid or a lattice a front end addresses only the cell under the pointer. Other
/// offsets, temporaries, and the variants marked "optimiser" come from the passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// `to = factor * term`
    Set { to: Var, factor: i64, term: Term },
    /// `to += factor * term`
    Add { to: Var, factor: i64, term: Term },
    /// Makes a cell one of this kind. A value of the other kind is lost, and becomes 0.
    Coerce { at: Offset, kind: Kind },
    /// `to = array[index]`, in the array that the run was given. It fails outside it.
    Load { to: Var, index: Var },
    /// `array[index] = from`
    Store { index: Var, from: Var },
    /// Fails with [`crate::Dialect::complaint`] unless `min <= operand <= max`.
    Require { operand: Operand, min: u16, max: u16, complaint: u8 },
    /// Calls into the host.
    Effect { at: Offset, effect: Effect },
    /// Runs the [`crate::Mutation`] in each of `count` slots from `first`, and draws its replacement.
    Decay { first: u32, count: u16 },

    /// Moves the pointer along a tape or round a ring. The optimiser makes it of a guarded `Step`.
    Move(i32),
    /// Moves the pointer round a ring by the register's value.
    MoveByRegister { backwards: bool },
    /// Moves along an axis of a grid, or (axis 0) in a lattice's current dimension as far as its wall.
    Step { axis: u8, by: i32 },
    /// Goes this many dimensions up or down in a lattice, but not below the first.
    Turn(i32),

    /// Skips past the `End` at index `end` if the cell is zero.
    Loop { at: Offset, end: u32 },
    /// Goes back to just after the `Loop` at index `start` unless the cell is zero.
    End { at: Offset, start: u32 },
    /// Goes to `target` if the test holds.
    Branch { left: Var, test: Test, right: Operand, target: Pc },
    /// Goes to `target`.
    Jump { target: Pc },
    /// Goes to `target`, and comes back on `Return`. Calls must not recurse.
    Call { target: Pc },
    /// Goes to just after the latest `Call`.
    Return,
    /// Ends the run with a code for the caller. Running off the end is `Stop(0)`.
    Stop(u32),

    /// Optimiser: a place where a unit may be entered, named by its origin.
    Label,
    /// Optimiser: skips past the `EndIf` at index `end` if `condition` is zero.
    If { condition: Var, end: u32 },
    /// Optimiser: closes an `If`.
    EndIf,
    /// Optimiser: moves by `stride` until the cell is zero.
    Scan { at: Offset, stride: Offset },
    /// Optimiser: moves by `stride` until the cell is `marker`, or may give up near the frame's bounds.
    Seek { at: Offset, stride: Offset, marker: i16 },
    /// Optimiser: remembers where the pointer is.
    Mark,
    /// Optimiser: moves to this offset from the mark, and marks where the pointer was.
    Rewind(Offset),
    /// Optimiser: makes a span of cells directly addressable, or else takes a side exit.
    Guard(Guard),
    /// Optimiser: finds the cells of the [`crate::Binding`] with this index, or else takes a side exit.
    Bind(u32),
    /// Optimiser: moves by the [`crate::Displacement`] with index `by`, to the cell that is bound as `to`.
    Travel { by: u32, to: Offset },
    /// Optimiser: takes a side exit unless the cell is an int.
    ExpectInt { at: Offset },
}

impl Op {
    /// `[at] = value`
    #[inline]
    pub const fn set(at: Offset, value: i64) -> Self {
        Self::Set { to: Var::Cell(at), factor: value, term: Term::One }
    }

    /// `[at] += amount`
    #[inline]
    pub const fn add(at: Offset, amount: i64) -> Self {
        Self::Add { to: Var::Cell(at), factor: amount, term: Term::One }
    }

    /// `to = term`
    #[inline]
    pub const fn assign(to: Var, term: Term) -> Self {
        Self::Set { to, factor: 1, term }
    }

    /// `to = from`
    #[inline]
    pub const fn copy(to: Var, from: Var) -> Self {
        Self::assign(to, Term::Var(from))
    }

    /// Changes the kind of the cell under the pointer, and not its value.
    #[inline]
    pub const fn set_kind(kind: Kind) -> Self {
        Self::Set { to: Var::Kind(0), factor: kind as i64, term: Term::One }
    }

    /// An effect on the cell under the pointer.
    #[inline]
    pub const fn effect(effect: Effect) -> Self {
        Self::Effect { at: 0, effect }
    }

    /// Goes to `target` if `[at]` passes a test against zero.
    #[inline]
    pub const fn branch_on_zero(at: Offset, test: Test, target: Pc) -> Self {
        Self::Branch { left: Var::Cell(at), test, right: Operand::Const(0), target }
    }

    /// Opens an if. The pipeline fills in its end.
    pub(crate) const fn begin_if(condition: Var) -> Self {
        Self::If { condition, end: 0 }
    }

    /// For the start of a loop or an if: what it tests, and the index of its end.
    #[inline]
    pub fn opens(self) -> Option<(Var, usize)> {
        match self {
            Self::Loop { at, end } => Some((Var::Cell(at), end as usize)),
            Self::If { condition, end } => Some((condition, end as usize)),
            _ => None,
        }
    }

    /// Where a branch, jump or call goes.
    #[inline]
    pub fn target(mut self) -> Option<Pc> {
        self.target_mut().copied()
    }

    #[inline]
    pub(crate) fn target_mut(&mut self) -> Option<&mut Pc> {
        match self {
            Self::Branch { target, .. } | Self::Jump { target } | Self::Call { target } => Some(target),
            _ => None,
        }
    }
}

/// The most bytes in one [`Effect::WriteText`].
pub const TEXT_BYTES: usize = 14;

/// What a program asks of its host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Writes the cell's low byte, `times` times.
    WriteByte { times: u32 },
    /// Reads a raw byte into the cell, `times` times.
    ReadByte { times: u32, eof: Eof },
    /// Writes the cell through [`crate::Dialect::print`].
    Print,
    /// Fills the cell and its kind through [`crate::Dialect::parse_line`].
    ReadLine,
    /// Stores a draw from `0..range` in the cell.
    Draw { range: u32 },
    /// Draws and discards. Touches no cell.
    SkipDraw,
    /// Delivers pending output and sleeps. Touches no cell.
    Pause { seconds: u32 },
    /// Optimiser: writes the first `len` of `bytes`. Touches no cell.
    WriteText { bytes: [u8; TEXT_BYTES], len: u8 },
}

/// What `ReadByte` does at the end of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eof {
    /// -1 is all ones at every width.
    Store(i16),
    Keep,
}

/// The cells that the code ahead needs, and the sides of them that are not yet known to be there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    /// Counted from the program's pointer, which the instruction's `shift` gives.
    pub span: Span,
    pub check_left: bool,
    pub check_right: bool,
}

// A source of the largest size must fit in memory as IR.
const _: () = assert!(size_of::<Op>() <= 24);
