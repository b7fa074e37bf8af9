//! Programs kept as files, run from outside on every engine.
//!
//! Beside `NAME.EXTENSION` lies `NAME.out`, its output. There may also be `NAME.in`, its input;
//! `NAME.args`, its flags; `NAME.status`, an exit status other than 0; and `NAME.err`, a text that
//! its error message contains.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::harness::engines::ENGINES;

const EXTENSIONS: [&str; 7] = ["row", "b", "bf", "ringcode", "idtm", "ry", "larc"];

#[test]
fn examples() {
    check_folder("examples");
}

#[test]
fn test_programs() {
    check_folder("tests/programs");
}

fn check_folder(folder: &str) {
    let programs = programs_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    assert!(!programs.is_empty(), "{folder} holds no program");
    programs.iter().for_each(|program| check(program));
}

fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let mut programs = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            programs.extend(programs_in(&path));
        } else if path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known)) {
            programs.push(path);
        }
    }
    programs
}

/// The binary, under the emulator that `ESOJIT_EMULATOR` names if it is built for another machine.
fn esojit() -> Command {
    const BINARY: &str = env!("CARGO_BIN_EXE_esojit");
    let Some(emulator) = std::env::var_os("ESOJIT_EMULATOR") else { return Command::new(BINARY) };
    let mut command = Command::new(emulator);
    command.arg(BINARY);
    command
}

fn check(program: &Path) {
    let beside = |extension| fs::read_to_string(program.with_extension(extension)).unwrap_or_default();
    let output = fs::read(program.with_extension("out")).unwrap_or_else(|_| panic!("{program:?} has no .out file"));
    let status = beside("status").trim().parse().unwrap_or(0);
    for engine in ENGINES {
        let run = esojit()
            .arg("run")
            .arg(program)
            .args(engine.to_string().split(' '))
            .args(beside("args").split_whitespace())
            .stdin(File::open(program.with_extension("in")).map_or(Stdio::null(), Stdio::from))
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&run.stderr);
        let context = format!("{} {engine}\n{errors}", program.display());
        assert_eq!(run.stdout.escape_ascii().to_string(), output.escape_ascii().to_string(), "{context}");
        assert_eq!(run.status.code(), Some(status), "{context}");
        assert_eq!(errors.is_empty(), status == 0, "{context}");
        assert!(errors.contains(beside("err").trim()), "{context}");
    }
}
