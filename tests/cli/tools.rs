//! `dump`, `check`, `convert` and `completions`.

use std::fs;

use crate::harness::{Folder, GREETINGS, esojit};

const DOUBLING: &str = ",\n[B PS2R]\nP.";

#[test]
fn dump_shows_every_stage_of_every_language_with_its_source() {
    for (file, source, _) in GREETINGS {
        let folder = Folder::with(file, source);
        for stage in ["ir", "opt", "clif", "asm"] {
            let dumped = folder.esojit(&format!("dump {file} --stage {stage}")).ends(0).quietly().stdout;
            assert!(source.lines().any(|line| dumped.contains(line)), "{file} at {stage}: {dumped}");
        }
    }
}

#[test]
fn dump_shows_optimised_ir_unless_told_otherwise() {
    let folder = Folder::with("a.row", DOUBLING);
    let dump = |flags| folder.esojit(&format!("dump a.row {flags}")).ends(0).stdout;
    assert_eq!(dump(""), dump("--stage opt"));
    assert!(dump("--stage ir").contains("while") && dump("-O0").contains("while") && !dump("").contains("while"));
    assert_ne!(dump("--stage clif"), dump("--stage clif -O0"));
    assert_ne!(dump(""), dump("--eof zero"));
}

#[test]
fn passes_lead_from_the_front_end_to_the_optimised_code() {
    let folder = Folder::with("a.row", DOUBLING).and("a.larc", include_str!("../../examples/latin-fibonacci.larc"));
    let dump = |flags| folder.esojit(&format!("dump {flags}")).ends(0).stdout;
    let operations = |text: &str| {
        let lines = text.lines().filter(|line| line.starts_with("  ") && !line.trim_start().starts_with(';'));
        lines.map(str::to_owned).collect::<Vec<_>>()
    };
    let passes = dump("a.row --passes");
    let steps: Vec<_> = passes.split("\n; after ").map(operations).collect();
    assert_eq!(steps[0], operations(&dump("a.row --stage ir")));
    assert_eq!(steps[steps.len() - 1], operations(&dump("a.row")));
    assert!(steps.windows(2).all(|pair| pair[0] != pair[1]), "{passes}");
    assert!(passes.contains("; after counted-loops") && !passes.contains("; after scans"), "{passes}");
    assert_eq!(dump("a.row --passes -O0").matches("; after ").count(), 1);
    assert!(dump("a.larc --passes").contains("; after inline\n"));
}

#[test]
fn the_legend_explains_only_what_the_dump_uses() {
    let legend = |flags: &str| {
        let text = esojit(&format!("dump {flags}")).ends(0).stdout;
        text.split_once("\n; legend\n").unwrap_or_default().1.to_owned()
    };
    let scanning = legend("--lang bf -e ',[>]'");
    assert!(scanning.contains(" scan ") && !scanning.contains("[3, 1]"), "{scanning}");
    assert!(!legend("--lang bf -e ',[>]' --stage ir").contains(" scan "));
    assert!(legend("--lang ringcode -e DR.").contains("[3, 1]"));
    assert!(legend("--lang bf -e ,. --stage asm").contains("write_byte"));
}

#[test]
fn a_dump_of_ringy_says_why_its_code_ends() {
    esojit("dump --lang ringy -e ,q").ends(0).shows("  ; the program ends\n");
}

#[test]
fn dump_compiles_for_other_machines() {
    let folder = Folder::with("a.row", DOUBLING);
    for (target, mark) in [
        ("x86_64-unknown-linux-gnu", "byte ptr"),
        ("aarch64-unknown-linux-gnu", "ldrb"),
        ("aarch64-apple-darwin", "ldrb"),
        ("riscv64gc-unknown-linux-gnu", "lbu"),
    ] {
        folder.esojit(&format!("dump a.row --stage asm -O0 --target {target}")).ends(0).shows(mark);
    }
    for target in ["abacus", "wasm32-unknown-unknown"] {
        folder.esojit(&format!("dump a.row --stage asm --target {target}")).ends(2).prints("").says(target);
    }
}

#[test]
fn assembly_names_its_callbacks_and_jumps_to_its_own_offsets() {
    let folder = Folder::with("a.row", "S9\n[B.]").and("a.idtm", include_str!("../../examples/meltdown.idtm"));
    for target in ["x86_64", "aarch64", "riscv64"] {
        for (file, callback) in [("a.row", "; write_byte"), ("a.idtm", "; run_slowly")] {
            let text =
                folder.esojit(&format!("dump {file} --stage asm --target {target}")).ends(0).shows(callback).stdout;
            let code = text.lines().map(|line| line.split(';').next().unwrap().split_whitespace().collect::<Vec<_>>());
            let code: Vec<_> = code.filter(|words| words.len() > 1).collect();
            let is_offset = |word: &&str| word.len() == 4 && word.starts_with('0') && !word.contains('x');
            let targets: Vec<_> = code.iter().filter_map(|words| words.last().copied().filter(is_offset)).collect();
            assert!(code[0][0] == "0000" && !targets.is_empty(), "{text}");
            for offset in targets {
                assert!(code.iter().any(|words| words[0] == offset && words[1] != ".byte"), "{offset} in {text}");
            }
        }
    }
    let clif =
        folder.esojit("dump a.row --stage clif").ends(0).shows("; write_byte").shows("\n    ; 2 | [B.]\n    ").stdout;
    assert!(!clif.contains("\n     "), "{clif}");
}

#[test]
fn a_page_holds_its_source_as_data_and_needs_no_other_file() {
    let folder = Folder::with("a.b", "</script><!-- ,.");
    let page =
        folder.esojit("dump a.b --html").ends(0).shows(r"\u003c/script>\u003c!-- ,.").shows("; write_byte").stdout;
    assert_eq!((page.matches("</script>").count(), page.matches("://").count()), (2, 0));
    folder.esojit("dump a.b --html -o a.html").gives("");
    assert_eq!(fs::read_to_string(folder.path("a.html")).unwrap(), page);
    folder.esojit("dump a.b --html --target abacus").ends(2).prints("");
}

#[test]
fn dump_profiles_a_run_on_its_input_and_shows_none_of_its_output() {
    let folder = Folder::with("a.b", ",[>+<]\n+[]").and("in", "x");
    folder.esojit("dump a.b --profile --timeout 0.5 --eof zero").ends(0).shows("%  a.b:2:2 ").shows("while");
    folder.esojit("dump a.b --profile --timeout 0.5 --input in").ends(0).shows("%  a.b:1:2 ");
    let listing = esojit("dump --lang rowlang -e 'S7. RS' --tape-size 1 --profile").ends(0).says("-e:1:6").stdout;
    assert!(listing.starts_with("; profile: ") && !listing.contains('\u{7}'), "{listing}");
}

#[test]
fn colour_adds_nothing_but_colour() {
    let folder = Folder::with("a.row", DOUBLING);
    for stage in ["opt", "clif", "asm"] {
        let line = format!("dump a.row --stage {stage}");
        let coloured = folder.command(&line).env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR").output().unwrap().stdout;
        let (coloured, plain) = (String::from_utf8(coloured).unwrap(), folder.esojit(&line).stdout);
        assert_ne!(coloured, plain);
        assert_eq!(anstream::adapter::strip_str(&coloured).to_string(), plain);
    }
}

#[test]
fn check_reports_on_every_file_and_runs_none() {
    let folder = Folder::with("good.row", "S65.[]")
        .and("odd.row", "S moved")
        .and("bad.b", "]\n]")
        .and("bad.larc", "Mense Nullo");
    folder.esojit("check good.row").gives("");
    folder.esojit("check good.row odd.row").ends(0).prints("").says("warning").says("odd.row:1:5");
    let all = folder.esojit("check bad.b absent.b bad.larc odd.row good.row").ends(2).prints("");
    all.says("bad.b:1:1").says("bad.b:2:1").says("absent.b").says("bad.larc:1:").says("odd.row:1:5");
}

#[test]
fn check_takes_code_and_the_flags_that_change_its_meaning() {
    esojit("check --lang idtm -e 'DR[ DR[ DR]'").ends(2).says("-e:1:1");
    esojit("check --lang idtm -e 'DR[ DR[ DR]' --loops nearest").gives("");
}

#[test]
fn a_converted_program_prints_the_same() {
    let [rowlang, brainfuck, ringcode, idtm, ..] = GREETINGS;
    for ((file, source, printed), format, converted) in [
        (rowlang, "brainfuck", "b.b"),
        (brainfuck, "rowlang", "b.row"),
        (ringcode, "tengwar", "b.ringcode"),
        (idtm, "tengwar", "b.idtm"),
        (idtm, "names", "b.idtm"),
    ] {
        let folder = Folder::with(file, source);
        folder.esojit(&format!("convert {file} --to {format} -o {converted}")).gives("");
        folder.esojit(converted).gives(printed);
        folder
            .esojit(&format!("convert {file} --to {format}"))
            .gives(&fs::read_to_string(folder.path(converted)).unwrap());
    }
}

#[test]
fn convert_makes_c_that_honours_the_flags() {
    let folder = Folder::with("a.row", "S65,[B PS R]P.");
    for level in ["-O0", "-O1"] {
        folder
            .sh(&format!(
                "esojit convert a.row --to c --eof unchanged {level} -o a.c && cc -Wall -Werror a.c && ./a.out"
            ))
            .gives("A");
    }
}

#[test]
fn convert_draws_tengwar() {
    esojit("convert --lang ringcode -e 'DR. SL2C^' --to svg").ends(0).shows("<svg").shows("<path").shows("</svg>");
}

#[test]
fn convert_warns_of_what_the_target_cannot_say() {
    esojit("convert --lang rowlang -e 'v2 S' --to brainfuck").ends(0).shows("+").says("warning");
    esojit("convert --lang rowlang -e ',.' --to brainfuck").ends(0).shows(",.").says("--eof minus-one");
}

#[test]
fn a_refused_conversion_leaves_the_output_file_alone() {
    let folder = Folder::with("a.ry", "q").and("a.row", "[").and("out", "precious");
    folder.esojit("convert a.ry --to c -o out").ends(2).says("RinGy");
    folder.esojit("convert a.row --to c -o out").ends(2).says("a.row:1:1");
    assert_eq!(fs::read_to_string(folder.path("out")).unwrap(), "precious");
}

#[test]
fn convert_names_an_output_file_that_cannot_be_written() {
    esojit("convert --lang rowlang -e S --to brainfuck -o absent/a.b").ends(1).says("absent/a.b");
}

#[test]
fn an_empty_conversion_still_makes_its_file() {
    Folder::with("a.b", "").sh("esojit convert a.b --to rowlang -o b.row && esojit b.row").gives("");
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        esojit(&format!("completions {shell}")).ends(0).shows("convert").shows("max-memory").quietly();
    }
    let ask = "COMP_WORDS=(esojit run --engine j); COMP_CWORD=3; _esojit esojit j --engine; echo $COMPREPLY";
    Folder::new().sh(&format!("esojit completions bash > script && bash -c '. ./script; {ask}'")).gives("jit\n");
}
