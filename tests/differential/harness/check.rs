//! What it means for the engines to agree with the reference.

use std::time::Duration;

use esojit::Program;

use super::case::Case;
use super::engines::{self, ENGINES, PLAIN, Setup};
use super::outcome::{End, Outcome};
use super::shrink::shrink;
use super::{panics, reference};

/// How long a program that ends may take before that counts as a hang.
const HANG: Duration = Duration::from_secs(20);
/// The same while shrinking, where many candidates hang.
const LIKELY_HANG: Duration = Duration::from_millis(300);
/// How long a program that may not end is watched.
const GLANCE: Duration = Duration::from_millis(10);

/// Panics, with the smallest case that it can find, unless every engine agrees with the reference.
/// Returns what they agree on.
pub fn assert_agreement(case: &Case) -> Outcome {
    assert_agreement_of(&ENGINES, case)
}

pub fn assert_agreement_of(setups: &[Setup], case: &Case) -> Outcome {
    let (setup, complaint) = match check(case, setups, HANG).unwrap_or_else(|| panic!("invalid source\n{case}")) {
        Ok(outcome) => return outcome,
        Err(disagreement) => disagreement,
    };
    let small = shrink(case.clone(), |case| matches!(check(case, &[setup], LIKELY_HANG), Some(Err(_))));
    match check(&small, &[setup], HANG) {
        Some(Err((setup, complaint))) => panic!("{setup}: {complaint}\n{small}"),
        _ => panic!("{setup}: {complaint}\n{case}"),
    }
}

/// An engine, and what it did wrong.
type Disagreement = (Setup, String);

/// `None` if the reference finds the source invalid.
fn check(case: &Case, setups: &[Setup], hang: Duration) -> Option<Result<Outcome, Disagreement>> {
    let expected = reference::run(case, case.steps)?;
    let program = engines::parse(case.source.as_bytes(), case.language, case.flags);
    let program = program.map_err(|error| (PLAIN, format!("it refused the source: {error}")));
    Some(program.and_then(|program| check_engines(&program, case, setups, expected, hang)))
}

/// The same for a program that the reference cannot judge: the plain engine stands in for it.
#[allow(dead_code, reason = "only the fuzzer has such programs")]
pub fn assert_engines_agree(program: &Program, case: &Case) {
    let unknown = Outcome { output: Vec::new(), end: End::Unfinished, memory: None };
    if let Err((setup, complaint)) = check_engines(program, case, &ENGINES, unknown, HANG) {
        panic!("{setup}: {complaint}\n{case}");
    }
}

fn check_engines(
    program: &Program,
    case: &Case,
    setups: &[Setup],
    mut expected: Outcome,
    hang: Duration,
) -> Result<Outcome, Disagreement> {
    let run = |setup, expected: &Outcome| {
        let timeout = if expected.end.is_final() { hang } else { GLANCE };
        panics::catch(|| engines::run(program, case, setup, timeout)).map_err(|panic| (setup, format!("it {panic}")))
    };
    // The reference knows nothing of what a memory costs, and gives up sooner than the plain engine.
    if case.flags.max_memory.is_some() || expected.end == End::Unfinished {
        let plain = run(PLAIN, &expected)?;
        if let End::OutOfMemory(_) = plain.end {
            compare_beginning(&expected, &plain).map_err(|complaint| (PLAIN, complaint))?;
            expected = plain;
        } else if expected.end == End::Unfinished && plain.end.is_final() {
            compare_output(&expected, &plain).map_err(|complaint| (PLAIN, complaint))?;
            expected = plain;
        }
    }
    for &setup in setups {
        compare(&expected, &run(setup, &expected)?).map_err(|complaint| (setup, complaint))?;
    }
    Ok(expected)
}

fn compare(expected: &Outcome, actual: &Outcome) -> Result<(), String> {
    match (expected.end, actual.end) {
        // Which limit comes first is a matter of speed.
        (End::Unfinished | End::Never, End::Unfinished | End::OutOfMemory(_)) => {
            return compare_beginning(expected, actual);
        }
        (End::Unfinished, _) => {}
        (wanted, found) if wanted == found => {}
        (wanted, found) => return Err(format!("it ended as {found:?}, not {wanted:?}")),
    }
    compare_output(expected, actual)?;
    match (&expected.memory, &actual.memory) {
        (Some(wanted), Some(found)) if expected.end.is_final() => wanted.difference(found).map_or(Ok(()), Err),
        _ => Ok(()),
    }
}

fn compare_beginning(expected: &Outcome, actual: &Outcome) -> Result<(), String> {
    compare_output(expected, &Outcome { output: actual.output.clone(), end: End::Unfinished, memory: None })
}

/// The output of a run that was cut short need only be a beginning of the other's.
fn compare_output(expected: &Outcome, actual: &Outcome) -> Result<(), String> {
    let common = expected.output.iter().zip(&actual.output).take_while(|(left, right)| left == right).count();
    let was_cut_short = |outcome: &Outcome| !outcome.end.is_final() && outcome.output.len() == common;
    if expected.output == actual.output || was_cut_short(expected) || was_cut_short(actual) {
        return Ok(());
    }
    let rest =
        |outcome: &Outcome| outcome.output[common..outcome.output.len().min(common + 24)].escape_ascii().to_string();
    Err(format!("from byte {common} it printed \"{}\", not \"{}\"", rest(actual), rest(expected)))
}
