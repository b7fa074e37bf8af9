//! The command line: which command is meant. Each keeps its own flags in its own module.

mod bench;
mod check;
mod completions;
mod convert;
mod debug;
mod destination;
mod dump;
mod failure;
mod flags;
mod load;
mod platform;
mod run;
mod script;
mod signals;
mod streams;
mod units;

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{MAIN_SEPARATOR, Path};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use failure::Status;
use flags::examples;

const EXAMPLES: &str = examples![
    "esojit hello.row                     Run a program",
    "esojit --lang rowlang -e 'S72.S33.'  Run code from the command line",
    "esojit bench mandel.row              Compare the JIT with the interpreter",
    "esojit dump mandel.row --stage asm   See the machine code",
    "esojit help run                      List the flags of a command",
];

/// A native JIT compiler for RowLang, RingCode, IDTM, RinGy, Linguarcana and Brainfuck
#[derive(Parser)]
#[command(name = "esojit", version, args_override_self = true, after_help = EXAMPLES)]
#[command(override_usage = "esojit <FILE> [OPTIONS]\n       esojit <COMMAND> ...")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Only the flags of the command in use are built. A doc comment on a set of flags would then replace its summary.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Run a program (the default command)
    Run(run::Run),
    /// Step through a program, forwards and backwards
    Debug(debug::Debug),
    /// Time the engines, and other implementations, on each program
    Bench(bench::Bench),
    /// Print a program's IR or machine code
    Dump(dump::Dump),
    /// Report errors and warnings, and run nothing
    Check(check::Check),
    /// Translate a program to another language or notation, or draw it
    Convert(convert::Convert),
    /// Print a shell's completion script
    Completions(completions::Completions),
}

pub fn main() -> ExitCode {
    platform::survive_full_files();
    let outcome = match Cli::parse_from(with_command(env::args_os().collect())).command {
        Command::Run(args) => run::run(&args),
        Command::Debug(args) => debug::debug(&args),
        Command::Bench(args) => bench::bench(&args),
        Command::Dump(args) => dump::dump(args),
        Command::Check(args) => check::check(&args),
        Command::Convert(args) => convert::convert(&args),
        Command::Completions(args) => completions::completions(&args, Cli::command()),
    };
    let status = outcome.map_or_else(|failure| failure.report(), |()| Status::Done);
    signals::obey();
    ExitCode::from(status as u8)
}

/// Makes `esojit FILE` into `esojit run FILE`.
fn with_command(mut args: Vec<OsString>) -> Vec<OsString> {
    if args.get(1).is_some_and(|first| belongs_to_run(first)) {
        args.insert(1, "run".into());
    }
    args
}

fn belongs_to_run(first: &OsStr) -> bool {
    let word = first.to_string_lossy();
    let is_command = Command::has_subcommand(&word) || ["help", "-h", "--help", "-V", "--version"].contains(&&*word);
    // A plain word that names no file is left to clap, which suggests the command that was meant.
    !is_command && (word.starts_with('-') || word.contains(['.', '/', MAIN_SEPARATOR]) || Path::new(first).is_file())
}
