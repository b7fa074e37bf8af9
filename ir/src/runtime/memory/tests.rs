use super::*;
use crate::{Kind, Width};

const LIMIT: usize = 100_000;

const TAPE: Layout = Layout::Tape { width: Width::Bits8, size: None };

fn write(memory: &mut Memory, by: i32, value: i64) -> Result<(), Fault> {
    memory.advance(0, by);
    memory.update(0, |_| Cell::int(value)).map(drop)
}

fn read(memory: &mut Memory) -> i64 {
    memory.update(0, |cell| cell).unwrap().value
}

fn cells(memory: &Memory) -> Vec<(String, i64)> {
    memory.written_cells().map(|(position, cell)| (position, cell.value)).collect()
}

#[test]
fn a_tape_spans_exactly_its_limit_and_takes_back_what_was_cleared() {
    let mut memory = Memory::new(TAPE, LIMIT, false);
    write(&mut memory, 0, 7).unwrap();
    write(&mut memory, 99_999, 8).unwrap();
    assert!(matches!(write(&mut memory, 1, 9), Err(Fault::MemoryLimit)));
    assert!(matches!(write(&mut memory, -100_001, 9), Err(Fault::MemoryLimit)));

    write(&mut memory, 100_000, 0).unwrap();
    write(&mut memory, -199_998, 9).unwrap();
    assert_eq!(cells(&memory), [("-99999".into(), 9), ("0".into(), 7)]);
}

#[test]
fn a_grid_holds_as_many_cells_whichever_way_it_is_walked() {
    for (right, up) in [(1, 0), (-1, 0), (900, 0), (0, 1), (1, -1), (-64, 4096)] {
        let mut memory = Memory::new(Layout::Grid { kinds: false }, LIMIT, false);
        let mut write_next = |&value: &i64| {
            memory.advance(1, up);
            write(&mut memory, right, value).is_ok()
        };
        let written = (1..).take_while(&mut write_next).count() as i64;
        assert_eq!(written as usize, LIMIT / 160, "in steps of {right}, {up}");
        for value in (1..=written).rev() {
            memory.advance(0, -right);
            memory.advance(1, -up);
            assert_eq!(read(&mut memory), value);
            assert_eq!(memory.position(), format!("({}, {})", value * i64::from(right), value * i64::from(up)));
        }
    }
}

#[test]
fn only_a_grid_counts_a_char_that_is_zero() {
    for (layout, expected) in [(Layout::Grid { kinds: true }, LIMIT / 160), (Layout::Lattice { kinds: true }, 5000)] {
        let mut memory = Memory::new(layout, LIMIT, true);
        let mut write_next = |_: &i32| {
            memory.advance(0, 1);
            memory.update(0, |_| Cell { value: 0, kind: Kind::Char }).is_ok()
        };
        assert_eq!((0..5000).take_while(&mut write_next).count(), expected);
        assert_eq!(cells(&memory).len(), expected % 5000);
    }
}

#[test]
fn a_wide_cell_counts_its_size_towards_the_limit() {
    for width in Width::ALL {
        let mut memory = Memory::new(Layout::Tape { width, size: None }, LIMIT, false);
        let last = (LIMIT / width.bytes()) as i32 - 1;
        write(&mut memory, last, -1).unwrap();
        assert!(matches!(write(&mut memory, 1, 9), Err(Fault::MemoryLimit)));
        assert_eq!(cells(&memory), [(last.to_string(), width.wrap(-1) as i64)]);
    }
}

#[test]
fn a_lattice_finds_a_cell_by_any_route() {
    let mut memory = Memory::new(Layout::Lattice { kinds: false }, LIMIT, true);
    memory.advance(0, 2);
    memory.turn(1).unwrap();
    write(&mut memory, 3, 7).unwrap();
    for by in [-1, 1] {
        memory.advance(0, -9);
        memory.turn(by).unwrap();
    }
    assert_eq!((memory.position(), read(&mut memory)), ("(0)".into(), 0));

    memory.advance(0, 3);
    memory.turn(-1).unwrap();
    memory.advance(0, 2);
    assert_eq!(read(&mut memory), 7);
    assert_eq!(cells(&memory), [("(2, 3)".into(), 7)]);
}

#[test]
fn an_interrupt_stops_the_moving_of_many_cells_and_loses_none() {
    const CELLS: i32 = 200_000;
    let cover = |memory: &mut Memory, axis, span| {
        let frame = memory.frame(Some(axis));
        memory.cover(&frame, axis, span, false)
    };
    let (column, raised) = (Span { left: -CELLS, right: 0 }, Interrupt::default());
    raised.raise();
    let mut memory = Memory::new(Layout::Grid { kinds: false }, 1 << 30, false);
    for value in 1..=CELLS {
        memory.advance(1, 1);
        write(&mut memory, 0, value.into()).unwrap();
    }
    // Into the window, and out of it.
    for (axis, span) in [(1, column), (0, Span::HERE)] {
        let mut stopped = memory.clone();
        stopped.heed(&raised);
        assert!(cover(&mut stopped, axis, span).is_err());
        assert!((1..=CELLS.into()).all(|y| stopped.cell_at(&[0, y]).value == y));
        cover(&mut memory, axis, span).unwrap();
    }
    memory.heed(&raised);
    assert!(matches!((0..CELLS).try_for_each(|_| write(&mut memory, 1, 1)), Err(Fault::Interrupted)));
    assert!((1..=CELLS.into()).all(|y| memory.cell_at(&[0, y]).value == y));
}

#[test]
fn a_memory_and_its_clone_show_each_cell_at_its_coordinates() {
    for (layout, step) in
        [(TAPE, -7), (Layout::Ring, 3), (Layout::Grid { kinds: true }, 2), (Layout::Lattice { kinds: true }, 3)]
    {
        let (mut memory, mut written) = (Memory::new(layout, 1 << 30, false), Vec::new());
        for value in 1..20 {
            memory.turn(if value % 3 == 0 { -1 } else { 1 }).unwrap();
            write(&mut memory, step, value).unwrap();
            written.push((memory.coordinates(), value));
        }
        let mut clone = memory.clone();
        for (point, value) in &written {
            assert_eq!([&memory, &clone].map(|it| it.cell_at(point).value), [*value; 2], "{layout:?} at {point:?}");
        }
        assert_eq!(clone.update(0, |_| Cell::int(99)).unwrap().value, 19);
        assert_eq!((memory.current().value, memory.cell_at(&[1]).value), (19, 0));
    }
}
