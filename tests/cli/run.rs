//! `run` and each of its flags.

use crate::harness::{ENGINES, Folder, GREETINGS, esojit};

const DICE: &str =
    "Mense Martio\nQuo fata ferunt\nIpse dixit\nQuo fata ferunt\nIpse dixit\nQuo fata ferunt\nIpse dixit\n";
/// Some millions of iterations that no pass can fold, since they print.
const BUSY: &str = "-[>-[>-[-.]<-]<-]";

#[test]
fn every_language_runs_on_every_engine() {
    for (file, source, printed) in GREETINGS {
        let folder = Folder::with(file, source);
        folder.esojit(file).gives(printed);
        for engine in ENGINES {
            folder.esojit(&format!("run {file} --engine {engine}")).gives(printed);
            folder.esojit(&format!("--engine {engine} -O0 {file}")).gives(printed);
        }
    }
}

#[test]
fn an_extension_may_be_in_upper_case() {
    for (file, source, printed) in GREETINGS {
        let file = file.to_uppercase();
        Folder::with(&file, source).esojit(&file).gives(printed);
    }
}

#[test]
fn lang_overrides_the_extension() {
    let folder = Folder::with("a.b", "S66+++.");
    folder.esojit("a.b").gives("\u{3}");
    folder.esojit("a.b --lang rowlang").gives("B");
}

#[test]
fn code_may_stand_for_the_file_and_start_with_a_hyphen() {
    esojit("--lang brainfuck -e '-[--->+<]>.'").gives("U");
    esojit("run -e '' --lang rowlang").gives("");
    esojit("run --lang rowlang -e 'S ]'").ends(2).says("-e:1:3");
}

#[test]
fn a_source_may_come_through_a_pipe() {
    Folder::new().sh("printf S65. | esojit /dev/stdin --lang rowlang").gives("A");
}

#[test]
fn a_file_name_need_not_be_unicode() {
    Folder::new().sh(r#"name=$(printf 'caf\351.row'); printf S65. > "$name"; esojit "$name""#).gives("A");
}

#[test]
fn a_script_runs_by_its_first_line() {
    // The shell copies the scripts: one that this process had open for writing could be busy in a forked child.
    let folder = Folder::with("one", "#!/usr/bin/env esojit\nS65,.")
        .and("two", "#!/usr/bin/env -S esojit --lang=rowlang --eof zero\nS65,.");
    folder.sh("cp one a.row && chmod +x a.row && ./a.row --eof unchanged").gives("A");
    folder.sh("cp two script && chmod +x script && ./script").gives("\0");
    folder.sh("./script --eof unchanged").gives("A");
}

#[test]
fn eof_chooses_what_a_read_stores() {
    for (eof, printed) in [("zero", "B"), ("minus-one", "A"), ("unchanged", "C")] {
        esojit(&format!("--lang rowlang -e S,S66. --eof {eof}")).gives(printed);
    }
}

#[test]
fn tape_size_makes_a_located_error_after_the_output() {
    let folder = Folder::with("a.row", "S65.\nP5 S66.");
    folder.esojit("a.row --tape-size 6").gives("AB");
    folder.esojit("a.row --tape-size 5").ends(1).prints("A").says("a.row:2:4").says("P5 S66.");
}

#[test]
fn no_delay_drops_the_pauses() {
    esojit("--lang rowlang -e v9999S65. --no-delay").gives("A");
}

#[test]
fn no_entropy_keeps_a_loop_as_written() {
    let folder = Folder::with("a.idtm", "DR: DR: DR: DR: DR: DR[ DR[[ DR// DR]");
    folder.esojit("a.idtm --no-entropy").gives("54321");
    assert_ne!(folder.esojit("a.idtm --seed 1 --timeout 1").stdout, "54321");
}

#[test]
fn loops_chooses_how_marks_pair() {
    let folder = Folder::with("a.idtm", "DR[ DR[ DR] DR: DR[[");
    folder.esojit("a.idtm --loops nearest").gives("1");
    folder.esojit("a.idtm --loops nested").ends(2).says("a.idtm:1:1");
}

#[test]
fn keep_newlines_makes_them_cells() {
    let folder = Folder::with("a.ry", "'\n,,q");
    folder.esojit("a.ry").gives("44");
    folder.esojit("a.ry --keep-newlines").gives("1010");
}

#[test]
fn a_flag_of_another_language_is_ignored() {
    let folder = Folder::with("a.ry", "'A.q");
    folder.esojit("a.ry --seed 1 --no-entropy --loops nearest --eof zero --tape-size 1 --no-delay").gives("A");
}

#[test]
fn time_names_the_seed_that_repeats_a_run() {
    let folder = Folder::with("a.larc", DICE);
    let seed = |said: &str| said.lines().find_map(|line| line.strip_prefix("seed ")).unwrap().to_owned();
    let first = folder.esojit("a.larc --time").ends(0);
    folder.esojit(&format!("a.larc --seed {}", seed(&first.stderr))).gives(&first.stdout);
    assert_ne!(seed(&first.stderr), seed(&folder.esojit("a.larc --time").stderr));
}

#[test]
fn time_shows_each_phase_also_after_an_error() {
    let said = esojit("--lang rowlang -e S65.RS --tape-size 1 --time").ends(1).prints("A").stderr;
    let phases: Vec<_> =
        said.lines().filter(|line| line.ends_with('s')).filter_map(|line| line.split(' ').next()).collect();
    assert!(phases.ends_with(&["parse", "optimise", "compile", "run"]) && !said.contains("seed"), "{said}");
}

#[test]
fn log_jit_tells_what_was_compiled_and_where() {
    let folder = Folder::with("a.b", BUSY);
    folder.esojit("a.b --log-jit --engine jit > /dev/null").ends(0).says("jit: a.b:1:").says("compiled");
    folder.esojit("a.b --log-jit > /dev/null").ends(0).says("jit: a.b:1:");
    assert!(!folder.esojit("a.b --log-jit --engine interp > /dev/null").ends(0).stderr.contains("compiled"));
}

fn words(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn trace_shows_each_instruction_with_its_place_pointer_and_cell() {
    let traced = Folder::with("a.b", "++\n>+").esojit("a.b --trace").ends(0).prints("");
    let expected =
        ["1:1 + pointer 0 cell 1", "1:2 + pointer 0 cell 2", "2:1 > pointer 1 cell 0", "2:2 + pointer 1 cell 1"];
    assert_eq!(words(&traced.stderr), expected);
}

#[test]
fn trace_serves_every_language_and_leaves_the_output_alone() {
    for (file, source, printed) in GREETINGS {
        Folder::with(file, source).esojit(&format!("{file} --trace")).ends(0).prints(printed).says("pointer");
    }
}

#[test]
fn trace_shows_what_an_instruction_decayed_into() {
    esojit("--lang idtm -e 'DR: DR[ DR// DR]' --seed 0 --trace").ends(0).says("decays into output");
}

#[test]
fn trace_shows_the_instruction_that_ran_and_the_dimension() {
    let traced = esojit("--lang idtm -e 'DR: DR[ DR// DR]' --seed 0 --trace --no-entropy").ends(0);
    assert_eq!(words(&traced.stderr)[2], "1:9 DR// pointer (0) dimension 0 cell 0");

    let line = "--lang idtm -e 'DR^ DR: DR: DR[ AR// DR]' --seed 0 --trace --dump-memory --max-output 0 --timeout 5";
    let lines = words(&esojit(line).stderr);
    let turns: Vec<_> = lines.iter().filter_map(|line| line.strip_prefix("1:17 AR")?.split_once(' ')).collect();
    assert!(turns.len() > 1 && turns[0].1.starts_with("decrement pointer (0) dimension 1 cell 1 "), "{lines:?}");
    for (before, after) in turns.iter().zip(&turns[1..]) {
        assert_eq!(before.1.split(" decays into ").last(), after.1.split(" pointer ").next());
        assert_eq!(after.0 == "//", after.1.starts_with("decrement"));
    }
    assert!(lines.iter().any(|line| line.starts_with("dimension: ")), "{lines:?}");
}

#[test]
fn illo_numero_is_in_the_trace_and_the_memory() {
    let folder = Folder::with("a.larc", include_str!("../../examples/latin-fibonacci.larc"));
    let lines = words(&folder.esojit("a.larc --trace --dump-memory").ends(0).stderr);
    let traced = lines.iter().rev().find_map(|line| line.split_once(" illo numero ")?.1.split(' ').next()).unwrap();
    assert!(traced != "0" && lines.contains(&format!("illo numero: {traced}")), "{lines:?}");
    for engine in ENGINES {
        folder.esojit(&format!("a.larc --dump-memory --engine {engine}")).says(&format!("illo numero: {traced}\n"));
    }
}

#[test]
fn dump_memory_shows_the_pointer_and_the_cells_however_the_run_ends() {
    for engine in ENGINES {
        let ended =
            esojit(&format!("--lang rowlang -e 'S7P2S9R3S' --dump-memory --engine {engine}")).ends(0).prints("");
        assert_eq!(words(&ended.stderr), ["pointer: -1", "cell -1: 1", "cell 0: 7", "cell 2: 9"]);
        esojit(&format!("--lang rowlang -e S7RS --tape-size 1 --dump-memory --engine {engine}"))
            .ends(1)
            .says("cell 0: 7");
    }
    for (file, source, printed) in GREETINGS {
        Folder::with(file, source).esojit(&format!("{file} --dump-memory")).ends(0).prints(printed).says("\ncell ");
    }
}

#[test]
fn a_warning_leaves_the_output_and_the_status_alone() {
    Folder::with("a.row", "S65. moved").esojit("a.row").ends(0).prints("A").says("warning").says("a.row:1:8");
}

#[test]
fn nothing_runs_if_the_source_has_an_error() {
    Folder::with("a.row", "S65.\n[").esojit("a.row").ends(2).prints("").says("a.row:2:1");
}
