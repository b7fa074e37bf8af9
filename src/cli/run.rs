//! `esojit run`

use std::io::{self, IsTerminal, Read};

use clap::Args;
use esojit::{Engine, Error, Log, Report};

use super::failure::{self, Failure, Status};
use super::flags::{Bounds, ENGINES, Level, Meaning, OneSource, Passes, examples, one_of};
use super::load::Loaded;
use super::signals;
use super::streams::{Input, Output};
use super::units::TimeUnit;

const EXAMPLES: &str = examples![
    "esojit run hello.row",
    "esojit run cat.b --eof zero < notes.txt",
    "esojit run melt.idtm --seed 7 --trace",
    "esojit run stranger.ry --timeout 2 --max-memory 64M",
    "esojit run --lang brainfuck -e '-[--->+<]>.' --dump-memory",
];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    #[command(flatten)]
    source: OneSource,
    /// auto: start at once, and compile what gets hot [default]
    /// jit: compile everything first
    /// interp: make no machine code
    #[arg(long, default_value = "auto", value_parser = one_of(ENGINES))]
    #[arg(verbatim_doc_comment, hide_default_value = true, hide_possible_values = true)]
    engine: Engine,
    #[command(flatten)]
    level: Level,
    #[command(flatten)]
    passes: Passes,
    #[command(flatten)]
    bounds: Bounds,
    /// Print the time of each phase, and the seed if one was used
    #[arg(long, help_heading = "Reports, on stderr")]
    time: bool,
    /// Print the hottest loops, with their share of the time and their tier
    #[arg(long, help_heading = "Reports, on stderr")]
    profile: bool,
    /// Print each decision of the JIT, with its place and reason
    #[arg(long, help_heading = "Reports, on stderr")]
    log_jit: bool,
    /// Print each instruction run, with the pointer and the cell
    #[arg(long, help_heading = "Reports, on stderr")]
    trace: bool,
    /// Print the memory at the end
    #[arg(long, help_heading = "Reports, on stderr")]
    dump_memory: bool,
    /// For esojit's own tests, and not promised: hand over between tiers at every chance
    #[arg(long, hide = true)]
    eager: bool,
    #[command(flatten)]
    meaning: Meaning,
}

pub fn run(args: &Run) -> Result<(), Failure> {
    let Loaded { program, input } = args.source.origin().load(&args.meaning)?;
    let (stdout, mut stderr) = (Output::stdout().interruptible(), Output::stderr().interruptible());

    let mut options = args.bounds.options();
    (options.engine, options.optimise, options.eager) = (args.engine, args.level.optimise, args.eager);
    options.disabled_passes.clone_from(&args.passes.disabled);
    options.profile = args.profile;
    // In a trace, output shows beside the step that wrote it.
    options.unbuffered = args.trace || io::stdout().is_terminal();
    options.read_past_end = io::stdin().is_terminal();
    let mut log = Log::new(&mut stderr);
    (log.trace, log.decisions, log.memory) = (args.trace, args.log_jit, args.dump_memory);

    let input: &mut dyn Read = match &input {
        Some(bytes) => &mut bytes.as_slice(),
        None => &mut Input::stdin(),
    };
    let report = signals::deferred(|interrupt| {
        options.interrupt = Some(interrupt);
        program.run_logged(&options, input, stdout, log)
    });
    // The process is about to end, which frees a large program faster.
    std::mem::forget(program);
    if signals::is_caught() || matches!(report.result, Err(Error::Timeout)) {
        failure::hurry();
    }
    let times = args.time.then(|| times(&report));
    let status = match (report.result, report.stopped_at) {
        (Ok(()), _) => Status::Done,
        (Err(Error::Timeout), Some(place)) => Failure::limit(place, "--timeout").report(),
        (Err(error), _) => Failure::from(error).report(),
    };
    failure::say(&report.profile.map(|profile| profile.to_string()).unwrap_or_default());
    failure::say(&times.unwrap_or_default());
    if status == Status::Done { Ok(()) } else { Err(Failure::quiet(status)) }
}

fn times(report: &Report) -> String {
    let timings = &report.timings;
    let unit = TimeUnit::fitting(timings.total().as_secs_f64().min(0.5));
    let line = |phase: &str, time: std::time::Duration| format!("{phase:<9}{:>11}", unit.show(time.as_secs_f64()));
    let mut compile = line("compile", timings.compile);
    if !timings.background.is_zero() {
        compile += &format!(", and {} on a second thread", unit.show(timings.background.as_secs_f64()));
    }
    let mut lines =
        vec![line("parse", timings.parse), line("optimise", timings.optimise), compile, line("run", timings.run)];
    lines.extend(report.seed.map(|seed| format!("seed {seed}")));
    lines.join("\n") + "\n"
}
