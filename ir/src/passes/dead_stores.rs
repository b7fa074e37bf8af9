//! Removes writes that are overwritten before anything can see them.
//!
//! ```text
//! [0] += 1; write [1]; [0] = 0    =>    write [1]; [0] = 0
//! ```

use super::pass::Context;
use crate::limits::MAX_TRACKED_VARS;
use crate::{Behaviour, Inst, Op, TEMPS, Var};

pub(super) fn run(insts: &[Inst], _: &Context<'_>) -> Vec<Inst> {
    let mut out: Vec<Inst> = Vec::with_capacity(insts.len());
    // Walking backwards: the variables that every path from here sets before it reads them.
    let mut dead: Vec<Var> = Vec::new();
    let mut dead_after_construct = Vec::new();
    let only_temps = |dead: &mut Vec<Var>| {
        dead.clear();
        dead.extend((0..TEMPS as u8).map(Var::Temp));
    };
    for &inst in insts.iter().rev() {
        match inst.op {
            Op::Set { to, .. } | Op::Add { to, .. } if dead.contains(&to) => continue,
            Op::Set { to, .. } if dead.len() < MAX_TRACKED_VARS => dead.push(to),
            Op::EndIf => dead_after_construct.push(dead.clone()),
            Op::End { .. } => {
                dead_after_construct.push(dead.clone());
                only_temps(&mut dead);
            }
            Op::Loop { .. } | Op::If { .. } => {
                let if_skipped = dead_after_construct.pop().unwrap_or_default();
                dead.retain(|var| if_skipped.contains(var));
            }
            op if matches!(op.behaviour(), Behaviour::Pure | Behaviour::SideEffect) => {}
            _ => only_temps(&mut dead),
        }
        inst.op.for_each_read(|read| {
            if let Some(index) = dead.iter().position(|&var| var == read) {
                dead.swap_remove(index);
            }
        });
        out.push(inst);
    }
    out.reverse();
    out
}
