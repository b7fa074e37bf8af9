//! IR in, the passes to run, IR out. `ESOJIT_BLESS=1` records the results anew.
//!
//! These show what each rewrite does and where it stops. That it keeps a program's meaning is for the
//! workspace's differential tests.

mod runner;

use std::fs;
use std::path::{Path, PathBuf};

use esojit_ir::{Behaviour, Inst, parse_listings, pass_names};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("filetests")
}

#[test]
fn each_case_gives_its_result() {
    runner::check_folder(&folder(), |case| {
        let result = case.listing.after(&case.steps, &case.plan, case.is_fresh)?;
        let text = result.to_string();
        assert_eq!(parse_listings(&text).map(|listings| listings[0].to_string()).as_ref(), Ok(&text));
        Ok(if case.shows_exits { with_exits(&text, result.insts()) } else { text })
    });
}

/// Adds where the stepper would take over from each operation that can leave, and any moves that are owed there.
fn with_exits(text: &str, insts: &[Inst]) -> String {
    let notes = insts.iter().map(|inst| match (inst.op.behaviour(), inst.shift) {
        (Behaviour::MayExit | Behaviour::LosesPointer, 0) => format!("  ; at @{}", inst.origin),
        (Behaviour::MayExit | Behaviour::LosesPointer, shift) => format!("  ; at @{}, shift {shift}", inst.origin),
        _ => String::new(),
    });
    text.lines().zip([String::new()].into_iter().chain(notes)).map(|(line, note)| format!("{line}{note}\n")).collect()
}

#[test]
fn each_pass_has_a_rewrite_and_a_near_miss() {
    for name in pass_names() {
        let text = fs::read_to_string(folder().join(format!("passes/{name}.ir"))).unwrap_or_default();
        assert!(text.contains("\nbecomes:") && text.contains("\nis unchanged"), "passes/{name}.ir needs both");
    }
}

/// The parser and the verifier must refuse what they cannot take, and never panic.
#[test]
fn any_line_may_be_cut_short_or_left_out() {
    let text = fs::read_to_string(folder().join("text/notation.ir")).unwrap();
    let (mut accepted, mut refused) = (0, 0);
    for case in text.split("\n\n").filter_map(|case| case.split_once("\nlayout")?.1.split_once("\nis unchanged")) {
        let code = format!("layout{}\n", case.0);
        for (cut, _) in code.char_indices() {
            let damaged = [&code[..cut], &code[cut + code[cut..].find('\n').unwrap()..]].concat();
            match parse_listings(&damaged) {
                Ok(listings) => accepted += listings.iter().filter(|listing| listing.to_unit().is_ok()).count(),
                Err(error) => {
                    assert!(error.column <= damaged.lines().nth(error.line - 1).unwrap().len() + 1, "{error}");
                    refused += 1;
                }
            }
        }
    }
    assert!(accepted > 0 && refused > 0);
}
