//! The region that `dump` shows.

use std::io;

use esojit_ir::{Fault, Host, HostSettings, Place, Program};

use super::explore::{Action, Graph, explore};
use super::interpret::step;
use super::lower::lower;
use super::policy::{Leave, Thresholds};
use super::ring::Ring;

/// A program may insert for ever.
const MOST_OPENING_INSERTIONS: usize = 256;

/// The first region of a program. Many programs open by inserting their data cells, and no region
/// reaches past an insertion, so those are made first. With it comes the reason for each `Stop`.
pub(crate) fn program_as_loaded(source: &[(char, Place)]) -> Result<(Program, Vec<String>), Fault> {
    let mut ring = Ring::load(source, usize::MAX)?;
    let (mut input, mut output) = (io::empty(), io::sink());
    let mut host = Host::new(&mut input, &mut output, HostSettings::default());
    let mut graph = graph_of(&mut ring);
    for _ in 0..MOST_OPENING_INSERTIONS {
        if !only_prepares_an_insertion(&graph) {
            break;
        }
        graph.nodes.iter().try_for_each(|_| step(&mut ring, &mut host).map(drop))?;
        graph = graph_of(&mut ring);
    }
    let places: Vec<Place> = graph.nodes.iter().map(|node| ring.place_of(node.state.ip).unwrap_or(0)).collect();
    let lowered = lower(&graph, &ring.cells(), &places).map_err(|_| Fault::OutOfMemory)?;
    Ok((lowered.program, lowered.exits.iter().map(|exit| exit.reason.to_string()).collect()))
}

fn graph_of(ring: &mut Ring) -> Graph {
    let start = ring.state;
    explore(&mut ring.cells(), start, &Thresholds::AUTO)
}

/// Whether the graph is a straight line that prints nothing and ends at an insertion.
fn only_prepares_an_insertion(graph: &Graph) -> bool {
    let is_silent = |action| matches!(action, Action::Move | Action::Add { .. } | Action::Store { .. });
    let mut actions = graph.nodes.iter().map(|node| node.action);
    actions.next_back() == Some(Action::Leave(Leave::Insertion)) && actions.all(is_silent)
}

#[cfg(test)]
mod tests {
    use esojit_ir::{Effect, Op};

    use super::*;
    use crate::ringy::tests::source;

    fn prints(text: &str) -> usize {
        let (program, _) = program_as_loaded(&source(text)).unwrap();
        program.ops().iter().filter(|op| matches!(op, Op::Effect { effect: Effect::Print, .. })).count()
    }

    #[test]
    fn only_insertions_before_any_output_or_jump_are_passed() {
        assert_eq!(prints("_+_'a,,q"), 2);
        assert_eq!(prints("_,_,,q"), 1);
        assert_eq!(prints(&format!("{},q", "_".repeat(MOST_OPENING_INSERTIONS + 1))), 0);
    }
}
