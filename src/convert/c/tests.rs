//! Builds the C with `cc`, and holds it to what esojit does with the same source.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use esojit_ir::Eof;
use tempfile::TempDir;

use super::*;
use crate::lang::testing::Trial;
use crate::lang::{Code, Language, Settings, parse};

fn converted(language: Language, text: &str, settings: &Settings, optimise: bool) -> String {
    let source = Source::decode("*/ name", text).unwrap();
    let Some(Code::Ir(program)) = parse(&source, language, settings).code else { panic!("{text:?} is refused") };
    let mut c = Vec::new();
    to_c(&source, &program, optimise, &mut c).unwrap();
    String::from_utf8(c).unwrap()
}

struct Built(TempDir);

impl Built {
    /// Any warning is an error. The tape is limited to a megabyte.
    fn new(c: &str) -> Self {
        let built = Self(TempDir::new().unwrap());
        fs::write(built.path("program.c"), c).unwrap();
        let flags = "-std=c11 -O2 -Wall -Wextra -Werror -DMAX_MEMORY=1000000 -o program program.c";
        let cc = Command::new("cc").args(flags.split(' ')).current_dir(&built.0).output().unwrap();
        assert!(cc.status.success(), "{}", String::from_utf8_lossy(&cc.stderr));
        built
    }

    fn rowlang(text: &str, settings: &Settings) -> Self {
        Self::new(&converted(Language::RowLang, text, settings, true))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, input: &str) -> Output {
        fs::write(self.path("input"), input).unwrap();
        Command::new(self.path("program")).stdin(File::open(self.path("input")).unwrap()).output().unwrap()
    }

    fn spawn(&self) -> Child {
        Command::new(self.path("program")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
    }
}

/// Checks the C, optimised and not, against the stepper.
#[track_caller]
fn agrees(language: Language, text: &str, input: &'static str) {
    let expected = Trial::new(language, text).input(input).bytes();
    for optimise in [true, false] {
        let ran = Built::new(&converted(language, text, &Settings::default(), optimise)).run(input);
        assert_eq!((ran.status.code(), &ran.stdout), (Some(0), &expected), "optimised: {optimise}");
    }
}

/// Asserts that the program prints `first` and is still running a moment later.
#[track_caller]
fn prints_and_waits(mut child: Child, first: &[u8]) {
    let mut printed = vec![0; first.len()];
    io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut printed).unwrap();
    std::thread::sleep(Duration::from_millis(100));
    let status = child.try_wait().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((printed.as_slice(), status), (first, None));
}

#[test]
fn every_kind_of_operation_keeps_its_meaning() {
    let product = ",>,<[->[->+>+<<]>>[-<<+>>]<<<]>>.";
    let (select, scans) = (">>,[>+++<[-]]>.", ">+>+>+[<]>.[>]<.");
    agrees(Language::Brainfuck, &format!("{product}{select}{scans},[.-],[>+<[-]]>.,."), "\x07\x09a\x03");
    agrees(Language::RowLang, "S300.3,2.B70000.", "xyz");
    agrees(Language::RowLang, "", "");
}

#[test]
fn a_division_keeps_its_meaning() {
    // The cells are the dividend, the divisor, the remainder, the quotient, a flag and a spare.
    let iteration = "->->+>>+<<< [>>>-<<<[->>>>+<<<<]]>>>>[-<<<<+>>>>] <[-<<[-<+>]>+>]<<<<";
    let text = format!(",>,<[{iteration}]>>.>.");
    assert!(converted(Language::Brainfuck, &text, &Settings::default(), true).contains(" / greater("));
    agrees(Language::Brainfuck, &text, "\x17\x05");
}

#[test]
fn the_end_of_input_follows_the_setting() {
    for (eof, expected) in [(None, 255), (Some(Eof::Store(0)), 0), (Some(Eof::Keep), b'a')] {
        assert_eq!(Built::rowlang(",,.", &Settings { eof, ..Settings::default() }).run("a").stdout, [expected]);
    }
}

#[test]
fn the_tape_grows_both_ways_and_keeps_its_cells() {
    // Each iteration carries the count 999 cells on, and takes 1 from it.
    let walk = |on, back| format!(",[[B{on}999S{back}999]{on}999B]");
    let text = format!("S7P{}R119881.R{}P119881.", walk('P', 'R'), walk('R', 'P'));
    assert_eq!(Built::rowlang(&text, &Settings::default()).run("xx").stdout, [7, 7]);
    agrees(Language::RowLang, "S5P2000000000R2000000000.R400000S6P400000.R400000.P2000000000", "");
}

#[test]
fn a_runaway_pointer_ends_with_status_3_and_its_output() {
    for text in ["S.[PS]", "S.[RS]", "S.[P2000000000S]", "S.[R1500S]"] {
        let ran = Built::rowlang(text, &Settings::default()).run("");
        assert_eq!((ran.status.code(), ran.stdout), (Some(3), vec![1]), "{text}");
    }
}

#[test]
fn a_bounded_tape_fails_at_the_first_use_of_a_cell_outside() {
    let settings = Settings { tape_size: Some(3), ..Settings::default() };
    let ran = Built::rowlang("R9P9[RSP]S\n[.PS]", &settings).run("");
    let message = "error: 2:4: cell 3 is outside the tape, whose cells are 0 to 2\n";
    assert_eq!((ran.status.code(), ran.stdout, ran.stderr), (Some(1), vec![1; 3], message.into()));
}

#[test]
fn long_and_deep_loops_become_functions_and_gotos() {
    let long = format!(",[>,[>{}<-]<-]>>.", "+>-<".repeat(1600));
    let deep = format!(",{}.-{}.", "[".repeat(300), "]".repeat(300));
    let ran =
        |text: &str, settings| Built::new(&converted(Language::Brainfuck, text, settings, true)).run("\x02\x01\x02");
    for settings in [&Settings::default(), &Settings { tape_size: Some(9), ..Settings::default() }] {
        assert_eq!(ran(&long, settings).stdout, [(3 * 1600 % 256) as u8]);
        assert_eq!(ran(&deep, settings).stdout, [2, 1, 0]);
    }
}

#[test]
fn the_size_of_the_c_is_linear_in_the_depth() {
    let size = |depth| {
        let text = format!(",{}{}", "[.>,".repeat(depth), "]".repeat(depth));
        converted(Language::Brainfuck, &text, &Settings::default(), true).len()
    };
    assert!(size(20_000) < 11 * size(2000));
}

#[test]
fn text_from_the_source_stays_text() {
    let bytes = b"\"); exit(9); /* ??/ \\ %n \x001\xff\n";
    let text: String = bytes.iter().map(|byte| format!("S{byte}.P")).collect();
    let c = converted(Language::RowLang, &format!("*/ #include <comment> {text}"), &Settings::default(), true);
    assert!(c.contains("exit(9)") && !c.contains("comment") && !c.contains("name"), "{c}");
    assert_eq!(Built::new(&c).run("").stdout, bytes);
}

#[test]
fn output_is_delivered_before_a_pause_or_a_read() {
    prints_and_waits(Built::rowlang("S65.v1000S.", &Settings::default()).spawn(), b"A");
    prints_and_waits(Built::rowlang("S65.,.", &Settings::default()).spawn(), b"A");
    assert_eq!(Built::rowlang("S65.v1000S.", &Settings { delay: false, ..Settings::default() }).run("").stdout, b"AB");
}

#[test]
fn an_endless_loop_stays_endless() {
    prints_and_waits(Built::rowlang("S[B2]", &Settings::default()).spawn(), b"");
}
