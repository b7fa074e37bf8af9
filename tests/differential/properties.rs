//! Generated programs, on every engine and on the reference.
//!
//! `ESOJIT_CASES` sets how many there are for each language, and `ESOJIT_SEED` which.

use std::path::Path;
use std::{env, fs};

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::harness::case::{Case, LANGUAGES, Language};
use crate::harness::check::assert_agreement;
use crate::harness::generate;
use crate::harness::stopping::assert_stops_promptly;

const DEFAULT_CASES: u64 = 100;
const CASES_PER_LONG_RUN: u64 = 50;
const CASES_PER_ENDLESS_RUN: u64 = 50;
const LONG_RUN_STEPS: u64 = 6_000_000;
/// Enough choices for all but the largest programs, which end in the simplest ones.
const CHOICE_BYTES: usize = 4096;

#[test]
fn rowlang() {
    check_generated(Language::RowLang);
}

#[test]
fn brainfuck() {
    check_generated(Language::Brainfuck);
}

#[test]
fn ringcode() {
    check_generated(Language::RingCode);
}

#[test]
fn idtm() {
    check_generated(Language::Idtm);
}

#[test]
fn ringy() {
    check_generated(Language::RinGy);
}

#[test]
fn linguarcana() {
    check_generated(Language::Linguarcana);
}

/// Long enough for `auto` to reach machine code without `--eager`, and to stay there.
#[test]
fn long_runs() {
    for language in [Language::RowLang, Language::RingCode, Language::Idtm, Language::RinGy] {
        for choices in choices(language, case_count().div_ceil(CASES_PER_LONG_RUN)) {
            let case = generate::case_within(LONG_RUN_STEPS, language, &choices);
            leave_note("long", &case);
            assert_agreement(&case);
        }
    }
}

#[test]
fn endless_programs_stop_at_a_timeout() {
    for language in LANGUAGES {
        let count = case_count().div_ceil(CASES_PER_ENDLESS_RUN) as usize;
        let cases = choices(language, 200 * count as u64).map(|choices| generate::endless_case(language, &choices));
        let endless: Vec<Case> = cases.flatten().take(count).collect();
        assert_eq!(endless.len(), count, "too few {language:?} programs are endless");
        endless.iter().for_each(assert_stops_promptly);
    }
}

fn check_generated(language: Language) {
    let (cases, mut ended) = (case_count(), 0);
    for choices in choices(language, cases) {
        let case = generate::case(language, &choices);
        leave_note(&format!("{language:?}").to_lowercase(), &case);
        ended += u64::from(assert_agreement(&case).end.is_final());
    }
    // Only these are compared in full, so a generator that makes few would test little.
    assert!(cases < 100 || ended > cases / 2, "only {ended} of {cases} programs ended");
}

pub fn case_count() -> u64 {
    setting("ESOJIT_CASES", DEFAULT_CASES)
}

pub fn choices(language: Language, count: u64) -> impl Iterator<Item = [u8; CHOICE_BYTES]> {
    let index = LANGUAGES.iter().position(|&known| known == language).unwrap();
    let mut entropy = SplitMix64::seed_from_u64(setting("ESOJIT_SEED", 0) << 8 | index as u64);
    (0..count).map(move |_| {
        let mut choices = [0; CHOICE_BYTES];
        entropy.fill_bytes(&mut choices);
        choices
    })
}

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// A fault in machine code kills the process before it can say which case it was running.
pub fn leave_note(name: &str, case: &Case) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("last-{name}.txt"));
    fs::write(path, case.to_string()).unwrap();
}
