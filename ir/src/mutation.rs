//! The instructions that decay into one another.

/// What an [`crate::Op::Decay`] slot holds, in the order of the draw that picks it.
///
/// Slots run on a lattice with kinds, where a char's value is its index in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Mutation {
    Forwards,
    Backwards,
    NextDimension,
    PreviousDimension,
    NextChar,
    PreviousChar,
    Increment,
    Decrement,
    Output,
    Input,
}

impl Mutation {
    /// Every mutation, indexed by its draw.
    pub const ALL: [Self; 10] = [
        Self::Forwards,
        Self::Backwards,
        Self::NextDimension,
        Self::PreviousDimension,
        Self::NextChar,
        Self::PreviousChar,
        Self::Increment,
        Self::Decrement,
        Self::Output,
        Self::Input,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Forwards => "forwards",
            Self::Backwards => "backwards",
            Self::NextDimension => "next dimension",
            Self::PreviousDimension => "previous dimension",
            Self::NextChar => "next char",
            Self::PreviousChar => "previous char",
            Self::Increment => "increment",
            Self::Decrement => "decrement",
            Self::Output => "output",
            Self::Input => "input",
        }
    }

    /// The number of chars, after which they wrap.
    pub const CHARS: i64 = 90;
}
