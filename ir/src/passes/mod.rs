//! The optimiser: one pass a file, each linear in the size of a unit.
//!
//! Guards are placed first, while each operation still matches the program. Later passes keep
//! memory as the program would have it at every side exit, and touch no cell that the guards in
//! force do not cover. So none of them needs to think about bounds.

mod by_name;
mod coercions;
mod constants;
mod counted_loops;
mod dead_stores;
mod decays;
mod division;
mod even_steps;
mod fast_forward;
mod guards;
mod if_chains;
mod inline;
mod offsets;
mod output;
mod pass;
mod reassociate;
mod rewinds;
mod scans;
mod seeks;
mod selects;
mod versioning;

use std::ops::Range;

pub use inline::inline;
use pass::Context;

use crate::limits::MAX_ROUNDS;
use crate::unit::link;
use crate::verify::{Verdict, verify_coverage, verify_structure, verify_temporaries};
use crate::{Addressing, Inst, Layout, Op, Pc, Plan, Program, Unit};

/// A pass need not keep the indices in loops and ifs up to date.
type Pass = (&'static str, fn(&[Inst], &Context<'_>) -> Vec<Inst>);

const CONSTANTS: Pass = ("constants", constants::run);
const DEAD_STORES: Pass = ("dead-stores", dead_stores::run);

const BEFORE_GUARDS: [Pass; 2] = [("decays", decays::run), ("scans", scans::run)];
const AFTER_GUARDS: [Pass; 2] = [("offsets", offsets::run), ("coercions", coercions::run)];
/// Repeated until nothing changes.
const ROUND: [Pass; 5] = [
    ("counted-loops", counted_loops::run),
    ("if-chains", if_chains::run),
    CONSTANTS,
    ("reassociate", reassociate::run),
    DEAD_STORES,
];
/// These keep a loop, and add code that does most of its iterations at once.
const SHORTCUTS: [Pass; 4] = [
    ("versioning", versioning::run),
    ("even-steps", even_steps::run),
    ("division", division::run),
    ("fast-forward", fast_forward::run),
];
const LAST: [Pass; 3] = [("seeks", seeks::run), ("rewinds", rewinds::run), ("output", output::run)];

fn passes() -> impl Iterator<Item = Pass> {
    [&BEFORE_GUARDS[..], &AFTER_GUARDS, &ROUND, &SHORTCUTS, &LAST].into_iter().flatten().copied()
}

/// What [`Plan::disabled`] may name.
pub fn pass_names() -> impl Iterator<Item = &'static str> {
    [inline::NAME].into_iter().chain(passes().map(|pass| pass.0)).chain([selects::NAME])
}

/// The unit for `range`, which must be one of [`Program::chunks`], or one whole loop.
pub fn optimise(program: &Program, range: Range<Pc>, plan: &Plan) -> Unit {
    Pipeline::new(program, range, plan, None).run_all()
}

/// The same, showing `observe` the code after each pass that changes it. That code is only for printing.
pub fn optimise_observed(program: &Program, range: Range<Pc>, plan: &Plan, observe: Observer<'_>) -> Unit {
    Pipeline::new(program, range, plan, Some(observe)).run_all()
}

type Observer<'a> = &'a mut dyn FnMut(&'static str, &[Inst], &Addressing);

struct Pipeline<'a, 'o> {
    insts: Vec<Inst>,
    range: Range<Pc>,
    addressing: Addressing,
    is_guarded: bool,
    context: Context<'a>,
    observe: Option<Observer<'o>>,
}

impl<'a, 'o> Pipeline<'a, 'o> {
    fn new(program: &Program, range: Range<Pc>, plan: &'a Plan, observe: Option<Observer<'o>>) -> Self {
        let layout = program.layout();
        let mut targets = program.targets_in(range.clone()).iter().copied().peekable();
        let is_fresh = range.start == 0 && targets.peek() != Some(&0) && !matches!(layout, Layout::Fixed { .. });
        let mut insts = Vec::with_capacity(range.len() + 8);
        for pc in range.clone() {
            if targets.next_if_eq(&pc).is_some() || pc == range.start {
                insts.push(Inst::new(Op::Label, pc));
            }
            insts.push(Inst::new(program.ops()[pc as usize], pc));
        }
        insts.push(Inst::new(Op::Jump { target: range.end }, range.end - 1));
        link(&mut insts);
        let context = Context { layout, width: layout.width(), is_fresh, is_hashed: false, plan };
        let pipeline =
            Self { insts, range, addressing: Addressing::Direct { axis: 0 }, is_guarded: false, context, observe };
        // Memory safety rests on the front end's offsets, so those are checked in every build.
        pipeline.verify("the front end");
        pipeline
    }

    fn run_all(mut self) -> Unit {
        self.run_passes();
        self.finish()
    }

    fn run_passes(&mut self) {
        self.choose_addressing();
        self.run_each(&BEFORE_GUARDS);
        self.place_guards();
        self.run_each(&AFTER_GUARDS);
        self.repeat(&ROUND);
        if self.run_each(&SHORTCUTS) {
            self.run_each(&[CONSTANTS, DEAD_STORES]);
        }
        self.run_each(&LAST);
    }

    fn choose_addressing(&mut self) {
        match guards::axis::choose(&self.insts, self.range.clone(), &self.context) {
            Some(axis) => {
                guards::axis::project(&mut self.insts, axis);
                self.addressing = Addressing::Direct { axis };
            }
            None => self.context.is_hashed = true,
        }
    }

    fn place_guards(&mut self) {
        self.is_guarded = true;
        let (insts, context) = (&self.insts, &self.context);
        let guarded = match context.layout {
            Layout::Ring | Layout::Fixed { .. } => return,
            Layout::Tape { size: None, .. } => guards::margins::run(insts, context),
            _ if !context.is_hashed => guards::spans::run(insts, context),
            _ => {
                let bound;
                (bound, self.addressing) = guards::bindings::run(insts, context);
                bound
            }
        };
        self.accept("guards", guarded);
    }

    /// Goes round until each has seen the code as it is.
    fn repeat(&mut self, passes: &[Pass]) {
        let mut idle = 0;
        for &pass in passes.iter().cycle().take(MAX_ROUNDS * passes.len()) {
            idle = if self.run_each(&[pass]) { 0 } else { idle + 1 };
            if idle == passes.len() {
                break;
            }
        }
    }

    /// Whether any of them changed the code.
    fn run_each(&mut self, passes: &[Pass]) -> bool {
        let mut changed = false;
        for &(name, pass) in passes.iter().filter(|pass| self.context.plan.allows(pass.0)) {
            changed |= self.accept(name, pass(&self.insts, &self.context));
        }
        changed
    }

    fn accept(&mut self, name: &'static str, mut insts: Vec<Inst>) -> bool {
        // Code that is the same needs no linking either.
        if insts == self.insts {
            return false;
        }
        link(&mut insts);
        let changed = insts != self.insts;
        self.insts = insts;
        if cfg!(debug_assertions) {
            self.verify(name);
        }
        if let Some(observe) = self.observe.as_mut().filter(|_| changed) {
            observe(name, &self.insts, &self.addressing);
        }
        changed
    }

    fn verify(&self, culprit: &str) {
        if let Err((index, rule)) = self.verdict() {
            panic!("after {culprit}, {:?} at {index} breaks the rule that {rule}", self.insts[index]);
        }
    }

    fn verdict(&self) -> Verdict {
        verify_structure(&self.insts, self.context.layout)?;
        if self.is_guarded {
            verify_temporaries(&self.insts)?;
            verify_coverage(&self.insts, self.context.layout, &self.addressing)?;
        }
        Ok(())
    }

    fn finish(self) -> Unit {
        Unit::new(self.insts, self.context.layout, self.addressing, self.range)
    }
}
