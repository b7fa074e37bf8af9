//! When to change tier. The limits on the size of code are in [`esojit_ir::limits`].
//!
//! They follow one rule: pay for a faster tier once the slower one has cost about as much as the
//! change will. A step takes some 3 ns, and a unit of fuel some 1 ns in bytecode.

use esojit_ir::Threshold;

pub(super) struct Policy {
    /// The steps in a loop or a chunk after which it is optimised.
    pub(super) optimise: Threshold,
    /// The steps that the run as a whole must have taken for each operation that it has optimised.
    /// One step heats every loop round it, and a deep nest would else be optimised at every level.
    pub(super) steps_per_optimised_op: u64,
    /// Whether the stepper has a loop for long enough to tell which loops run many iterations.
    pub(super) trusts_profile: bool,
    /// How many more times a loop or a chunk must get hot if all of it is machine code already, which it
    /// will lose until it has been compiled again. A part that is counts in proportion.
    pub(super) rounds_before_recompiling: u32,
    /// The fuel burnt in a unit after which it gets baseline code.
    pub(super) baseline: Threshold,
    /// Fuel counts this many times less in baseline code, which burns it faster and leaves Cranelift less to gain.
    pub(super) baseline_discount: u32,
    /// The fuel burnt in a region after which it is compiled, if the run has to wait for that.
    pub(super) compile: Threshold,
    /// The same, if a second core does the compiling.
    pub(super) compile_in_background: Option<Threshold>,
    /// Cranelift cannot be stopped. So a run that waits for more operations than this leaves them to a thread.
    pub(super) longest_uninterruptible: usize,
    /// Once a loop is due to be compiled, an outer one goes instead if it is within this factor of due.
    pub(super) outer_preference: u32,
    /// Machine code only calls out for instructions that decay. So with more runs of them than this,
    /// even `--engine jit` compiles a chunk only once it is hot.
    pub(super) decays_ahead_of_time: usize,
    /// The fuel between samples.
    pub(super) fuel: i32,
    /// The side exits from a unit after which it is rebuilt to avoid them.
    pub(super) side_exits: Threshold,
    /// The calls and exits of a unit's machine code, beside input and output, that are worth a line in the log.
    pub(super) notable_detours: u64,
}

pub(super) const USUAL: Policy = Policy {
    optimise: Threshold { fixed: 1500, per_op: 30 },
    steps_per_optimised_op: 8,
    trusts_profile: true,
    rounds_before_recompiling: 20,
    baseline: Threshold { fixed: 20_000, per_op: 30 },
    baseline_discount: 8,
    compile: Threshold { fixed: 150_000, per_op: 2500 },
    compile_in_background: Some(Threshold { fixed: 20_000, per_op: 400 }),
    longest_uninterruptible: 1000,
    outer_preference: 2,
    decays_ahead_of_time: 64,
    fuel: 20_000,
    side_exits: Threshold { fixed: 16, per_op: 1 },
    notable_detours: 50_000,
};

/// For tests: a few iterations in each tier.
pub(super) const EAGER: Policy = Policy {
    optimise: Threshold { fixed: 4, per_op: 0 },
    steps_per_optimised_op: 0,
    trusts_profile: false,
    rounds_before_recompiling: 2,
    baseline: Threshold { fixed: 14, per_op: 0 },
    baseline_discount: 1,
    compile: Threshold { fixed: 28, per_op: 2 },
    compile_in_background: None,
    longest_uninterruptible: 1000,
    outer_preference: 2,
    decays_ahead_of_time: 64,
    fuel: 7,
    side_exits: Threshold { fixed: 2, per_op: 0 },
    notable_detours: 50,
};
