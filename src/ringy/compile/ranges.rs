//! Keeps a guard short by testing a few ranges in place of many values.

use std::collections::BTreeSet;

use crate::ringy::policy::MAX_RANGES;

/// Few inclusive ranges that hold all of `values`, which are in order. They are split where
/// another value is `expected`, and at the widest gaps.
pub(super) fn cover(values: &[i64], expected: &BTreeSet<i64>) -> Vec<(i64, i64)> {
    let gaps = values.windows(2).map(|pair| (pair[0], pair[1])).filter(|(low, high)| high - low > 1);
    let mut gaps: Vec<_> =
        gaps.map(|(low, high)| (expected.range(low + 1..high).next().is_some(), high - low, low)).collect();
    gaps.sort_unstable_by(|one, other| other.cmp(one));
    let is_split = |&(index, gap): &(usize, &(bool, i64, i64))| gap.0 || index + 1 < MAX_RANGES;
    let ends: BTreeSet<i64> = gaps.iter().enumerate().take_while(is_split).map(|(_, gap)| gap.2).collect();
    values.split_inclusive(|value| ends.contains(value)).map(|range| (range[0], range[range.len() - 1])).collect()
}
