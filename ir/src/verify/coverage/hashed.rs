//! Coverage in hashed code: each cell that is used has been bound since the pointer last moved, and
//! on a lattice nothing goes past a wall or into a dimension that the binding has not tested for.

use crate::limits::MAX_BOUND_CELLS;
use crate::verify::Verdict;
use crate::{Binding, Displacement, Inst, Layout, Offset, Op};

/// What is bound on every path to some place.
#[derive(Clone, Copy)]
struct Bound {
    /// The cell under the pointer, which can outlast its binding.
    here: bool,
    binding: Option<u32>,
}

const NOTHING: Bound = Bound { here: false, binding: None };
const ONLY_HERE: Bound = Bound { here: true, binding: None };

pub(super) fn verify(insts: &[Inst], layout: Layout, displacements: &[Displacement], bindings: &[Binding]) -> Verdict {
    let has_walls = matches!(layout, Layout::Lattice { .. });
    let idle = Binding { cells: vec![Displacement::default()], ..Binding::default() };
    // How many instructions before each index change what is bound.
    let mut changes = vec![0];
    insts.iter().for_each(|inst| changes.push(changes[changes.len() - 1] + usize::from(inst.op.loses_pointer())));

    let (mut bound, mut outer, mut is_reachable) = (NOTHING, Vec::new(), true);
    for (index, &Inst { op, .. }) in insts.iter().enumerate() {
        let require = |holds: bool, rule| if holds || !is_reachable { Ok(()) } else { Err((index, rule)) };
        let binding = bound.binding.map_or(&idle, |number| &bindings[number as usize]);
        let cell = |at: Offset| binding.cells.get(at as usize).filter(|_| at != 0 || bound.here);
        let is_unbound = op.any_access(|var, _| var.offset().is_some_and(|at| cell(at).is_none()));
        require(!is_unbound, "each cell is bound before it is used")?;
        match op {
            Op::Bind(number) => {
                let new = &bindings[number as usize];
                require(new.cells.len() <= MAX_BOUND_CELLS, "a binding fits in the frame")?;
                let is_tested = new.cells.iter().all(|cell| is_clear(new, cell))
                    && new.clearance.iter().all(|leg| has_dimension(new, leg.axis));
                require(!has_walls || is_tested, "a binding tests the walls and dimensions that it needs")?;
                bound = Bound { here: bound.here || !new.keeps_first, binding: Some(number) };
            }
            Op::Travel { by, to } => {
                let by = &displacements[by as usize];
                require(to == 0 || cell(to).is_some(), "each cell is bound before it is used")?;
                require(!has_walls || is_clear(binding, by), "a travel stays within what its binding has tested")?;
                bound = Bound { here: cell(to).is_some_and(|cell| cell.legs == by.legs), binding: None };
            }
            Op::Loop { end, .. } => {
                if changes[end as usize] != changes[index] {
                    require(bound.here, "a loop that travels starts each iteration on a bound cell")?;
                    bound = ONLY_HERE;
                }
                outer.push(bound);
            }
            Op::End { .. } => {
                let at_head = outer.pop().unwrap_or(NOTHING);
                require(bound.here || !at_head.here, "a loop that travels starts each iteration on a bound cell")?;
                bound = at_head;
            }
            Op::If { .. } => outer.push(bound),
            Op::EndIf => {
                let skipped = outer.pop().unwrap_or(NOTHING);
                let binding = bound.binding.filter(|_| bound.binding == skipped.binding);
                bound = Bound { here: bound.here && skipped.here, binding };
            }
            Op::Move(_) | Op::Scan { .. } | Op::Guard(_) | Op::Mark | Op::Rewind(_) => {
                return Err((index, "hashed code has no window to move in"));
            }
            Op::Label => (bound, is_reachable) = (NOTHING, true),
            Op::Jump { .. } | Op::Call { .. } | Op::Return | Op::Stop(_) => is_reachable = false,
            _ if op.loses_pointer() => bound = NOTHING,
            _ => {}
        }
    }
    Ok(())
}

fn has_dimension(binding: &Binding, axis: i32) -> bool {
    (binding.dimensions.left..=binding.dimensions.right).contains(&axis)
}

fn is_clear(binding: &Binding, way: &Displacement) -> bool {
    let clearance = |axis| binding.clearance.iter().find(|leg| leg.axis == axis).map_or(0, |leg| leg.by);
    has_dimension(binding, way.turn)
        && way.legs.iter().all(|leg| has_dimension(binding, leg.axis) && leg.by >= -clearance(leg.axis))
}
