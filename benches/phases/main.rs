//! Times parsing, optimising, compiling and running apart, at one and at ten times the size.
//!
//! `cargo bench` runs every workload on every engine. Words after `--` keep the rows that have all
//! of them: `cargo bench -- ringy auto`. Without `cargo bench`'s flag, as under `cargo test --benches`,
//! each workload runs once and small, which checks that the engines agree on it.

mod shapes;
mod workloads;

use std::io;
use std::time::Duration;

use esojit::{Engine, Error, Log, ParseOptions, Program, RunOptions, Timings};
use workloads::Workload;

const ENGINES: [(&str, Engine); 3] = [("interp", Engine::Interp), ("jit", Engine::Jit), ("auto", Engine::Auto)];
const RUNS: usize = 5;

fn main() {
    let (flags, words): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let (scales, runs) = if flags.iter().any(|flag| flag == "--bench") { (&[1, 10][..], RUNS) } else { (&[1][..], 1) };
    println!("Milliseconds of the median run in {runs}. Growth is the total over the total at 1x.\n");
    print!("{:20}{:8}{:>5}", "workload", "engine", "size");
    ["parse", "optimise", "compile", "run", "total", "background", "growth"].iter().for_each(|it| print!("{it:>11}"));
    println!();
    for workload in workloads::ALL {
        let is_wanted = |engine| words.iter().all(|word| workload.name.contains(word) || word == engine);
        // What the first engine printed at each scale.
        let mut outputs = vec![None; scales.len()];
        for (name, engine) in ENGINES.into_iter().filter(|&(name, _)| is_wanted(name)) {
            let mut smallest = None;
            for (&scale, expected) in scales.iter().zip(&mut outputs) {
                let timings = median(workload, scale, engine, runs, expected);
                print_row(workload.name, name, scale, timings, smallest);
                smallest.get_or_insert(timings.total());
            }
        }
    }
}

/// The timings of the run with the median total. Every run must print `expected`, once that is known.
fn median(workload: &Workload, scale: usize, engine: Engine, runs: usize, expected: &mut Option<Vec<u8>>) -> Timings {
    let source = (workload.source)(scale);
    let mut all = Vec::new();
    for _ in 0..runs {
        let (output, timings) = run(workload, &source, scale, engine);
        let agrees = *expected.get_or_insert_with(|| output.clone()) == output;
        assert!(agrees, "{} prints something else on {engine:?}", workload.name);
        all.push(timings);
    }
    all.sort_by_key(Timings::total);
    all[runs / 2]
}

fn run(workload: &Workload, source: &str, scale: usize, engine: Engine) -> (Vec<u8>, Timings) {
    let mut parse = ParseOptions::default();
    (workload.options)(&mut parse);
    let program = Program::parse(workload.name, source, workload.language, &parse);
    let program = program.unwrap_or_else(|error| panic!("{error}"));
    let mut options = RunOptions::default();
    (options.engine, options.seed) = (engine, Some(1));
    options.max_output = workload.max_output.map(|bytes| bytes * scale as u64);
    let mut output = Vec::new();
    let report = program.run_logged(&options, io::empty(), &mut output, Log::new(&mut io::sink()));
    match report.result {
        Ok(()) | Err(Error::OutputLimit) => {}
        Err(error) => panic!("{error}"),
    }
    (output, report.timings)
}

fn print_row(workload: &str, engine: &str, scale: usize, timings: Timings, smallest: Option<Duration>) {
    print!("{workload:20}{engine:8}{scale:4}x");
    let Timings { parse, optimise, compile, run, background, .. } = timings;
    for time in [parse, optimise, compile, run, timings.total(), background] {
        print!("{:11.2}", time.as_secs_f64() * 1e3);
    }
    match smallest {
        Some(smallest) => println!("{:11.1}", timings.total().div_duration_f64(smallest)),
        None => println!(),
    }
}
