//! How each loop moves the pointer along a line, before any move is folded away.

use crate::limits::REACH;
use crate::{Behaviour, Inst, Op, Span};

/// A loop whose every iteration moves the same distance, and stays within reach of where it began.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// A loop with a stride of 0 is *balanced*.
    pub(crate) stride: i32,
    /// Every cell that an iteration may visit.
    pub(crate) span: Span,
}

/// The shape of each loop that has one, at the index of its `Loop`.
pub(crate) fn shapes(insts: &[Inst]) -> Vec<Option<Shape>> {
    let mut shapes = vec![None; insts.len()];
    let mut outer = Vec::new();
    // The innermost open loop so far. Its stride is where the pointer has got to.
    let mut current: Option<Shape> = None;
    let visit = |shape: Shape, stride: i32, span: Span| {
        let span = shape.span.union(span.moved(stride));
        (span.left >= -REACH && span.right <= REACH).then_some(Shape { stride, span })
    };
    for inst in insts {
        match (inst.op, inst.op.behaviour()) {
            (Op::Loop { .. }, _) => outer.push(current.replace(Shape { stride: 0, span: Span::HERE })),
            (Op::End { start, .. }, _) => {
                shapes[start as usize] = current;
                let both = outer.pop().flatten().zip(current.filter(|inner| inner.stride == 0));
                current = both.and_then(|(shape, inner)| visit(shape, shape.stride, inner.span));
            }
            (_, Behaviour::Moves(by)) => {
                current = current.and_then(|shape| visit(shape, shape.stride.saturating_add(by), Span::HERE))
            }
            (_, Behaviour::LosesPointer) => current = None,
            _ => {}
        }
    }
    shapes
}
