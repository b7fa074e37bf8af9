//! The examples at the end of each `--help`.

macro_rules! examples {
    ($($line:literal),* $(,)?) => {
        concat!("\x1b[1m\x1b[4mExamples:\x1b[0m", $("\n  ", $line),*)
    };
}

pub const ALL: &str = examples![
    "esojit hello.row                     Run a program",
    "esojit --lang rowlang -e 'S72.S33.'  Run code from the command line",
    "esojit bench mandel.row              Compare the JIT with the interpreter",
    "esojit dump mandel.row --stage asm   See the machine code",
    "esojit help run                      List the flags of a command",
];

pub const RUN: &str = examples![
    "esojit run hello.row",
    "esojit run cat.b --eof zero < notes.txt",
    "esojit run melt.idtm --seed 7 --trace",
    "esojit run stranger.ry --timeout 2 --max-memory 64M",
    "esojit run --lang brainfuck -e '-[--->+<]>.' --dump-memory",
];

pub const BENCH: &str = examples![
    "esojit bench mandel.row",
    "esojit bench sort.b --input numbers.txt --runs 10 --json",
    "esojit bench sort.b --vs 'other-bf {}' --timeout 30 --markdown",
];

pub const DUMP: &str = examples![
    "esojit dump mandel.row",
    "esojit dump --lang brainfuck -e ',[->++<]>.' --stage clif",
    "esojit dump mandel.row --stage asm --target aarch64-unknown-linux-gnu",
];

pub const CHECK: &str = examples!["esojit check *.row *.larc", "esojit check melt.idtm --loops nearest"];

pub const CONVERT: &str = examples![
    "esojit convert hello.b --to rowlang",
    "esojit convert mandel.row --to c -o mandel.c",
    "esojit convert hello.ringcode --to svg -o hello.svg",
];

pub const COMPLETIONS: &str = examples![
    "esojit completions bash > ~/.local/share/bash-completion/completions/esojit",
    "esojit completions fish > ~/.config/fish/completions/esojit.fish",
];
