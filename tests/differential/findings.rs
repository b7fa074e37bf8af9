//! Programs on which an engine once disagreed with the reference, or would have.

use crate::harness::case::{Case, Language};
use crate::harness::check::assert_agreement;

fn agree(language: Language, source: &str) {
    assert_agreement(&Case { source: source.into(), ..Case::new(language) });
}

#[test]
fn a_walk_as_long_as_a_row_of_the_window_reaches_no_other_row() {
    agree(Language::RingCode, &format!("DR. {}DLC_ DR. DRC^", "DR_ ".repeat(8200)));
    agree(Language::RingCode, &format!("DR. DRC_ DRC^ {}DR[ DRC^ DR/ DR]", "DL_ ".repeat(8200)));
}

#[test]
fn labels_that_carry_words_can_be_entered_by_a_table() {
    agree(Language::RinGy, "'é>'!>'Z>'\u{14}>'\u{14}<<<<<<<<'\u{1}:<><<<,>>>>>+<<'<<:丄>>,");
}

#[test]
fn a_loop_that_is_sure_of_one_iteration_may_have_no_second() {
    for trips in ["+", "++"] {
        let source = format!(">>,<<[-]{trips}[>[-]>[-<+>]<<-]>.");
        assert_agreement(&Case { source, input: b"A".into(), ..Case::new(Language::Brainfuck) });
    }
}
