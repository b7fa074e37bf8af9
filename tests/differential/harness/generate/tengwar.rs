//! RingCode and IDTM programs.

use super::super::case::Case;
use super::super::reference::tengwar::{FIRST_LETTER, NAMES, SIGNS};
use super::dice::Dice;
use super::sketch::{Spot, Step, Terrain, sketch};

/// A letter's index, and its typed marks.
type Tengwa = (usize, &'static str);

const FAR: &[Spot] =
    &[(128, 0), (499, 1), (501, 0), (1001, 0), (4100, 0), (8200, -1), (0, 59), (1, 61), (0, 130), (70, 70), (0, 1001)];

pub fn ringcode(dice: &mut Dice, case: &mut Case) -> Vec<String> {
    // A front end picks its memory by what the program uses, so most programs must use little.
    let (two_axes, upright, mixed, crossing) = (dice.one_in(2), dice.one_in(3), dice.one_in(3), dice.one_in(4));
    let (unicode, reads) = (dice.one_in(4), !dice.one_in(3));
    case.input = input(dice, mixed);
    let mut pieces = Vec::new();
    for piece in sketch(dice, Terrain { wide_cells: true, two_axes, far: FAR }) {
        let mut tengwar = Vec::new();
        let mut open = Vec::new();
        for step in piece {
            match step {
                Step::Move((along, across)) => {
                    let (right, up) = if upright { (across, along) } else { (along, across) };
                    tengwar.extend(run(right, (0, "_"), (2, "_")).chain(run(up, (1, "_"), (3, "_"))));
                }
                Step::Add(amount) => tengwar.extend(run(amount, (0, "."), (0, "/"))),
                Step::Clear if dice.one_in(3) => tengwar.extend([(0, "["), (0, "/"), (0, "]")]),
                Step::Clear => tengwar.push((13, "...")),
                Step::Input if reads => tengwar.push((0, "^")),
                Step::Output => tengwar.push((1, "^")),
                Step::Open => {
                    open.push(if crossing { dice.below(3) } else { 0 });
                    tengwar.extend(open.last().map(|&letter| (letter, "[")));
                }
                Step::Close => {
                    let skipped = usize::from(crossing && open.len() > 1 && dice.one_in(4));
                    tengwar.push((open.remove(open.len() - 1 - skipped), "]"));
                }
                Step::Special if mixed => tengwar.push((dice.below(24), dice.pick(&["...", ".....", "", ".."]))),
                // These five tengwar store the digits.
                Step::Special | Step::Input => tengwar.push((13 + dice.below(5), dice.pick(&["...", "....."]))),
            }
        }
        pieces.push(write(&tengwar, unicode));
    }
    pieces
}

pub fn idtm(dice: &mut Dice, case: &mut Case) -> Vec<String> {
    let (two_axes, mixed, turns) = (dice.one_in(3), dice.one_in(3), dice.one_in(3));
    let (unicode, reads) = (dice.one_in(4), !dice.one_in(3));
    case.flags.no_entropy = !dice.one_in(4);
    case.flags.nearest_loops = dice.one_in(6);
    case.input = input(dice, mixed);
    let mut specials = vec![":", ""];
    specials.extend(if mixed { &[".", "/", ". . .", "/ /", ". :", "// /"][..] } else { &[] });
    specials.extend(if turns { &["^", "...", "^ ...", "... ^", "^ .. ...", "^ _ ...", "_ .."][..] } else { &[] });

    let mut sketched = sketch(dice, Terrain { wide_cells: true, two_axes, far: FAR });
    // Some programs start against the walls, and some well clear of them.
    let margin = dice.pick(&[0, 2, 30, 30, 300, 1100]);
    sketched.insert(0, vec![Step::Move((margin, if two_axes { margin.min(70) } else { 0 }))]);
    let mut pieces = vec![write(&vec![(0, "^"); dice.pick(&[0, 0, 0, 1, 9])], unicode)];
    for piece in sketched {
        let mut marks = Vec::new();
        for step in piece {
            match step {
                Step::Move((along, 0)) => marks.extend(run(along, "..", "_")),
                Step::Move((along, across)) => {
                    marks.extend(run(along, "..", "_").chain(["^"]).chain(run(across, "..", "_")).chain(["..."]));
                }
                Step::Add(amount) => marks.extend(run(amount, ":", "//")),
                Step::Clear if mixed && !dice.one_in(4) => marks.extend([".", ":", "//"]),
                Step::Clear => marks.extend(["[", "//", "]"]),
                Step::Input if reads => marks.push("]]"),
                Step::Input => marks.extend(run(dice.range(0..=5), ":", "//")),
                Step::Output => marks.push("[["),
                Step::Open => marks.push("["),
                Step::Close => marks.push("]"),
                Step::Special => marks.extend(dice.pick(&specials).split(' ')),
            }
        }
        let letter = dice.below(NAMES.len());
        pieces.push(write(&marks.into_iter().map(|marks| (letter, marks)).collect::<Vec<_>>(), unicode));
    }
    pieces
}

fn run<T: Clone>(count: i32, positive: T, negative: T) -> impl Iterator<Item = T> {
    std::iter::repeat_n(if count < 0 { negative } else { positive }, count.unsigned_abs() as usize)
}

/// One line of source.
fn write(tengwar: &[Tengwa], unicode: bool) -> String {
    let mut line = String::new();
    for &(letter, mut marks) in tengwar {
        if unicode {
            line.extend(char::from_u32(FIRST_LETTER + letter as u32));
            while let Some((sign, typed)) = SIGNS.iter().find(|sign| marks.starts_with(sign.1)) {
                line.push(*sign);
                marks = &marks[typed.len()..];
            }
        } else {
            line.extend([NAMES[letter], marks]);
        }
        line.push(' ');
    }
    line + "\n"
}

/// Lines of small ints and, if `mixed`, of anything else.
fn input(dice: &mut Dice, mixed: bool) -> Vec<u8> {
    let others = "a|Z| |-|+|é|€|¦|\u{1}|\u{d7ff}|\u{10ffff}||x7|--3| +4\t| b |1.5|007|-1|-6|300|2147483648|4294967296|\
                  9223372036854775807|-9223372036854775808|9223372036854775808|5\r";
    let others: Vec<&[u8]> = others.split('|').map(str::as_bytes).chain([&b"\xff"[..]]).collect();
    let lines = dice.many(0..=24, |dice| match mixed && dice.one_in(3) {
        true => dice.pick(&others).to_vec(),
        false => dice.range(0..=9).to_string().into_bytes(),
    });
    lines.join(&b'\n')
}
