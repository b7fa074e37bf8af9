//! Every threshold of RinGy's ring and compiler.

use std::ops::RangeInclusive;

use crate::engine::{Mode, Settings};

/// What `--max-memory` counts: a value, the spare room round it, and a share of the search index.
pub(super) const BYTES_PER_CELL: usize = 13;
/// Each end of the buffer gets a spare cell for this many in the ring, and [`MIN_SPARE_CELLS`] more.
pub(super) const CELLS_PER_SPARE_CELL: usize = 4;
pub(super) const MIN_SPARE_CELLS: usize = 64;
/// The cells that are carried or cleared between two polls of the interrupt: a few milliseconds' worth.
pub(super) const CELLS_PER_POLL: usize = 1 << 20;

/// Reading this many cells is quicker than asking the search index.
pub(super) const SHORT_SEARCH: usize = 64;
/// The cells that one entry of the index stands for.
pub(super) const INDEX_BLOCK: usize = 32;
/// The size of the table that remembers jumps, and by which a write tells that its value is no label.
pub(super) const INDEX_SLOTS: usize = 2048;
/// The index may hold one entry for each cell of the source, within these bounds, and one more for
/// each [`INDEX_CELLS_PER_ENTRY`] cells of the ring.
pub(super) const INDEX_FREE_ENTRIES: RangeInclusive<usize> = 1 << 16..=1 << 22;
pub(super) const INDEX_CELLS_PER_ENTRY: usize = 16;
/// Once plain searches have read the ring this many times, the labels of all its jumps are indexed together.
pub(super) const INDEX_ALL_AFTER: usize = 64;
/// That is not interrupted, so a longer ring has its labels indexed one by one.
pub(super) const INDEX_ALL_MAX_CELLS: usize = 1 << 21;

/// The values of MP with which one jump's target is compiled. With one more, MP is walking there.
pub(super) const MAX_VERSIONS: usize = 4;
/// The instructions or labels among which one rewritten cell is switched.
pub(super) const MAX_VARIANTS: usize = 10;
/// The explorations in which what is known of a region must settle.
pub(super) const MAX_PASSES: usize = 12;
/// The cells that hold a label, and that one search may pass over as data.
pub(super) const MAX_DECOYS: usize = 64;
/// A label, and any sum of it with a run of `+` or `-`, must fit an operand of the IR.
pub(super) const MAX_LABEL: i64 = 1 << 30;
/// The ranges with which one guard covers a set of labels, or of cells.
pub(super) const MAX_RANGES: usize = 6;
/// The labels whose occurrences in the heap are counted.
pub(super) const MAX_COUNTED_LABELS: usize = 8;
/// The cells that compiled code carries for one insertion. The interpreter is quicker for more.
pub(super) const MAX_CARRY: usize = 64;
/// The cells that may differ from what a region assumed, if it is to be taken for the same code.
pub(super) const MAX_REWRITTEN: usize = 8;
/// The lessons that a run keeps.
pub(super) const MAX_LESSONS: usize = 4096;
/// A side exit is reported again when it has been taken this often, and at each power of that.
pub(super) const FREQUENT_EXIT: u64 = 1000;
/// The instructions that `dump` runs in search of a loop, and the jumps' targets at which it looks for one.
pub(super) const MAX_LISTING_STEPS: usize = 100_000;
pub(super) const MAX_LISTING_TRIES: usize = 32;

/// The cost of entering and leaving a region, in instructions interpreted: at least, for each word
/// or search that is checked, and in cells compared or indexed for each instruction.
pub(super) const ENTRY_COST: u64 = 60;
pub(super) const WORD_COST: u64 = 2;
pub(super) const SEARCH_COST: u64 = 10;
pub(super) const CELLS_PER_COST: u64 = 4;
/// The instructions that a region must run, for each of its operations, to repay its compilation.
pub(super) const COMPILE_COST: u64 = 10_000;
/// The instructions that a region must run, for each node that was explored, to repay its planning.
pub(super) const PLANNING_COST: u64 = 200;
/// Once the code has proved too large for a region, regions are small for this many of the usual pauses.
pub(super) const OVERSIZE_PAUSE_FACTOR: u64 = 256;
pub(super) const SMALL_REGION_SIZE: usize = 2000;
/// The operations that a region counts for at least, if it is compiled on first sight.
pub(super) const MIN_SIZE_ON_SIGHT: u64 = 400;

/// The thresholds that tests lower. A *sample* is a look at where the interpreter has stopped, and a
/// *landing* is IP's arrival after a jump or at the cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Thresholds {
    /// How many operations are compiled on first sight, before heat is asked for.
    pub on_sight: u64,
    /// The samples at an instruction that make it hot.
    pub hot: u32,
    /// Each wasted compilation doubles `hot` twice for its instructions, up to this many doublings.
    pub max_doublings: u32,
    /// The landings between samples, at the start of a run.
    pub first_interval: u32,
    /// The interval doubles after this many samples that lead to nothing.
    pub samples_per_interval: u32,
    pub max_interval: u32,
    /// The landings that must be interpreted after a compilation, for each node that it explored.
    pub landings_per_node: u64,
    /// The entries that may be wasted before a region is thrown away: at least, and for each operation.
    pub patience: u64,
    pub patience_per_op: u64,
    /// Whether code that runs once is compiled.
    pub straight_code: bool,
    /// Roughly the most operations in a region, if it is hot and if it is not.
    pub max_size: usize,
    pub max_size_on_sight: usize,
    /// The most data cells that a region keeps as words.
    pub max_words: usize,
    pub max_regions: usize,
    /// The most instructions whose heat is kept.
    pub max_warm: usize,
}

impl Thresholds {
    pub const AUTO: Self = Self {
        on_sight: 0,
        hot: 32,
        max_doublings: 10,
        first_interval: 16,
        samples_per_interval: 32,
        max_interval: 128,
        landings_per_node: 2,
        patience: 8,
        patience_per_op: 2,
        straight_code: false,
        max_size: 40_000,
        max_size_on_sight: 5000,
        max_words: 256,
        max_regions: 64,
        max_warm: 1 << 14,
    };

    /// For tests: hand over at every chance, and meet every budget.
    const EAGER: Self = Self {
        hot: 1,
        first_interval: 1,
        samples_per_interval: 1024,
        landings_per_node: 0,
        patience: 3,
        patience_per_op: 0,
        straight_code: true,
        max_size: 600,
        max_size_on_sight: 300,
        max_words: 8,
        max_regions: 4,
        ..Self::AUTO
    };

    pub fn of(settings: &Settings) -> Self {
        let base = if settings.eager { Self::EAGER } else { Self::AUTO };
        Self { on_sight: if settings.mode == Mode::Jit { 64 * MIN_SIZE_ON_SIGHT } else { 0 }, ..base }
    }
}
