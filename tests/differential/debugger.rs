//! The debugger's model on generated programs: going back is exact, and it runs them as the reference does.

use esojit::debug::{Command, Input, Machine, Session, Stop};
use esojit::{Error, RunOptions};

use crate::harness::case::{Case, LANGUAGES};
use crate::harness::outcome::{End, Place};
use crate::harness::{engines, generate, reference};
use crate::properties::{case_count, choices};

/// Each is about a millisecond, and passes a snapshot.
const TURNS: usize = 8;

#[test]
fn n_steps_forwards_and_k_back_are_n_minus_k_forwards() {
    for_each_case(|case, choices, start| {
        let (mut session, n) = (start(), 1 + usize::from(choices[0]));
        let mut states = vec![state(session.machine())];
        while states.len() <= n && session.machine().place().is_some() && obey(&mut session, Command::Step) {
            states.push(state(session.machine()));
        }
        let last = states.pop().unwrap();
        for expected in states.iter().rev() {
            obey(&mut session, Command::Back);
            assert_eq!(state(session.machine()), *expected, "{case}");
        }
        states.iter().for_each(|_| _ = obey(&mut session, Command::Step));
        assert_eq!(state(session.machine()), last, "{case}");
    });
}

/// The plain run never goes back, and the other has only snapshots to go by.
#[test]
fn a_replay_from_any_snapshot_gives_the_same_run() {
    for_each_case(|case, _, start| {
        let (mut plain, mut wandering) = (start(), start());
        plain.begin(Command::Continue);
        for _ in 0..TURNS {
            let stop = plain.work();
            wandering.begin(Command::Continue);
            wandering.work();
            let steps = wandering.machine().steps();
            (0..steps.min(2)).for_each(|_| _ = obey(&mut wandering, Command::Back));
            (0..steps.min(2)).for_each(|_| _ = obey(&mut wandering, Command::Step));
            assert_eq!(state(wandering.machine()), state(plain.machine()), "{case}");
            if let Some(stop) = stop {
                return assert_ends_as_the_reference(case, plain.machine(), stop);
            }
        }
    });
}

fn assert_ends_as_the_reference(case: &Case, machine: &Machine, stop: Stop) {
    let end = match stop {
        Stop::Done => End::Done,
        Stop::Error(Error::Runtime(it)) => End::Error(Place { line: it.line(), column: it.column() }),
        // The reference knows no limit.
        Stop::Error(Error::MemoryLimit(_)) => return,
        other => panic!("{other:?} in {case}"),
    };
    let (expected, (tail, total)) = (reference::run(case, case.steps).unwrap(), machine.output());
    if expected.end.is_final() {
        assert_eq!((end, total), (expected.end, expected.output.len() as u64), "{case}");
        assert!(expected.output.ends_with(tail), "{case}");
    }
}

fn for_each_case(check: impl for<'a> Fn(&Case, &[u8], &dyn Fn() -> Session<'a>)) {
    for language in LANGUAGES {
        for choices in choices(language, case_count().div_ceil(5)) {
            let case = generate::case(language, &choices);
            let program = engines::parse(case.source.as_bytes(), language, case.flags).unwrap();
            let mut options = RunOptions::default();
            options.seed = Some(case.flags.seed);
            options.max_memory = case.flags.max_memory.unwrap_or(options.max_memory);
            let start = || {
                let mut session = Session::new(&program, &options, Input::whole(&case.input))?;
                session.clear();
                Ok::<_, Error>(session)
            };
            // A ring may not fit in the memory at all.
            if start().is_ok() {
                check(&case, &choices[choices.len() - 1..], &|| start().unwrap());
            }
        }
    }
}

/// Says whether the command was done.
fn obey(session: &mut Session, command: Command) -> bool {
    session.begin(command);
    matches!(session.work(), Some(Stop::Done))
}

/// All that the screen could show near the pointer.
fn state(machine: &Machine) -> String {
    let pointer = machine.pointer();
    let mut cells = Vec::new();
    for (axis, offset) in (0..pointer.len().min(4)).flat_map(|axis| (-8..=8).map(move |offset| (axis, offset))) {
        let mut point = pointer.clone();
        point[axis] += offset;
        cells.push(machine.cell(&point));
    }
    let (tail, total) = machine.output();
    let control = (machine.steps(), machine.place(), machine.calls(), machine.ip_and_label(), machine.dimension());
    let output = (total, &tail[tail.len().saturating_sub(64)..]);
    format!("{control:?} {pointer:?} {:?} {:?} {cells:?} {output:?}", machine.register(), machine.ring_len())
}
