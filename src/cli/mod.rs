//! The command line: which command is meant, and the short ones.

mod args;
mod bench;
mod examples;
mod failure;
mod load;
mod run;
mod signals;
mod streams;
mod units;

use std::env;
use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use esojit::{ConvertOptions, DumpOptions, Error};

use args::{Cli, Command};
use failure::{Failure, Status};
use streams::{LateFile, Stream};

pub fn main() -> ExitCode {
    signals::survive_full_files();
    let outcome = match Cli::parse_from(with_command(env::args_os().collect())).command {
        Command::Run(args) => run::run(&args),
        Command::Bench(args) => bench::bench(&args),
        Command::Dump(args) => dump(args),
        Command::Check(args) => failure::for_all(args.sources.origins(), |origin| origin.load(&args.meaning).map(drop)),
        Command::Convert(args) => convert(&args),
        Command::Completions { shell } => completions(shell),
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
    !is_command && (word.starts_with('-') || word.contains(['.', '/']) || Path::new(first).is_file())
}

fn dump(args: args::Dump) -> Result<(), Failure> {
    let program = args.source.origin().load(&args.meaning)?;
    let mut options = DumpOptions::default();
    (options.stage, options.optimise, options.target) = (args.stage, args.level.optimise, args.target);
    Ok(program.dump(&options, Stream::stdout())?)
}

fn convert(args: &args::Convert) -> Result<(), Failure> {
    let program = args.source.origin().load(&args.meaning)?;
    let mut options = ConvertOptions::default();
    options.optimise = args.level.optimise;
    let warnings = match &args.output {
        None => program.convert(args.to, &options, Stream::stdout())?,
        Some(path) => program.convert(args.to, &options, LateFile::new(path))?,
    };
    failure::warn(&warnings);
    Ok(())
}

fn completions(shell: Shell) -> Result<(), Failure> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "esojit", &mut script);
    Ok(Stream::stdout().write_all(&script).map_err(Error::Output)?)
}
