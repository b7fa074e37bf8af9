//! Every reason for which the compiler gives up, as `--log-jit` words it.

use std::fmt;

/// Why compiled code hands an instruction to the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum SideExit {
    Quit,
    NoInstruction,
    Outside,
    Insertion,
    InsertionInFrame,
    FarInsertion,
    NoRoom,
    WideOperand,
    Unprintable,
    InstructionRewritten,
    OperandRewritten,
    JumpCaught,
    LabelWritten,
    LeftHeap,
    Drifting,
    Unsettled,
    TooLong,
    TooManyCells,
}

impl fmt::Display for SideExit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Quit => "the program ends",
            Self::NoInstruction => "the cell held no instruction",
            Self::Outside => "the code from here is no part of this region",
            Self::Insertion => "an insertion outside a loop is interpreted",
            Self::InsertionInFrame => "an insertion moves the region's own cells",
            Self::FarInsertion => "the insertion is far from the last, or beyond a cell of the source",
            Self::NoRoom => "the ring needs more memory",
            Self::WideOperand => "the label needs more than 30 bits",
            Self::Unprintable => "the value to print is of a kind that was not expected",
            Self::InstructionRewritten => "the instruction was rewritten",
            Self::OperandRewritten => "the jump's operand was rewritten",
            Self::JumpCaught => "a data cell has come to equal the jump's label",
            Self::LabelWritten => "the value to write may be a label",
            Self::LeftHeap => "MP has walked onto the region's code or fixed cells",
            Self::Drifting => "MP walks, but over code",
            Self::Unsettled => "the code rewrites too much of itself",
            Self::TooLong => "the region is full",
            Self::TooManyCells => "the region touches too many cells",
        })
    }
}

/// Why a region is thrown away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Discard {
    Stale,
    KeepsLeaving(SideExit),
    Crowded,
}

impl fmt::Display for Discard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stale => formatter.write_str("the ring is no longer as it assumed"),
            Self::KeepsLeaving(reason) => write!(formatter, "it keeps leaving ({reason})"),
            Self::Crowded => formatter.write_str("newer regions need the room"),
        }
    }
}

/// Why hot code is not compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decline {
    LeavesAtOnce(SideExit),
    /// With the most telling of the exits that were found instead.
    NoLoop(SideExit),
    Interrupted,
    OutOfMemory,
}

impl fmt::Display for Decline {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::LeavesAtOnce(reason) => reason.fmt(formatter),
            Self::NoLoop(reason) => write!(formatter, "no loop closes ({reason})"),
            Self::Interrupted => formatter.write_str("the run is stopping"),
            Self::OutOfMemory => formatter.write_str("there is no memory for its code"),
        }
    }
}
