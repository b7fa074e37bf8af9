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

const DEFAULT_CASES: u64 = 300;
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

fn check_generated(language: Language) {
    let (cases, seed) = (setting("ESOJIT_CASES", DEFAULT_CASES), setting("ESOJIT_SEED", 0));
    let index = LANGUAGES.iter().position(|&known| known == language).unwrap();
    let mut entropy = SplitMix64::seed_from_u64(seed << 8 | index as u64);
    let mut choices = [0; CHOICE_BYTES];
    let mut ended = 0;
    for _ in 0..cases {
        entropy.fill_bytes(&mut choices);
        let case = generate::case(language, &choices);
        leave_note(&case);
        ended += u64::from(assert_agreement(&case).end.is_final());
    }
    // Only these are compared in full, so a generator that makes few would test little.
    assert!(cases < 100 || ended > cases / 2, "only {ended} of {cases} programs ended");
}

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// A fault in machine code kills the process before it can say which case it was running.
fn leave_note(case: &Case) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("last-{:?}.txt", case.language).to_lowercase());
    fs::write(path, case.to_string()).unwrap();
}
