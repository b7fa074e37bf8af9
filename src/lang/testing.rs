//! The one way in which the tests of the front ends parse and run a source.

use esojit_ir::{Failure, Fault, Host, HostSettings, Interrupt, Memory, Program};

use super::{Code, Language, Parsed, Settings, parse};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// A program still running after this many commands is stopped.
const MAX_STEPS: usize = 10_000;

pub(crate) struct Trial {
    source: Source,
    language: Language,
    settings: Settings,
    input: &'static str,
    seed: u64,
}

impl Trial {
    pub(crate) fn new(language: Language, bytes: impl Into<Vec<u8>>) -> Self {
        let source = Source::decode("test", bytes).unwrap();
        Self { source, language, settings: Settings::default(), input: "", seed: 0 }
    }

    pub(crate) fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self
    }

    pub(crate) fn input(self, input: &'static str) -> Self {
        Self { input, ..self }
    }

    pub(crate) fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(crate) fn parsed(&self) -> Parsed {
        parse(&self.source, self.language, &self.settings)
    }

    pub(crate) fn diagnostics(&self) -> String {
        places_and_messages(&self.parsed().diagnostics)
    }

    /// The diagnostics of a source that must be refused.
    pub(crate) fn errors(&self) -> String {
        assert!(self.parsed().code.is_none(), "{:?} is accepted", self.source.text());
        self.diagnostics()
    }

    pub(crate) fn program(&self) -> Program {
        let Some(Code::Ir(program)) = self.parsed().code else { panic!("{}", self.diagnostics()) };
        program
    }

    /// What the program prints, then `<LINE:COLUMN: message>` if it fails or `<endless>` if it is stopped.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        let (program, interrupt) = (self.program(), Interrupt::default());
        let settings = HostSettings {
            seed: self.seed,
            longest_line: 100,
            interrupt: interrupt.clone(),
            ..HostSettings::default()
        };
        let (mut input, mut output, mut steps) = (self.input.as_bytes(), Vec::new(), 0);
        let mut host = Host::new(&mut input, &mut output, settings);
        let mut memory = Memory::new(program.layout(), 1 << 26, false);
        let ending = esojit_ir::trace(&program, &mut memory, &mut host, &mut |_| {
            steps += 1;
            if steps == MAX_STEPS {
                interrupt.raise();
            }
        });
        host.flush().unwrap();
        drop(host);
        match ending {
            Ok(_) => {}
            Err(Failure { fault: Fault::Interrupted, .. }) => output.extend(b"<endless>"),
            Err(Failure { fault: Fault::Program(message), place, .. }) => {
                let (line, column) = self.source.locate(place);
                output.extend(format!("<{line}:{column}: {message}>").bytes());
            }
            Err(other) => panic!("{other:?}"),
        }
        output
    }

    pub(crate) fn output(&self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }
}

/// A line of `LINE:COLUMN: message` for each.
pub(crate) fn places_and_messages(diagnostics: &[Diagnostic]) -> String {
    let lines: Vec<_> =
        diagnostics.iter().map(|it| format!("{}:{}: {}", it.line(), it.column(), it.message())).collect();
    lines.join("\n")
}

/// Asserts that `text` has each of `parts`.
#[track_caller]
pub(crate) fn assert_says(text: String, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text:?} lacks one of {parts:?}");
}
