//! No pass may rely on another for its correctness.

use esojit_ir::pass_names;

use crate::harness::case::LANGUAGES;
use crate::harness::check::assert_agreement_of;
use crate::harness::engines::Setup;
use crate::harness::generate;
use crate::properties::{case_count, choices, leave_note};

const CASES_PER_RUN: u64 = 10;

#[test]
fn any_one_may_be_left_out() {
    let setups: Vec<Setup> = pass_names().flat_map(Setup::without).collect();
    for language in LANGUAGES {
        for choices in choices(language, case_count().div_ceil(CASES_PER_RUN)) {
            let case = generate::case(language, &choices);
            leave_note("passes", &case);
            assert_agreement_of(&setups, &case);
        }
    }
}
