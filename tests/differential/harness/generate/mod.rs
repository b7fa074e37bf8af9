//! Turns any string of bytes into a valid case, so that a seeded test and a fuzzer can share it.

mod dice;
mod idioms;
mod idtm;
mod linguarcana;
mod ringcode;
mod ringy;
mod shapes;
mod sketch;
mod tape;
mod tengwar;
mod terrain;

use super::case::{Case, Language};
use super::reference;
use dice::Dice;

pub fn case(language: Language, bytes: &[u8]) -> Case {
    case_within(Case::STEPS, language, bytes)
}

/// With more than the usual steps, a program with a pointer is all hot loops.
pub fn case_within(steps: u64, language: Language, bytes: &[u8]) -> Case {
    draw(steps, language, &mut Dice::new(bytes), false)
}

/// A program that the reference sees no end of, with all the memory that it wants.
pub fn endless_case(language: Language, bytes: &[u8]) -> Option<Case> {
    let mut case = draw(Case::STEPS, language, &mut Dice::new(bytes), true);
    case.flags.max_memory = None;
    (!ends(&case)).then_some(case)
}

fn draw(steps: u64, language: Language, dice: &mut Dice, may_run_on: bool) -> Case {
    let mut case = Case { steps, ..Case::new(language) };
    let may_run_on = may_run_on || dice.one_in(12);
    case.flags.seed = dice.seed();
    case.flags.max_memory = dice.one_in(8).then(|| small_memory(dice, language));
    let may_run_on = may_run_on || case.flags.max_memory.is_some() && dice.one_in(2);
    let pieces = match language {
        Language::RowLang | Language::Brainfuck => tape::pieces(dice, &mut case),
        Language::RingCode => ringcode::pieces(dice, &mut case),
        Language::Idtm => idtm::pieces(dice, &mut case),
        Language::RinGy => return Case { source: ringy::source(dice, steps > Case::STEPS), ..case },
        Language::Linguarcana => return Case { source: linguarcana::source(dice), ..case },
        _ => panic!("{language:?} has no generator"),
    };
    case.source = pieces.concat();
    if !may_run_on && !ends(&case) {
        keep_pieces_that_end(&mut case, &pieces);
    }
    case
}

/// Room for a few cells, or for a few thousand.
fn small_memory(dice: &mut Dice, language: Language) -> usize {
    let cell_bytes = match language {
        Language::RowLang | Language::Brainfuck => 1,
        Language::RinGy => 13,
        _ => 160,
    };
    let cells = dice.pick(&[300, 0, 4, 12, 40, 1000, 2500, 6000, 9000, 14_000, 24_000]);
    cell_bytes * (cells + dice.below(cells + 4))
}

fn keep_pieces_that_end(case: &mut Case, pieces: &[String]) {
    case.source.clear();
    for piece in pieces {
        let length = case.source.len();
        case.source += piece;
        if !ends(case) {
            case.source.truncate(length);
        }
    }
}

/// Whether it ends well within its steps.
fn ends(case: &Case) -> bool {
    reference::run(case, case.steps * 3 / 8).is_some_and(|outcome| outcome.end.is_final())
}
