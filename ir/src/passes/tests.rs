//! What the optimiser makes of small programs. That the results behave alike is the job of the
//! workspace's differential tests; these show that each rewrite happens at all.

use crate::{Builder, Effect, Eof, Layout, Numbers, Op, Plan, Program, Unit, print_unit};

const TAPE: Layout = Layout::Tape { size: None };
const LATTICE: Layout = Layout::Lattice { tagged: false };

/// Brainfuck, after a jump that keeps the memory from being known as fresh.
fn program(layout: Layout, code: &str) -> Program {
    let (mut builder, mut open) = (Builder::new(layout, &Numbers, true), Vec::new());
    builder.push(Op::Jump { target: 1 }, 0);
    for command in code.chars() {
        match command {
            '>' | '<' => builder.push(Op::Move(if command == '>' { 1 } else { -1 }), 0),
            '+' | '-' => builder.push(Op::add(0, if command == '+' { 1 } else { -1 }), 0),
            '.' => builder.push(Op::effect(Effect::WriteByte { times: 1 }), 0),
            ',' => builder.push(Op::effect(Effect::ReadByte { times: 1, eof: Eof::Keep }), 0),
            '[' => open.push(builder.open_loop(0)),
            ']' => builder.close_loop(open.pop().unwrap(), 0),
            _ => {}
        }
    }
    builder.finish().unwrap()
}

/// The unit on one line, without its label and its last jump.
fn shown(layout: Layout, code: &str, wary: &[u32]) -> String {
    let program = program(layout, code);
    let unit = Unit::new(
        &program,
        1..program.end(),
        &Plan { optimise: true, wary: wary.iter().copied().collect(), long_loops: None },
    );
    let mut text = Vec::new();
    print_unit(&program, &unit, &mut |_| None, &mut text).unwrap();
    let lines: Vec<&str> = str::from_utf8(&text).unwrap().lines().map(str::trim).collect();
    lines[1..lines.len() - 1].join("; ").replace("{;", "{").replace("; }", " }")
}

#[track_caller]
fn assert_becomes(code: &str, expected: &str) {
    assert_eq!(shown(TAPE, code, &[]).strip_prefix("guard left and right; "), Some(expected));
}

#[test]
fn moves_become_offsets_and_runs_fold() {
    assert_becomes(">>+<-+->++<<", "[2] += 3; [1] -= 1");
}

#[test]
fn counted_loops_with_odd_steps_close() {
    assert_becomes("[-]", "[0] = 0");
    assert_becomes("[->+++<]", "[1] += 3 * [0]; [0] = 0");
    assert_becomes("[--->+<]", "[1] -= 85 * [0]; [0] = 0");
}

#[test]
fn loops_that_may_never_end_stay() {
    assert_becomes("[--]", "while [0] { [0] -= 2 }");
    assert_becomes("[>+<]", "while [0] { [1] += 1 }");
}

#[test]
fn a_nest_becomes_a_product() {
    assert_becomes(">>>[-]<<<[->[->+>+<<]>>[-<<+>>]<<<]", "[3] = 0; [2] += [0] * [1]; [0] = 0");
}

#[test]
fn a_copy_loses_its_temporary() {
    assert_becomes(">>[-]<<[->+>+<<]>>[-<<+>>]<<", "[2] = 0; [1] += [0]");
}

#[test]
fn known_values_decide_loops_and_output() {
    assert_becomes("[-]++++++++[->++++++++<]>[-]+.+.[-][.]<", "[0] = 0; write \"\\x01\\x02\"; [1] = 0");
}

#[test]
fn a_loop_that_runs_once_becomes_an_if_or_a_select() {
    assert_becomes("[.[-]]", "if [0] { write [0]; [0] = 0 }");
    assert_becomes("[>+<[-]]", "[1] += min([0], 1); [0] = 0");
}

#[test]
fn an_if_chain_becomes_a_minimum() {
    assert_becomes("[->+<[->+<[->+<[.[-]]]]]", "[1] += min([0], 3); [0] -= min([0], 3); if [0] { write [0]; [0] = 0 }");
}

#[test]
fn division_is_found_however_it_is_spelt() {
    let spellings = [
        "[->-[>+>>]>[+[-<+>]>+>>]<<<<<]",
        "[->+>-[>+>>]>[+[-<+>]>+>>]<<<<<<]",
        "[->>+<[>-]>[<++++++++++>>>+<<->]<<-<]",
        "[<-[<+<<]<[[->+<]+<+<<]>>>>>-]",
        "[->->+>>+<<<[->>>[-]>+<<<<]>>>>[-<<<<+>>>>]<[-<<[-<+>]>+>]<<<<]",
    ];
    for code in spellings {
        assert!(shown(TAPE, code, &[]).contains("/="), "{code}");
    }
    assert!(!shown(TAPE, "[->-[>+>>]>[++[-<+>]>+>>]<<<<<]", &[]).contains("/="));
}

#[test]
fn only_loops_that_can_outrun_the_margin_are_guarded_each_iteration() {
    assert_becomes("[>>]", "scan [0] by 2; guard right");
    assert_becomes("[-<<]", "while [0] { [0] -= 1; move -2 }; guard left");
    assert_becomes("[>+]", "while [0] { [1] += 1; guard right; move 1 }");
}

#[test]
fn a_scan_back_over_a_walk_is_rewound() {
    assert_becomes(
        "[>+>]<<[<<]>>",
        "mark; while [0] { [1] += 1; move 2 }; guard right; rewind 0; scan [-2] by -2; guard left",
    );
    assert!(!shown(TAPE, "[->>]<<[<<]", &[]).contains("rewind"));
    assert!(!shown(TAPE, "[>>]<<<<->>[<<]", &[]).contains("rewind"));
}

#[test]
fn iterations_that_take_one_path_are_skipped() {
    let comparisons = ["[->[->]>[<]<<]", "[>>+<[->-]>[->>>[-<+>]<<]<<<-]"];
    for code in comparisons {
        assert!(shown(TAPE, code, &[]).contains("[65] = min([65], [1])"), "{code}");
    }
    assert!(!shown(TAPE, "[->[-.>]>[<]<<]", &[]).contains("min"));
}

#[test]
fn a_loop_that_looks_for_a_marker_seeks() {
    assert_becomes("[-<<+]", "while [0] { [0] -= 1; seek 255 at [-2] by -2; [-2] += 1; guard left; move -2 }");
    assert!(!shown(TAPE, "[->++]", &[]).contains("seek"));
}

#[test]
fn a_wary_guard_leaves_out_a_loop_that_may_not_run() {
    assert_eq!(shown(LATTICE, "+[-<+>]", &[]), "guard left and right of [-1..=0]; [0] += 1; [-1] += [0]; [0] = 0");
    assert_eq!(
        shown(LATTICE, "+[-<+>]", &[1]),
        "guard left and right of [0..=0]; [0] += 1; if [0] { guard left of [-1..=0]; [-1] += [0]; [0] = 0 }"
    );
}
