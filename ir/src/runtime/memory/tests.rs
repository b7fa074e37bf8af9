use super::*;

const LIMIT: usize = 100_000;

fn write(memory: &mut Memory, by: Offset, value: i64) -> Result<(), Fault> {
    memory.advance(by);
    memory.store(0, value)
}

fn cells(memory: &Memory) -> Vec<(String, i64)> {
    memory.written_cells().map(|(position, cell)| (position, cell.value)).collect()
}

#[test]
fn a_tape_spans_exactly_its_limit_and_takes_back_what_was_cleared() {
    let mut memory = Memory::new(Layout::Tape { size: None }, LIMIT, false);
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
    for step in [1, -1, 900, Layout::ROW, 1 - Layout::ROW] {
        let mut memory = Memory::new(Layout::Grid { tagged: false, transposed: false }, LIMIT, false);
        let written = (1..).take_while(|&value| write(&mut memory, step, value).is_ok()).count();
        assert_eq!(written, LIMIT / 160, "in steps of {step}");
        for value in (1..=written as i64).rev() {
            memory.advance(-step);
            assert_eq!(memory.load(0).unwrap(), value, "in steps of {step}");
        }
    }
}

#[test]
fn a_lattice_finds_a_cell_by_any_route() {
    let mut memory = Memory::new(Layout::Lattice { tagged: false }, LIMIT, true);
    memory.advance(2);
    memory.turn(false).unwrap();
    write(&mut memory, 3, 7).unwrap();
    for backwards in [true, false] {
        memory.advance(-9);
        memory.turn(backwards).unwrap();
    }
    assert_eq!((memory.position(), memory.load(0).unwrap()), ("(0)".into(), 0));

    memory.advance(3);
    memory.turn(true).unwrap();
    memory.advance(2);
    assert_eq!(memory.load(0).unwrap(), 7);
    assert_eq!(cells(&memory), [("(2, 3)".into(), 7)]);
}

#[test]
fn a_memory_and_its_clone_show_each_cell_at_its_coordinates() {
    let grid = |transposed| (Layout::Grid { tagged: true, transposed }, 2 + Layout::ROW);
    let lattice = (Layout::Lattice { tagged: true }, 6);
    for (layout, step) in [(Layout::Tape { size: None }, -7), (Layout::Ring, 3), grid(false), grid(true), lattice] {
        let (mut memory, mut written) = (Memory::new(layout, 1 << 30, false), Vec::new());
        for value in 1..20 {
            memory.turn(value % 3 == 0).unwrap();
            write(&mut memory, step, value).unwrap();
            written.push((memory.coordinates(), value));
        }
        let mut clone = memory.clone();
        for (point, value) in &written {
            assert_eq!([&memory, &clone].map(|it| it.cell_at(point).value), [*value; 2], "{layout:?} at {point:?}");
        }
        assert_eq!(clone.update(0, |_| 99).unwrap(), 19);
        assert_eq!((memory.current().value, memory.cell_at(&[1]).value), (19, 0));
    }
}
