//! Whole runs: every engine must end as the interpreter does, and explain itself on the way.

use std::io;

use esojit_ir::{HostSettings, Interrupt};

use super::*;

pub(super) fn source(text: &str) -> Vec<(char, Place)> {
    text.char_indices().filter(|&(_, character)| character != '\n').map(|(at, c)| (c, at as Place)).collect()
}

pub(super) fn load(text: &str) -> Ring {
    Ring::load(&source(text), 1 << 26).unwrap()
}

#[derive(Debug, PartialEq)]
struct Ending {
    output: String,
    result: Result<(), String>,
    place: Option<Place>,
    pointer: String,
    cells: Vec<(String, i64)>,
}

#[derive(Debug, Default)]
struct Log(Vec<String>);

impl Observer for Log {
    fn decision(&mut self, _: Place, what: fmt::Arguments) {
        self.0.push(what.to_string());
    }
}

impl Log {
    fn count(&self, part: &str) -> usize {
        self.0.iter().filter(|line| line.contains(part)).count()
    }
}

fn with_host<T>(interrupt: Interrupt, action: impl FnOnce(&mut Host) -> T) -> (T, String) {
    let (mut input, mut output) = (io::empty(), Vec::new());
    let settings = HostSettings { interrupt, ..HostSettings::default() };
    let mut host = Host::new(&mut input, &mut output, settings);
    let result = action(&mut host);
    host.flush().unwrap();
    drop(host);
    (result, String::from_utf8(output).unwrap())
}

fn run_on(text: &str, mode: Mode, eager: bool, interrupt: Interrupt) -> (Ending, Log) {
    let (mut ring, mut log) = (load(text), Log::default());
    let settings = Settings { disabled_passes: Vec::new(), mode, optimise: true, eager };
    let (result, output) = with_host(interrupt, |host| run(&mut ring, settings, host, &mut log).0);
    let result =
        result.map_err(|fault| if let Fault::Program(message) = fault { message } else { format!("{fault:?}") });
    let cells = ring.written_cells().map(|(number, cell)| (number, cell.value)).collect();
    (Ending { output, result, place: ring.place(), pointer: ring.position(), cells }, log)
}

/// The ending that all engines agree on, and the log of `auto`.
fn agreed(text: &str) -> (Ending, Log) {
    let (expected, silence) = run_on(text, Mode::Interp, false, Interrupt::default());
    assert_eq!(silence.0, [""; 0]);
    for (mode, eager) in [(Mode::Jit, false), (Mode::Jit, true), (Mode::Auto, true)] {
        assert_eq!(run_on(text, mode, eager, Interrupt::default()).0, expected, "{mode:?}, eager: {eager}");
    }
    let (ending, log) = run_on(text, Mode::Auto, false, Interrupt::default());
    assert_eq!(ending, expected);
    (ending, log)
}

#[test]
fn errors_name_the_cell_its_value_and_its_place() {
    let failure = |text| {
        let Ending { result, place, .. } = agreed(text).0;
        (result.unwrap_err(), place)
    };
    assert_eq!(failure("'é+?"), ("cell 3 holds 63 (`?`), which is not an instruction".into(), Some(4)));
    assert_eq!(failure("__\u{1b}"), ("cell 4 holds 27, which is not an instruction".into(), Some(2)));
    assert_eq!(failure("_"), ("the inserted cell 0 holds 0, which is not an instruction".into(), None));
    let unprintable = "the `.` in cell 3 cannot print cell 0: 55296 is not a Unicode scalar value";
    assert_eq!(failure("'\u{d7ff}+.q"), (unprintable.into(), Some(5)));
}

#[test]
fn an_operand_may_lie_across_the_end_of_the_source() {
    assert_eq!(agreed(">:.,q.'").0.output, ".46");
}

#[test]
fn a_steady_loop_is_compiled_once() {
    let (ending, log) = agreed("___'c>'✏>--<-:✏<-:c>>,q");
    assert_eq!(ending.output, (-2 * 99 * 9999).to_string());
    assert_eq!((log.count("compiled a region"), log.count("threw away")), (1, 0), "{log:#?}");
}

#[test]
fn a_counter_catches_a_compiled_jump() {
    // Cell 2 counts up to the label, and the jump lands on the `q` after it.
    let (ending, log) = agreed("____>>>'q<<<'✐>>++<<-:✐,q");
    assert_eq!((ending.output.as_str(), &ending.cells[0]), ("", &("0".to_owned(), 5000)));
    assert_eq!(log.count("a data cell has come to equal the jump's label"), 1, "{log:#?}");
}

#[test]
fn an_outer_counter_catches_an_inner_jump() {
    let (ending, log) = agreed("__'z>'c-:c<-:zq");
    assert_eq!(ending.result, Err("the inserted cell 1 holds 98 (`b`), which is not an instruction".into()));
    assert_eq!(log.count("a data cell has come to equal the jump's label"), 1, "{log:#?}");
}

#[test]
fn code_that_settles_is_compiled_again() {
    // The outer loop turns the inner loop's `++` into `--`.
    let (there, back) = (">".repeat(11), "<".repeat(13));
    let (ending, log) = agreed(&format!("___'#>'𐀁>++<-:𐀁{there}'->'-{back}-:#>>,q"));
    assert_eq!(ending.output, (2 * 65537 - 34 * 2 * 65537).to_string());
    assert_eq!(log.count("left compiled code: the instruction was rewritten"), 1, "{log:#?}");
    assert_eq!((log.count("threw away"), log.count("compiled a region")), (1, 2), "{log:#?}");
}

#[test]
fn code_that_keeps_changing_backs_off() {
    // Each lap flips a flag, and with it cell 10 between `+` and `-`.
    let (there, back) = (">".repeat(9), "<".repeat(9));
    let (ending, log) = agreed(&format!("___'𐀁>>+<:x+{there}'-{back}:yx-{there}'+{back}:y<-:𐀁>>,q"));
    assert_eq!(ending.output, "1");
    assert!(log.count("backing off") >= 1 && log.count("compiled a region") <= 8, "{log:#?}");
}

#[test]
fn an_insertion_ends_every_region() {
    let (ending, log) = agreed("__'#>'𐀁-:𐀁_<-:#,q");
    assert_eq!(ending.output, "0");
    assert_eq!(log.count("an insertion has moved its cells"), 34, "{log:#?}");
    assert_eq!(log.count("compiled a region"), 35, "{log:#?}");
}

#[test]
fn a_loop_grows_the_ring_to_the_limit() {
    let mut ring = Ring::load(&source("_+:<L><_+:L"), 1 << 24).unwrap();
    let settings = Settings { disabled_passes: Vec::new(), mode: Mode::Auto, optimise: true, eager: false };
    let (result, _) = with_host(Interrupt::default(), |host| run(&mut ring, settings, host, &mut Log::default()).0);
    assert!(matches!(result, Err(Fault::MemoryLimit)), "{result:?}");
    assert!(ring.len() > 1_000_000);
}

#[test]
fn every_kind_of_endless_ring_is_interrupted() {
    for text in ["<>", ">", "'", ":", "<>+-", "::>"] {
        for mode in [Mode::Interp, Mode::Auto, Mode::Jit] {
            let interrupt = Interrupt::default();
            let ending = std::thread::scope(|scope| {
                let running = scope.spawn(|| run_on(text, mode, false, interrupt.clone()).0);
                std::thread::sleep(std::time::Duration::from_millis(10));
                interrupt.raise();
                running.join().unwrap()
            });
            assert_eq!(ending.result, Err("Interrupted".into()), "{text} on {mode:?}");
        }
    }
}

#[test]
fn a_trace_shows_instructions_as_they_were_run() {
    let mut steps = Vec::new();
    let mut report = |place, text: &str, ring: &Ring| steps.push((place, text.to_owned(), ring.current().value));
    with_host(Interrupt::default(), |host| trace(&mut load("'\t<'qX"), host, &mut report)).0.unwrap();
    let expected = [(0, "'<9>", 9), (2, "<", 88), (3, "'q", 113), (5, "q", 113)];
    assert_eq!(steps, expected.map(|(place, text, value)| (Some(place), text.to_owned(), value)));
}
