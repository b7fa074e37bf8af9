use esojit_ir::Interrupt;

use super::graph::Graph;
use super::*;
use crate::ringy::feedback::Feedback;
use crate::ringy::policy::Thresholds;
use crate::ringy::reason::SideExit;
use crate::ringy::ring::State;
use crate::ringy::tests::load;

/// The graph from just after the first `L` in `text`, with MP at `mp`.
fn plan(text: &str, mp: usize) -> Result<Graph, Decline> {
    let mut ring = load(text);
    ring.state = State { ip: text.find('L').unwrap() + 1, mp };
    let (feedback, thresholds, interrupt) = (&Feedback::default(), &Thresholds::AUTO, &Interrupt::default());
    Planner::new(&mut ring, feedback, thresholds, interrupt).plan()
}

#[test]
fn the_frame_is_the_loop_and_its_data() {
    let graph = plan("xxabL>+<-:Lqxxx", 2).unwrap();
    assert_eq!(graph.frame, Frame { base: 2, len: 9, has_heap: true });
    assert_eq!(graph.volatile, [0, 1].into());
    assert!(!graph.walks());
}

#[test]
fn data_that_is_walked_over_is_heap() {
    let graph = plan("abcdefghijkL+>:Lq", 0).unwrap();
    assert_eq!(graph.frame, Frame { base: 11, len: 5, has_heap: true });
    assert!(graph.walks() && graph.volatile.is_empty());
}

#[test]
fn insertions_on_either_side_leave_the_data_in_the_frame() {
    for text in ["xxaL_>-:Lqx", "axxL>_<-:Lq"] {
        let graph = plan(text, text.find('a').unwrap()).unwrap();
        assert!(graph.inserts() && !graph.walks() && graph.volatile.len() == 1, "{text}");
    }
}

#[test]
fn a_counter_that_equals_its_label_hides_no_loop() {
    assert!(plan("L-:LqL", 5).is_ok_and(|graph| graph.is_loop()));
}

#[test]
fn code_without_a_loop_is_declined_with_a_reason() {
    assert_eq!(plan("xL+,q", 0).err(), Some(Decline::NoLoop(SideExit::Quit)));
    assert_eq!(plan(&format!("xL{}:L", "+,".repeat(30_000)), 0).err(), Some(Decline::NoLoop(SideExit::TooLong)));
}

#[test]
fn an_inner_loop_guards_only_what_it_writes() {
    let guards = |text| {
        let mut graph = plan(text, 0).unwrap();
        let layout = graph.layout();
        let searches = peel::peel(&mut graph, &layout).into_iter().map(|node| graph.nodes[node].action.clone());
        let count = |action| if let Action::Search { guards, .. } = action { Some(guards.len()) } else { None };
        searches.filter_map(count).collect::<Vec<_>>()
    };
    assert_eq!(guards("abcL>>+<'M-:M<-:Lq"), [3, 1, 3]);
    assert_eq!(guards("abcL>>+<-<-:Lq"), [3]);
}
