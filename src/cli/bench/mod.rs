//! `esojit bench`: checks that the entrants agree on a program, then times them in turns.

mod contest;
mod entrant;
mod figures;
mod flags;
mod machine;
mod process;
mod report;

use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::time::Duration;

use esojit::{Error, Program, RunOptions};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::failure::{self, Failure, Status, printable};
use super::load::{Origin, Text};
use super::signals;
use contest::Contest;
use entrant::{Entrant, Printed, Sample};
use figures::{Row, Table};
pub use flags::Bench;
use process::Launcher;

/// How long an entrant is timed for, and the bounds on its number of runs, unless `--runs` says.
const BUDGET_SECONDS: f64 = 1.0;
const FEWEST_RUNS: usize = 3;
const MOST_RUNS: usize = 200;
/// Far more than any real input; the file may be endless.
const LARGEST_INPUT: usize = 1 << 30;

pub fn bench(args: &Bench) -> Result<(), Failure> {
    let entrants = Entrant::all(&args.vs)?;
    let input = read_input(args)?;
    let mut options = args.bounds.options();
    options.disabled_passes.clone_from(&args.passes.disabled);
    options.seed.get_or_insert_with(|| RandomState::new().hash_one(0));

    let mut tables = Vec::new();
    let outcome = failure::for_all(args.sources.origins(), |origin| {
        let text = origin.text(&args.meaning)?;
        let program = text.clone().parse(&args.meaning)?.program;
        // A signal must first end the processes that are being timed.
        let table = signals::deferred(|interrupt| {
            options.interrupt = Some(interrupt);
            compare(origin, &text, &program, &entrants, text.input.as_ref().unwrap_or(&input), &options, args)
        })?;
        if !args.json {
            let gap = if tables.is_empty() { "" } else { "\n" };
            print(&format!("{gap}{}", if args.markdown { report::markdown(&table) } else { report::plain(&table) }))?;
        }
        let none_finished = table.fastest().is_none();
        tables.push(table);
        if none_finished { Err(Error::Timeout.into()) } else { Ok(()) }
    });
    if args.json {
        print(&report::json(&tables))?;
    } else if args.markdown && !tables.is_empty() {
        print(&format!("\n{}\n", machine::Machine::this()))?;
    }
    outcome
}

fn read_input(args: &Bench) -> Result<Vec<u8>, Failure> {
    let Some(path) = &args.input else { return Ok(Vec::new()) };
    let input = Origin::at(path).read(LARGEST_INPUT)?;
    if input.len() > LARGEST_INPUT {
        return Err(Failure::usage(format!("{} is larger than the limit of 1 GiB", printable(path.display()))));
    }
    Ok(input)
}

fn print(text: &str) -> Result<(), Failure> {
    Ok(anstream::stdout().write_all(text.as_bytes()).map_err(Error::Output)?)
}

fn compare(
    origin: Origin,
    text: &Text,
    program: &Program,
    entrants: &[Entrant],
    input: &[u8],
    options: &RunOptions,
    args: &Bench,
) -> Result<Table, Failure> {
    let launcher = Launcher::new(origin, text, input, options, &args.meaning);
    let contest = Contest { program, input, options, launcher, whole_processes: !args.vs.is_empty() };
    let progress = progress_bar(&printable(origin.name()));

    let mut table = Table::new(origin.name(), contest.whole_processes, options.timeout);
    rehearse(&contest, entrants, &mut table, &progress)?;
    let runs = |first: &Sample| ((BUDGET_SECONDS / first.seconds) as usize).clamp(FEWEST_RUNS, MOST_RUNS);
    let runs = |row: &Row| row.rehearsal.as_ref().map_or(0, |first| args.runs.map_or_else(|| runs(first), usize::from));
    let planned: Vec<_> = table.rows.iter().map(runs).collect();
    take_turns(&contest, entrants, &planned, &mut table.rows, &progress)?;
    Ok(table)
}

fn progress_bar(name: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {prefix:.bold} {msg:24!} {wide_bar} {percent:>3}%");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(1).with_style(style).with_prefix(name.to_owned()).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(125));
    }
    bar
}

/// Runs each entrant once, to warm it up and to compare outputs.
fn rehearse(contest: &Contest, entrants: &[Entrant], table: &mut Table, progress: &ProgressBar) -> Result<(), Failure> {
    let mut first: Option<(&str, Printed)> = None;
    for entrant in entrants {
        progress.set_message(format!("checking {}", printable(&entrant.name)));
        let (sample, printed) = contest.rehearse(entrant)?.unzip();
        table.rows.push(Row::new(&entrant.name, sample));
        match (&first, printed) {
            (Some((name, expected)), Some(printed)) => agree(&table.file, (name, expected), (&entrant.name, &printed))?,
            (None, Some(printed)) => first = Some((&entrant.name, printed)),
            (_, None) => {}
        }
    }
    Ok(())
}

fn agree(file: &str, (one, first): (&str, &Printed), (other, second): (&str, &Printed)) -> Result<(), Failure> {
    let Some(difference) = first.difference(second) else { return Ok(()) };
    let message = format!("the outputs of `{one}` and `{other}` on {file} differ: {difference}");
    Err(Failure::new(Status::RunTime, printable(message)))
}

/// Taking turns spreads a change in the machine's load over all entrants.
fn take_turns(
    contest: &Contest,
    entrants: &[Entrant],
    planned: &[usize],
    rows: &mut [Row],
    progress: &ProgressBar,
) -> Result<(), Failure> {
    let rounds = planned.iter().copied().max().unwrap_or(0);
    progress.set_length(rounds as u64);
    for round in 1..=rounds {
        for ((entrant, row), &runs) in entrants.iter().zip(&mut *rows).zip(planned) {
            let is_due = (row.samples.len() as u128) < round as u128 * runs as u128 / rounds as u128;
            if !row.timed_out && is_due {
                progress.set_message(format!("timing {}", printable(&entrant.name)));
                match contest.time(entrant)? {
                    Some(sample) => row.samples.push(sample),
                    None => row.timed_out = true,
                }
            }
        }
        progress.inc(1);
    }
    Ok(())
}
