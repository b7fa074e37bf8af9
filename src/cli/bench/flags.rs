//! The flags of `esojit bench`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::cli::flags::{Bounds, Meaning, Passes, Sources, examples};

const EXAMPLES: &str = examples![
    "esojit bench mandel.row",
    "esojit bench sort.b --input numbers.txt --runs 10 --json",
    "esojit bench sort.b --vs 'other-bf {}' --timeout 30 --markdown",
];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Bench {
    #[command(flatten)]
    pub sources: Sources,
    /// The input of every run [default: none]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub input: Option<PathBuf>,
    /// Add an implementation, with {} for the file; repeatable
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString)]
    pub vs: Vec<String>,
    /// Time each entrant N times [default: 3 to 200]
    #[arg(long, value_name = "N")]
    pub runs: Option<NonZero<usize>>,
    /// Print the table as Markdown
    #[arg(long, conflicts_with = "json")]
    pub markdown: bool,
    /// Print every timing as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub bounds: Bounds,
    #[command(flatten)]
    pub passes: Passes,
    #[command(flatten)]
    pub meaning: Meaning,
}
