//! Checks that a temporary is set before it is read, and lives only where control stays in one tier.

use super::Verdict;
use crate::{Behaviour, Inst, Op, Var};

pub(crate) fn verify_temporaries(insts: &[Inst]) -> Verdict {
    // A bit for each that is set on every path to here.
    let mut set = 0u32;
    let mut set_before_ifs = Vec::new();
    for (index, &Inst { op, .. }) in insts.iter().enumerate() {
        let bit = |var| if let Var::Temp(number) = var { 1 << number } else { 0 };
        let mut read = 0;
        op.for_each_read(|var| read |= bit(var));
        if read & !set != 0 {
            return Err((index, "a temporary is set before it is read, with no loop, label or side exit between"));
        }
        match op {
            Op::If { .. } => set_before_ifs.push(set),
            Op::EndIf => set &= set_before_ifs.pop().unwrap_or(0),
            _ if matches!(op.behaviour(), Behaviour::Pure | Behaviour::SideEffect | Behaviour::Moves(_)) => {}
            _ => set = 0,
        }
        op.for_each_write(|var| set |= bit(var));
    }
    Ok(())
}
