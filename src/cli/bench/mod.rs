//! `esojit bench`: checks that the entrants agree on a program, then times them in turns.

mod contest;
mod entrant;
mod figures;
mod flags;
mod machine;
mod process;
mod progress;
mod report;
mod schedule;

use std::hash::{BuildHasher, RandomState};
use std::io::Write;

use esojit::{Error, Program, RunOptions};

use super::failure::{self, Failure};
use super::load::{Origin, Text, read_input};
use super::signals;
use contest::Contest;
use entrant::Entrant;
use figures::Table;
pub use flags::Bench;
use process::Launcher;
use progress::{ENDLESS_HINT, Progress};
use schedule::{planned_runs, rehearse, take_turns};

pub fn bench(args: &Bench) -> Result<(), Failure> {
    let entrants = Entrant::all(&args.vs)?;
    let input = read_input(args.input.as_deref())?;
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
        match (none_finished, options.max_output) {
            (true, None) => Err(Failure::from(Error::Timeout).with_help(ENDLESS_HINT)),
            (true, Some(_)) => Err(Error::Timeout.into()),
            (false, _) => Ok(()),
        }
    });
    if args.json {
        print(&report::json(&tables))?;
    } else if args.markdown && !tables.is_empty() {
        print(&format!("\n{}\n", machine::Machine::this()))?;
    }
    outcome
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
    let progress = Progress::new(&origin.name());

    let mut rows = rehearse(&contest, entrants, &origin.name(), &progress)?;
    take_turns(&contest, entrants, &planned_runs(&rows, args.runs), &mut rows, &progress)?;
    Ok(Table { file: origin.name(), whole_processes: contest.whole_processes, rows })
}
