use proptest::prelude::*;

use super::*;
use crate::ringy::tests::{load, source};

#[test]
fn the_ring_grows_to_the_limit_and_no_further() {
    let mut ring = Ring::load(&source("abc"), 10_000 * BYTES_PER_CELL).unwrap();
    while ring.len() < 10_000 {
        ring.insert(&Interrupt::default()).unwrap();
        ring.state.mp = ring.len() / 3;
    }
    assert!(matches!(ring.insert(&Interrupt::default()), Err(Fault::MemoryLimit)));
    assert_eq!(ring.written_cells().count(), 3);
    assert!(ring.buffer.capacity() * size_of::<i64>() <= 10_000 * BYTES_PER_CELL);
    assert!(matches!(Ring::load(&source("abc"), 2 * BYTES_PER_CELL), Err(Fault::MemoryLimit)));
}

#[test]
fn inserting_on_both_sides_of_the_cut_carries_few_cells() {
    let mut ring = load(&"x".repeat(1000));
    ring.insert(&Interrupt::default()).unwrap();
    for _ in 0..100 {
        let start = ring.live.start;
        ring.state.mp = ring.len() - 1;
        ring.insert(&Interrupt::default()).unwrap();
        assert_eq!(ring.live.start, start - 2);
    }
}

#[test]
fn an_interrupted_insertion_leaves_the_ring_as_it_was() {
    let (mut ring, interrupt) = (load(&"xyz".repeat(1000)), Interrupt::default());
    ring.insert(&interrupt).unwrap();
    ring.state.mp = 1400;
    let seen = |ring: &Ring| (ring.place(), ring.position(), ring.written_cells().collect::<Vec<_>>());
    let before = seen(&ring);
    interrupt.raise();
    assert!(matches!(ring.insert(&interrupt), Err(Fault::Interrupted)));
    assert_eq!(seen(&ring), before);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_ring_behaves_as_a_vector(
        len in 1..1500usize,
        edits in prop::collection::vec((-90..90isize, any::<bool>(), 0..6i64, any::<prop::sample::Index>()), 1..400),
    ) {
        let mut ring = load(&"x".repeat(len));
        let mut plain: Vec<_> = (0..len as Place).map(|place| ('x' as i64, Some(place))).collect();
        let mut mp = 0;
        for (walk, inserts, value, after) in edits {
            mp = (mp as isize + walk).rem_euclid(plain.len() as isize) as usize;
            ring.state.mp = (ring.first + mp) % ring.len();
            if inserts {
                ring.insert(&Interrupt::default()).unwrap();
                plain.insert(mp, (0, None));
            }
            let written = ring.state.mp;
            ring.cells().set(written, value);
            plain[mp].0 = value;

            // Some operands come again and again, so that their jumps are remembered.
            for after in [after.index(plain.len()), mp, 0, plain.len() - 1] {
                let (len, label) = (plain.len(), plain[after].0);
                let expected = (after + 1..after + len).map(|cell| cell % len).find(|&cell| plain[cell].0 == label);
                let start = (ring.first + after) % len;
                let found = ring.cells().search(start);
                prop_assert_eq!(ring.number_of(found), expected.unwrap_or(after));
            }
        }
        prop_assert_eq!(ring.place(), Some(0));
        for index in 0..ring.len() {
            prop_assert_eq!((ring.value(index), ring.place_of(index)), plain[ring.number_of(index)]);
            prop_assert_eq!(ring.index_of(ring.id_of(index)), index);
        }
    }
}
