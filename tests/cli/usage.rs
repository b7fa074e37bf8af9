//! Help, mistakes on the command line, and colour.

use crate::harness::{Folder, Outcome, esojit, read_until, terminal};
use crate::readme::MANUAL;

#[test]
fn every_help_has_examples() {
    esojit("--help").ends(0).shows("Examples:\n  esojit ").quietly();
    for command in ["run", "debug", "bench", "dump", "check", "convert", "completions"] {
        esojit("-h").shows(&format!("\n  {command} "));
        esojit(&format!("{command} --help")).ends(0).shows(&format!("Examples:\n  esojit {command} "));
    }
    esojit("").ends(2).prints("").says("Usage:");
}

#[test]
fn the_manual_names_every_flag() {
    for command in ["run", "debug", "bench", "dump", "check", "convert"] {
        let help = esojit(&format!("help {command}")).ends(0).stdout;
        let words = help.split(|character: char| !(character.is_alphanumeric() || character == '-'));
        for flag in words.filter(|word| word.starts_with("--") && word.ends_with(char::is_alphabetic)) {
            assert!(MANUAL.contains(&format!("`{flag}")), "docs/cli.md lacks {flag}");
        }
    }
}

#[test]
fn version_is_the_packages() {
    esojit("--version").gives(concat!("esojit ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn a_mistake_is_status_2_with_a_way_out() {
    let folder = Folder::with("a.row", "S65.").and("a.txt", "S65.");
    for (arguments, said) in [
        ("chek a.row", "'check'"),
        ("run", "FILE"),
        ("a.row a.row", "unexpected"),
        ("a.row -e S", "cannot be used with"),
        ("-e S", "--lang rowlang|"),
        ("a.txt", "--lang rowlang|"),
        ("absent.row", "cannot read absent.row"),
        ("run . --lang rowlang", "cannot read ."),
        ("a.row --engin jit", "'--engine'"),
        ("a.row --engine fast", "auto, jit, interp"),
        ("a.row --lang rowlng", "'rowlang'"),
        ("a.row --disable-pass scan", "'scans'"),
        ("a.row -O7", "0, 1"),
        ("a.row --timeout soon", "seconds"),
        ("a.row --timeout=-1", "seconds"),
        ("a.row --max-memory lots", "64M"),
        ("a.row --tape-size 0", "--tape-size"),
        ("a.row --max-output lots", "64M"),
        ("a.row --cell-bits 12", "8, 16, 32, 64"),
        ("a.row --cell-size 16", "'--cell-bits'"),
        ("a.row --cell-size=16", "'--cell-bits'"),
        ("dump a.row --stage asm --target aarch64_be-unknown-linux-gnu", "no code generator"),
        ("dump a.row --stage asm --target arm64_32-apple-watchos", "no code generator"),
        ("a.row --seed 18446744073709551616", "--seed"),
        ("bench a.row --runs 0", "--runs"),
        ("bench a.row --json --markdown", "cannot be used with"),
        ("convert a.row", "--to"),
        ("completions dos", "bash"),
    ] {
        folder.esojit(arguments).ends(2).prints("").says(said);
    }
}

#[test]
fn a_file_name_cannot_command_the_terminal() {
    esojit("run 'a\u{1b}[2J.row'").ends(2).says(r"a\u{1b}[2J.row");
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let folder = Folder::with("a.row", "[");
    let on_a_terminal = |no_color| {
        let (screen, device) = terminal();
        Outcome::of(
            folder.command("a.row").env("TERM", "xterm").env("NO_COLOR", no_color).stderr(device.try_clone().unwrap()),
        )
        .ends(2);
        read_until(screen, "a.row:1:1")
    };
    assert!(on_a_terminal("").contains('\u{1b}'));
    assert!(!on_a_terminal("1").contains('\u{1b}'));
    assert!(!folder.esojit("a.row").stderr.contains('\u{1b}'));
}
