//! RingCode programs.

use super::super::case::Case;
use super::dice::Dice;
use super::shapes::{DETOURS, PLANE, RECORDS, TRAILS, VARIABLES};
use super::sketch::{Step, sketch};
use super::tengwar::{TERRAIN, input, run, write};
use super::terrain::{Spot, Terrain};

pub fn pieces(dice: &mut Dice, case: &mut Case) -> Vec<String> {
    // A front end picks its memory by what the program uses, so most programs must use little.
    let (axes, upright, mixed, crossing) = (dice.pick(&[1, 2, 2]), dice.one_in(3), dice.one_in(3), dice.one_in(4));
    let (unicode, reads) = (dice.one_in(4), !dice.one_in(3));
    case.input = input(dice, mixed);
    let terrain = Terrain { axes, shapes: &[VARIABLES, VARIABLES, DETOURS, TRAILS, RECORDS, PLANE, PLANE], ..TERRAIN };
    let mut sketched = sketch(dice, terrain, case.steps);
    if dice.one_in(6) {
        let start = terrain.spot(|| dice.pick(&[-2, -30, -250, -1020, -4100, -4100, 4090, -33_000]));
        sketched.insert(0, vec![Step::Move(start)]);
    }
    let mut pieces = Vec::new();
    for piece in sketched {
        let mut tengwar = Vec::new();
        let mut open = Vec::new();
        for step in piece {
            match step {
                Step::Move(Spot([along, across, ..])) => {
                    let (right, up) = if upright { (across, along) } else { (along, across) };
                    tengwar.extend(run(right, (0, "_"), (2, "_")).chain(run(up, (1, "_"), (3, "_"))));
                }
                Step::Turn(_) | Step::Bump => {}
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
