//! What a run tells about itself: its steps, the JIT's decisions and its last memory.

use std::fmt::{self, Write as _};
use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use esojit_ir::{Cell, Dialect, Fault, Interrupt, Layout, Memory, Mutation, Place};

use super::program::Program;
use crate::Language;
use crate::engine::Observer;
use crate::profile::History;
use crate::source::{Source, escape};

/// How much of a memory dump is gathered for one write.
const BATCH_BYTES: usize = 16 * 1024;
/// How long a memory dump may go on after a timeout or an interrupt. There may be a billion cells.
const OVERTIME: Duration = Duration::from_millis(100);

/// Where [`Program::run_logged`](crate::Program::run_logged) writes about a run, and what.
/// The text is for people, and its form may change between releases.
#[non_exhaustive]
pub struct Log<'a> {
    /// A line for each instruction executed. The program then runs step by step, whatever the engine.
    pub trace: bool,
    /// A line for each decision of the JIT.
    pub decisions: bool,
    /// The pointer and the cells that are not empty, once the run has ended in any way.
    pub memory: bool,
    sink: &'a mut dyn Write,
}

impl<'a> Log<'a> {
    /// A log with nothing switched on.
    pub fn new(sink: &'a mut dyn Write) -> Self {
        Self { trace: false, decisions: false, memory: false, sink }
    }
}

impl fmt::Debug for Log<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Log");
        fields.field("trace", &self.trace).field("decisions", &self.decisions).field("memory", &self.memory);
        fields.finish_non_exhaustive()
    }
}

/// What a language keeps beside its pointer and its cells: a name and a value.
type Aside = (&'static str, String);

pub(super) fn aside(code: &esojit_ir::Program, memory: &Memory, register: u64) -> Option<Aside> {
    match code.layout() {
        Layout::Lattice { .. } => Some(("dimension", memory.dimension().to_string())),
        Layout::Ring => Some(("illo numero", code.dialect().describe(Cell::int(register as i64)))),
        _ => None,
    }
}

/// The state after one instruction.
pub(super) struct Step<'a> {
    pub place: Option<Place>,
    pub command: &'a str,
    pub pointer: String,
    pub aside: Option<Aside>,
    pub cell: String,
    pub decayed_into: Option<Mutation>,
}

/// Writes the [`Log`] of one run. A write that fails stops the run.
pub(super) struct Logger<'run, 'sink> {
    pub log: Log<'sink>,
    source: &'run Source,
    command_width: usize,
    interrupt: &'run Interrupt,
    text: String,
    pub fault: Option<Fault>,
    /// Only in a profiled run.
    pub history: Option<History>,
}

impl<'run, 'sink> Logger<'run, 'sink> {
    pub fn new(log: Log<'sink>, program: &'run Program, interrupt: &'run Interrupt) -> Self {
        let command_width = match program.language {
            Language::Linguarcana => 40,
            Language::Idtm if program.settings.entropy => 24,
            _ => 8,
        };
        Self { log, source: &program.source, command_width, interrupt, text: String::new(), fault: None, history: None }
    }

    pub fn step(&mut self, Step { place, command, pointer, aside, cell, decayed_into }: Step) {
        let place = place.map_or_else(|| "-".into(), |place| self.line_and_column(place));
        let width = self.command_width;
        let _ = write!(self.text, "{place:<8} {command:<width$} pointer {pointer:<6} ");
        if let Some((name, value)) = aside {
            let _ = write!(self.text, "{name} {value:<4} ");
        }
        let _ = match decayed_into {
            Some(mutation) => writeln!(self.text, "cell {cell:<6} decays into {}", mutation.name()),
            None => writeln!(self.text, "cell {cell}"),
        };
        self.deliver_or_stop();
    }

    pub fn memory(
        &mut self,
        pointer: String,
        aside: Option<Aside>,
        cells: impl Iterator<Item = (String, Cell)>,
        dialect: &dyn Dialect,
    ) {
        let _ = writeln!(self.text, "pointer: {pointer}");
        if let Some((name, value)) = aside {
            let _ = writeln!(self.text, "{name}: {value}");
        }
        let mut stopped_at = None;
        for (position, cell) in cells {
            let _ = writeln!(self.text, "cell {position}: {}", dialect.describe(cell));
            if self.text.len() < BATCH_BYTES {
                continue;
            }
            if self.interrupt.check().is_err() && stopped_at.get_or_insert_with(Instant::now).elapsed() > OVERTIME {
                self.text += "any further cells are left out\n";
                self.deliver();
                self.fault.get_or_insert(Fault::Interrupted);
            }
            if !self.deliver() {
                return;
            }
        }
        self.deliver();
    }

    fn line_and_column(&self, place: Place) -> String {
        let (line, column) = self.source.locate(place);
        format!("{line}:{column}")
    }

    /// Says whether the log is still being taken.
    fn deliver(&mut self) -> bool {
        if self.fault.is_none() {
            self.fault = self.interrupt.deliver(self.text.as_bytes(), self.log.sink).err();
        }
        self.text.clear();
        self.fault.is_none()
    }

    fn deliver_or_stop(&mut self) {
        if !self.deliver() {
            self.interrupt.raise();
        }
    }
}

impl Observer for Logger<'_, '_> {
    fn decision(&mut self, place: Place, decision: fmt::Arguments) {
        if let Some(history) = &mut self.history {
            history.add_decision(place, decision);
        }
        if self.log.decisions {
            let (name, place) = (escape(self.source.name()), self.line_and_column(place));
            let _ = writeln!(self.text, "jit: {name}:{place}: {decision}");
            self.deliver_or_stop();
        }
    }

    fn region(&mut self, program: &Arc<esojit_ir::Program>, reasons: &dyn Fn() -> Vec<String>) {
        if let Some(history) = &mut self.history {
            history.add_region(program, reasons());
        }
    }
}
