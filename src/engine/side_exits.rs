//! Learns from side exits that keep happening, so that a unit can be rebuilt without them.

use std::collections::{BTreeMap, BTreeSet};

use esojit_ir::{ExitReason, Layout, Lesson, Pc, Plan, Threshold, Unit};

/// Those of one unit, since it last learnt from them.
pub(super) struct SideExits {
    /// What the unit was built with.
    known: BTreeSet<(Pc, Lesson)>,
    count: u32,
    reasons: BTreeMap<Pc, ExitReason>,
    has_reported: bool,
}

pub(super) enum Verdict {
    Bear,
    /// Nothing can be done about them, but the user may want to know.
    Report,
    /// The plan has changed, and the unit is to be thrown away.
    Rebuild,
}

impl SideExits {
    pub(super) fn new(unit: &Unit, plan: &Plan) -> Self {
        Self { known: plan.lessons_in(unit.range()).collect(), count: 0, reasons: BTreeMap::new(), has_reported: false }
    }

    pub(super) fn note(
        &mut self,
        unit: &Unit,
        origin: Pc,
        reason: ExitReason,
        patience: Threshold,
        plan: &mut Plan,
    ) -> Verdict {
        self.count += 1;
        self.reasons.insert(origin, reason);
        // The memory has done its own counting before it complains of churn.
        if reason != ExitReason::Churn && self.count < patience.for_size(unit.insts().len() as u32) {
            return Verdict::Bear;
        }
        self.count = 0;
        let exits = std::mem::take(&mut self.reasons).into_iter();
        let lessons: Vec<_> = exits.filter_map(|(origin, reason)| self.lesson(unit, origin, reason)).collect();
        plan.lessons.extend(&lessons);
        match lessons.len() {
            0 if std::mem::replace(&mut self.has_reported, true) => Verdict::Bear,
            0 => Verdict::Report,
            _ => Verdict::Rebuild,
        }
    }

    /// The mildest that the unit did not know.
    fn lesson(&self, unit: &Unit, origin: Pc, reason: ExitReason) -> Option<(Pc, Lesson)> {
        // An exit's origin may be just past the unit.
        let (origin, lessons): (_, &[_]) = match reason {
            _ if !unit.range().contains(&origin) && reason == ExitReason::Wall => return None,
            ExitReason::Wall if matches!(unit.layout(), Layout::Lattice { .. }) => {
                (origin, &[Lesson::NearWall, Lesson::OnWall])
            }
            ExitReason::Wall => (origin, &[Lesson::NearWall]),
            ExitReason::Char => (origin, &[Lesson::HasChars]),
            ExitReason::Churn | ExitReason::WindowEdge => (unit.range().start, &[Lesson::Windowless]),
            ExitReason::MemoryLimit => return None,
        };
        lessons.iter().map(|&lesson| (origin, lesson)).find(|lesson| !self.known.contains(lesson))
    }
}

pub(super) fn describe(reason: ExitReason) -> &'static str {
    match reason {
        ExitReason::Wall => "it keeps meeting a wall or a new dimension",
        ExitReason::Char => "it keeps finding a char where it expects an int",
        ExitReason::Churn | ExitReason::WindowEdge => "it keeps leaving the part of a line that is held in a row",
        ExitReason::MemoryLimit => "memory is near its limit",
    }
}
