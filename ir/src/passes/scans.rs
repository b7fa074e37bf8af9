//! Finds loops that only move.
//!
//! ```text
//! while [0] { move 4 }    =>    scan [0] by 4
//! ```
//!
//! A scan needs no guard as it goes, because zeros lie beyond each end of what is addressable.
//! Those zeros are a reach wide, so a longer stride stays a loop. So does one that keeps running into a wall.

use super::pass::{Context, rewrite_innermost_first};
use crate::limits::REACH;
use crate::{Inst, Layout, Lesson, Offset, Op};

pub(super) fn run(insts: &[Inst], context: &Context<'_>) -> Vec<Inst> {
    rewrite_innermost_first(insts, |_, construct| match *construct {
        [_, Inst { op: Op::Move(stride), .. }, end @ Inst { op: Op::End { at: 0, .. }, .. }]
            if (1..=REACH as u32).contains(&stride.unsigned_abs())
                && context.layout != Layout::Ring
                && !(stride < 0 && context.wall_at(end.origin) == Some(Lesson::OnWall)) =>
        {
            // At its end the loop tests again, so the stepper can take over there wherever the scan stopped.
            Some(vec![end.with(Op::Scan { at: 0, stride: stride as Offset })])
        }
        _ => None,
    })
}
