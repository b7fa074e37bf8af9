use super::*;
use crate::lang::command_at;
use crate::lang::testing::{Trial, assert_says};

fn row(text: &str) -> Trial {
    Trial::new(Language::RowLang, text)
}

fn brainfuck(text: &str) -> Trial {
    Trial::new(Language::Brainfuck, text)
}

fn pauses(trial: Trial) -> Vec<u32> {
    let seconds =
        |op: &Op| if let Op::Effect { effect: Effect::Pause { seconds }, .. } = op { Some(*seconds) } else { None };
    trial.program().ops().iter().filter_map(seconds).collect()
}

#[test]
fn every_command_but_a_bracket_takes_a_count() {
    assert_eq!(row("S111P4S0109B2R4.2P4.0.").output(), "ook");
    assert_eq!(row(",2.").input("xyz").output(), "y");
    assert_eq!(row("S50 7[3.B50]3").output(), "2");
    assert_eq!(brainfuck("+7+.2").bytes(), [2]);
}

#[test]
fn a_count_has_a_limit() {
    assert_eq!(row("S2147483647.").bytes(), [255]);
    assert_says(row("P v2147483648\nB99999999999999999999999").errors(), &["1:3: the count", "2:1: the count"]);
}

#[test]
fn each_language_has_its_own_end_of_input() {
    assert_eq!((row("S7,.").bytes(), brainfuck("+,.").bytes()), (vec![255], vec![1]));
    assert_eq!(row("S7,.").with(|it| it.eof = Some(Eof::Keep)).bytes(), [7]);
}

#[test]
fn a_bounded_tape_fails_at_the_command_that_touches_the_cell() {
    let bounded = |text| row(text).with(|it| it.tape_size = Some(2)).output();
    assert_eq!(bounded("P5S0.0R4S33."), "!");
    assert!(bounded("S33.P2 SB").starts_with("!<1:8:"));
}

#[test]
fn the_delay_belongs_to_the_text() {
    assert_eq!(pauses(row("S v3 S9 P . S0 [^] B ^7 S v B")), [3, 2, 1]);
    assert_eq!(pauses(row("v2147483647 v2147483647 v9 S ^2147483647 ^2147483647 S")), [u32::MAX, 9]);
    assert_eq!(pauses(row("v S").with(|it| it.delay = false)), []);
}

#[test]
fn every_unmatched_bracket_is_reported() {
    assert_says(brainfuck("]\n[[]\n [").errors(), &["1:1: unmatched", "2:1: unclosed", "3:2: unclosed"]);
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth| brainfuck(&("[".repeat(depth) + &"]".repeat(depth)));
    assert_eq!(nested(50_000).diagnostics(), "");
    assert_eq!(nested(1_000_001).errors(), "1:1000001: loops are nested deeper than the limit of 1000000");
}

#[test]
fn a_run_of_any_length_is_counted() {
    for (length, tail) in (1..40).flat_map(|length| [(length, ""), (length, " and a comment")]) {
        assert_eq!(brainfuck(&("<".repeat(length) + tail)).program().ops(), [Op::Move(-(length as i32))]);
    }
}

#[test]
fn a_trace_keeps_commands_apart() {
    assert_eq!(brainfuck("+++ +>>").program().ops(), [Op::add(0, 4), Op::Move(2)]);
    assert_eq!(brainfuck("+++ +>>").with(|it| it.merge_runs = false).program().ops().len(), 6);
    let source = Source::decode("test", "S12[3").unwrap();
    assert_eq!([0, 3].map(|place| command_at(&source, Language::RowLang, place)), ["S12", "["]);
}

#[test]
fn a_command_inside_a_comment_word_is_a_warning() {
    let said = row("é moved\nS2 Reverses, the SSSum").diagnostics();
    assert_says(
        said.clone(),
        &["1:5: the `v` in `moved`", "2:4: the `R`", "2:6: the `v`", "2:12: the `,`", "2:18: the `S`"],
    );
    assert_eq!(said.lines().count(), 5);
    assert_says(row(&("P3SRB2".repeat(40) + "Père")).diagnostics(), &["1:241: the `P` in `Père`"]);
}

#[test]
fn code_and_careful_comments_give_no_warning() {
    for text in ["P3SRB2[PS.,RvB^]", "moVe on\nS3then P", "#!/usr/bin/env esojit\nS", "加S法 x. S", "print.P"] {
        assert_eq!(row(text).diagnostics(), "", "{text}");
    }
    assert_eq!(brainfuck("Print, moved.").diagnostics(), "");
}
