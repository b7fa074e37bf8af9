//! `bench`. These tests look at what is run and reported, never at how long it takes.

use std::fs;
use std::os::unix::process::ExitStatusExt;

use serde_json::Value;

use crate::harness::{Folder, GREETINGS, Outcome, esojit, read_until, send, terminal};

const OURS: [&str; 4] = ["interp -O0", "interp", "jit", "auto"];

fn json(outcome: Outcome) -> Value {
    serde_json::from_str(&outcome.stdout).unwrap()
}

/// The name and the number of timings of each entrant on a program.
fn entrants(program: &Value) -> Vec<(&str, usize)> {
    let engines = program["engines"].as_array().unwrap().iter();
    engines.map(|engine| (engine["name"].as_str().unwrap(), engine["seconds"].as_array().unwrap().len())).collect()
}

#[test]
fn json_has_every_timing_of_every_program_and_the_machine() {
    let folder = GREETINGS.iter().fold(Folder::new(), |folder, (file, source, _)| folder.and(file, source));
    let files = GREETINGS.map(|(file, ..)| file);
    let report = json(folder.esojit(&format!("bench {} --runs 2 --json", files.join(" "))).ends(0).quietly());
    assert_eq!(report["version"], 1);
    assert_eq!(report["machine"]["arch"], std::env::consts::ARCH);
    for (index, file) in files.into_iter().enumerate() {
        let program = &report["programs"][index];
        assert_eq!(program["file"], file);
        assert_eq!(entrants(program), OURS.map(|name| (name, 2)));
        assert!(program["engines"][2]["compile"].as_f64() > Some(0.0), "{program}");
    }
}

#[test]
fn the_table_has_a_row_and_a_bar_for_each_engine() {
    let table =
        esojit("bench --lang rowlang -e S65.").ends(0).shows("median").shows("compile").shows("1.00×").quietly().stdout;
    let rows: Vec<_> = table.lines().skip(2).collect();
    assert_eq!(rows.len(), OURS.len(), "{table}");
    for (row, name) in rows.iter().zip(OURS) {
        assert!(
            row.trim().starts_with(name) && row.contains('±') && row.ends_with(|last| ('█'..='▏').contains(&last)),
            "{row}"
        );
    }
}

#[test]
fn markdown_is_a_table() {
    esojit("bench --lang rowlang -e S65. --runs 1 --markdown")
        .ends(0)
        .shows("\n| engine | median |")
        .shows("\n| `jit` | ");
}

#[test]
fn every_entrant_gets_the_input_and_the_flags() {
    let folder = Folder::with("cat.row", ",[.,]").and("in", "oars");
    let report =
        json(folder.esojit("bench cat.row --eof zero --input in --runs 2 --vs cat --vs 'cat in' --json").ends(0));
    assert_eq!(entrants(&report["programs"][0])[3..], [("auto", 2), ("cat", 2), ("cat in", 2)]);
    assert_eq!(report["programs"][0]["whole_processes"], true);
    folder.esojit("bench cat.row --input absent").ends(2).says("absent");
}

#[test]
fn every_engine_gets_one_seed() {
    let folder = Folder::with("a.larc", format!("Mense Martio\n{}", "Quo fata ferunt\nIpse dixit\n".repeat(9)));
    folder.esojit("bench a.larc --runs 1").ends(0).shows("outputs agree; seed ");
    folder.esojit("bench a.larc --runs 1 --seed 5 --vs 'esojit {} --seed 5'").ends(0).shows("seed 5");
}

#[test]
fn a_command_is_split_into_words_and_meets_no_shell() {
    let folder = Folder::with("a b;c.row", "S36.S29.");
    folder.esojit("bench 'a b;c.row' --runs 1 --vs 'esojit run {}' --vs 'printf $A'").ends(0).shows("printf $A");
    esojit("bench --lang rowlang -e S65. --runs 1 --vs 'esojit {}'").ends(0).shows("whole processes");
}

#[test]
fn outputs_that_differ_are_not_timed() {
    let folder = Folder::with("a.row", "S65.S.");
    folder.esojit("bench a.row --vs 'printf AC'").ends(1).prints("").says("`printf AC`").says(r#""B" and "C""#);
    folder.esojit("bench a.row --vs 'printf A'").ends(1).prints("").says("2 and 1 bytes");
}

#[test]
fn a_command_that_fails_is_named() {
    let folder = Folder::with("a.row", "");
    folder.esojit("bench a.row --vs './absent {}'").ends(2).says("cannot run `./absent {}`");
    folder.esojit("bench a.row --vs 'cat absent'").ends(1).says("`cat absent` failed").says("\n  cat: ");
    folder.esojit(r#"bench a.row --vs 'cat "'"#).ends(2).says("quote");
    folder.esojit("bench a.row --vs ''").ends(2).says("empty");
}

#[test]
fn an_entrant_that_times_out_is_not_waited_for_again() {
    let folder = Folder::with("a.row", "").and("slow", "echo started >> starts; sleep 999");
    let report = json(folder.esojit("bench a.row --vs 'sh slow' --timeout 2 --runs 3 --json").ends(0));
    assert_eq!(entrants(&report["programs"][0])[3..], [("auto", 3), ("sh slow", 0)]);
    assert_eq!(report["programs"][0]["engines"][4]["timed_out"], true);
    assert_eq!(fs::read_to_string(folder.path("starts")).unwrap(), "started\n");

    let table = esojit("bench --lang rowlang -e 'S[]' --timeout 0.05").ends(3).says("--max-output").stdout;
    assert_eq!(table.matches("timed out").count(), OURS.len(), "{table}");
}

#[test]
fn a_program_that_fails_does_not_stop_the_others() {
    let folder = Folder::with("bad.row", "RS").and("big.ringcode", "DR. DR[ DR_ DR. DR]").and("good.row", "S");
    folder.esojit("bench bad.row good.row --tape-size 1 --runs 1").ends(1).says("bad.row:1:2").shows("good.row");
    folder.esojit("bench big.ringcode good.row --max-memory 16M --runs 1").ends(3).says("16 MiB").shows("good.row");
}

#[test]
fn progress_shows_on_a_terminal_until_ctrl_c() {
    let folder = Folder::with("a.row", "");
    let (screen, device) = terminal();
    let child = folder.command("bench a.row --vs 'sleep 999'").env("TERM", "xterm").stderr(device).spawn().unwrap();
    read_until(&screen, "checking sleep 999");
    send(libc::SIGINT, &child);
    assert_eq!(Outcome::of_child(child).prints("").status.signal(), Some(libc::SIGINT));
}

#[test]
fn a_first_run_that_goes_on_shows_its_time_and_a_way_to_end_it() {
    let folder = Folder::with("a.b", "+[.>-[>-[>-[>,<-]<-]<-]<]");
    let (screen, device) = terminal();
    let child = folder.command("bench a.b").env("TERM", "xterm").stderr(device).spawn().unwrap();
    read_until(&screen, "checking auto: ");
    read_until(&screen, "--max-output");
    send(libc::SIGINT, &child);
    assert_eq!(Outcome::of_child(child).prints("").status.signal(), Some(libc::SIGINT));
}

#[test]
fn the_output_limit_is_the_end_of_an_endless_program() {
    let folder = Folder::with("a.row", "S121 P S10 [R.P.]");
    for others in ["", "--vs yes"] {
        let report = json(folder.esojit(&format!("bench a.row --max-output 10k --runs 2 --json {others}")).ends(0));
        assert!(entrants(&report["programs"][0]).iter().all(|&(_, runs)| runs == 2), "{report}");
    }
    folder.esojit("bench a.row --max-output 10k --vs 'yes n'").ends(1).says("differ");
}
