//! `esojit dump`

use clap::Args;
use esojit::{DumpOptions, Stage};

use super::failure::Failure;
use super::flags::{Choices, Level, Meaning, OneSource, Passes, examples, one_of};
use super::streams::Output;

const STAGES: Choices<Stage> = &[("ir", Stage::Ir), ("opt", Stage::Opt), ("clif", Stage::Clif), ("asm", Stage::Asm)];

const EXAMPLES: &str = examples![
    "esojit dump mandel.row",
    "esojit dump --lang brainfuck -e ',[->++<]>.' --stage clif",
    "esojit dump mandel.row --stage asm --target aarch64-unknown-linux-gnu",
];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Dump {
    #[command(flatten)]
    source: OneSource,
    /// ir: esojit's IR, as the front end made it
    /// opt: the same, optimised [default]
    /// clif: Cranelift's IR
    /// asm: machine code, as assembly
    #[arg(long, default_value = "opt", value_parser = one_of(STAGES))]
    #[arg(verbatim_doc_comment, hide_default_value = true, hide_possible_values = true)]
    stage: Stage,
    /// An x86-64, aarch64 or riscv64 machine [default: this one]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    #[command(flatten)]
    level: Level,
    #[command(flatten)]
    passes: Passes,
    #[command(flatten)]
    meaning: Meaning,
}

pub fn dump(args: Dump) -> Result<(), Failure> {
    let program = args.source.origin().load(&args.meaning)?.program;
    let mut options = DumpOptions::default();
    (options.stage, options.optimise, options.target) = (args.stage, args.level.optimise, args.target);
    options.disabled_passes = args.passes.disabled;
    Ok(program.dump(&options, Output::stdout())?)
}
