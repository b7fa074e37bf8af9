use super::*;
use crate::lang::Language;
use crate::lang::testing::{Trial, assert_says};

fn ringcode(text: &str) -> Trial {
    Trial::new(Language::RingCode, text)
}

#[test]
fn each_letter_has_two_translations() {
    let text: String = Letter::table().map(|letter| format!("{letter}... SRC^ {letter}..... SRC^ ")).collect();
    assert_eq!(ringcode(&text).output(), "abcdefghijklmnopqrstuvwxyz0123456789.,!?+-*/%^ \n");
}

#[test]
fn arithmetic_keeps_the_kind() {
    assert_eq!(ringcode("SR2C..... SL. SL. SRC^ DR... SL/ SRC^ AR2C... SL/ SRC^").output(), "11`-1");
}

#[test]
fn a_char_must_be_a_scalar_value_to_print() {
    assert_says(ringcode("SL^ SL. SRC^").input("\u{D7FF}").output(), &["<1:9: cannot print the char 55296"]);
}

#[test]
fn the_four_moves_reach_four_cells() {
    let around = "SR_ SL. SL_ SRC_ SL. SL. SLC_ SL_ SL/ SR_ SLC_ SL/ SL/ SRC_ ";
    let look = "SRC^ SR_ SRC^ SL_ SRC_ SRC^ SLC_ SL_ SRC^ SR_ SLC_ SRC^";
    for prefix in ["", "DR... AR2C... ", "SR[ SRC_ SR] ", "DR... AR2C... SR[ SRC_ SR] "] {
        assert_eq!(ringcode(&[prefix, around, look].concat()).output(), "012-1-2", "{prefix}");
    }
}

#[test]
fn cells_have_kinds_only_if_one_can_be_a_char() {
    let layout = |text| ringcode(text).program().layout();
    assert_eq!(layout("SR_ SR2... SLC_"), Layout::Grid { kinds: false });
    assert_eq!([layout("SL^"), layout("DR...")], [Layout::Grid { kinds: true }; 2]);
}

#[test]
fn a_line_of_input_is_an_int_a_char_or_nothing() {
    let read = |line| IntsAndChars.parse_line(line).map(|cell| IntsAndChars.describe(cell));
    let lines = ["7", "\t+12 ", "-", "\t", "  ", " ß ", "ab", "1 2", "", "-9223372036854775808"];
    let cells = ["7", "12", "'-'", r"'\t'", "0", "'ß'", "0", "0", "0", "-9223372036854775808"];
    assert_eq!(lines.map(|line| read(line).unwrap()), cells);
    assert_says(read("-9223372036854775809").unwrap_err(), &["does not fit"]);
}

#[test]
fn loops_pair_by_letter_and_may_cross() {
    assert_eq!(ringcode("AL2C... SR[ SL[ SRC^ SL/ SR] SRC^ SL]").output(), "43210");
    assert_eq!(ringcode("SR[ SL[ SR] SL. SRC^ SL/ SL]").output(), "1");
    assert_says(
        ringcode("SR[ SL]").errors(),
        &["1:1: unclosed loop: no `SR]`", "1:5: unmatched end of a loop: no `SL[`"],
    );
}

#[test]
fn only_the_table_takes_instructions() {
    assert_eq!(ringcode("\u{E022} \u{E022}.. SR SR.. SRC^").output(), "0");
    assert_says(ringcode("\u{E022}.").errors(), &["U+E022 carries a dot", "24 tengwar"]);
    assert_says(ringcode("SR[[").errors(), &["`SR` (ore) carries a doubled left curl", "IDTM"]);
}
