//! Where a source comes from, and how it names its language.

use crate::harness::{Folder, GREETINGS, esojit};

#[test]
fn a_dash_is_stdin() {
    let folder = Folder::with("a", "S65.").and("open", "[").and("cat.row", ",[.,]");
    for arguments in ["- --lang rowlang", "run --lang rowlang -"] {
        folder.esojit(&format!("{arguments} < a")).gives("A");
        folder.sh(&format!("cat a | esojit {arguments}")).gives("A");
    }
    folder.esojit("- < a").ends(2).says("on stdin").says("--lang");
    folder.esojit("check - --lang rowlang < open").ends(2).says("<stdin>:1:1");
    folder.esojit("dump - --lang rowlang < a").ends(0).shows("S65.");
    folder.esojit("bench - --lang rowlang --runs 1 --vs 'esojit {}' < a").ends(0).shows("outputs agree");
    folder.esojit("bench cat.row --eof zero --input - --runs 1 --vs 'printf S65.' < a").ends(0);
    folder.esojit("- --lang brainfuck < /dev/zero").ends(2).says("64 MiB");
}

#[test]
fn a_dash_after_o_is_stdout() {
    let folder = Folder::with("a.row", "S3.");
    folder.esojit("convert a.row --to brainfuck -o -").ends(0).shows("+++.");
    assert!(!folder.path("-").exists());
}

#[test]
fn an_extension_names_a_language() {
    for (file, source, printed) in GREETINGS {
        Folder::with("a", source).esojit(&format!("a --lang {}", &file[2..])).gives(printed);
    }
    esojit("--lang BF -e +.").gives("\u{1}");
}

#[test]
fn a_script_names_its_language_on_its_first_line() {
    for (file, source, printed) in GREETINGS {
        let folder = Folder::with("script", format!("#!/usr/bin/env -S esojit --lang {}\n{source}", &file[2..]));
        folder.esojit("script").gives(printed);
        folder.esojit("- < script").gives(printed);
        folder.esojit("check script").gives("");
    }
    let text = "#!/usr/bin/env -S esojit --lang rowlang\n+S65.";
    let folder = Folder::with("script", text).and("a.b", text);
    folder.esojit("script --lang brainfuck").gives("\u{1}");
    folder.esojit("a.b").gives("\u{1}");
}

#[test]
fn a_bang_parts_the_source_from_its_input() {
    let folder = Folder::with("a.b", "#!/usr/bin/bf\n,[.,]!h!\r\n]").and("plain.b", ",.").and("in", "x");
    folder.esojit("a.b --bang --eof zero < in").gives("h!\r\n]");
    folder.esojit("plain.b --bang < in").gives("x");
    folder.esojit("check a.b").ends(2);
    folder.esojit("check a.b --bang").gives("");
    folder.esojit("bench a.b --bang --eof zero --runs 1 --vs cat --vs 'esojit {} --eof zero'").ends(0);
    folder.esojit("convert a.b --bang --to c").ends(0).says("after the `!`");
    esojit("--lang ringy --bang -e \"'!.q\"").gives("!");
}
