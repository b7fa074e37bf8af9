//! `esojit run`

use esojit::{Log, Report};

use super::args::Run;
use super::failure::{self, Failure, Status};
use super::signals;
use super::streams::Stream;
use super::units::TimeUnit;

pub fn run(args: &Run) -> Result<(), Failure> {
    let program = args.source.origin().load(&args.meaning)?;
    let (stdout, mut stderr) = (Stream::stdout().unhurried(args.bounds.timeout.is_none()), Stream::stderr());

    let mut options = args.bounds.options();
    (options.engine, options.optimise, options.eager) = (args.engine, args.level.optimise, args.eager);
    // In a trace, output shows beside the step that wrote it.
    options.unbuffered = args.trace || stdout.is_terminal();
    let mut log = Log::new(&mut stderr);
    (log.trace, log.decisions, log.memory) = (args.trace, args.log_jit, args.dump_memory);

    let report = signals::deferred(|interrupt| {
        options.interrupt = Some(interrupt);
        program.run_logged(&options, Stream::stdin(), stdout, log)
    });
    // The process is about to end, which frees a large program faster.
    std::mem::forget(program);
    let times = args.time.then(|| times(&report));
    let status = report.result.map_or_else(|error| Failure::from(error).report(), |()| Status::Done);
    failure::say(&times.unwrap_or_default(), status);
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
