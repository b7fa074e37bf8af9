//! The variables through which a region and its caller talk. They are cells of the IR's fixed
//! layout, and the frame's data cells follow them.
//!
//! A *heap offset* counts cells from the heap's start, round the ring.

use esojit_ir::Offset;

use crate::ringy::policy::MAX_COUNTED_LABELS;

/// The number of the entry to take.
pub const ENTRY: Offset = 0;
/// No less than the number of instructions run.
pub const STEPS: Offset = 1;
/// The number of the last jump taken, counted from 1.
pub const LAST_JUMP: Offset = 2;

/// MP as a heap offset, while it walks.
pub const POINTER: Offset = 3;
pub const HEAP_LEN: Offset = 4;
/// The cell at a heap offset is at `HEAP_BASE` plus that offset in the ring's buffer. If the offset
/// is below `CUT`, it is `RING_LEN` further on.
pub const HEAP_BASE: Offset = 5;
pub const CUT: Offset = 6;
pub const RING_LEN: Offset = 7;

/// Where the heap's cell at MP is in the buffer, and what it holds.
pub const INDEX: Offset = 8;
pub const VALUE: Offset = 9;
pub const SCRATCH: Offset = 10;

/// The heap offsets to which the cut can move without passing a cell of the source.
pub const ZONE_START: Offset = 11;
pub const ZONE_LEN: Offset = 12;
/// The spare cells in the buffer, and the length of the ring at the memory limit.
pub const SPARE: Offset = 13;
pub const MAX_RING_LEN: Offset = 14;
/// The heap offsets of cell 0, and of both ends of the last jump before entry. Insertions move them.
pub const FIRST_CELL: Offset = 15;
pub const EARLIER_JUMP: [Offset; 2] = [16, 17];

/// How often the heap holds each counted label.
pub const COUNTS: Offset = 18;
pub const WORDS: Offset = COUNTS + MAX_COUNTED_LABELS as Offset;
