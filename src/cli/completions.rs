//! `esojit completions`

use std::io::Write;

use clap::Args;
use clap_complete::Shell;
use esojit::Error;

use super::failure::Failure;
use super::flags::examples;
use super::streams::Output;

const EXAMPLES: &str = examples![
    "esojit completions bash > ~/.local/share/bash-completion/completions/esojit",
    "esojit completions fish > ~/.config/fish/completions/esojit.fish",
];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

pub fn completions(args: &Completions, mut command: clap::Command) -> Result<(), Failure> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "esojit", &mut script);
    Ok(Output::stdout().write_all(&script).map_err(Error::Output)?)
}
