//! Every command that the README shows works, and prints what is shown. So do the samples in the manual.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::harness::Folder;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const README: &str = include_str!("../../README.md");
const IR_MANUAL: &str = include_str!("../../docs/ir.md");
pub const MANUAL: &str = include_str!("../../docs/cli.md");

/// The commands of the `sh` and `console` blocks. In the second kind each has its output after it.
fn commands(page: &'static str) -> Vec<(&'static str, Option<String>)> {
    let mut commands = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(lines) = block.strip_prefix("sh\n") {
            commands.extend(lines.lines().map(|line| (line.split("  #").next().unwrap().trim_end(), None)));
        } else if let Some(session) = block.strip_prefix("console") {
            let exchanges =
                session.split("\n$ ").skip(1).map(|exchange| exchange.split_once('\n').unwrap_or((exchange, "")));
            commands.extend(exchanges.map(|(command, shown)| (command, Some(shown.trim_end().to_owned()))));
        }
    }
    commands
}

/// The words that stay the same from one timing to the next. On a slow machine, an engine may be given up.
fn labels(table: &str) -> Vec<&str> {
    table
        .split_whitespace()
        .filter(|word| word.len() > 2 && word.starts_with(|first: char| first.is_ascii_alphabetic()))
        .filter(|word| !["timed", "out"].contains(word))
        .collect()
}

#[test]
fn every_command_works_as_shown() {
    let folder = Folder::new();
    symlink(Path::new(ROOT).join("examples"), folder.path("examples")).unwrap();
    let continuous_integration = fs::read_to_string(Path::new(ROOT).join(".ci/run")).unwrap();
    let mut commands = commands(README);
    commands.extend([MANUAL, IR_MANUAL].into_iter().flat_map(self::commands).filter(|(_, shown)| shown.is_some()));
    assert!(commands.len() > 5);
    for (command, shown) in commands {
        let command = command.replace("cargo run --release --", "esojit");
        if command.starts_with("cargo ") {
            // A test cannot build or test the project that it is part of.
            assert!(continuous_integration.contains(&format!("\n{command}")), ".ci/run lacks `{command}`");
            continue;
        }
        let is_timed = command.starts_with("esojit bench");
        let printed = folder
            .sh(&format!("exec 2>&1; {command}{}", if is_timed { " --runs 1 --timeout 600" } else { "" }))
            .ends(0)
            .stdout;
        match shown {
            Some(shown) if is_timed => assert_eq!(labels(&printed), labels(&shown), "{command}"),
            // A sample of a dump may leave out the legend.
            Some(shown) if printed.starts_with(&format!("{shown}\n\n; legend\n")) => {}
            Some(shown) => assert_eq!(printed.trim_end(), shown, "{command}"),
            None => assert!(!printed.is_empty() && !printed.contains("warning:"), "{command}: {printed}"),
        }
    }
}

#[test]
fn every_link_leads_somewhere_and_every_page_is_linked() {
    let targets: Vec<_> = README.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()).collect();
    for target in targets.iter().filter(|target| !target.starts_with("http")) {
        assert!(Path::new(ROOT).join(target).exists(), "{target}");
    }
    for folder in ["docs", "docs/languages"] {
        for entry in fs::read_dir(Path::new(ROOT).join(folder)).unwrap() {
            let page = format!("{folder}/{}", entry.unwrap().file_name().display());
            assert!(!page.ends_with(".md") || targets.contains(&&*page), "the README does not link to {page}");
        }
    }
}
