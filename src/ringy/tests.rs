//! Whole runs: every engine must end as the interpreter does, and explain itself on the way.

use std::{fmt, io};

use esojit_ir::{HostSettings, Interrupt};

use super::*;

const MAX_CELLS: usize = 300_000;

pub(super) fn source(text: &str) -> Vec<(char, Place)> {
    text.char_indices().filter(|&(_, character)| character != '\n').map(|(at, c)| (c, at as Place)).collect()
}

pub(super) fn load(text: &str) -> Ring {
    Ring::load(&source(text), MAX_CELLS * policy::BYTES_PER_CELL).unwrap()
}

#[derive(Debug, PartialEq)]
struct Ending {
    output: String,
    result: Result<(), String>,
    place: Option<Place>,
    last_jump: Option<[usize; 2]>,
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
    let (mut place, last_jump) = (ring.place(), ring.last_jump.map(|it| [it.from, it.to].map(|at| ring.number_of(at))));
    let result = result.map_err(|fault| {
        let fault = explain(&ring, fault, |place| (1, place as usize + 1));
        place = fault.1;
        if let Fault::Program(message) = fault.0 { message } else { format!("{:?}", fault.0) }
    });
    let cells = ring.written_cells().map(|(number, cell)| (number, cell.value)).collect();
    (Ending { output, result, place, last_jump, pointer: ring.position(), cells }, log)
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
fn errors_name_the_last_jump_and_the_cell_that_caught_it() {
    let failure = |text| {
        let Ending { result, place, .. } = agreed(text).0;
        (result.unwrap_err().split_once("; the last jump taken, ").unwrap().1.to_owned(), place)
    };
    assert_eq!(failure(":a+a?"), ("at 1:1, landed on cell 3, at 1:4".into(), Some(4)));
    assert_eq!(failure("__'#:#"), ("at 1:5, landed on the inserted cell 0".into(), Some(4)));
    // Insertions since the jump have renumbered its cells.
    assert_eq!(failure(":aa___?"), ("at 1:1, landed on cell 5, at 1:3".into(), Some(6)));
    assert_eq!(failure("_'✏>_<-:✏>>>_?"), ("at 1:10, landed on cell 10003, at 1:3".into(), Some(17)));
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
    assert!(ending.result.unwrap_err().starts_with("the inserted cell 1 holds 98 (`b`)"));
    assert_eq!(log.count("a data cell has come to equal the jump's label"), 1, "{log:#?}");
}

/// The output of a program that `auto` runs in at most `regions` regions, none of which keeps leaving.
fn compiled(text: &str, regions: usize) -> String {
    let (ending, log) = agreed(text);
    assert!((1..=regions).contains(&log.count("compiled a region")), "{log:#?}");
    assert_eq!((log.count("times so far"), log.count("backing off")), (0, 0), "{log:#?}");
    assert_eq!(log.count("left to the interpreter"), 0, "{log:#?}");
    ending.output
}

#[test]
fn a_rewritten_instruction_is_a_switch() {
    // The outer loop turns the inner loop's `++` into `--`.
    let (there, back) = (">".repeat(11), "<".repeat(13));
    let turncoat = format!("___'#>'✏>++<-:✏{there}'->'-{back}-:#>>,q");
    assert_eq!(compiled(&turncoat, 1), (2 * 9999 - 34 * 2 * 9999).to_string());
    // Each iteration flips a flag, and with it cell 10 between `+` and `-`.
    let (there, back) = (">".repeat(9), "<".repeat(9));
    assert_eq!(compiled(&format!("___'𐀁>>+<:x+{there}'-{back}:yx-{there}'+{back}:y<-:𐀁>>,q"), 1), "1");
}

#[test]
fn a_loop_inserts_without_leaving() {
    assert_eq!(compiled("___'c_>>'ϧ>++<-:ϧ<-:c>>,q", 1), (2 * 99 * 999).to_string());
    for insertion in ["_+>", ">>_+<<", "__>+>", "_'𐀁->"] {
        let text = format!("__'𐀁{insertion}>++<-:𐀁>,q");
        assert_eq!(compiled(&text, 1), (2 * 65537).to_string(), "{insertion}");
    }
}

/// Loops over an array of 300 `a`s between zeros. `trip` starts on the left zero, and ends on it.
fn over_an_array(trip: &str) -> String {
    format!("___{}___'ϧ:<③><>>{trip}<<-:③>>>,q", "_'a".repeat(300))
}

#[test]
fn a_pointer_walks_without_leaving() {
    assert_eq!(compiled(&over_an_array(">:<①><>:①<:<②><<:②"), 1), "97");
    assert_eq!(compiled(&over_an_array(">:<①><++>:①<:<②><-<:②"), 2), "1096");
    assert_eq!(compiled(&over_an_array(">>:<①><<+>>>:①<<:<②><<<:②"), 2), "1096");
    // The walk back ends by adding an element.
    assert_eq!(compiled(&over_an_array(">:<①><>:①<:<②><<:②>_'b<"), 1), "98");
}

#[test]
fn a_walk_that_writes_a_label_catches_a_jump() {
    let (ending, _) = agreed(&over_an_array(">:<Ā><+>:Ā<:<②><<:②"));
    assert!(ending.result.unwrap_err().ends_with("landed on the inserted cell 3"));
}

#[test]
fn a_walking_pointer_may_come_to_rewrite_the_code() {
    // After each walk, the outer loop stores `+` in its own first cell, which is `+` already.
    let array = "_'a".repeat(20);
    let (there, back) = (">".repeat(66), "<".repeat(66));
    let text = format!("_{array}__'ྠ+->>:<①><>:①{there}'+{back}<:<②><<:②<-:ྠ,q");
    assert_eq!(compiled(&text, 2), "0");
}

#[test]
fn a_pointer_circles_over_the_code_without_leaving() {
    // The one zero is next to the counter, and each trip goes round the ring to find it.
    assert_eq!(compiled("__>'ྠ:<①><:<②><>:②>-:①,q", 2), "0");
    assert_eq!(compiled("__'ྠ:<①><:<②><<:②<-:①,q", 2), "0");
    assert_eq!(compiled("__>'c:<①><:<②><.>:②>-:①q", 3).matches('①').count(), 2 * 99);
    // Each trip makes the next longer.
    assert_eq!(compiled("__>'ϧ:<①><:<②><>:②_+>>-:①,q", 3), "0");
}

#[test]
fn a_circling_pointer_sees_what_compiled_code_has_written() {
    // Each trip steps a cell that lies among the code, and so is a variable, and then prints it in passing.
    let (there, back) = (">".repeat(13), "<".repeat(13));
    let (ending, _) = agreed(&format!("__>'ϧ:<①><:④\u{2}④{there}++{back}:<②><,>:②>-:①q"));
    assert!(ending.output.contains("931520009315"), "{:?}", ending.result);
}

#[test]
fn an_inner_loop_is_not_compiled_for_each_position_of_its_data() {
    // The ring grows on both sides of the data, so that its distance from the code keeps changing.
    assert_eq!(compiled("____'ϧ:<①><_>>>>_<<'ϧ:<②><>++<-:②<-:①>>,q", 2), (2 * 999 * 999).to_string());
    // The loop round the hundred is what gets compiled.
    let inner: String = ('一'..).take(100).map(|label| format!("++:<{label}><-:{label}")).collect();
    assert_eq!(compiled(&format!("__'ྠ:<①><_>>{inner}<-:①,q"), 2), "0");
}

#[test]
fn characters_beyond_ascii_are_printed_without_leaving() {
    assert_eq!(compiled("__>'é<'✏>.<-:✏>,q", 2), "é".repeat(9999) + "233");
    let (ending, _) = agreed("_'쀀:<①><.+:①");
    assert!(ending.result.unwrap_err().contains("55296 is not a Unicode scalar value"));
}

#[test]
fn compilations_that_do_not_pay_become_rare() {
    // Too many short loops for one region, and none worth a region of its own.
    let inner: String = ('一'..).take(4000).map(|label| format!("'!:<{label}><-:{label}")).collect();
    let (ending, log) = run_on(&format!("___'d:<①><>{inner}<-:①q"), Mode::Auto, false, Interrupt::default());
    assert_eq!(ending.result, Ok(()));
    assert!(log.count("compiled a region") + log.count("left to the interpreter") <= 12, "{log:#?}");
}

#[test]
fn the_log_says_why_compiled_code_keeps_leaving() {
    // Each trip adds an element at both ends of the array.
    let (_, log) = agreed(&over_an_array(">:<①><>:①_'b:<②><<:②>_'b<").replace('ϧ', "ߐ"));
    assert!(log.count("keeps leaving, 1000 times so far: the insertion is far from the last") > 0, "{log:#?}");
}

/// Enters a region for the loop at the start of `text` again, once `meddle` has changed the ring.
fn enter_after(text: &str, meddle: impl Fn(&mut Ring)) -> region::Visit {
    let (mut ring, feedback) = (load(text), &feedback::Feedback::default());
    let settings = Settings { disabled_passes: Vec::new(), mode: Mode::Jit, optimise: true, eager: false };
    let visit = with_host(Interrupt::default(), |host| {
        let (thresholds, interrupt) = (&policy::Thresholds::AUTO, host.interrupt());
        ring.state = ring::State { ip: 3, mp: 0 };
        let mut planner = compile::Planner::new(&mut ring, feedback, thresholds, interrupt);
        let mut region = region::Region::new(&mut planner, settings, &mut Log::default()).ok().unwrap();
        meddle(&mut ring);
        region.enter(0, &mut ring, host, &mut Log::default()).unwrap()
    });
    visit.0
}

#[test]
fn a_region_is_not_entered_once_an_assumption_fails() {
    // The counter, a spare cell, and the label. Then a jump over another spare cell, the loop's own jump, and the heap.
    const RING: &str = "\u{9}xL:axa-+-:Lqxxx";
    let is_entered =
        |index, value: char| enter_after(RING, |ring| ring.cells().set(index, value as i64)).exit.is_some();
    for (index, value) in [(1, 'y'), (5, 'y'), (5, 'L'), (14, 'a')] {
        assert!(is_entered(index, value), "cell {index} may hold {value}");
    }
    for (index, value) in [(1, 'L'), (5, 'a'), (14, 'L'), (2, 'y'), (8, '-'), (11, 'x')] {
        assert!(!is_entered(index, value), "cell {index} must not hold {value}");
    }
}

#[test]
fn every_engine_meets_the_memory_limit_at_the_same_instruction() {
    for text in ["_+:<L><_+:L", "_+:<L><_>__+>>:L", "_+:<L><>_+<:L"] {
        let (ending, log) = agreed(text);
        assert_eq!(ending.result, Err("MemoryLimit".into()));
        assert_eq!(log.count("it inserts"), 1, "{log:#?}");
    }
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
