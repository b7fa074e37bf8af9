//! Loop marks that pair like brackets.

use std::fmt::Display;

use esojit_ir::{Builder, Pc, Place};

use crate::diagnostic::Report;

/// The most loops that may be open at once.
const MAX_DEPTH: usize = 1_000_000;

/// The loops that have begun and not yet ended.
#[derive(Default)]
pub(super) struct OpenLoops(Vec<(Pc, Place)>);

impl OpenLoops {
    /// Gives `None` if the loop is nested too deeply to go on.
    #[inline]
    pub(super) fn begin(&mut self, builder: &mut Builder, place: Place, report: &mut Report) -> Option<()> {
        if self.0.len() == MAX_DEPTH {
            report.error(place, format_args!("loops are nested deeper than the limit of {MAX_DEPTH}"));
            return None;
        }
        self.0.push((builder.open_loop(place), place));
        Some(())
    }

    /// `partner` is the mark that should have come before.
    #[inline]
    pub(super) fn end(&mut self, builder: &mut Builder, place: Place, partner: impl Display, report: &mut Report) {
        match self.0.pop() {
            Some((start, _)) => builder.close_loop(start, place),
            None => report_stray_end(place, partner, report),
        }
    }

    /// `partner` is the mark that each loop still open lacks.
    pub(super) fn finish(self, partner: impl Display, report: &mut Report) {
        self.0.into_iter().for_each(|(_, place)| report_unclosed(place, &partner, report));
    }
}

pub(super) fn report_stray_end(place: Place, partner: impl Display, report: &mut Report) {
    report.error(place, format_args!("unmatched end of a loop: no `{partner}` before it is open"));
}

pub(super) fn report_unclosed(place: Place, partner: impl Display, report: &mut Report) {
    report.error(place, format_args!("unclosed loop: no `{partner}` after it ends it"));
}
