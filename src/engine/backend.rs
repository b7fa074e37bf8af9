//! Decides what to compile and on which thread, and delivers the code.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use esojit_ir::{Activity, Bytecode, Interrupt, Pc, Program};
use esojit_jit::{Compiler, MachineCode};

use super::active::Profile;
use super::background::{Background, Done, Job};
use super::policy::Policy;
use super::{Mode, Observer, Timings};

enum Worker {
    /// Nothing has been hot enough to be worth asking for a thread.
    Undecided,
    Background(Background),
    Inline(Option<Box<Compiler>>),
    /// There is to be no machine code.
    Off,
}

pub(super) struct Backend {
    policy: &'static Policy,
    worker: Worker,
    /// Code that was finished while another unit ran, with the unit that it is for.
    pub(super) undelivered: Vec<(usize, MachineCode)>,
    /// For each region that has been sent to be compiled, its start and its length in the program.
    compiled: BTreeMap<Pc, u32>,
    pub(super) timings: Timings,
    /// The run's, from when it begins.
    pub(super) interrupt: Option<Interrupt>,
}

/// The unit that is running, and who hears about it.
pub(super) struct Client<'a> {
    pub(super) number: usize,
    pub(super) bytecode: &'a mut Bytecode,
    pub(super) profile: &'a mut Profile,
    pub(super) program: &'a Program,
    pub(super) observer: &'a mut dyn Observer,
}

impl Backend {
    pub(super) fn new(mode: Mode, policy: &'static Policy) -> Self {
        let worker = match mode {
            Mode::Auto => Worker::Undecided,
            Mode::Jit => Worker::Inline(None),
            Mode::Interp => Worker::Off,
        };
        Self {
            policy,
            worker,
            undelivered: Vec::new(),
            compiled: BTreeMap::new(),
            timings: Timings::default(),
            interrupt: None,
        }
    }

    pub(super) fn longest_compiled_within(&self, range: Range<Pc>) -> u32 {
        self.compiled.range(range).map(|(_, &length)| length).max().unwrap_or(0)
    }

    /// Takes note that bytecode was running in a region when its fuel ran out.
    pub(super) fn sample(&mut self, client: &mut Client<'_>, region: usize) {
        if matches!(self.worker, Worker::Off) {
            return;
        }
        let unit = Arc::clone(client.bytecode.unit());
        if let Some(why) = client.profile.starts_again(client.bytecode) {
            let place = client.program.place(unit.range().start);
            client.observer.decision(place, format_args!("threw away the machine code from here: {why}"));
        }
        let discount = if client.bytecode.has_baseline() { self.policy.baseline_discount } else { 1 };
        client.profile.charge(&unit, region, self.policy.fuel as u32 / discount);
        if client.profile.is_newly_due(&unit, self.policy.baseline) {
            self.compile_baseline(client);
        }
        if let Worker::Background(background) = &mut self.worker {
            match background.poll() {
                Some(done) => {
                    self.timings.compile_in_background += done.time;
                    return self.receive(client, done);
                }
                None if background.is_busy() => return,
                None => {}
            }
        }
        let in_background = self.policy.compile_in_background.filter(|_| !matches!(self.worker, Worker::Inline(_)));
        let due = in_background.unwrap_or(self.policy.compile);
        if !client.profile.has_due(&unit, region, due) {
            return;
        }
        if matches!(self.worker, Worker::Undecided) {
            let background = (in_background.is_some() && Background::has_core()).then(Background::start).flatten();
            self.worker = background.map_or(Worker::Inline(None), Worker::Background);
        } else if let Some(start) = client.profile.choose(&unit, region, due, self.policy.outer_preference) {
            self.compile(client, start);
        }
    }

    fn compile_baseline(&mut self, client: &mut Client<'_>) {
        let began = Instant::now();
        if let Some(bytes) = client.bytecode.compile_baseline() {
            self.timings.compile += began.elapsed();
            let place = client.program.place(client.bytecode.unit().range().start);
            client.observer.decision(place, format_args!("made {bytes} bytes of baseline code from here"));
        }
    }

    /// Compiles a region of the client's unit: at once, unless there is a second thread.
    pub(super) fn compile(&mut self, client: &mut Client<'_>, start: usize) {
        let unit = Arc::clone(client.bytecode.unit());
        let feedback = client.bytecode.feedback(client.profile.has_samples());
        let interrupt = self.interrupt.clone().unwrap_or_default();
        let probe_words = interrupt.probe().words_for(client.program, &unit);
        let is_large = unit.region(start).len() > self.policy.longest_uninterruptible;
        let job = Job { number: client.number, unit, start, feedback, probe_words };
        let origin = job.unit.insts()[start].origin;
        self.compiled.insert(origin, client.program.loop_at(origin).len() as u32);
        match &mut self.worker {
            Worker::Background(background) => background.send(job),
            Worker::Inline(compiler) => {
                let compile = || match is_large.then(Background::start).flatten() {
                    Some(background) => background.finish(job, &interrupt),
                    None => Some(job.run(compiler)),
                };
                let Some(done) = interrupt.probe().during(Activity::Compiling, compile) else { return };
                self.timings.compile += done.time;
                self.receive(client, done);
            }
            Worker::Undecided | Worker::Off => {}
        }
    }

    fn receive(&mut self, client: &mut Client<'_>, Done { job, code, time }: Done) {
        let place = client.program.place(job.unit.insts()[job.start].origin);
        let code = match code {
            Ok(code) => code,
            Err(error) => {
                self.worker = Worker::Off;
                return client.observer.decision(place, format_args!("left everything to the interpreter: {error}"));
            }
        };
        let what = if job.start == 0 { "the code from here" } else { "this loop" };
        let how = if matches!(self.worker, Worker::Background(_)) { " on a second thread" } else { "" };
        let (size, bytes, milliseconds) = (job.unit.region(job.start).len(), code.bytes(), time.as_secs_f64() * 1e3);
        client.observer.decision(
            place,
            format_args!("compiled {what}{how}: {size} operations to {bytes} bytes in {milliseconds:.2} ms"),
        );
        if job.number == client.number {
            client.profile.install(client.bytecode, code);
        } else {
            self.undelivered.push((job.number, code));
        }
    }
}
