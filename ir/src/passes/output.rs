//! Merges writes of known text.
//!
//! ```text
//! write "H"; [1] += 1; write "i"    =>    write "Hi"; [1] += 1
//! ```

use super::pass::Context;
use crate::{Behaviour, Effect, Inst, Op};

pub(super) fn run(insts: &[Inst], _: &Context<'_>) -> Vec<Inst> {
    let mut out: Vec<Inst> = Vec::with_capacity(insts.len());
    // The last instruction that is not arithmetic, which can neither fail nor take long.
    let mut last = 0;
    for &inst in insts {
        if let Some(earlier) = out.get_mut(last)
            && let Op::Effect { effect: Effect::WriteText { bytes, len }, .. } = &mut earlier.op
            && let Op::Effect { effect: Effect::WriteText { bytes: more, len: more_len }, .. } = inst.op
            && let Some(room) = bytes.get_mut(usize::from(*len)..usize::from(*len + more_len))
        {
            room.copy_from_slice(&more[..more_len.into()]);
            *len += more_len;
            continue;
        }
        if inst.op.behaviour() != Behaviour::Pure {
            last = out.len();
        }
        out.push(inst);
    }
    out
}
