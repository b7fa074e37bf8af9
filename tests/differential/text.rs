//! The dumps of generated programs parse back, and lose nothing that the code depends on.

use std::collections::BTreeSet;
use std::fmt::Write;

use esojit::{DumpOptions, Stage};
use esojit_ir::{Effect, Guard, Inst, Lesson, Listing, Op, Plan, Program, Unit};
use esojit_ir::{header, inline, optimise, parse_listings, print_unit};

use crate::harness::case::{Case, LANGUAGES};
use crate::harness::{engines, generate};
use crate::properties::{case_count, choices};

const CASES_PER_DUMP: u64 = 4;

#[test]
fn dumps_parse_back() {
    let mut headers = BTreeSet::new();
    for language in LANGUAGES {
        for choices in choices(language, case_count().div_ceil(CASES_PER_DUMP)) {
            let case = generate::case(language, &choices);
            let (plain, optimised) = (dump(&case, Stage::Ir), dump(&case, Stage::Opt));
            let listing = parse(&plain, &case);
            assert_eq!(listing.to_string(), plain, "{case}");

            let program = listing.to_program().unwrap();
            let plan = Plan { optimise: true, ..Plan::default() };
            assert_eq!(round_trip(&program, &plan, &case), optimised, "{case}");
            // As if side exits had been taken all over it.
            let lessons = [Lesson::NearWall, Lesson::OnWall, Lesson::HasChars, Lesson::Windowless];
            for kinds in [&lessons[..3], &lessons] {
                let learnt = (0..program.end()).zip(choices.iter().cycle());
                let learnt = learnt.filter_map(|(pc, &choice)| Some((pc, *kinds.get(usize::from(choice % 6))?)));
                round_trip(&program, &Plan { lessons: learnt.collect(), ..plan.clone() }, &case);
            }
            headers.extend(optimised.lines().filter(|line| line.starts_with("layout")).map(String::from));
        }
    }
    for part in ["tape of 8", "tape of 64", "bits, ", "grid", "lattice", "kinds", "hashed", "window", "ring", "fixed"] {
        assert!(case_count() < 200 || headers.iter().any(|header| header.contains(part)), "no layout has `{part}`");
    }
}

/// Without comments and empty lines.
fn dump(case: &Case, stage: Stage) -> String {
    let (mut options, mut text) = (DumpOptions::default(), Vec::new());
    options.stage = stage;
    engines::parse(case.source.as_bytes(), case.language, case.flags).unwrap().dump(&options, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    parse_listings(&text).unwrap_or_else(|error| panic!("{error}\n{case}"));
    let code = text
        .lines()
        .map(|line| if line.trim_start().starts_with("write \"") { line } else { line.split(';').next().unwrap() });
    code.filter(|line| !line.trim().is_empty()).map(|line| format!("{}\n", line.trim_end())).collect()
}

fn parse(text: &str, case: &Case) -> Listing {
    parse_listings(text).unwrap_or_else(|error| panic!("{error}\n{text}\n{case}")).remove(0)
}

/// The text of all the program's units, each of which must parse back to the same operations.
fn round_trip(program: &Program, plan: &Plan, case: &Case) -> String {
    let inlined = inline(program, plan);
    let (program, mut all) = (inlined.as_ref().unwrap_or(program), String::new());
    for chunk in program.chunks() {
        let unit = optimise(program, chunk, plan);
        let mut text = format!("{}\n", header(unit.layout(), Some(unit.addressing())));
        print_unit(program, &unit, &mut |_, line| writeln!(text, "{line}")).unwrap();
        let listing = parse(&text, case);
        assert_eq!(listing.to_string(), text, "{case}");
        let parsed = listing.to_unit().unwrap_or_else(|error| panic!("{error}\n{text}\n{case}"));
        for (&before, &after) in unit.insts().iter().zip(parsed.insts()) {
            assert_eq!(meaning(&unit, before), meaning(&parsed, after), "{case}");
        }
        all += &text;
    }
    all
}

/// An instruction, apart from the choices that make no difference to what it does.
fn meaning(unit: &Unit, Inst { op, shift, .. }: Inst) -> String {
    let op = match op {
        Op::Bind(number) => return format!("{:?}", unit.addressing().bindings()[number as usize]),
        Op::Travel { by, to } => return format!("{:?} to {to}", unit.addressing().displacements()[by as usize]),
        Op::Effect { effect: Effect::WriteText { bytes, len }, .. } => return format!("{:?}", &bytes[..len.into()]),
        Op::Effect { effect, .. } if effect.value_access().is_none() => Op::effect(effect),
        Op::Guard(guard) => Op::Guard(Guard { span: unit.guarded_span(guard, shift), ..guard }),
        Op::Set { to, factor, term } => Op::Set { to, factor: unit.layout().width().signed(factor), term },
        Op::Require { operand, min, max, .. } => Op::Require { operand, min, max, complaint: 0 },
        _ => op,
    };
    format!("{op:?}")
}
