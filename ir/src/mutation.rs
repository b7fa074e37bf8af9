//! The instructions that decay into one another.

/// What an [`crate::Op::Decay`] slot holds, in the order of the draw that picks it.
///
/// Slots run on a tagged lattice. Tag 0 marks an int, and tag 1 an index into a list of chars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// The number of chars, after which they wrap.
    pub const CHARS: i64 = 90;
}
