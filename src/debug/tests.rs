use super::Command::*;
use super::timeline::{MAX_SNAPSHOTS, SPACING, Timeline};
use super::*;
use crate::{Language, Loops, ParseOptions, Program, RunOptions};

fn parse(language: Language, source: &str) -> Program {
    Program::parse("test", source, language, &ParseOptions::default()).unwrap()
}

fn start(program: &Program) -> Session<'_> {
    Session::new(program, &RunOptions { seed: Some(1), ..RunOptions::default() }, Input::default()).unwrap()
}

fn finish(session: &mut Session) -> Stop {
    std::iter::repeat_with(|| session.work()).take(10_000).flatten().next().expect("the command never stops")
}

/// Gives each command, and says where each left the program: `LINE:COLUMN`, and why unless that is plain.
fn tour(session: &mut Session, commands: &[Command]) -> String {
    let visit = |&command: &Command| {
        session.begin(command);
        let stop = finish(session);
        let place = session.machine().place().map(|place| session.listing().locate(place));
        let place = place.map_or("end".into(), |(line, column)| format!("{line}:{column}"));
        match stop {
            Stop::Done => place,
            Stop::Error(_) => format!("{place} Error"),
            stop => format!("{place} {stop:?}"),
        }
    };
    commands.iter().map(visit).collect::<Vec<_>>().join(", ")
}

fn value(session: &Session) -> i64 {
    session.machine().cell(&session.machine().pointer()).value
}

#[test]
fn over_and_out_finish_the_loop_at_hand() {
    let program = parse(Language::Brainfuck, "+[>++[>+<-]<-]>>.");
    let commands = [Out, Over, Step, Step, Step, Step, Over, Out, Reverse, Step, Over, Continue, Step, Back];
    let visited = "1:1 NoLoop, 1:2, 1:3, 1:4, 1:5, 1:6, 1:12, 1:15, 1:1 Start, 1:2, 1:15, end, end, 1:17";
    assert_eq!(tour(&mut start(&program), &commands), visited);
}

#[test]
fn loops_that_cross_or_share_a_beginning_can_be_left() {
    let crossing = parse(Language::RingCode, "DR.\nDR[\nDL[\nDR/\nDR]\nDL]\nDR.");
    assert_eq!(tour(&mut start(&crossing), &[Step, Over, Out]), "2:1, 6:1, 7:1");
    let options = ParseOptions { loops: Loops::Nearest, entropy: false, ..ParseOptions::default() };
    let nearest = Program::parse("test", "DR:\nDR[\nDR[\nDR//\nDR]\nDR:", Language::Idtm, &options).unwrap();
    assert_eq!(tour(&mut start(&nearest), &[Step, Over]), "2:1, 6:1");
}

#[test]
fn a_month_can_be_entered_passed_and_left() {
    let source = "Mense Martio\nSupertempore Maio\nSupertempore Maio\nIpse dixit\nMense Maio\nIpse dixit\nIpse dixit";
    let program = parse(Language::Linguarcana, source);
    let mut session = start(&program);
    assert_eq!(tour(&mut session, &[Over, Step]), "3:1, 6:1");
    assert_eq!(session.machine().calls(), [source.rfind("Supertempore").unwrap() as Place]);
    assert_eq!(tour(&mut session, &[Out, Back, Step, Out, Over]), "4:1, 7:1, 4:1, 5:1, end");
}

#[test]
fn a_jump_back_is_a_loop_in_ringy() {
    let program = parse(Language::RinGy, "<+++,-:,<.q\u{0}");
    assert_eq!(tour(&mut start(&program), &[Step, Out, Back, Back, Back, Over]), "1:2, 1:9, 1:7, 1:6, 1:7, 1:9");
}

#[test]
fn breakpoints_are_met_in_both_directions() {
    let program = parse(Language::RowLang, "#!/bin/esojit\nS3[B # down\n]S");
    let mut session = start(&program);
    let mut values = Vec::new();
    for command in [Continue, Continue, Continue, Reverse, Reverse] {
        assert_eq!(tour(&mut session, &[command]), "3:1 Breakpoint");
        values.push(value(&session));
    }
    assert_eq!(values, [2, 1, 0, 1, 2]);
    assert_eq!(tour(&mut session, &[Reverse]), "2:1 Start");
}

#[test]
fn a_position_names_the_command_there_or_the_next() {
    let program = parse(Language::RowLang, "S123 B\n\n .");
    let session = start(&program);
    let found = [(1, 1), (1, 4), (1, 5), (1, 99), (2, 1), (3, 3), (9, 1)];
    let found = found.map(|(line, column)| session.listing().command_from(line, column));
    assert_eq!(found, [Some(0), Some(0), Some(5), Some(9), Some(9), None, None]);
}

#[test]
fn a_watch_finds_a_change_far_off_in_both_directions() {
    let program = parse(Language::Brainfuck, "+>-[>-[>++[-]<-]<-]<+>-[>-[-]<-]");
    let mut session = start(&program);
    session.set_watch(&[0], true);
    assert_eq!(tour(&mut session, &[Continue, Continue]), "1:2 Changed, 1:22 Changed");
    assert!(session.machine().steps() > 5 * SPACING);
    let [Change { point, old, new }] = session.changes() else { panic!("{:?}", session.changes()) };
    assert_eq!((&point[..], old.value, new.value), (&[0][..], 1, 2));
    let visited = "end, 1:21 WillChange, 1:1 WillChange, 1:1 Start";
    assert_eq!(tour(&mut session, &[Continue, Reverse, Reverse, Reverse]), visited);
}

#[test]
fn a_watch_follows_its_cell_through_insertions_and_dimensions() {
    let ring = parse(Language::RinGy, "__+>+>+q");
    let mut session = start(&ring);
    tour(&mut session, &[Step]);
    session.set_watch(&[0], true);
    assert_eq!(tour(&mut session, &[Continue]), "1:6 Changed");
    assert!(session.is_watched(&[1]) && !session.is_watched(&[0]));

    let lattice = parse(Language::Idtm, "DR..\nDR^\nDR..\nDR:\nDR_\nDR:\nDR:");
    let mut session = start(&lattice);
    session.set_watch(&[1], true);
    assert_eq!(tour(&mut session, &[Continue]), "7:1 Changed");
}

#[test]
fn input_is_asked_for_once_and_may_end_a_read_half_way() {
    let program = parse(Language::RowLang, ",3. ,. ,.");
    let mut session = start(&program);
    assert_eq!(tour(&mut session, &[Continue]), "1:1 NoInput");
    session.input().add(b"ab");
    assert!(matches!(finish(&mut session), Stop::NoInput));
    session.input().add(b"c");
    session.input().add_end();
    session.input().add(b"d");
    assert!(matches!(finish(&mut session), Stop::Done));
    assert_eq!(tour(&mut session, &[Reverse, Continue]), "1:1 Start, end");
    assert_eq!(session.machine().output(), (&b"c\xFFd"[..], 3));
}

#[test]
fn an_error_stops_before_its_command_as_often_as_it_is_tried() {
    let program = parse(Language::RinGy, ",x");
    let mut session = start(&program);
    assert_eq!(tour(&mut session, &[Continue, Step, Back, Continue]), "1:2 Error, 1:2 Error, 1:1, 1:2 Error");
    assert_eq!(session.machine().output().0, b"44");
}

#[test]
fn a_turn_is_short_however_much_a_step_writes() {
    let program = parse(Language::RowLang, "S[.2000000]");
    let mut session = start(&program);
    session.begin(Continue);
    assert!(session.work().is_none());
    let (tail, total) = session.machine().output();
    assert_eq!((tail.len(), total), (16 << 10, 2_000_000));
}

#[test]
fn an_interrupted_search_has_passed_no_breakpoint() {
    let program = parse(Language::Brainfuck, "-[>-[>++[-]<-]<-]");
    let mut session = start(&program);
    tour(&mut session, &[Continue, Back]);
    let last = session.machine().steps();
    session.set_breakpoint(16, true);
    session.begin(Reverse);
    session.interrupt();
    assert_eq!(session.machine().steps(), last);
}

#[test]
fn a_turn_is_short_however_many_coordinates_are_watched() {
    let program = parse(Language::Idtm, "DR: DR[ DR]");
    let mut session = start(&program);
    session.set_watch(&[1; 1 << 12], true);
    session.begin(Continue);
    assert!(session.work().is_none() && session.machine().steps() < 100);
}

#[test]
fn a_large_machine_gets_a_near_snapshot_once_it_has_gone_back() {
    let program = parse(Language::RowLang, "P40000000 S[]");
    let mut timeline = Timeline::new(Machine::new(&program, &RunOptions::default()).unwrap(), Input::default());
    (0..10).for_each(|_| _ = timeline.advance(&[], |_| false));
    assert_eq!(timeline.snapshots.len(), 1);
    timeline.seek(9 * SPACING);
    assert_eq!(timeline.snapshot_for(9 * SPACING - 1).steps(), 8 * SPACING);
}

#[test]
fn after_a_hundred_million_steps_snapshots_are_few_and_one_is_always_near() {
    let program = parse(Language::Brainfuck, "+[>+<]");
    let mut timeline = Timeline::new(Machine::new(&program, &RunOptions::default()).unwrap(), Input::default());
    while timeline.now.steps() < 100_000_000 {
        timeline.advance(&[], |_| false).unwrap();
    }
    let mut now = timeline.now.steps();
    for distance in [1, 1, 1000, SPACING, 1, 1_000_000, 1, 30_000_000, 1] {
        now -= distance;
        let replayed = now - timeline.snapshot_for(now).steps();
        assert!(replayed <= 2 * SPACING + distance, "{replayed} steps are replayed to go back {distance}");
        timeline.seek(now);
        assert_eq!((timeline.now.steps(), timeline.now.cell(&[1]).value as u64), (now, now / 4 % 256));
        assert!(timeline.snapshots.len() <= MAX_SNAPSHOTS);
    }
}
