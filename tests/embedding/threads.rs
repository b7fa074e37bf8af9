//! Runs on many threads keep their results and their limits apart.

use std::time::Duration;
use std::{io, thread};

use esojit::{Engine, Error, Interrupt, Language, RunOptions};

use crate::{CAT, ENGINES, on, parse};

#[test]
fn eight_threads_share_programs_and_keep_their_results_apart() {
    let cat = parse(Language::Brainfuck, CAT);
    let countdown = parse(Language::RingCode, "DR^ DR[ DRC^ DR/ DR]");
    let ring = parse(Language::RinGy, "'o.'k.q");
    thread::scope(|scope| {
        for thread in 0..8 {
            let (cat, countdown, ring) = (&cat, &countdown, &ring);
            scope.spawn(move || {
                for round in 0..60 {
                    let number = (thread * 100 + round).to_string();
                    let counted: String = (1..=thread * 100 + round).rev().map(|it| it.to_string()).collect();
                    for (program, expected) in [(cat, &*number), (countdown, &counted), (ring, "ok")] {
                        let mut output = Vec::new();
                        program.run(&on(ENGINES[round % 3]), number.as_bytes(), &mut output).unwrap();
                        assert_eq!(output, expected.as_bytes());
                    }
                }
            });
        }
    });
}

#[test]
fn each_run_meets_its_own_limit_though_all_share_an_interrupt() {
    let (endless, runaway) = (parse(Language::RowLang, "S[]"), parse(Language::RowLang, "S[P999S]"));
    let interrupt = Interrupt::new();
    let limited = |engine: Engine, seconds: Option<f64>| {
        let mut options = on(engine);
        (options.timeout, options.max_memory) = (seconds.map(Duration::from_secs_f64), 1 << 20);
        options.interrupt = Some(interrupt.clone());
        options
    };
    for engine in ENGINES {
        assert!(matches!(runaway.run(&limited(engine, None), io::empty(), io::sink()), Err(Error::MemoryLimit(_))));
    }
    thread::scope(|scope| {
        let start = |options: RunOptions| {
            let endless = &endless;
            scope.spawn(move || endless.run(&options, io::empty(), io::sink()))
        };
        let patient = [None, Some(1e6)].map(|seconds| ENGINES.map(|engine| start(limited(engine, seconds))));
        let hasty = ENGINES.map(|engine| start(limited(engine, Some(0.1)))).map(|run| run.join().unwrap());
        let still_running = patient.iter().flatten().all(|run| !run.is_finished());
        interrupt.raise();
        assert!(still_running && hasty.iter().all(|ended| matches!(ended, Err(Error::Timeout))), "{hasty:?}");
        for run in patient.into_iter().flatten() {
            assert!(matches!(run.join().unwrap(), Err(Error::Interrupted)));
        }
    });
}

#[test]
fn deep_loops_fit_a_small_stack() {
    let source = format!("S{}B{}S65.", "[".repeat(10_000), "]".repeat(10_000));
    let run = move || {
        for engine in ENGINES {
            let mut output = Vec::new();
            parse(Language::RowLang, &source).run(&on(engine), io::empty(), &mut output).unwrap();
            assert_eq!(output, b"A");
        }
    };
    thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn errors_can_cross_threads() {
    let divides_by_zero = parse(Language::Linguarcana, "Mense Maio\n Gallia est omnis divisa in partes illo numero");
    let ended =
        thread::spawn(move || divides_by_zero.run(&RunOptions::default(), io::empty(), io::sink())).join().unwrap();
    let Err(Error::Runtime(diagnostic)) = ended else { panic!("{ended:?}") };
    assert_eq!((diagnostic.line(), diagnostic.column()), (2, 2));
}
