//! Copies the machine's state into a region's variables, and back again.

use esojit_ir::Offset;

use super::compile::variables::*;
use super::compile::{Frame, Interface, Point, Pointer, Position};
use super::policy::{MAX_CARRY, MAX_DECOYS};
use super::ring::{Jump, Ring, Room, State};

/// A count that no run brings down to 0, for a label that the heap holds many times.
const COUNTLESS: i64 = 1 << 62;

/// The heap offset of the cut, unless that lies inside the frame.
pub(super) fn cut(ring: &Ring, frame: Frame) -> Option<usize> {
    ring.len().checked_sub(frame.base + frame.len as usize)
}

/// Fills the variables for a run from `entry`.
pub(super) fn load(variables: &mut [i64], interface: &Interface, ring: &mut Ring, frame: Frame, entry: usize) {
    let mut set = |variable: Offset, value: usize| variables[variable as usize] = value as i64;
    let (heap_start, heap_len, len) = (frame.heap_start(ring), frame.heap_len(ring), ring.len());
    set(ENTRY, entry);
    set(STEPS, 0);
    set(LAST_JUMP, 0);
    set(HEAP_LEN, heap_len);
    set(RING_LEN, len);

    // A cell of the frame is taken to lie beyond the nearer end of the heap.
    let pointer = ring.distance(heap_start, ring.state.mp);
    set(POINTER, if pointer > heap_len + frame.len as usize / 2 { pointer.wrapping_sub(len) } else { pointer });

    let Room { start, spare, max_cells, leading, trailing } = ring.room();
    let split = interface.is_split.then(|| cut(ring, frame).unwrap_or(ring.distance(heap_start, 0)));
    set(CUT, split.unwrap_or(0));
    set(HEAP_BASE, split.map_or(start + heap_start, |cut| start.wrapping_sub(cut)));
    if interface.inserts {
        let zone = cut(ring, frame).map_or(0..0, |cut| cut.saturating_sub(trailing)..heap_len.min(cut + leading) + 1);
        set(ZONE_START, zone.start);
        set(ZONE_LEN, zone.len());
        set(SPARE, spare);
        set(MAX_RING_LEN, max_cells);
        set(FIRST_CELL, ring.distance(heap_start, ring.first));
        if let Some(Jump { from, to }) = ring.last_jump {
            set(EARLIER_JUMP[0], ring.distance(heap_start, from));
            set(EARLIER_JUMP[1], ring.distance(heap_start, to));
        }
    }

    for (count, &label) in variables[COUNTS as usize..].iter_mut().zip(&interface.labels.counted) {
        *count = occurrences(ring, frame, label);
    }
    for (word, &cell) in variables[WORDS as usize..].iter_mut().zip(&interface.words) {
        *word = ring.value(frame.index(ring, cell));
    }
}

fn occurrences(ring: &mut Ring, frame: Frame, label: i64) -> i64 {
    let (mut start, end) = (frame.len, ring.len() as Position);
    for count in 0..MAX_DECOYS as i64 {
        let Some(cell) = frame.find(ring, start, end, label) else { return count };
        start = cell + 1;
    }
    COUNTLESS
}

/// Brings the ring up to date with a run that stopped at `point`, and gives the frame as it is now.
pub(super) fn store(
    variables: &[i64],
    interface: &Interface,
    ring: &mut Ring,
    mut frame: Frame,
    point: Point,
) -> Frame {
    let get = |variable: Offset| variables[variable as usize] as isize;
    if interface.inserts && cut(ring, frame).is_some() {
        ring.resize((get(HEAP_BASE) + get(CUT)) as usize, get(RING_LEN) as usize);
        frame.base = (get(HEAP_LEN) - get(CUT)) as usize;
        let index = |variable| frame.index(ring, frame.len + get(variable));
        let jump = ring.last_jump.map(|_| Jump { from: index(EARLIER_JUMP[0]), to: index(EARLIER_JUMP[1]) });
        (ring.first, ring.last_jump) = (index(FIRST_CELL), jump);
    }
    if let Some(jump) = (get(LAST_JUMP) as usize).checked_sub(1) {
        let (from, to) = interface.jumps[jump];
        ring.last_jump = Some(Jump { from: frame.index(ring, from), to: frame.index(ring, to) });
    }
    let mp = match point.mp {
        Pointer::At(cell) => cell,
        Pointer::Walking => frame.len + get(POINTER),
    };
    ring.state = State { ip: frame.index(ring, point.ip), mp: frame.index(ring, mp) };
    for (&word, &cell) in variables[WORDS as usize..].iter().zip(&interface.words) {
        let index = frame.index(ring, cell);
        ring.cells().set(index, word);
    }
    frame
}

/// Tells the search index of all that `steps` instructions can have written or carried, and gives
/// the number of those cells. MP moves one cell at a time, so they are near it.
pub(super) fn reindex(ring: &mut Ring, steps: u64) -> usize {
    let reach = steps.min(ring.len() as u64) as usize + MAX_CARRY;
    let (start, count) = (ring.offset(ring.state.mp, -(reach as isize)), ring.len().min(2 * reach + 1));
    ring.cells().reindex(start, count);
    count
}
