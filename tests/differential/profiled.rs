//! A profiled run has other machine code, which must give the same result.

use std::time::Duration;

use esojit::{Engine, Log, RunOptions};

use crate::harness::case::LANGUAGES;
use crate::harness::outcome::End;
use crate::harness::{engines, generate, reference};
use crate::properties::{case_count, choices};

const STEPS: u64 = 100_000;
const HANG: Duration = Duration::from_secs(60);

#[test]
fn a_profile_changes_neither_output_nor_memory() {
    let mut compared = 0;
    for language in LANGUAGES {
        for choices in choices(language, case_count().div_ceil(4)) {
            let case = generate::case(language, &choices);
            let Some(expected) = reference::run(&case, STEPS).filter(|outcome| outcome.end == End::Done) else {
                continue;
            };
            let program = engines::parse(case.source.as_bytes(), language, case.flags).unwrap();
            let run = |engine, eager, profile| {
                let mut options = RunOptions::default();
                (options.engine, options.eager, options.profile) = (engine, eager, profile);
                (options.seed, options.timeout) = (Some(case.flags.seed), Some(HANG));
                let (mut output, mut memory) = (Vec::new(), Vec::new());
                let mut log = Log::new(&mut memory);
                log.memory = true;
                let report = program.run_logged(&options, &case.input[..], &mut output, log);
                assert!(report.result.is_ok() && output == expected.output, "{engine:?}: {:?}\n{case}", report.result);
                String::from_utf8(memory).unwrap()
            };
            let memory = run(Engine::Interp, false, false);
            assert_eq!(run(Engine::Jit, false, true), memory, "{case}");
            assert_eq!(run(Engine::Auto, true, true), memory, "{case}");
            compared += 1;
        }
    }
    assert!(compared > 0);
}
