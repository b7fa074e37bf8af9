//! The literal reading of IDTM's loops, in which each mark finds the nearest of the other kind.

use esojit_ir::{Builder, Op, Pc, Place, Test};

use crate::diagnostic::Report;
use crate::lang::loops::{report_stray_end, report_unclosed};

#[derive(Default)]
pub(super) struct NearestLoops {
    /// The beginnings since the last end. They all skip to the next one.
    waiting: Vec<(Pc, Place)>,
    latest_beginning: Option<Pc>,
}

impl NearestLoops {
    /// If the next mark is an end, the two make an ordinary loop.
    pub(super) fn begin(&mut self, builder: &mut Builder, place: Place, next_mark_ends: bool) {
        let start = builder.here();
        if next_mark_ends {
            builder.open_loop(place);
        } else {
            builder.push(Op::branch_on_zero(0, Test::Equal, start), place);
        }
        self.waiting.push((start, place));
        self.latest_beginning = Some(start);
    }

    pub(super) fn end(&mut self, builder: &mut Builder, place: Place, report: &mut Report) {
        match (self.waiting.pop(), self.latest_beginning) {
            (Some((start, _)), _) => builder.close_loop(start, place),
            (None, Some(target)) => builder.push(Op::Jump { target }, place),
            (None, None) => report_stray_end(place, '[', report),
        }
        let after = builder.here();
        self.waiting.drain(..).for_each(|(branch, _)| builder.retarget(branch, after));
    }

    pub(super) fn finish(self, report: &mut Report) {
        self.waiting.into_iter().for_each(|(_, place)| report_unclosed(place, ']', report));
    }
}
