//! Who runs when, how often, and for how long.

use std::num::NonZero;
use std::sync::Arc;
use std::time::Duration;

use super::contest::Contest;
use super::entrant::{Entrant, Kind, Printed};
use super::figures::Row;
use super::progress::{Check, Progress};
use crate::cli::failure::{Failure, Status, printable};

/// How long an entrant is timed for, and the bounds on its number of runs, unless `--runs` says.
const BUDGET_SECONDS: f64 = 1.0;
const MIN_RUNS: usize = 3;
const MAX_RUNS: usize = 200;
/// An entrant lags if it takes this many times as long as the fastest.
const LAG: f64 = 3.0;
/// One that lags, and takes longer than this, is timed once: no spread would change the answer.
const LONG_SECONDS: f64 = 2.0;
/// An engine of ours that lags is stopped after this, unless `--timeout` says.
const PATIENCE_SECONDS: f64 = 10.0;

/// Runs each entrant once, to warm it up and to compare outputs. The rows are in the entrants' order.
pub fn rehearse(contest: &Contest, entrants: &[Entrant], file: &str, progress: &Progress) -> Result<Vec<Row>, Failure> {
    let ours = entrants.iter().take_while(|entrant| matches!(entrant.kind, Kind::Ours { .. })).count();
    let (timeout, max_output) = (contest.options.timeout, contest.options.max_output);
    let mut first: Option<(&str, Printed)> = None;
    let mut rows = Vec::new();
    // Our fastest engine goes first, and shows how long the others are worth waiting for.
    for (turn, entrant) in entrants[..ours].iter().rev().chain(&entrants[ours..]).enumerate() {
        let limit = timeout.or(fastest(&rows).filter(|_| turn < ours).map(patience));
        let mut printed = Printed::default();
        let check = Check {
            name: &entrant.name,
            turn: (turn, entrants.len()),
            written: Arc::clone(&printed.written),
            expected: first.as_ref().map(|(_, printed)| printed.length()).or(max_output),
            may_be_endless: turn == 0 && timeout.is_none() && max_output.is_none(),
        };
        let sample = progress.checking(&check, || contest.rehearse(entrant, limit, &mut printed))?;
        match &first {
            _ if sample.is_none() => {}
            Some((name, expected)) => agree(file, (name, expected), (&entrant.name, &printed))?,
            None => first = Some((&entrant.name, printed)),
        }
        rows.push(Row::new(&entrant.name, sample, limit));
    }
    rows[..ours].reverse();
    Ok(rows)
}

fn fastest(rows: &[Row]) -> Option<f64> {
    rows.iter().filter_map(|row| Some(row.rehearsal.as_ref()?.seconds)).reduce(f64::min)
}

fn patience(fastest: f64) -> Duration {
    Duration::from_secs_f64((LAG * fastest).max(PATIENCE_SECONDS))
}

fn agree(file: &str, (one, first): (&str, &Printed), (other, second): (&str, &Printed)) -> Result<(), Failure> {
    let Some(difference) = first.difference(second) else { return Ok(()) };
    let message = format!("the outputs of `{one}` and `{other}` on {file} differ: {difference}");
    Err(Failure::new(Status::RunTime, printable(message)))
}

/// How often each entrant is to be timed.
pub fn planned_runs(rows: &[Row], asked: Option<NonZero<usize>>) -> Vec<usize> {
    let lagging = (LAG * fastest(rows).unwrap_or(0.0)).max(LONG_SECONDS);
    let runs = |row: &Row| match (&row.rehearsal, asked) {
        (None, _) => 0,
        (_, Some(runs)) => runs.get(),
        (Some(first), None) if first.seconds > lagging => 1,
        (Some(first), None) => ((BUDGET_SECONDS / first.seconds) as usize).clamp(MIN_RUNS, MAX_RUNS),
    };
    rows.iter().map(runs).collect()
}

/// Taking turns spreads a change in the machine's load over all entrants.
pub fn take_turns(
    contest: &Contest,
    entrants: &[Entrant],
    planned: &[usize],
    rows: &mut [Row],
    progress: &Progress,
) -> Result<(), Failure> {
    let rounds = planned.iter().copied().max().unwrap_or(0);
    for round in 1..=rounds {
        for ((entrant, row), &runs) in entrants.iter().zip(&mut *rows).zip(planned) {
            let is_due = (row.samples.len() as u128) < round as u128 * runs as u128 / rounds as u128;
            if !row.timed_out && is_due {
                progress.timing(&entrant.name, round - 1, rounds);
                match contest.time(entrant)? {
                    Some(sample) => row.samples.push(sample),
                    None => row.timed_out = true,
                }
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::entrant::Sample;
    use super::*;

    #[test]
    fn an_entrant_that_lags_by_seconds_is_timed_once() {
        let row =
            |first: Option<f64>| Row::new("", first.map(|seconds| Sample { seconds, timings: None, seed: None }), None);
        let rows = [None, Some(8.0), Some(0.5), Some(0.1), Some(0.000_1)].map(row);
        assert_eq!(planned_runs(&rows, None), [0, 1, 3, 10, 200]);
        assert_eq!(planned_runs(&rows, NonZero::new(2)), [0, 2, 2, 2, 2]);
        assert_eq!(planned_runs(&[Some(8.0), Some(5.0)].map(row), None), [3, 3]);
    }
}
