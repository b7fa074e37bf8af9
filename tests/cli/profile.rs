//! `run --profile`. Each program spends all but its start in one place, so no test depends on speed.

use crate::harness::{Folder, Outcome};

/// The words of the table's first row.
fn hottest(outcome: &Outcome) -> Vec<&str> {
    let mut table = outcome.stderr.lines().skip_while(|line| !line.starts_with("profile:"));
    table
        .find(|line| line.contains(":") && line.contains('%'))
        .unwrap_or_else(|| panic!("{}", outcome.stderr))
        .split_whitespace()
        .collect()
}

#[test]
fn the_innermost_hot_loop_is_named_with_its_tier_after_a_timeout() {
    let folder = Folder::with("a.b", "++[->+<]\n+[>+\n [>+<]<]");
    for (engine, tier) in [("interp", "bytecode"), ("jit", "machine"), ("auto", "machine")] {
        let outcome = folder.esojit(&format!("run a.b --profile --timeout 1 --engine {engine}")).ends(3).prints("");
        assert_eq!(hottest(&outcome)[1..3], ["a.b:3:2", tier], "{}", outcome.stderr);
    }
}

#[test]
fn every_language_has_its_loops_found() {
    for (file, source, place) in [
        ("a.ringcode", "DR.\nDR[ DR]", "a.ringcode:2:1"),
        ("a.larc", include_str!("../../examples/latin-automaton.larc"), "a.larc:"),
        ("a.ry", include_str!("../../examples/ring-odometer.ry"), "a.ry:"),
    ] {
        let outcome = Folder::with(file, source).esojit(&format!("run {file} --profile --timeout 0.5 --engine interp"));
        assert!(hottest(&outcome)[1].starts_with(place), "{}", outcome.stderr);
    }
}

#[test]
fn a_profiled_dump_of_ringy_lists_the_regions_that_the_run_made() {
    let folder = Folder::with("a.ry", include_str!("../../examples/ring-turncoat.ry"));
    let log = folder.esojit("run a.ry --engine jit --log-jit").ends(0).stderr;
    let listing = folder.esojit("dump a.ry --engine jit --profile").ends(0).stdout;
    let regions = listing.matches("\n; region ").count();
    assert!(regions > 1 && regions == log.matches("compiled a region").count(), "{log}{listing}");
    assert!(!folder.esojit("dump a.ry --engine interp --profile").ends(0).shows("stop").stdout.contains("; region"));
}

#[test]
fn a_pause_is_not_charged_to_a_loop() {
    let outcome = Folder::with("a.row", "v S[]").esojit("run a.row --profile --timeout 0.3").ends(3);
    outcome.says("%  waiting");
}

#[test]
fn a_profile_changes_no_output_and_follows_an_error() {
    let folder = Folder::with("a.row", "S65. RS");
    folder.esojit("run a.row --profile --tape-size 1").ends(1).prints("A").says("a.row:1:7").says("profile: ");
}
