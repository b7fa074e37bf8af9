//! Generated programs of every language, on every engine and on the reference.

#![no_main]

use esojit_fuzz::case::LANGUAGES;
use esojit_fuzz::{check, generate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let [language, choices @ ..] = bytes {
        check::assert_agreement(&generate::case(LANGUAGES[usize::from(*language) % LANGUAGES.len()], choices));
    }
});
