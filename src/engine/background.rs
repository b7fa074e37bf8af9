//! Compiles on a second thread, one region at a time.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use esojit_ir::{Feedback, Interrupt, Unit};
use esojit_jit::{Compiler, Error, MachineCode};

const POLL_PERIOD: Duration = Duration::from_millis(20);

pub(super) struct Job {
    /// The unit that wants the code.
    pub(super) number: usize,
    pub(super) unit: Arc<Unit>,
    pub(super) start: usize,
    pub(super) feedback: Feedback,
    pub(super) probe_words: Option<Vec<u32>>,
}

pub(super) struct Done {
    pub(super) job: Job,
    pub(super) code: Result<MachineCode, Error>,
    pub(super) time: Duration,
}

impl Job {
    /// `compiler` is made on first use.
    pub(super) fn run(self, compiler: &mut Option<Box<Compiler>>) -> Done {
        let began = Instant::now();
        let compiler = match compiler {
            Some(compiler) => Ok(compiler),
            None => Compiler::new().map(|new| compiler.insert(Box::new(new))),
        };
        let code = compiler.and_then(|compiler| {
            compiler.compile(Arc::clone(&self.unit), self.start, &self.feedback, self.probe_words.as_deref())
        });
        Done { job: self, code, time: began.elapsed() }
    }
}

/// Dropping this waits for nothing. The thread ends by itself after the job in hand, which is short.
pub(super) struct Background {
    jobs: Sender<Job>,
    results: Receiver<Done>,
    is_busy: bool,
}

impl Background {
    pub(super) fn has_core() -> bool {
        thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
    }

    /// `None` if there is no thread to be had.
    pub(super) fn start() -> Option<Self> {
        let ((jobs, inbox), (outbox, results)) = (channel::<Job>(), channel());
        let work = move || {
            let mut compiler = None;
            inbox.iter().try_for_each(|job| outbox.send(job.run(&mut compiler)).ok())
        };
        thread::Builder::new().name("esojit compiler".into()).spawn(work).ok()?;
        Some(Self { jobs, results, is_busy: false })
    }

    pub(super) fn is_busy(&self) -> bool {
        self.is_busy
    }

    pub(super) fn send(&mut self, job: Job) {
        self.is_busy = true;
        // If the thread has gone it seems busy for ever, and the run goes on in bytecode.
        let _ = self.jobs.send(job);
    }

    pub(super) fn poll(&mut self) -> Option<Done> {
        let done = self.results.try_recv().ok()?;
        self.is_busy = false;
        Some(done)
    }

    /// Runs a job and waits for it, unless the run must stop first.
    pub(super) fn finish(mut self, job: Job, interrupt: &Interrupt) -> Option<Done> {
        self.send(job);
        loop {
            match self.results.recv_timeout(POLL_PERIOD) {
                Err(RecvTimeoutError::Timeout) => interrupt.check_now().ok()?,
                outcome => return outcome.ok(),
            }
        }
    }
}
