//! Takes out of inner loops the guards on cells that only outer code writes.
//!
//! A loop's jump searches past every data cell, but the loop writes few of them. So its first
//! iteration checks them all, and then enters a copy that checks only those that the loop writes:
//!
//! ```text
//! head: body; guard a, b, c; jump head    =>    head: body; guard a, b, c
//!                                               copy: body; guard c; jump copy
//! ```
//!
//! The only way into the copy is through the full guards, and every way out leads to original nodes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Action, Graph};

/// Peels each innermost loop that gains by it, and gives the new layout.
pub(super) fn peel(graph: &mut Graph, layout: &[usize]) -> Vec<usize> {
    let mut peeled = Vec::with_capacity(layout.len());
    // The nodes since the last peeled loop, with their places in the layout.
    let mut open = FxHashMap::default();
    for (place, &index) in layout.iter().enumerate() {
        peeled.push(index);
        open.insert(index, place);
        if let (Action::Land(_), Some(&head)) = (&graph.nodes[index].action, open.get(&graph.nodes[index].next)) {
            peeled.extend(copy_loop(graph, &layout[head..=place]));
            open.clear();
        }
    }
    peeled
}

/// `body` runs from the loop's head to its `Land`.
fn copy_loop(graph: &mut Graph, body: &[usize]) -> std::ops::Range<usize> {
    let first_copy = graph.nodes.len();
    let &[.., search, land] = body else { return 0..0 };
    let written: FxHashSet<_> = body.iter().filter_map(|&index| graph.nodes[index].written_word(graph.frame)).collect();
    let mut lighter = graph.nodes[search].action.clone();
    if let Action::Search { guards, .. } = &mut lighter {
        guards.retain(|cell| written.contains(cell));
    }
    if lighter == graph.nodes[search].action || graph.nodes[search].next != land {
        return 0..0;
    }
    let copy_of: FxHashMap<usize, usize> = body.iter().copied().zip(first_copy..).collect();
    for &index in body {
        let mut copy = graph.nodes[index].clone();
        copy.redirect(|node| copy_of.get(&node).copied().unwrap_or(node));
        graph.nodes.push(copy);
    }
    graph.nodes[copy_of[&search]].action = lighter;
    graph.nodes[land].next = first_copy;
    first_copy..graph.nodes.len()
}
