//! RowLang and Brainfuck programs.

use super::super::case::{Case, CellBits, Eof, Language, mask};
use super::dice::Dice;
use super::shapes::{DETOURS, RECORDS, TRAILS, VARIABLES};
use super::sketch::{Step, sketch};
use super::terrain::{Spot, Terrain};

const TERRAIN: Terrain = Terrain {
    wide_cells: false,
    axes: 1,
    walls: false,
    large: &[3, 10, 64, 85, 127, 129],
    shapes: &[VARIABLES, DETOURS, TRAILS, RECORDS, RECORDS],
    far: &[(127, 0), (128, 0), (129, 0), (256, 0), (999, 0), (1000, 0), (1001, 0), (2047, 0), (4096, 0), (9000, 0)],
};

/// Amounts that fill a wide cell, or step across its halves. Only RowLang can spell them.
const HUGE: &[i32] = &[3, 256, 257, 0x5555, 0x8000, 0xFFFF, 0x1_0000, 0x1_0001, 0x5555_5555, 1 << 30, i32::MAX];

pub fn pieces(dice: &mut Dice, case: &mut Case) -> Vec<String> {
    use CellBits::{Eight, Sixteen, SixtyFour, ThirtyTwo};
    let counted = case.language == Language::RowLang;
    case.flags.cell_bits = dice.pick(&[Eight, Eight, Eight, Sixteen, ThirtyTwo, SixtyFour]);
    let cell_bytes = mask(case.flags.cell_bits).count_ones() as usize / 8;
    case.flags.max_memory = case.flags.max_memory.map(|bytes| bytes * cell_bytes);
    let terrain = match case.flags.cell_bits {
        Eight => TERRAIN,
        _ => Terrain { wide_cells: true, large: if counted { HUGE } else { &[3, 85, 255, 256, 257] }, ..TERRAIN },
    };
    case.flags.eof = dice.pick(&[None, Some(Eof::Zero), Some(Eof::MinusOne), Some(Eof::Unchanged)]);
    case.input = dice.many(0..=24, |dice| match dice.below(5) {
        0 => dice.range(0..=2) as u8,
        1 | 2 => dice.range(0..=12) as u8,
        3 => dice.pick(&[255, 254, 128, 127]),
        _ => dice.range(0..=255) as u8,
    });
    let start = if dice.one_in(4) {
        let size = dice.pick(&[1, 8, 14, 20, 40, 130, 300, 1002, 4096, 30000]);
        case.flags.tape_size = Some(size as u64);
        dice.pick(&[2, 0, size / 2, size - 12])
    } else {
        // Somewhere near where the first allocation of a tape may end.
        dice.pick(&[0, 0, 0, 0, 0, 0, 1020, -4090, -16_380, -17_380, 49_140, 50_140]) + dice.range(0..=8)
    };
    let mut pieces = sketch(dice, terrain, case.steps);
    pieces.insert(0, vec![walk(start)]);
    if let Some(size) = case.flags.tape_size.filter(|_| dice.one_in(3)) {
        pieces.insert(0, scan_to_an_end(dice, size as i32));
    }
    pieces.iter().map(|piece| piece.iter().map(|&step| spell(dice, step, counted)).collect::<String>() + "\n").collect()
}

/// Fills cells inwards from near one end of the tape, scans back over them, and returns to cell 0.
fn scan_to_an_end(dice: &mut Dice, size: i32) -> Vec<Step> {
    let (stride, gap, length) = (dice.range(1..=5), dice.range(0..=3), dice.range(1..=40));
    let (first, inwards) = dice.pick(&[(gap, stride), (size - 1 - gap, -stride)]);
    let mut steps = vec![walk(first - inwards)];
    steps.extend((0..length.min(size / stride)).flat_map(|_| [walk(inwards), Step::Add(1)]));
    steps.extend([Step::Open, walk(-inwards), Step::Close, Step::Output, walk(inwards - first)]);
    steps
}

fn walk(by: i32) -> Step {
    Step::Move(Spot::along(0, by))
}

fn spell(dice: &mut Dice, step: Step, counted: bool) -> String {
    let run = |count: i32, letters: [&str; 2], signs: [&str; 2]| {
        let (way, count) = (usize::from(count < 0), count.unsigned_abs() as usize);
        match (counted, count) {
            (true, 0 | 1) => letters[way].repeat(count),
            (true, _) => format!("{}{count}", letters[way]),
            (false, _) => signs[way].repeat(count),
        }
    };
    match step {
        Step::Turn(_) | Step::Bump => String::new(),
        Step::Move(Spot([by, ..])) => run(by, ["P", "R"], [">", "<"]),
        Step::Add(amount) => run(amount, ["S", "B"], ["+", "-"]),
        Step::Clear => format!("[{}]", spell(dice, Step::Add(-1), counted)),
        Step::Input => ",".into(),
        Step::Output => ".".into(),
        Step::Open => "[".into(),
        Step::Close => "]".into(),
        Step::Special if counted => {
            let words = [".3", ".40", ".0", ",2", ",0", "S0", "P0", "S2147483647", "P70000SR70000", "v2S^2", " 7\n"];
            dice.pick(&words).into()
        }
        Step::Special => dice.pick(&["[+]", "+-", "><", "[]", "..", ",,", " 7\n"]).into(),
    }
}
