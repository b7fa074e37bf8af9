//! `esojit check`

use clap::Args;

use super::failure::{self, Failure};
use super::flags::{Meaning, Sources, examples};

const EXAMPLES: &str = examples!["esojit check *.row *.larc", "esojit check melt.idtm --loops nearest"];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    meaning: Meaning,
}

pub fn check(args: &Check) -> Result<(), Failure> {
    failure::for_all(args.sources.origins(), |origin| origin.load(&args.meaning).map(drop))
}
