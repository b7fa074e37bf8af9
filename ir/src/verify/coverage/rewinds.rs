//! A rewind has no guard. It is safe if it lands one stride from a cell that was covered, since that is
//! where a scan from that cell could get to as well.

use crate::verify::Verdict;
use crate::{Inst, Offset, Op};

pub(super) fn verify(insts: &[Inst]) -> Verdict {
    // The cell that was tested just after the latest mark, if that is in the same loop or if as this.
    let mut marked: Option<Offset> = None;
    // For each open loop or if, the same outside it, unless it holds a mark itself.
    let mut outer = Vec::new();
    for (index, pair) in insts.windows(2).enumerate() {
        match (pair[0].op, pair[1].op) {
            (Op::Mark, Op::Loop { at, .. } | Op::Scan { at, .. }) => marked = Some(at),
            (Op::Rewind(by), Op::Scan { at, stride })
                if marked.is_some_and(|walk| i32::from(by) + i32::from(at) == i32::from(walk) + i32::from(stride)) =>
            {
                marked = Some(at)
            }
            (Op::Rewind(_), _) => return Err((index, "a rewind starts a scan one stride from a marked cell")),
            (Op::Mark | Op::Label | Op::Step { .. } | Op::Turn(_) | Op::Decay { .. }, _) => marked = None,
            (Op::Loop { .. } | Op::If { .. }, _) => {
                outer.push(marked.take());
                continue;
            }
            (Op::End { .. } | Op::EndIf, _) => {
                marked = outer.pop().flatten();
                continue;
            }
            _ => continue,
        }
        outer.fill(None);
    }
    Ok(())
}
