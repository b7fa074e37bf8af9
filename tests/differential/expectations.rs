//! What the reference cannot judge: loops too long to step through, and what a memory costs.

use std::io;
use std::time::Duration;

use esojit::{Log, RunOptions};

use crate::harness::case::{Case, CellBits, Eof, Language, mask};
use crate::harness::engines::{self, ENGINES};
use crate::harness::outcome::{End, Memory};

/// The first cells at the end, from the largest value of a cell.
type Cells = fn(u64) -> Vec<u64>;

/// Each `,` reads that largest value, and each program ends at cell 0.
const CLOSED_FORMS: [(&str, Cells); 8] = [
    (",[-]+[+]>,<", |max| vec![0, max]),
    (",[->+++<]", |max| vec![0, max - 2]),
    (",[--->+<]", |max| vec![0, max / 3]),
    (",-[-->+<]", |max| vec![0, max / 2]),
    (",>,-<[->[->+>+<<]>>[-<<+>>]<<<]", |max| vec![0, max - 1, 2]),
    (",[->[-]+++[->++<]<]", |max| vec![0, 0, max - 5]),
    (",[>++[>++[>++[>++[>++[>+<-]<-]<-]<-]<-]<-]", |max| vec![0, 0, 0, 0, 0, 0, max - 31]),
    (",>++++++++++<[->-[>+>>]>[+[-<+>]>+>>]<<<<<]", |max| vec![0, 10 - max % 10, max % 10, max / 10]),
];

#[test]
fn counted_loops_have_closed_forms_at_every_width() {
    for bits in [CellBits::Eight, CellBits::Sixteen, CellBits::ThirtyTwo, CellBits::SixtyFour] {
        for (source, cells) in CLOSED_FORMS {
            let mut case = Case { source: source.into(), ..Case::new(Language::Brainfuck) };
            (case.flags.cell_bits, case.flags.eof) = (bits, Some(Eof::MinusOne));
            let program = engines::parse(source.as_bytes(), case.language, case.flags).unwrap();
            let expected = Memory::new(vec![0], (0..).map(|index| vec![index]).zip(cells(mask(bits))));
            for setup in ENGINES.into_iter().filter(|setup| setup.optimise) {
                let outcome = engines::run(&program, &case, setup, Duration::from_secs(20));
                assert_eq!((outcome.end, outcome.memory.as_ref()), (End::Done, Some(&expected)), "{setup}\n{case}");
            }
        }
    }
}

fn idtm_without_entropy(source: &str) -> Case {
    let mut case = Case { source: source.into(), ..Case::new(Language::Idtm) };
    case.flags.no_entropy = true;
    case
}

#[test]
fn a_cell_that_is_stepped_back_to_empty_costs_nothing() {
    // It reads a line at each cell, and the last is an error.
    let mut case = idtm_without_entropy("DR: DR[ DR// DR. DR/ DR.. DR]] DR]");
    (case.input, case.flags.max_memory) = ([&b"1\n".repeat(200_000)[..], b"\xFF"].concat(), Some(1 << 20));
    let program = engines::parse(case.source.as_bytes(), case.language, case.flags).unwrap();
    for setup in ENGINES {
        let end = engines::run(&program, &case, setup, Duration::from_secs(20)).end;
        assert!(matches!(end, End::Error(_)), "{setup}: {end:?}");
    }
}

#[test]
fn a_cell_that_is_stepped_back_to_empty_is_not_dumped() {
    let case = idtm_without_entropy("DR: DR.. DR. DR/ DR.. DR/ DR. DR.. DR.");
    let program = engines::parse(case.source.as_bytes(), case.language, case.flags).unwrap();
    let mut dump = Vec::new();
    let mut log = Log::new(&mut dump);
    log.memory = true;
    program.run_logged(&RunOptions::default(), io::empty(), io::sink(), log).result.unwrap();
    assert_eq!(String::from_utf8(dump).unwrap(), "pointer: (3)\ndimension: 0\ncell (0): 1\ncell (3): 'a'\n");
}
