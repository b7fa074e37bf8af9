//! Every limit on the size of code, and the margins that follow from them.
//!
//! When to change tier is not here but in the engine's `policy.rs`.

// Margins, in cells. Memory safety rests on these.

/// The farthest that optimised code addresses from the pointer, and so the most that it may owe it.
pub const REACH: i32 = 1000;
/// The farthest that a loop's shortcut addresses from the cell that the loop tests.
pub const SHORTCUT_REACH: i32 = 64;
/// The widest stride of a seek.
pub const MAX_SEEK_STRIDE: i32 = 64;
/// The steps that a seek takes between checks of its bound, or a scan by vectors may read ahead.
pub const SCAN_LOOKAHEAD: i32 = 16;
/// How far the pointer may stray past an endless tape's bounds before a guard must check it.
/// Any value from `2 * REACH` would do; more means fewer guards.
pub const MAX_OVERSHOOT: i32 = 4 * REACH;
/// How far past those bounds a cell may be written: a guard does not count the moves that are owed,
/// and a balanced loop has no guard.
pub const OVERHANG: i32 = MAX_OVERSHOOT + 2 * REACH;
/// The cells at each end of a tape's buffer. A loop with a stride goes one stride past the last
/// cell that may be non-zero, and addresses a reach from there.
pub const TAPE_MARGIN: i32 = OVERHANG + 2 * REACH + 2 * SHORTCUT_REACH + SCAN_LOOKAHEAD;
/// The zeros at each end of a sparse memory's window, in which a scan of any stride ends.
pub const WINDOW_MARGIN: i32 = REACH + SCAN_LOOKAHEAD;
/// The most cells in one binding.
pub const MAX_BOUND_CELLS: usize = 256;

// Units.

/// A short loop walks the length of such a tape in some tens of milliseconds, so it needs no poll.
pub const MAX_SMALL_TAPE_BYTES: usize = 4 << 20;
/// The same for a hash table, each of whose cells may miss the cache.
pub const MAX_SMALL_TABLE_CELLS: usize = 1 << 19;
/// The most operations that are optimised or compiled together. It keeps both linear in the size
/// of the program, and bounds how deep `Loop`s nest: a longer loop is turned into branches.
pub const MAX_UNIT_OPS: usize = 6000;
/// Register allocation slows down much faster than a function's entry points multiply.
pub const MAX_LABELS: usize = 400;
/// A unit uses the window if its loops have at least this many operations for each that leaves the axis.
pub const OPS_PER_DEPARTURE: usize = 200;

// Analyses. Each keeps a pass linear.

/// The variables that a block, a set of facts, a loop's summary or a set of dead stores follows.
pub const MAX_TRACKED_VARS: usize = 48;
/// The terms of a polynomial.
pub const MAX_TERMS: usize = 8;
/// The operations that are analysed as one block.
pub const MAX_BLOCK_OPS: usize = 96;
/// The operations in a loop that is followed symbolically, or in a walk that is rewound.
pub const MAX_FOLLOWED_OPS: usize = 64;
/// The axes that one displacement moves along.
pub const MAX_DISPLACED_AXES: usize = 64;

// Passes.

/// Each round can expose a further level of a loop nest to the next.
pub const MAX_ROUNDS: usize = 4;
/// The most work that is worth doing in vain to spare a branch.
pub const MAX_SELECT_COST: usize = 7;
/// The longest `if` that may be cheap enough for that, or may need no test at all.
pub const MAX_SELECT_OPS: usize = 16;
/// The new cells that an inner loop may add to the binding of a walk, which finds them on every
/// iteration. A loop with more gets a binding of its own, once it is entered.
pub const MAX_SPECULATIVE_CELLS: usize = 3;
/// A loop that writes more cells than this, beside its dividend, is not dividing.
pub const MAX_DIVISION_CELLS: usize = 7;
/// The cells that a division may need to be zero.
pub const MAX_DIVISION_SCRATCH: usize = 5;
/// The paths of a loop that are fast-forwarded. Each costs every iteration a few operations.
pub const MAX_PATHS: usize = 3;
/// The tests on one such path.
pub const MAX_PATH_TESTS: usize = 5;
/// The guesses at such a path.
pub const MAX_PATH_ATTEMPTS: usize = 24;
/// The longest routine that is inlined, counted after its own calls are.
pub const MAX_INLINED_OPS: usize = 400;
/// The most operations that inlining adds to a program.
pub const INLINING_BUDGET: usize = 30_000;
/// A program this long spends its time on being read, so a second copy of it would not pay.
pub const MAX_OPS_FOR_INLINING: usize = 200_000;
/// How deep inlining follows calls.
pub const MAX_INLINING_DEPTH: usize = 32;
