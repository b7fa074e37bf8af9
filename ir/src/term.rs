//! Variables, and the expressions that operations make of them.

use crate::Offset;

/// How many temporaries there are.
pub const TEMPS: usize = 4;

/// Something that holds a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Var {
    /// A cell's value.
    Cell(Offset),
    /// A cell's [`crate::Kind`], in a layout that has kinds.
    Kind(Offset),
    /// No temporary lives across a loop's end, a label or a side exit, so the stepper never sees one.
    Temp(u8),
    /// The machine's one register, which starts at 0.
    Register,
}

impl Var {
    /// The cell that it is a part of.
    #[inline]
    pub fn offset(self) -> Option<Offset> {
        match self {
            Self::Cell(at) | Self::Kind(at) => Some(at),
            Self::Temp(_) | Self::Register => None,
        }
    }

    /// The same part of the cell that `rename` gives, if it gives one.
    #[inline]
    pub fn renamed(self, rename: impl FnOnce(Offset) -> Option<Offset>) -> Option<Self> {
        match self {
            Self::Cell(at) => rename(at).map(Self::Cell),
            Self::Kind(at) => rename(at).map(Self::Kind),
            Self::Temp(_) | Self::Register => Some(self),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Var(Var),
    /// A negative one wraps at the width.
    Const(i16),
}

/// What `Set` and `Add` multiply their factor by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    One,
    Var(Var),
    Binary(Operator, Var, Operand),
}

impl Term {
    /// The term's value, not yet wrapped, given a way to read variables.
    #[inline(always)]
    pub fn evaluate<E>(self, width: Width, mut read: impl FnMut(Var) -> Result<u64, E>) -> Result<u64, E> {
        Ok(match self {
            Self::One => 1,
            Self::Var(var) => read(var)?,
            Self::Binary(operator, left, Operand::Var(right)) => operator.apply(read(left)?, read(right)?),
            Self::Binary(operator, left, Operand::Const(right)) => {
                operator.apply(read(left)?, width.wrap(right.into()))
            }
        })
    }
}

/// Sums and differences need none: [`crate::Op::Add`] makes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Multiply,
    /// Rounds down. A divisor of 0 counts as 1.
    Divide,
    /// A divisor of 0 counts as 1.
    Remainder,
    Minimum,
    /// The absolute difference.
    Distance,
    /// The right side if the left is non-zero, else 0.
    When,
    /// 1 if the test holds, else 0.
    Compare(Test),
}

impl Operator {
    #[inline(always)]
    pub fn apply(self, left: u64, right: u64) -> u64 {
        match self {
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => left / right.max(1),
            Self::Remainder => left % right.max(1),
            Self::Minimum => left.min(right),
            Self::Distance => left.abs_diff(right),
            Self::When => u64::from(left != 0) * right,
            Self::Compare(test) => test.holds(left, right).into(),
        }
    }
}

/// An unsigned comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Equal,
    NotEqual,
    Below,
    NotBelow,
}

impl Test {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Below => "<",
            Self::NotBelow => ">=",
        }
    }

    #[inline(always)]
    pub fn holds(self, left: u64, right: u64) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Below => left < right,
            Self::NotBelow => left >= right,
        }
    }
}

/// The size of a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Width {
    #[default]
    Bits8 = 1,
    Bits16 = 2,
    Bits32 = 4,
    Bits64 = 8,
}

impl Width {
    pub const ALL: [Self; 4] = [Self::Bits8, Self::Bits16, Self::Bits32, Self::Bits64];

    #[inline]
    pub const fn bytes(self) -> usize {
        self as usize
    }

    #[inline]
    pub const fn bits(self) -> u32 {
        8 * self as u32
    }

    /// `value` as a word holds it.
    #[inline]
    pub const fn wrap(self, value: i64) -> u64 {
        value as u64 & u64::MAX >> (64 - self.bits())
    }

    /// The number nearest to 0 that acts on words as `value` does.
    #[inline]
    pub const fn signed(self, value: i64) -> i64 {
        value << (64 - self.bits()) >> (64 - self.bits())
    }
}
