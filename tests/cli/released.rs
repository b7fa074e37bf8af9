//! The commands, flags and JSON fields that have been released. Lines are added here, and never changed.

use serde_json::Value;

use crate::harness::Folder;

const MEANING: &str = "--eof zero --eof minus-one --eof unchanged --tape-size 9 --no-delay --no-entropy \
    --loops nearest --loops nested --keep-newlines --lang brainfuck --lang ringcode --lang idtm --lang ringy \
    --lang linguarcana --lang rowlang";
const BOUNDS: &str = "--seed 1 --timeout 99.5 --max-memory 64M";

fn folder() -> Folder {
    Folder::with("a.row", "S65.").and("a.ringcode", "DR.").and("in", "")
}

#[test]
fn every_flag_is_still_taken() {
    let folder = folder();
    for source in ["a.row", "-e S65."] {
        for command in ["", "run"] {
            let flags = "--engine jit --engine interp --engine auto -O0 -O1 --time --log-jit --trace --dump-memory";
            folder.esojit(&format!("{command} {source} {flags} {BOUNDS} {MEANING}")).ends(0).prints("A");
        }
        for arguments in [
            &format!("bench --input in --vs 'printf A' --runs 1 --markdown {BOUNDS}"),
            "dump --stage ir --stage opt --stage clif --stage asm --target aarch64-unknown-linux-gnu -O0",
            "check",
            "convert --to rowlang -O0",
            "convert --to brainfuck -o out",
            "convert --to c --output out",
        ] {
            folder.esojit(&format!("{arguments} {source} {MEANING}")).ends(0);
        }
    }
    for format in ["tengwar", "names", "svg"] {
        folder.esojit(&format!("convert a.ringcode --to {format}")).ends(0);
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        folder.esojit(&format!("completions {shell}")).ends(0).shows("esojit");
    }
    for arguments in ["-h", "--help", "help", "help run", "-V", "--version"] {
        folder.esojit(arguments).ends(0).shows("esojit");
    }
}

#[test]
fn every_json_field_is_still_there() {
    let folder = Folder::with("a.larc", "Mense Martio\nQuo fata ferunt\n");
    let report: Value = serde_json::from_str(&folder.esojit("bench a.larc --runs 2 --json").ends(0).stdout).unwrap();
    let assert_all = |object: &Value, is_right: fn(&Value) -> bool, fields: &str| {
        fields.split(' ').for_each(|field| assert!(object.get(field).is_some_and(is_right), "{field} in {object}"));
    };
    let (machine, program) = (&report["machine"], &report["programs"][0]);
    let engine = &program["engines"][2];
    assert_eq!(report["version"], 1);
    assert_all(&report, Value::is_string, "esojit");
    assert_all(machine, Value::is_string, "os arch");
    assert_all(machine, |cpu| cpu.is_string() || cpu.is_null(), "cpu");
    assert_all(machine, Value::is_u64, "cores");
    assert_all(program, Value::is_string, "file seed");
    assert_all(program, Value::is_boolean, "whole_processes");
    assert_all(engine, |name| name == "jit", "name");
    assert_all(engine, |seconds| seconds[1].is_f64(), "seconds");
    assert_all(engine, Value::is_boolean, "timed_out");
    assert_all(engine, Value::is_f64, "median stddev compile background run");
}
