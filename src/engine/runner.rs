//! The dispatcher, which passes control between the stepper and the units.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use esojit_ir::{
    Activity, Bytecode, Detours, ExitReason, Failure, Heat, Host, Machine, Memory, Next, Op, Pc, Plan, Program, inline,
    optimise,
};
use rustc_hash::FxHashMap;

use super::active::ActiveUnit;
use super::backend::{Backend, Client};
use super::policy::{EAGER, Policy, USUAL};
use super::side_exits::{Verdict, describe};
use super::{Mode, Observer, Settings, Timings};

/// Runs one program, and keeps its code from one run to the next.
pub(crate) struct Runner {
    program: Arc<Program>,
    heat: Option<Heat>,
    tiers: Tiers,
    /// What the latest run left in the machine's register.
    pub(crate) register: u64,
}

struct Chunk {
    range: Range<Pc>,
    steps: u32,
    unit: Option<usize>,
}

struct Tiers {
    mode: Mode,
    policy: &'static Policy,
    plan: Plan,
    chunks: Vec<Chunk>,
    /// The unit of each hot loop, by its start.
    loops: FxHashMap<Pc, usize>,
    /// How often each loop or chunk has been found hot.
    postponed: FxHashMap<Pc, u32>,
    /// One that has been thrown away leaves a gap, so that its number is not used again.
    units: Vec<Option<ActiveUnit>>,
    backend: Backend,
    steps: u64,
    /// The length of all the loops that have been optimised.
    optimised: u64,
}

/// What stays the same through a run.
struct Run<'a, 'io> {
    machine: Machine<'a, 'io>,
    program: &'a Program,
    heat: &'a mut Heat,
    observer: &'a mut dyn Observer,
}

impl Runner {
    pub(crate) fn new(program: Arc<Program>, settings: Settings) -> Self {
        let policy = if settings.eager { &EAGER } else { &USUAL };
        let mut backend = Backend::new(settings.mode, policy);
        let began = Instant::now();
        let plan = Plan { optimise: settings.optimise, disabled: settings.disabled_passes, ..Plan::default() };
        let program = inline(&program, &plan).map_or(program, Arc::new);
        backend.timings.optimise = began.elapsed();
        let tiers = Tiers {
            mode: settings.mode,
            policy,
            plan,
            chunks: program.chunks().into_iter().map(|range| Chunk { range, steps: 0, unit: None }).collect(),
            loops: FxHashMap::default(),
            postponed: FxHashMap::default(),
            units: Vec::new(),
            backend,
            steps: 0,
            optimised: 0,
        };
        Self { program, heat: None, tiers, register: 0 }
    }

    /// Runs from the start, and returns the code of the `Stop`. The host is not flushed.
    /// The memory must be fresh, unless its layout is fixed. `array` is for loads and stores.
    pub(crate) fn run(
        &mut self,
        memory: &mut Memory,
        array: &mut [i64],
        host: &mut Host<'_>,
        observer: &mut dyn Observer,
    ) -> Result<u32, Failure> {
        let (program, policy) = (&*self.program, self.tiers.policy);
        self.tiers.backend.interrupt.get_or_insert_with(|| host.interrupt().clone());
        let machine = Machine::new(program, memory, host, policy.fuel).with_array(array);
        let heat = match &mut self.heat {
            Some(heat) => heat,
            none => none.insert(Heat::new(program, policy.optimise).map_err(|fault| machine.failure(fault, 0))?),
        };
        let mut run = Run { machine, program, heat, observer };
        let ended = self.tiers.run(&mut run);
        self.register = run.machine.register();
        ended
    }

    pub(crate) fn timings(&self) -> Timings {
        self.tiers.backend.timings
    }
}

impl Tiers {
    fn run(&mut self, run: &mut Run<'_, '_>) -> Result<u32, Failure> {
        let (mut next, mut chunk) = (Next::Arrive(0), 0);
        loop {
            let pc = match next {
                Next::Stop(code) => return Ok(code),
                Next::Arrive(pc) | Next::SideExit(pc, _) if pc == run.program.end() => return Ok(0),
                Next::Arrive(pc) | Next::SideExit(pc, _) | Next::HotLoop(pc) => pc,
            };
            if !self.chunks[chunk].range.contains(&pc) {
                chunk = self.chunks.partition_point(|chunk| chunk.range.end <= pc);
            }
            let entry = match next {
                Next::HotLoop(start) => self.unit_of_loop(run, start).map(|unit| (unit, 0)),
                Next::Arrive(_) => self.entry_of_chunk(run, chunk, pc)?,
                _ => None,
            };
            next = match entry {
                Some((unit, label)) => self.enter(run, unit, label)?,
                None => self.step(run, chunk, pc)?,
            };
        }
    }

    fn step(&mut self, run: &mut Run<'_, '_>, chunk: usize, pc: Pc) -> Result<Next, Failure> {
        /// Coming through the dispatcher costs about as much as this many steps.
        const DISPATCH: u32 = 12;
        let (chunk, began) = (&mut self.chunks[chunk], run.heat.clock);
        run.machine.note(Activity::Stepper, || pc);
        let next = run.machine.step(pc, chunk.range.end, run.heat, self.plan.optimise);
        run.heat.clock = run.heat.clock.wrapping_add(DISPATCH);
        let steps = run.heat.clock.wrapping_sub(began);
        chunk.steps = chunk.steps.saturating_add(steps);
        self.steps += u64::from(steps);
        next
    }

    /// Whether code that has got hot must get hot again, because a unit for it would displace machine code.
    fn keeps_machine_code(&mut self, range: Range<Pc>) -> bool {
        let lost = self.backend.longest_compiled_within(range.clone());
        let rounds = self.postponed.entry(range.start).or_default();
        *rounds += 1;
        *rounds <= self.policy.rounds_before_recompiling * lost / range.len() as u32
    }

    fn unit_of_loop(&mut self, run: &mut Run<'_, '_>, start: Pc) -> Option<usize> {
        if let Some(&unit) = self.loops.get(&start) {
            return Some(unit);
        }
        let range = run.program.loop_at(start);
        if self.keeps_machine_code(range.clone()) || self.steps < self.optimised * self.policy.steps_per_optimised_op {
            run.heat.cool(start);
            return None;
        }
        self.optimised += range.len() as u64;
        let unit = self.prepare(run, range, false);
        self.loops.insert(start, unit);
        Some(unit)
    }

    /// The unit and the label by which to enter a chunk at `pc`, if it is hot and has one there.
    fn entry_of_chunk(
        &mut self,
        run: &mut Run<'_, '_>,
        chunk: usize,
        pc: Pc,
    ) -> Result<Option<(usize, usize)>, Failure> {
        let Chunk { ref range, steps, unit } = self.chunks[chunk];
        let is_hot = || self.mode == Mode::Jit || steps >= self.policy.optimise.for_size(range.len() as u32);
        let unit = match unit {
            Some(unit) => unit,
            None if is_hot() && (pc == range.start || run.program.is_target(pc)) => {
                let range = range.clone();
                if self.mode != Mode::Jit && self.keeps_machine_code(range.clone()) {
                    self.chunks[chunk].steps = 0;
                    return Ok(None);
                }
                run.machine.check_interrupt(pc)?;
                let unit = self.prepare(run, range, true);
                *self.chunks[chunk].unit.insert(unit)
            }
            None => return Ok(None),
        };
        let label = self.units[unit].as_ref().and_then(|unit| unit.bytecode.unit().label_number(pc));
        Ok(label.map(|label| (unit, label)))
    }

    fn prepare(&mut self, run: &mut Run<'_, '_>, range: Range<Pc>, is_chunk: bool) -> usize {
        let began = Instant::now();
        run.machine.note(Activity::Compiling, || range.start);
        let is_ahead_of_time = is_chunk && self.mode == Mode::Jit;
        let has_profile = self.policy.trusts_profile && !is_ahead_of_time;
        self.plan.long_loops = has_profile.then(|| run.heat.long_loops(range.clone()));
        let mut unit = ActiveUnit::new(
            optimise(run.program, range.clone(), &self.plan),
            is_chunk,
            &self.plan,
            run.machine.memory(),
        );
        self.backend.timings.optimise += began.elapsed();

        let number = self.units.len();
        let ActiveUnit { bytecode, profile, .. } = &mut unit;
        let decays = bytecode.unit().insts().iter().filter(|inst| matches!(inst.op, Op::Decay { .. })).count();
        if is_ahead_of_time && decays > self.policy.decays_ahead_of_time {
            let decision = format_args!("left the code from here as bytecode until it is hot: it is mostly decay");
            run.observer.decision(run.program.place(range.start), decision);
        } else if is_ahead_of_time {
            let (program, observer) = (run.program, &mut *run.observer);
            self.backend.compile(&mut Client { number, bytecode, profile, program, observer }, 0);
        } else {
            let what = if is_chunk { "the code from here" } else { "this loop" };
            let (before, after) = (range.len(), bytecode.unit().insts().len());
            let decision = format_args!("{what} is hot: its {before} operations became {after} of bytecode");
            run.observer.decision(run.program.place(range.start), decision);
        }
        self.units.push(Some(unit));
        number
    }

    fn enter(&mut self, run: &mut Run<'_, '_>, number: usize, label: usize) -> Result<Next, Failure> {
        while let Some((owner, code)) = self.backend.undelivered.pop() {
            if let Some(ActiveUnit { bytecode, profile, .. }) = &mut self.units[owner] {
                profile.install(bytecode, code);
            }
        }
        let ActiveUnit { bytecode, profile, has_reported_detours, .. } =
            self.units[number].as_mut().expect("no chunk or loop names a gap");
        let (program, observer) = (run.program, &mut *run.observer);
        let mut sampler = |bytecode: &mut Bytecode, region| {
            self.backend.sample(&mut Client { number, bytecode, profile, program, observer }, region);
            self.policy.fuel
        };
        let next = bytecode.run(&mut run.machine, label, &mut sampler);
        if bytecode.detours().count >= self.policy.notable_detours && !std::mem::replace(has_reported_detours, true) {
            report_detours(bytecode, run);
        }
        if let Ok(Next::SideExit(origin, reason)) = next {
            self.note_side_exit(run, number, origin, reason);
        }
        next
    }

    fn note_side_exit(&mut self, run: &mut Run<'_, '_>, number: usize, origin: Pc, reason: ExitReason) {
        let Some(ActiveUnit { bytecode, side_exits, .. }) = &mut self.units[number] else { return };
        let (start, place, why) = (bytecode.unit().range().start, run.program.place(origin), describe(reason));
        match side_exits.note(bytecode.unit(), origin, reason, self.policy.side_exits, &mut self.plan) {
            Verdict::Bear => {}
            Verdict::Report => {
                run.observer.decision(place, format_args!("the code here keeps leaving for the stepper: {why}"))
            }
            Verdict::Rebuild => {
                self.units[number] = None;
                if self.loops.get(&start) == Some(&number) {
                    self.loops.remove(&start);
                } else {
                    let chunk = self.chunks.partition_point(|chunk| chunk.range.end <= start);
                    self.chunks[chunk].unit = None;
                }
                run.observer.decision(place, format_args!("threw away the code round here: {why}"));
            }
        }
    }
}

#[cold]
fn report_detours(bytecode: &Bytecode, run: &mut Run<'_, '_>) {
    let Detours { count, latest } = bytecode.detours();
    let inst = bytecode.unit().insts()[latest];
    let why = match inst.op {
        Op::Decay { .. } => "to run instructions that decay",
        Op::Bind(_) => "to find cells, or add new ones",
        Op::Step { .. } | Op::Turn(_) => "to leave its line, or reach a new dimension",
        _ => "to bring more cells within reach",
    };
    run.observer.decision(
        run.program.place(inst.origin),
        format_args!("machine code keeps calling out, {count} times so far: last here, {why}"),
    );
}
