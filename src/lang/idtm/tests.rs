use esojit_ir::Dialect;

use super::*;
use crate::lang::Language;
use crate::lang::testing::{Trial, assert_says};

/// A program from its marks alone.
fn idtm(marks: &str) -> Trial {
    Trial::new(Language::Idtm, marks.split(' ').map(|mark| format!("SR{mark} ")).collect::<String>())
}

fn stable(marks: &str) -> Trial {
    idtm(marks).with(|it| it.entropy = false)
}

fn nearest(marks: &str) -> Trial {
    stable(marks).with(|it| it.nearest_loops = true)
}

#[test]
fn ninety_chars_go_round() {
    let printed = idtm(&[". [["; 91].join(" ")).output();
    assert!(printed.starts_with("abcdefghijklmnopqrstuvwxyz ABC") && printed.ends_with("<>|¬`¦0a"), "{printed}");
}

#[test]
fn each_kind_wipes_the_other() {
    assert_eq!(idtm(": : . [[ . // [[ / [[").output(), "a-1¦");
    // Leaving the cell and coming back hides its kind from the front end.
    assert_eq!(idtm(": .. _ : [[ .. _ . [[ .. _ . [[ .. _ // [[ .. _ / [[").output(), "2ab-1¦");
}

#[test]
fn one_kind_needs_no_tags() {
    let has_kinds = |trial: Trial| trial.program().layout().has_kinds();
    assert_eq!([": [ // ]", ". /", ". :", "]]"].map(stable).map(has_kinds), [false, false, true, true]);
    assert_eq!([": [ ]", "[ : ]"].map(idtm).map(has_kinds), [false, true]);
}

#[test]
fn a_cell_has_all_its_coordinates_and_there_are_walls() {
    assert_eq!(idtm(".. ^ .. : ... _ [[ .. [[ ^ _ [[").output(), "010");
    assert_eq!(idtm(": _ _ .. [[ ... _ [[").output(), "01");
}

#[test]
fn input_is_the_first_int_or_listed_char() {
    let read = |line| Values::Mixed.parse_line(line).map(|cell| Values::Mixed.describe(cell));
    let lines = ["ß-40x", "--4", "+4", " 4", "\t£", "ßß", ""];
    assert_eq!(lines.map(|line| read(line).unwrap()), ["-40", "'-'", "'+'", "' '", "'£'", "0", "0"]);
    assert_says(read("99999999999999999999").unwrap_err(), &["does not fit"]);
}

#[test]
fn the_two_readings_of_loops_differ_only_when_nested() {
    let flat = ": : [ [[ // ] [ : ] [[";
    assert_eq!(nearest(flat).program().ops(), stable(flat).program().ops());
    assert_eq!(stable("[ [ ] : [[ // ] [[").output(), "0");
    assert!(nearest("[ [ ] : [[ // ] [[").output().starts_with("111"));
    assert!(nearest("[ ] ]").output().ends_with("<endless>"));
    assert_eq!(nearest("[ : [ : ] [[").output(), "0");
}

#[test]
fn a_mark_without_a_partner_is_an_error_in_both_readings() {
    assert_says(nearest("] [ ] [").errors(), &["1:1: unmatched", "1:13: unclosed"]);
    assert_says(stable("[ [ ]").errors(), &["1:1: unclosed"]);
    assert_says(stable(".....").errors(), &["two instructions"]);
}

#[test]
fn only_what_can_run_twice_decays_but_all_before_it_draws() {
    let count = |trial: Trial| {
        let ops = trial.program().ops().to_vec();
        let draws = ops.iter().filter(|&&op| op == Op::effect(Effect::SkipDraw)).count();
        (ops.iter().filter(|op| matches!(op, Op::Decay { .. })).count(), draws)
    };
    let marks = ": : [ .. [ // ] _ ] : [[";
    assert_eq!(count(idtm(marks)), (3, 2));
    assert_eq!(count(idtm(marks).with(|it| it.nearest_loops = true)), (2, 3));
    assert_eq!(count(stable(marks)), (0, 0));
    assert_eq!(count(idtm(marks).with(|it| it.merge_runs = false)), (7, 0));
}

#[test]
fn the_seed_decides_the_decay() {
    let run = |seed| idtm(": : : [ [[ : [[ ] [[").seed(seed).output();
    assert!(run(1).starts_with("34"));
    assert_eq!(run(1), idtm(": : : [ [[ : [[ ] [[").seed(1).with(|it| it.merge_runs = false).output());
    assert_ne!(run(1), run(2));
}
