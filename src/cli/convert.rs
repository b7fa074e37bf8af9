//! `esojit convert`

use std::path::PathBuf;

use clap::{Args, ValueHint};
use esojit::{ConvertOptions, Format};

use super::destination::destination;
use super::failure::{self, Failure};
use super::flags::{Choices, Level, Meaning, OneSource, examples, one_of};
use super::load::Loaded;

const FORMATS: Choices<Format> = &[
    ("rowlang", Format::RowLang),
    ("brainfuck", Format::Brainfuck),
    ("c", Format::C),
    ("tengwar", Format::Tengwar),
    ("names", Format::Names),
    ("svg", Format::Svg),
];

const EXAMPLES: &str = examples![
    "esojit convert hello.b --to rowlang",
    "esojit convert mandel.row --to c -o mandel.c",
    "esojit convert hello.ringcode --to svg -o hello.svg",
];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Convert {
    #[command(flatten)]
    source: OneSource,
    /// rowlang, brainfuck or c: from RowLang or Brainfuck
    /// tengwar, names or svg: from RingCode or IDTM
    #[arg(long, value_name = "FORMAT", value_parser = one_of(FORMATS))]
    #[arg(verbatim_doc_comment, hide_possible_values = true)]
    to: Format,
    /// Write to this file [default: -, which is stdout]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    #[command(flatten)]
    level: Level,
    #[command(flatten)]
    meaning: Meaning,
}

pub fn convert(args: &Convert) -> Result<(), Failure> {
    let Loaded { program, input } = args.source.origin().load(&args.meaning)?;
    let mut options = ConvertOptions::default();
    options.optimise = args.level.optimise;
    failure::warn(&program.convert(args.to, &options, destination(args.output.as_deref()))?);
    if input.is_some_and(|input| !input.is_empty()) {
        failure::caution("the input after the `!` is left out; give it to the result on stdin");
    }
    Ok(())
}
