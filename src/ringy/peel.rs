//! Takes out of inner loops the guards on cells that only outer code writes.
//!
//! A jump searches past every data cell, but a loop writes few of them. So its first lap checks
//! them all, and then enters a copy of the lap that checks only those that a lap writes:
//!
//! ```text
//! head: lap; guard a, b, c; jump head    =>    head: lap; guard a, b, c
//!                                              copy: lap; guard c; jump copy
//! ```
//!
//! The copy is of one path. Any branch off it goes back to the original nodes, with all their guards.

use super::explore::{Action, Graph, Node};
use super::policy::WordSet;

/// Peels each loop whose lap is laid out in one piece, while the graph has fewer than `most_nodes`.
pub(super) fn peel(graph: &mut Graph, most_nodes: usize) {
    let (arrivals, all_writes) = (graph.arrivals(), writes(graph, &graph.order));
    let order = std::mem::take(&mut graph.order);
    let mut position_of = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &index)| position_of[index] = position);
    // From this position on, each node leads to the next, and none closes a loop.
    let mut path_start = 0;
    for (position, &index) in order.iter().enumerate() {
        graph.order.push(index);
        let targets = || graph.nodes[index].successors().map(|successor| position_of[successor]);
        let head = targets().filter(|target| (path_start..=position).contains(target)).max();
        if head.is_some() || targets().all(|target| target != position + 1) {
            path_start = position + 1;
        }
        if let Some(lap) = head.map(|head| &order[head..=position]) {
            let untouched = all_writes & !writes(graph, lap);
            if untouched != 0 && graph.nodes.len() + lap.len() <= most_nodes {
                copy_lap(graph, lap, &arrivals, untouched);
            }
        }
    }
}

fn copy_lap(graph: &mut Graph, lap: &[usize], arrivals: &[u32], untouched: WordSet) {
    // A path that joins the first lap midway has not passed the guards before that point.
    let last_join = lap.iter().rposition(|&index| arrivals[index] > 1).unwrap_or(0);
    let first_copy = graph.nodes.len();
    for (position, &index) in lap.iter().enumerate() {
        let (mut copy, following) = (graph.nodes[index], (position + 1) % lap.len());
        // A jump checks its search only when it is taken.
        let skips_guards = matches!(copy.action, Action::Jump { .. }) && copy.next == lap[following];
        copy.checked = if position < last_join || skips_guards { 0 } else { untouched };
        redirect(&mut copy, lap[following], first_copy + following);
        graph.order.push(graph.nodes.len());
        graph.nodes.push(copy);
    }
    redirect(&mut graph.nodes[lap[lap.len() - 1]], lap[0], first_copy);
}

fn writes(graph: &Graph, nodes: &[usize]) -> WordSet {
    nodes.iter().fold(0, |all, &index| all | graph.nodes[index].writes())
}

fn redirect(node: &mut Node, from: usize, to: usize) {
    if node.next == from {
        node.next = to;
    }
    if let Action::Jump { taken, .. } = &mut node.action
        && *taken == from
    {
        *taken = to;
    }
}

#[cfg(test)]
mod tests {
    use crate::ringy::explore::explore;
    use crate::ringy::policy::Thresholds;
    use crate::ringy::ring::State;
    use crate::ringy::tests::load;

    /// For each copied node, its IP and whether it drops guards. The last three cells are data.
    fn copies(text: &str) -> Vec<(usize, bool)> {
        let graph = explore(&mut load(text).cells(), State::default(), &Thresholds::AUTO);
        let is_copy = |&index: &usize| graph.nodes[..index].iter().any(|node| node.state == graph.nodes[index].state);
        let copies = (0..graph.nodes.len()).filter(is_copy).map(|index| graph.nodes[index]);
        copies.map(|node| (node.state.ip, node.checked != 0)).collect()
    }

    #[test]
    fn a_loop_is_peeled_only_if_other_code_writes_other_cells() {
        assert_eq!(copies("<+<'L-:Lqxyz"), [(5, true), (6, true)]);
        assert_eq!(copies("<<<'L-:Lqxyz"), []);
    }

    #[test]
    fn guards_stay_where_the_first_lap_may_not_have_passed_them() {
        // `:,` is taken, and its other side joins the lap at the last `-`.
        assert_eq!(copies("<+<'L-:,+,-:Lqxyz"), [(5, false), (6, false), (10, true), (11, true)]);
        // `:q` is not taken, so its search has not been checked.
        assert_eq!(copies("<+<'L<:q>-:Lq\0yz"), [(5, true), (6, false), (8, true), (9, true), (10, true)]);
    }
}
