//! The dispatcher, which passes control between the stepper and the routines.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use esojit_ir::{Activity, Bytecode, Failure, Heat, Host, Machine, Memory, Next, Pc, Plan, Program, Unit};
use rustc_hash::FxHashMap;

use super::backend::{Backend, Client};
use super::policy::{EAGER, Policy, USUAL};
use super::routine::Routine;
use super::{Mode, Observer, Settings, Timings};

/// Runs one program, and keeps its code from one run to the next.
pub(crate) struct Runner {
    program: Arc<Program>,
    heat: Option<Heat>,
    tiers: Tiers,
}

struct Chunk {
    range: Range<Pc>,
    steps: u32,
    routine: Option<usize>,
}

struct Tiers {
    mode: Mode,
    policy: &'static Policy,
    plan: Plan,
    chunks: Vec<Chunk>,
    /// The routine of each hot loop, by its start.
    loops: FxHashMap<Pc, usize>,
    /// How often each loop has been found hot, and left as it was.
    postponed: FxHashMap<Pc, u32>,
    /// One that has been thrown away leaves a gap, so that its number is not used again.
    routines: Vec<Option<Routine>>,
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
        let program = settings.optimise.then(|| program.inlined()).flatten().map_or(program, Arc::new);
        backend.timings.optimise = began.elapsed();
        let tiers = Tiers {
            mode: settings.mode,
            policy,
            plan: Plan { optimise: settings.optimise, ..Plan::default() },
            chunks: program.chunks().into_iter().map(|range| Chunk { range, steps: 0, routine: None }).collect(),
            loops: FxHashMap::default(),
            postponed: FxHashMap::default(),
            routines: Vec::new(),
            backend,
            steps: 0,
            optimised: 0,
        };
        Self { program, heat: None, tiers }
    }

    /// Runs from the start, and returns the code of the `Stop`. The host is not flushed.
    /// The memory must be fresh, unless its layout is fixed.
    pub(crate) fn run(
        &mut self,
        memory: &mut Memory,
        host: &mut Host<'_>,
        observer: &mut dyn Observer,
    ) -> Result<u32, Failure> {
        let (program, policy) = (&*self.program, self.tiers.policy);
        if host.interrupt().probe().is_on() {
            self.tiers.backend.profiled.get_or_insert_with(|| host.interrupt().clone());
        }
        let machine = Machine::new(program, memory, host, policy.fuel);
        let heat = match &mut self.heat {
            Some(heat) => heat,
            none => none.insert(Heat::new(program, policy.optimise).map_err(|fault| machine.failure(fault, 0))?),
        };
        self.tiers.run(&mut Run { machine, program, heat, observer })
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
                Next::Arrive(pc) | Next::Step(pc) if pc == run.program.end() => return Ok(0),
                Next::Arrive(pc) | Next::Step(pc) | Next::HotLoop(pc) => pc,
            };
            if !self.chunks[chunk].range.contains(&pc) {
                chunk = self.chunks.partition_point(|chunk| chunk.range.end <= pc);
            }
            let entry = match next {
                Next::HotLoop(start) => self.routine_of_loop(run, start).map(|routine| (routine, 0)),
                Next::Arrive(_) => self.entry_of_chunk(run, chunk, pc)?,
                _ => None,
            };
            next = match entry {
                Some((routine, label)) => self.enter(run, routine, label)?,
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

    fn routine_of_loop(&mut self, run: &mut Run<'_, '_>, start: Pc) -> Option<usize> {
        if let Some(&routine) = self.loops.get(&start) {
            return Some(routine);
        }
        let range = run.program.loop_at(start);
        let lost = self.backend.longest_compiled_within(range.clone());
        let rounds = self.postponed.entry(start).or_default();
        if *rounds < self.policy.rounds_before_recompiling * lost / range.len() as u32
            || self.steps < self.optimised * self.policy.steps_per_optimised_op
        {
            *rounds += 1;
            run.heat.cool(start);
            return None;
        }
        self.optimised += range.len() as u64;
        let routine = self.prepare(run, range, false);
        self.loops.insert(start, routine);
        Some(routine)
    }

    /// The routine and the label by which to enter a chunk at `pc`, if it is hot and has one there.
    fn entry_of_chunk(
        &mut self,
        run: &mut Run<'_, '_>,
        chunk: usize,
        pc: Pc,
    ) -> Result<Option<(usize, usize)>, Failure> {
        let Chunk { ref range, steps, routine } = self.chunks[chunk];
        let is_hot = || self.mode == Mode::Jit || steps >= self.policy.optimise.for_size(range.len() as u32);
        let routine = match routine {
            Some(routine) => routine,
            None if is_hot() && (pc == range.start || run.program.is_target(pc)) => {
                run.machine.check_interrupt(pc)?;
                let routine = self.prepare(run, range.clone(), true);
                *self.chunks[chunk].routine.insert(routine)
            }
            None => return Ok(None),
        };
        let label = self.routines[routine].as_ref().and_then(|routine| routine.bytecode.unit().label_number(pc));
        Ok(label.map(|label| (routine, label)))
    }

    fn prepare(&mut self, run: &mut Run<'_, '_>, range: Range<Pc>, is_chunk: bool) -> usize {
        let began = Instant::now();
        run.machine.note(Activity::Compiling, || range.start);
        let is_ahead_of_time = is_chunk && self.mode == Mode::Jit;
        let has_profile = self.policy.trusts_profile && !is_ahead_of_time;
        self.plan.long_loops = has_profile.then(|| run.heat.long_loops(range.clone()));
        let mut routine = Routine::new(Unit::new(run.program, range.clone(), &self.plan), is_chunk);
        self.backend.timings.optimise += began.elapsed();

        let number = self.routines.len();
        let Routine { bytecode, profile, .. } = &mut routine;
        if is_ahead_of_time {
            let (program, observer) = (run.program, &mut *run.observer);
            self.backend.compile(&mut Client { routine: number, bytecode, profile, program, observer }, 0);
        } else {
            let what = if is_chunk { "the code from here" } else { "this loop" };
            let (before, after) = (range.len(), bytecode.unit().insts().len());
            let decision = format_args!("{what} is hot: its {before} operations became {after} of bytecode");
            run.observer.decision(run.program.place(range.start), decision);
        }
        self.routines.push(Some(routine));
        number
    }

    fn enter(&mut self, run: &mut Run<'_, '_>, number: usize, label: usize) -> Result<Next, Failure> {
        while let Some((owner, code)) = self.backend.undelivered.pop() {
            if let Some(Routine { bytecode, profile, .. }) = &mut self.routines[owner] {
                profile.install(bytecode, code);
            }
        }
        let Routine { bytecode, profile, .. } = self.routines[number].as_mut().expect("no chunk or loop names a gap");
        let (program, observer) = (run.program, &mut *run.observer);
        let mut sampler = |bytecode: &mut Bytecode, region| {
            self.backend.sample(&mut Client { routine: number, bytecode, profile, program, observer }, region);
            self.policy.fuel
        };
        let next = bytecode.run(&mut run.machine, label, &mut sampler)?;
        if let Next::Step(origin) = next {
            self.note_failed_guard(run, number, origin);
        }
        Ok(next)
    }

    /// Throws a routine away if a guard keeps failing at a wall, so that it is rebuilt with more care.
    fn note_failed_guard(&mut self, run: &mut Run<'_, '_>, number: usize, origin: Pc) {
        let Some(routine) = self.routines[number].as_mut().filter(|_| run.program.layout().has_walls()) else { return };
        routine.failed_guards += 1;
        if routine.failed_guards < self.policy.wary.for_size(routine.bytecode.unit().insts().len() as u32) {
            return;
        }
        routine.failed_guards = 0;
        if self.plan.wary.insert(origin) {
            let start = routine.bytecode.unit().range().start;
            self.routines[number] = None;
            if self.loops.get(&start) == Some(&number) {
                self.loops.remove(&start);
            } else {
                let chunk = self.chunks.partition_point(|chunk| chunk.range.end <= start);
                self.chunks[chunk].routine = None;
            }
            let decision = format_args!("threw away the code round here: its guard keeps meeting a wall");
            run.observer.decision(run.program.place(origin), decision);
        }
    }
}
