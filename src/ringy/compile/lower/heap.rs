//! Reads, writes and insertions in the heap, which stays in the ring's own buffer.

use esojit_ir::{Offset, Operator, Test};

use super::assembler::Right::{Constant, Variable};
use super::assembler::{Assembler, Exit, Target};
use super::variables::*;
use crate::ringy::compile::frame::{Point, Pointer, Position};
use crate::ringy::compile::labels::HeapLabels;
use crate::ringy::policy::MAX_CARRY;
use crate::ringy::reason::SideExit;

/// Lowers one node's use of the heap. Each guard comes before any change that the program could see.
pub(super) struct Heap<'a> {
    pub code: &'a mut Assembler,
    pub labels: &'a HeapLabels,
    pub frame_len: Position,
    /// If a walking MP may read the frame: the ranges of it that are stale in the buffer.
    pub circling: Option<&'a [(i64, i64)]>,
    /// Whether the cut may lie among the cells that MP reaches.
    pub is_split: bool,
    pub point: Point,
    pub unrun: u64,
    /// Whether `INDEX` and `VALUE` are those of the cell at MP.
    pub is_loaded: &'a mut bool,
}

impl Heap<'_> {
    fn exit(&self, reason: SideExit) -> Target {
        Target::Exit(Exit { point: self.point, reason, unrun: self.unrun })
    }

    /// Puts MP into `POINTER`. A cell of the frame is reached from the nearer end of the heap.
    pub fn point(&mut self) {
        match self.point.mp {
            Pointer::Walking => {}
            Pointer::At(cell) if 2 * cell < self.frame_len => self.code.copy(POINTER, HEAP_LEN, cell as i64),
            Pointer::At(cell) => self.code.set(POINTER, (cell - self.frame_len) as i64),
        }
    }

    fn locate(&mut self) {
        self.point();
        match self.circling {
            Some(stale) => {
                let in_heap = self.code.branch(POINTER, Test::Below, Variable(HEAP_LEN), Target::Local);
                self.wrap();
                self.code.sum(INDEX, POINTER, -1, HEAP_LEN);
                self.guard_ranges(INDEX, stale, SideExit::LeftHeap);
                self.code.resolve(in_heap);
            }
            None => self.guard_heap(),
        }
        self.code.sum(INDEX, POINTER, 1, HEAP_BASE);
        if self.is_split {
            self.code.binary(SCRATCH, Operator::Compare(Test::Below), POINTER, Variable(CUT));
            self.code.binary(SCRATCH, Operator::Multiply, SCRATCH, Variable(RING_LEN));
            self.code.accumulate(INDEX, 1, SCRATCH);
        }
    }

    fn guard_heap(&mut self) {
        self.code.branch(POINTER, Test::NotBelow, Variable(HEAP_LEN), self.exit(SideExit::LeftHeap));
    }

    /// Brings `POINTER` below `RING_LEN`, from up to one turn away on either side.
    fn wrap(&mut self) {
        let was_inside = self.code.branch(POINTER, Test::Below, Variable(RING_LEN), Target::Local);
        self.code.accumulate(POINTER, 1, RING_LEN);
        let was_negative = self.code.branch(POINTER, Test::Below, Variable(RING_LEN), Target::Local);
        self.code.accumulate(POINTER, -2, RING_LEN);
        self.code.branch(POINTER, Test::NotBelow, Variable(RING_LEN), self.exit(SideExit::LeftHeap));
        self.code.resolve(was_inside);
        self.code.resolve(was_negative);
    }

    /// A cell that was found for reading may lie in the frame.
    fn guard_write(&mut self) {
        if self.circling.is_some() {
            self.guard_heap();
        }
    }

    /// Puts the cell into `VALUE`.
    pub fn load(&mut self) {
        if !std::mem::replace(self.is_loaded, true) {
            self.locate();
            self.code.load(VALUE, INDEX);
        }
    }

    pub fn add(&mut self, amount: i64) {
        self.load();
        self.guard_write();
        self.code.add(VALUE, amount);
        self.guard_labels(VALUE);
        self.count(-1, amount);
        self.count(1, 0);
        self.code.store(INDEX, VALUE);
    }

    pub fn set(&mut self, value: i64) {
        self.guard_constant(value);
        self.overwrite();
        self.write_constant(value);
    }

    pub fn copy(&mut self, from: Offset) {
        self.guard_labels(from);
        self.overwrite();
        self.code.copy(VALUE, from, 0);
        self.count(1, 0);
        self.code.store(INDEX, VALUE);
    }

    /// Finds the cell, and takes its old value out of the counts.
    fn overwrite(&mut self) {
        if !self.labels.counted.is_empty() {
            self.load();
        } else if !std::mem::replace(self.is_loaded, true) {
            self.locate();
        }
        self.guard_write();
        self.count(-1, 0);
    }

    fn write_constant(&mut self, value: i64) {
        if let Some(label) = self.labels.counted.iter().position(|&label| label == value) {
            self.code.add(COUNTS + label as Offset, 1);
        }
        self.code.set(VALUE, value);
        self.code.store(INDEX, VALUE);
    }

    /// Adds `change` to the count of the label that equals `VALUE - excess`, if one does.
    fn count(&mut self, change: i64, excess: i64) {
        for (count, label) in (COUNTS..).zip(&self.labels.counted) {
            self.code.add_if(count, change, VALUE, Test::Equal, Constant(label + excess));
        }
    }

    fn guard_constant(&mut self, value: i64) {
        if self.labels.is_absent(value) {
            self.code.jump(self.exit(SideExit::LabelWritten));
        }
    }

    fn guard_labels(&mut self, value: Offset) {
        self.guard_ranges(value, &self.labels.ranges, SideExit::LabelWritten);
    }

    fn guard_ranges(&mut self, value: Offset, ranges: &[(i64, i64)], reason: SideExit) {
        let exit = self.exit(reason);
        for &(low, high) in ranges {
            if low == high {
                self.code.branch(value, Test::Equal, Constant(low), exit);
            } else {
                self.code.copy(SCRATCH, value, -low);
                self.code.branch(SCRATCH, Test::Below, Constant(high - low + 1), exit);
            }
        }
    }

    /// Does what [`Ring::insert`](crate::ringy::Ring::insert) would, where that is quick.
    pub fn insert(&mut self) {
        let (far, no_room) = (self.exit(SideExit::FarInsertion), self.exit(SideExit::NoRoom));
        self.guard_constant(0);
        self.point();
        if self.circling.is_some() && self.point.mp == Pointer::Walking {
            self.wrap();
        }
        self.code.sum(SCRATCH, POINTER, -1, ZONE_START);
        self.code.branch(SCRATCH, Test::NotBelow, Variable(ZONE_LEN), far);
        self.code.binary(SCRATCH, Operator::Distance, POINTER, Variable(CUT));
        self.code.branch(SCRATCH, Test::NotBelow, Constant(MAX_CARRY as i64), far);
        self.code.branch(RING_LEN, Test::NotBelow, Variable(MAX_RING_LEN), no_room);
        // The ring will start at the new cell, and both its ends must then lie in the buffer.
        self.code.sum(INDEX, POINTER, 1, HEAP_BASE);
        self.code.add(INDEX, -1);
        self.code.branch(INDEX, Test::NotBelow, Variable(SPARE), no_room);

        self.carry(true);
        self.carry(false);
        self.write_constant(0);
        for (variable, change) in [(HEAP_BASE, -1), (SPARE, -1), (HEAP_LEN, 1), (RING_LEN, 1), (ZONE_LEN, 1)] {
            self.code.add(variable, change);
        }
        // A cell inserted before cell 0 takes its number.
        self.code.add_if(FIRST_CELL, 1, POINTER, Test::Below, Variable(FIRST_CELL));
        for end in EARLIER_JUMP {
            self.code.add_if(end, 1, end, Test::NotBelow, Variable(POINTER));
        }
        *self.is_loaded = true;
    }

    /// Moves the cut up or down to `POINTER`, a cell at a time.
    fn carry(&mut self, is_upwards: bool) {
        let (low, high) = if is_upwards { (CUT, POINTER) } else { (POINTER, CUT) };
        let skip = self.code.branch(low, Test::NotBelow, Variable(high), Target::Local);
        let head = self.code.builder.here();
        self.code.sum(SCRATCH, CUT, 1, HEAP_BASE);
        if !is_upwards {
            self.code.accumulate(SCRATCH, 1, RING_LEN);
            self.code.add(SCRATCH, -1);
        }
        let direction = if is_upwards { 1 } else { -1 };
        self.code.load(VALUE, SCRATCH);
        self.code.accumulate(SCRATCH, direction, RING_LEN);
        self.code.store(SCRATCH, VALUE);
        self.code.add(CUT, direction);
        let again = self.code.branch(low, Test::Below, Variable(high), Target::Local);
        self.code.builder.retarget(again, head);
        self.code.resolve(skip);
    }
}
