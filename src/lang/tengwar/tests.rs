use super::*;
use crate::lang::Language;
use crate::lang::testing::{Trial, assert_says};

fn spelt(text: &str) -> String {
    let spell = |(piece, _)| match piece {
        Piece::Tengwa(tengwa) => Some(tengwa.to_string()),
        Piece::Fault(fault) => panic!("{fault:?}"),
        _ => None,
    };
    Reader::new(text).filter_map(spell).collect::<Vec<_>>().join(" ")
}

fn errors(bytes: impl Into<Vec<u8>>) -> String {
    Trial::new(Language::Idtm, bytes).errors()
}

#[test]
fn names_and_code_points_are_the_same_letters() {
    let names = script::NAMES.join(" ");
    assert_eq!(spelt(&String::from_iter('\u{E000}'..='\u{E017}')), names);
    assert_eq!(spelt(&script::NAMES.concat().to_lowercase()), names);
}

#[test]
fn each_tehta_has_several_spellings() {
    assert_eq!(spelt("SR… SR….. SR..… SRˀ SRˁ SRз SRԑ SRˀ["), "SR... SR..... SR..... SR[ SR] SR[[ SR]] SR[[");
    let signs = "SR\u{E043}\u{E040} SR\u{E046}\u{E046} SR\u{E048} SR\u{E04A}\u{E04A} \u{E014}:";
    assert_eq!(spelt(signs), "SR..... SR// SR// SR]] SR:");
}

#[test]
fn blanks_punctuation_and_comments_are_passed_over() {
    assert_eq!(spelt("#!x\nAL.\u{A0}\u{E060}\u{E07F}AR# AL. words\n\u{E03F}_"), "AL. AR U+E03F_");
}

#[test]
fn what_transcribers_add_is_passed_over() {
    assert_eq!(spelt("AL\u{B7}\u{10FB}\u{2058}\u{205D}\u{2E2C}\u{2E2D}\u{2E31}AR"), "AL AR");
    assert_eq!(spelt("\u{E000}\u{E044}: \u{E001}\u{E046}\u{E046}::\u{E002}\u{E044}\u{200C}:"), "DR. DRC// DL.");
    assert_eq!(spelt("\u{E00A}\u{200D}\u{E000}\u{E044}\u{200D}\u{E001}\u{200C}\u{E051}\u{200D}"), "AL DR. DRC_");
    assert_says(errors("\u{E000}\u{E044} :"), &["1:4:", "stands on no tengwa"]);
    assert_says(errors("\u{E000}\u{E044}:\u{E044}"), &["1:4:", "stands on no tengwa"]);
}

#[test]
fn a_colon_on_a_unicode_letter_runs_and_among_signs_is_a_warning() {
    let among_signs = Trial::new(Language::Idtm, "\u{E010}: \u{E000}\u{E04F}");
    assert_eq!(among_signs.output(), "1");
    assert_says(among_signs.diagnostics(), &["1:1: ", "full stop"]);
    for clear in ["\u{E010}: \u{E000}[[ # \u{E04F}", "SR2: \u{E000}\u{E04F}", "\u{E010}\u{E042}: \u{E000}\u{E04F}"] {
        let trial = Trial::new(Language::Idtm, clear);
        assert_eq!((trial.output(), trial.diagnostics()), ("1".into(), String::new()));
    }
}

#[test]
fn an_error_names_the_tengwa_and_the_tehta() {
    assert_says(errors("AL AR2:_"), &["1:4: `AR2` (anto)", "a doubled dot (`:`)", "an underline (`_`)"]);
    assert_says(errors("\u{E022}\u{E041}"), &["1:1: the tengwa U+E022", "U+E041"]);
    assert_says(errors("SL...."), &["4 dots"]);
    assert_says(errors("SL/\u{E046}"), &["both typed marks and Unicode signs"]);
    assert_says(errors("SL\u{E044}\u{E044} SL///"), &["1:1:", "1:6:"]);
}

#[test]
fn what_is_not_tengwar_is_refused_once() {
    assert_eq!(errors("SL. drinking."), "1:5: `drinking` is not the name of a tengwa; a comment starts with `#`");
    assert_eq!(errors("ALC2.."), "1:1: `ALC2` is not the name of a tengwa; did you mean `ALC`?");
    assert_says(errors("SL ^"), &["1:4: `^` (U+005E) stands on no tengwa"]);
    assert_says(errors("SL;"), &["1:3: `;` (U+003B)"]);
}

#[test]
fn undecodable_bytes_matter_only_outside_comments() {
    assert_eq!(Trial::new(Language::Idtm, b"SL: # caf\xE9".as_slice()).diagnostics(), "");
    assert_says(errors(b"SL\x85".as_slice()), &["1:3:", "UTF-8"]);
}

#[test]
fn a_trace_shows_a_tengwa_by_name() {
    assert_eq!(["\u{E005}\u{E051}\u{E000}", "slcˀSL"].map(|text| first(text).unwrap().to_string()), ["DR2C_", "SLC["]);
}
