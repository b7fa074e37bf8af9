//! The operations of the IR.

use crate::Area;

/// A distance from the pointer, in words. See [`crate::Layout`] for what a word is.
pub type Offset = i32;

/// The index of an operation in a [`crate::Program`].
pub type Pc = u32;

/// One operation. Arithmetic wraps at the width of the layout's words.
///
/// Front ends address only the cell under the pointer (and its tag, or on a ring its neighbour).
/// Other offsets, and the variants marked "optimiser", come from the passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Moves the pointer. At a wall it stops; on a ring it wraps.
    Move(Offset),
    /// `[at] = factor * term`
    Set { at: Offset, factor: i32, term: Term },
    /// `[at] += factor * term`
    Add { at: Offset, factor: i32, term: Term },
    /// `[at] = operator([at], operand)`
    Apply { at: Offset, operator: Operator, operand: Operand },
    /// `register = [at]`. The machine has one register, which starts at 0.
    Keep { at: Offset },
    /// Moves the pointer round a ring by the register's value.
    MoveByRegister { backwards: bool },
    /// Fails with [`crate::Dialect::complaint`] unless `min <= operand <= max`, unsigned.
    Require { operand: Operand, min: u16, max: u16, complaint: u8 },
    /// Calls into the host.
    Effect { at: Offset, effect: Effect },
    /// Steps to the next or the previous dimension of a lattice.
    Turn { backwards: bool },
    /// Runs the [`crate::Mutation`] held in `slot`, then draws its replacement.
    Decay { slot: u32 },

    /// Skips past the `End` at index `end` if `[at]` is zero.
    Loop { at: Offset, end: u32 },
    /// Goes back to just after the `Loop` at index `start` unless `[at]` is zero.
    End { at: Offset, start: u32 },
    /// Goes to `target` if `[at]` passes the test.
    Branch { at: Offset, test: Test, target: Pc },
    /// Goes to `target`.
    Jump { target: Pc },
    /// Goes to `target`, and comes back on `Return`. Calls must not recurse.
    Call { target: Pc },
    /// Goes to just after the latest `Call`.
    Return,
    /// Ends the run with a code for the caller. Running off the end is `Stop(0)`.
    Stop(u32),

    /// Optimiser: skips past the `EndIf` at index `end` if `[at]` is zero.
    If { at: Offset, end: u32 },
    /// Optimiser: closes an `If`.
    EndIf,
    /// Optimiser: moves by `stride` until `[at]` is zero.
    Scan { at: Offset, stride: Offset },
    /// Optimiser: moves by `stride` until `[at]` is `marker`, or may give up near the frame's bounds.
    Seek { at: Offset, stride: Offset, marker: u8 },
    /// Optimiser: remembers where the pointer is.
    Mark,
    /// Optimiser: moves to this offset from the mark, and marks where the pointer was.
    Rewind(Offset),
    /// Optimiser: a place where a unit may be entered, named by its origin.
    Label,
    /// Optimiser: makes an area directly addressable, or else leaves the unit for its origin.
    Guard(Guard),
}

impl Op {
    /// `[at] = value`
    #[inline]
    pub const fn set(at: Offset, value: i32) -> Self {
        Self::Set { at, factor: value, term: Term::One }
    }

    /// `[at] += amount`
    #[inline]
    pub const fn add(at: Offset, amount: i32) -> Self {
        Self::Add { at, factor: amount, term: Term::One }
    }

    /// An effect on the cell under the pointer.
    #[inline]
    pub const fn effect(effect: Effect) -> Self {
        Self::Effect { at: 0, effect }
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

    /// Whether this is control flow that does not nest.
    #[inline]
    pub fn is_unstructured(self) -> bool {
        self.target().is_some() || matches!(self, Self::Return | Self::Stop(_) | Self::Label)
    }
}

/// What `Set` and `Add` multiply their factor by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// `1`
    One,
    /// `[a]`
    Cell(Offset),
    /// `[a] * [b]`
    Product(Offset, Offset),
    /// `min([a], cap)`, unsigned. With a cap of 1 it says whether the word is non-zero.
    Capped(Offset, u8),
    /// `[b]` if `[a]` is non-zero, else 0.
    When(Offset, Offset),
}

impl Term {
    /// The term's value, given a way to load words. Bytes must load as unsigned.
    #[inline]
    pub fn evaluate<E>(self, mut load: impl FnMut(Offset) -> Result<i64, E>) -> Result<i64, E> {
        Ok(match self {
            Self::One => 1,
            Self::Cell(a) => load(a)?,
            Self::Product(a, b) => load(a)?.wrapping_mul(load(b)?),
            Self::Capped(a, cap) => (load(a)? as u64).min(cap.into()) as i64,
            Self::When(a, b) => i64::from(load(a)? != 0) * load(b)?,
        })
    }
}

/// The arithmetic that the optimiser does not reason about.
///
/// All but `Add` and `Multiply` read the low 32 bits of each side, unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Multiply,
    /// Rounds down. A divisor of 0 counts as 1.
    Divide,
    /// A divisor of 0 counts as 1.
    Remainder,
    /// The absolute difference.
    Distance,
    Minimum,
}

impl Operator {
    /// The operator's result.
    pub fn apply(self, left: i64, right: i64) -> i64 {
        let (narrow_left, narrow_right) = (left as u32, right as u32);
        match self {
            Self::Add => left.wrapping_add(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => (narrow_left / narrow_right.max(1)).into(),
            Self::Remainder => (narrow_left % narrow_right.max(1)).into(),
            Self::Distance => narrow_left.abs_diff(narrow_right).into(),
            Self::Minimum => narrow_left.min(narrow_right).into(),
        }
    }
}

/// A value that `Apply` or `Require` reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Constant(i32),
    Cell(Offset),
    Register,
}

/// The condition of a `Branch`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Equals(i32),
    Differs(i32),
}

impl Test {
    /// Whether `value` passes.
    pub fn passes(self, value: i64) -> bool {
        match self {
            Self::Equals(other) => value == other.into(),
            Self::Differs(other) => value != other.into(),
        }
    }
}

/// What a program asks of its host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Writes the cell as a raw byte, `times` times.
    WriteByte { times: u32 },
    /// Reads a raw byte into the cell, `times` times.
    ReadByte { times: u32, eof: Eof },
    /// Writes the cell through [`crate::Dialect::print`].
    Print,
    /// Fills the cell and its tag through [`crate::Dialect::parse_line`].
    ReadLine,
    /// Stores a draw from `0..range` in the cell.
    Draw { range: u32 },
    /// Draws and discards. Touches no cell.
    SkipDraw,
    /// Delivers pending output and sleeps. Touches no cell.
    Pause { seconds: u32 },
    /// Optimiser: writes the first `len` of `bytes`. Touches no cell.
    WriteText { bytes: [u8; 10], len: u8 },
}

/// What `ReadByte` does at the end of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eof {
    Store(u8),
    Keep,
}

/// An area that the code ahead needs, and the sides of it that are not yet known to be there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub area: Area,
    pub check_left: bool,
    pub check_right: bool,
    pub check_rows: bool,
}

// A source of the largest size must fit in memory as IR.
const _: () = assert!(size_of::<Op>() <= 24);
