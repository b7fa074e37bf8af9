//! How each loop moves the pointer, before any move is folded away.

use crate::{Area, Inst, Layout, Offset, Op};

/// A loop whose every iteration moves the same distance, and stays within reach of where it began.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// A loop with a stride of 0 is *balanced*.
    pub(crate) stride: Offset,
    /// Every cell that an iteration may visit.
    pub(crate) area: Area,
}

/// The shape of each loop that has one, at the index of its `Loop`.
pub(crate) fn shapes(insts: &[Inst], layout: Layout) -> Vec<Option<Shape>> {
    let cell = Area::cell(layout);
    let mut shapes = vec![None; insts.len()];
    let mut outer = Vec::new();
    // The innermost open loop so far. Its stride is where the pointer has got to.
    let mut current: Option<Shape> = None;
    let visit = |shape: Shape, stride: Offset, area: Area| {
        let area = shape.area.union(area.moved(layout, stride));
        area.is_within_reach().then_some(Shape { stride, area })
    };
    for inst in insts {
        match inst.op {
            Op::Loop { .. } => outer.push(current.replace(Shape { stride: 0, area: cell })),
            Op::End { start, .. } => {
                shapes[start as usize] = current;
                let balanced = current.filter(|inner| inner.stride == 0);
                current = outer
                    .pop()
                    .flatten()
                    .zip(balanced)
                    .and_then(|(shape, inner)| visit(shape, shape.stride, inner.area));
            }
            Op::Move(by) if layout.reaches(by) => {
                current = current.and_then(|shape| visit(shape, shape.stride + by, cell))
            }
            op if matches!(op, Op::Move(_)) || op.loses_pointer() => current = None,
            _ => {}
        }
    }
    shapes
}
