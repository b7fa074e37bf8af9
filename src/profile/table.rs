//! A profile as text.

use std::fmt;
use std::time::Duration;

use esojit_ir::{Activity, Place};

use super::{ACTIVITIES, Profile, Spot, sum};
use crate::source::{Source, escape};

const MAX_ROWS: usize = 12;
const EXCERPT_CHARS: usize = 24;
/// A tier is named if it had at least this share of a loop's time.
const NAMED_SHARE: f64 = 0.05;

/// The start of a loop, as far as it is on its first line.
pub(super) fn excerpt(source: &Source, first: Place, last: Place) -> String {
    let rest = source.text().get(first as usize..).unwrap_or_default();
    let start: String = rest.chars().take_while(|&character| character != '\n').take(EXCERPT_CHARS).collect();
    escape(start.trim_end()) + if start.len() <= (last - first) as usize { " …" } else { "" }
}

impl Spot {
    /// The tiers that ran it, the busiest first.
    pub(crate) fn tiers(&self) -> String {
        let mut tiers: Vec<_> = self.times.iter().zip(ACTIVITIES).collect();
        tiers.retain(|(time, _)| time.div_duration_f64(sum(&self.times)) >= NAMED_SHARE);
        tiers.sort_by(|one, other| other.cmp(one));
        tiers.iter().map(|&(_, name)| name).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total = sum(&self.total);
        if total.is_zero() {
            return writeln!(out, "profile: the run ended before its first sample");
        }
        let plural = if self.samples == 1 { "" } else { "s" };
        writeln!(out, "profile: {} sample{plural} in {total:.1?}; each loop without the loops in it", self.samples)?;
        let share = |time: Duration| format!("{:>6.1}%", 100.0 * time.div_duration_f64(total));
        let (shown, rest) = self.spots.split_at(self.spots.len().min(MAX_ROWS));
        let place = |Spot { line_and_column: (line, column), .. }: &Spot| format!("{}:{line}:{column}", self.file);
        let width =
            |cell: &dyn Fn(&Spot) -> String| shown.iter().map(|spot| cell(spot).chars().count()).max().unwrap_or(0);
        let (places, tiers) = (width(&place), width(&Spot::tiers));
        for spot in shown {
            writeln!(
                out,
                "{}  {:places$}  {:tiers$}  {}",
                share(sum(&spot.times)),
                place(spot),
                spot.tiers(),
                spot.excerpt
            )?;
        }
        let others = [
            (rest.iter().map(|spot| sum(&spot.times)).sum(), &*format!("{} more", rest.len())),
            (self.total[Activity::Compiling as usize], "optimising and compiling"),
            (self.total[Activity::Waiting as usize], "waiting for input, output or a pause"),
        ];
        others
            .iter()
            .filter(|(time, _)| !time.is_zero())
            .try_for_each(|&(time, what)| writeln!(out, "{}  {what}", share(time)))
    }
}
