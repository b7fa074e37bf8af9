//! What RingCode and IDTM programs share.

use super::super::reference::tengwar::{FIRST_LETTER, NAMES, SIGNS};
use super::dice::Dice;
use super::terrain::Terrain;

/// A letter's index, and its typed marks.
type Tengwa = (usize, &'static str);

const FAR: &[(i32, i32)] = &[
    (128, 0),
    (499, 1),
    (501, 0),
    (1001, 0),
    (4100, 0),
    (8200, -1),
    (0, 59),
    (1, 61),
    (0, 130),
    (70, 70),
    (0, 1001),
    (300, 55),
    (-260, 260),
];

pub const TERRAIN: Terrain =
    Terrain { wide_cells: true, axes: 1, walls: false, far: FAR, large: &[3, 7, 16, 90], shapes: &[] };

pub fn run<T: Clone>(count: i32, positive: T, negative: T) -> impl Iterator<Item = T> {
    std::iter::repeat_n(if count < 0 { negative } else { positive }, count.unsigned_abs() as usize)
}

/// One line of source.
pub fn write(tengwar: &[Tengwa], unicode: bool) -> String {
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
pub fn input(dice: &mut Dice, mixed: bool) -> Vec<u8> {
    let others = "a|Z| |-|+|é|€|¦|\u{1}|\u{d7ff}|\u{10ffff}||x7|--3| +4\t| b |1.5|007|-1|-6|300|2147483648|4294967296|\
                  9223372036854775807|-9223372036854775808|9223372036854775808|5\r";
    let others: Vec<&[u8]> = others.split('|').map(str::as_bytes).chain([&b"\xff"[..]]).collect();
    let lines = dice.many(0..=24, |dice| match mixed && dice.one_in(3) {
        true => dice.pick(&others).to_vec(),
        false => dice.range(0..=9).to_string().into_bytes(),
    });
    lines.join(&b'\n')
}
