//! Where code goes on a grid or a lattice, and which cells it uses.

use smallvec::SmallVec;

use crate::limits::{MAX_BOUND_CELLS, MAX_DISPLACED_AXES};
use crate::{Binding, Displacement, Inst, Leg, Offset, Op, Span};

/// What some code has done so far, counted from where it began. Its walls are taken not to be met.
#[derive(Clone)]
pub(crate) struct Footprint {
    pub(crate) position: Displacement,
    pub(crate) binding: Binding,
}

impl Footprint {
    pub(crate) fn new(keeps_first: bool) -> Self {
        let binding = Binding { cells: vec![Displacement::default()], keeps_first, ..Binding::default() };
        Self { position: Displacement::default(), binding }
    }

    /// Whether it has room for any one more operation.
    pub(crate) fn has_room(&self) -> bool {
        self.binding.cells.len() < MAX_BOUND_CELLS
            && self.binding.clearance.len().max(self.position.legs.len()) < MAX_DISPLACED_AXES
    }

    /// Follows an operation if it is a step or a turn, and says whether it was.
    pub(crate) fn follow(&mut self, op: Op, has_walls: bool) -> bool {
        match op {
            Op::Step { axis, by } => {
                let axis = self.position.turn + i32::from(axis);
                self.position.advance(axis, by.into());
                if has_walls {
                    require(&mut self.binding.clearance, axis, -self.position.along(axis));
                }
            }
            Op::Turn(by) => {
                self.position.turn += by;
                self.binding.dimensions = self.binding.dimensions.union(Span::HERE.moved(self.position.turn));
            }
            _ => return false,
        }
        true
    }

    /// The offset of the cell that the pointer has got to, which is added if it is new.
    pub(crate) fn here(&mut self) -> Offset {
        let cells = &mut self.binding.cells;
        let index = cells.iter().position(|cell| cell.legs == self.position.legs).unwrap_or_else(|| {
            cells.push(Displacement { legs: self.position.legs.clone(), turn: 0 });
            cells.len() - 1
        });
        index as Offset
    }

    /// This footprint with that of a balanced loop, if there is room.
    pub(crate) fn including(&self, whole: &[Inst], has_walls: bool) -> Option<Self> {
        let mut both = self.clone();
        for inst in whole {
            if !both.has_room() {
                return None;
            }
            if !both.follow(inst.op, has_walls) && uses_cell(inst.op) {
                both.here();
            }
        }
        both.has_room().then_some(both)
    }
}

pub(crate) fn uses_cell(op: Op) -> bool {
    op.any_access(|var, _| var.offset().is_some())
}

fn require(clearance: &mut SmallVec<[Leg; 2]>, axis: i32, by: i64) {
    match clearance.iter_mut().find(|leg| leg.axis == axis) {
        Some(leg) => leg.by = leg.by.max(by),
        None => clearance.extend((by > 0).then_some(Leg { axis, by })),
    }
}

/// For each `Loop`, whether it and every loop in it come back to the cell and the dimension where they began.
pub(crate) fn balanced_loops(insts: &[Inst]) -> Vec<bool> {
    let mut balanced = vec![false; insts.len()];
    let mut outer = Vec::new();
    // Where the innermost open loop has got to, if that is known.
    let mut current: Option<Displacement> = None;
    for inst in insts {
        match (inst.op, &mut current) {
            (Op::Loop { .. }, _) => outer.push(current.replace(Displacement::default())),
            (Op::End { start, .. }, _) => {
                let is_balanced = current.as_ref().is_some_and(Displacement::is_zero);
                balanced[start as usize] = is_balanced;
                current = outer.pop().flatten().filter(|_| is_balanced);
            }
            (Op::Step { axis, by }, Some(position)) if position.legs.len() < MAX_DISPLACED_AXES => {
                position.advance(position.turn + i32::from(axis), by.into())
            }
            (Op::Turn(by), Some(position)) => position.turn += by,
            (op, _) if op.loses_pointer() => current = None,
            _ => {}
        }
    }
    balanced
}
