//! What the passes share.

use crate::analysis::iteration::ShortLoop;
use crate::{Inst, Layout, Lesson, Op, Pc, Plan, Width};

/// What a pass knows beyond the instructions.
pub(super) struct Context<'plan> {
    pub(super) layout: Layout,
    pub(super) width: Width,
    /// Every variable is zero at the first label.
    pub(super) is_fresh: bool,
    pub(super) is_hashed: bool,
    pub(super) plan: &'plan Plan,
}

impl Context<'_> {
    /// What is known of the wall in the segment from `origin`. Only a lattice's wall stops a step.
    pub(super) fn wall_at(&self, origin: Pc) -> Option<Lesson> {
        let knows = |&lesson: &Lesson| self.plan.knows(origin, lesson);
        [Lesson::OnWall, Lesson::NearWall]
            .into_iter()
            .skip(!matches!(self.layout, Layout::Lattice { .. }) as usize)
            .find(knows)
    }
}

/// Copies `insts`, offering each loop or if to `rewrite` once its own body has been rewritten.
/// `rewrite` gets the instructions before it, and those from its start to its end.
pub(super) fn rewrite_innermost_first(
    insts: &[Inst],
    mut rewrite: impl FnMut(&[Inst], &[Inst]) -> Option<Vec<Inst>>,
) -> Vec<Inst> {
    let mut out = Vec::with_capacity(insts.len());
    let mut open = Vec::new();
    for &inst in insts {
        out.push(inst);
        match inst.op {
            Op::Loop { .. } | Op::If { .. } => open.push(out.len() - 1),
            Op::End { .. } | Op::EndIf => {
                let start = open.pop().unwrap_or(0);
                if let Some(replacement) = rewrite(&out[..start], &out[start..]) {
                    out.truncate(start);
                    out.extend(replacement);
                }
            }
            _ => {}
        }
    }
    out
}

/// Code that does many of a loop's iterations at once.
pub(super) enum Shortcut {
    Before(Vec<Op>),
    /// At the start of the body.
    Within(Vec<Op>),
}

/// Copies `insts`, with what `find` makes of each short loop that has no shortcut before it yet.
pub(super) fn add_shortcuts(
    insts: &[Inst],
    layout: Layout,
    find: impl Fn(Inst, ShortLoop<'_>) -> Option<Shortcut>,
) -> Vec<Inst> {
    let mut out: Vec<Inst> = Vec::with_capacity(insts.len());
    for (start, &inst) in insts.iter().enumerate() {
        let has_one = || out.last().is_some_and(|last| last.op == Op::EndIf && last.origin == inst.origin);
        let (before, within) =
            match ShortLoop::at(insts, start, layout).filter(|_| !has_one()).and_then(|short| find(inst, short)) {
                None => {
                    out.push(inst);
                    continue;
                }
                Some(Shortcut::Before(ops)) => (ops, Vec::new()),
                Some(Shortcut::Within(ops)) => (Vec::new(), ops),
            };
        out.extend(before.into_iter().chain([inst.op]).chain(within).map(|op| inst.with(op)));
    }
    out
}
