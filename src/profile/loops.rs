//! Charges each sampled place to the innermost loop of the source that holds it.

use std::collections::{BTreeMap, BTreeSet};

use esojit_ir::{Op, Pc, Place, Program};

use super::{Times, add};

/// The places of a loop's first and last commands.
type Span = (Place, Place);

/// A place in no loop stands for itself.
pub(super) fn sum_by_loop(by_place: &BTreeMap<Place, Times>, program: Option<&Program>) -> BTreeMap<Span, Times> {
    let mut innermost: BTreeMap<Place, Option<Span>> = by_place.keys().map(|&place| (place, None)).collect();
    for (first, last) in program.into_iter().flat_map(loops).filter(|(first, last)| first <= last) {
        for (_, span) in innermost.range_mut(first..=last) {
            if span.is_none_or(|(start, end)| last - first < end - start) {
                *span = Some((first, last));
            }
        }
    }
    let mut sums = BTreeMap::new();
    for (place, times) in by_place {
        add(sums.entry(innermost[place].unwrap_or((*place, *place))).or_default(), times);
    }
    sums
}

/// A routine counts as a loop: calls are how Linguarcana repeats itself.
fn loops(program: &Program) -> impl Iterator<Item = Span> {
    let ops = program.ops();
    let routines: BTreeSet<Pc> =
        ops.iter().filter_map(|op| if let Op::Call { target } = *op { Some(target) } else { None }).collect();
    let head = move |pc: Pc| match ops[pc as usize] {
        Op::End { start, .. } => Some(start),
        Op::Return => routines.range(..=pc).next_back().copied(),
        // A loop that is long, or crosses another, is a branch past its end and a branch back to its body.
        Op::Branch { target, .. } | Op::Jump { target } if target <= pc => {
            let skips_it = |&before: &Pc| matches!(ops[before as usize], Op::Branch { target, .. } if target == pc + 1);
            Some(target.checked_sub(1).filter(skips_it).unwrap_or(target))
        }
        _ => None,
    };
    (0..program.end()).filter_map(move |pc| Some((program.place(head(pc)?), program.place(pc))))
}
