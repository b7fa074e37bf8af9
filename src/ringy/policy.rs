//! Every threshold of the RinGy compiler, and every reason for which it gives up.

use std::fmt;

use crate::engine::{Mode, Settings};

/// A set of a region's data words, a bit for each.
pub(super) type WordSet = u128;

/// A *look* is the engine's glance at the state where the interpreter has stopped. A *lap* is a
/// pass through a loop head in compiled code.
#[derive(Clone, Copy, Debug)]
pub(super) struct Thresholds {
    /// How many states are compiled on first sight, before heat is asked for.
    pub on_sight: u32,
    /// The looks at a state that make it hot.
    pub hot: u32,
    /// Each wasted compilation doubles `hot` twice for its instruction, up to this many doublings.
    pub most_doublings: u32,
    /// The landings between looks, at the start of a run.
    pub first_stride: u32,
    /// The stride doubles after this many looks that lead to nothing.
    pub looks_per_stride: u32,
    pub longest_stride: u32,
    /// The laps that pay for entering a small region.
    pub laps_per_entry: u64,
    /// Entry costs one more lap for each so many assumptions that it checks.
    pub assumptions_per_lap: u64,
    /// The laps that pay for compiling a region.
    pub laps_per_compilation: u64,
    /// The entries in a row that may fail to pay before a region is thrown away.
    pub patience: u32,
    /// Whether code that runs once is compiled.
    pub straight_code: bool,
    /// The most states and guards in a region.
    pub region_size: usize,
    /// The most data cells in a region.
    pub words: usize,
    /// The most values of MP for one instruction, on paths that have not been seen to run.
    pub drift: u32,
    /// A search is far if it passes this many cells.
    pub far: usize,
    /// The most far searches in a region.
    pub far_searches: u32,
    /// The most regions kept.
    pub regions: usize,
    /// The most states whose heat is kept.
    pub warm_states: usize,
}

impl Thresholds {
    pub const AUTO: Self = Self {
        on_sight: 0,
        hot: 32,
        most_doublings: 10,
        first_stride: 16,
        looks_per_stride: 32,
        longest_stride: 128,
        laps_per_entry: 8,
        assumptions_per_lap: 32,
        laps_per_compilation: 20_000,
        patience: 8,
        straight_code: false,
        region_size: 6000,
        words: WordSet::BITS as usize,
        drift: 8,
        far: 1 << 16,
        far_searches: 64,
        regions: 32,
        warm_states: 4096,
    };

    /// For tests: hand over at every chance, and meet every budget.
    const EAGER: Self = Self {
        hot: 1,
        first_stride: 1,
        looks_per_stride: 1024,
        patience: 2,
        straight_code: true,
        region_size: 300,
        words: 8,
        regions: 4,
        ..Self::AUTO
    };

    pub fn of(settings: Settings) -> Self {
        let base = if settings.eager { Self::EAGER } else { Self::AUTO };
        Self { on_sight: if settings.mode == Mode::Jit { 64 } else { 0 }, ..base }
    }
}

/// Why compiled code hands an instruction to the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Leave {
    Quit,
    Insertion,
    NoInstruction,
    WideOperand,
    WideCharacter,
    InstructionRewritten,
    OperandRewritten,
    LabelRewritten,
    JumpCaught,
    TooLong,
    TooManyCells,
    Drifting,
}

impl fmt::Display for Leave {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Quit => "the program ends",
            Self::Insertion => "an insertion moves the cells",
            Self::NoInstruction => "the cell held no instruction",
            Self::WideOperand => "the operand needs more than 32 bits",
            Self::WideCharacter => "the value to print is not ASCII",
            Self::InstructionRewritten => "the instruction was rewritten",
            Self::OperandRewritten => "the jump's operand was rewritten",
            Self::LabelRewritten => "the jump's label was rewritten",
            Self::JumpCaught => "a data cell has come to equal the jump's label",
            Self::TooLong => "the region is full",
            Self::TooManyCells => "the region touches too many cells",
            Self::Drifting => "MP drifts from lap to lap",
        })
    }
}

/// Why a region is thrown away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Discard {
    Insertion,
    Stale,
    LeavesEarly(Leave),
    Crowded,
}

impl fmt::Display for Discard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Insertion => formatter.write_str("an insertion has moved its cells"),
            Self::Stale => formatter.write_str("its code has changed"),
            Self::LeavesEarly(reason) => write!(formatter, "it keeps leaving early ({reason})"),
            Self::Crowded => formatter.write_str("newer regions need the room"),
        }
    }
}

/// Why a hot state is not compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decline {
    LeavesAtOnce(Leave),
    NoLoop,
    OutOfMemory,
}

impl fmt::Display for Decline {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::LeavesAtOnce(reason) => reason.fmt(formatter),
            Self::NoLoop => formatter.write_str("no loop closes with IP and MP where they were"),
            Self::OutOfMemory => formatter.write_str("there is no memory for its code"),
        }
    }
}
