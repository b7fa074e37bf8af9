//! `esojit dump`

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use clap::{Args, ValueHint};
use esojit::{DumpOptions, Engine, Error, Log, Profile, Stage};

use super::destination::destination;
use super::failure::{Failure, caution};
use super::flags::{Bounds, Choices, ENGINES, Level, Meaning, OneSource, Passes, examples, one_of};
use super::load::{Loaded, read_input};

/// How long a program is profiled unless `--timeout` says: many never end.
const PATIENCE: Duration = Duration::from_secs(10);

const STAGES: Choices<Stage> = &[("ir", Stage::Ir), ("opt", Stage::Opt), ("clif", Stage::Clif), ("asm", Stage::Asm)];

const EXAMPLES: &str = examples![
    "esojit dump mandel.row",
    "esojit dump --lang brainfuck -e ',[->++<]>.' --stage clif",
    "esojit dump mandel.row --stage asm --target aarch64-unknown-linux-gnu",
    "esojit dump mandel.row --html --profile -o mandel.html",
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
    /// Show the IR after each pass that changed it
    #[arg(long = "passes")]
    shows_passes: bool,
    /// Write one page with every stage side by side
    #[arg(long)]
    html: bool,
    /// Write to this file [default: -, which is stdout]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Run the program first, and show where the time went
    #[arg(long)]
    profile: bool,
    /// The input of that run [default: none]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,
    /// The engine of that run
    #[arg(long, default_value = "auto", value_parser = one_of(ENGINES))]
    engine: Engine,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    level: Level,
    #[command(flatten)]
    passes: Passes,
    #[command(flatten)]
    meaning: Meaning,
}

pub fn dump(args: Dump) -> Result<(), Failure> {
    let loaded = args.source.origin().load(&args.meaning)?;
    let mut options = DumpOptions::default();
    if args.profile {
        options.profile = profile(&loaded, &args)?;
    }
    (options.stage, options.optimise, options.target) = (args.stage, args.level.optimise, args.target);
    (options.html, options.passes, options.disabled_passes) = (args.html, args.shows_passes, args.passes.disabled);
    let is_stdout = args.output.as_ref().is_none_or(|path| path.as_os_str() == "-");
    options.colored = is_stdout && AutoStream::auto(io::stdout()).current_choice() == ColorChoice::AlwaysAnsi;
    Ok(loaded.program.dump(&options, destination(args.output.as_deref()))?)
}

/// Runs the program with its output thrown away. However the run ends, its profile is worth seeing.
fn profile(loaded: &Loaded, args: &Dump) -> Result<Option<Profile>, Failure> {
    let input = read_input(args.input.as_deref())?;
    let mut options = args.bounds.options();
    (options.profile, options.engine, options.optimise) = (true, args.engine, args.level.optimise);
    options.disabled_passes.clone_from(&args.passes.disabled);
    let is_bounded = options.timeout.is_some();
    options.timeout.get_or_insert(PATIENCE);
    let input = loaded.input.as_ref().unwrap_or(&input).as_slice();
    let report = loaded.program.run_logged(&options, input, io::sink(), Log::new(&mut io::sink()));
    match report.result {
        Err(Error::Timeout) if !is_bounded => {
            caution(format_args!("the profile is of the first {} s; --timeout sets another limit", PATIENCE.as_secs()));
        }
        Ok(()) | Err(Error::Timeout | Error::OutputLimit) => {}
        Err(error) => _ = Failure::from(error).report(),
    }
    Ok(report.profile)
}
