//! Listings of a program's code, tied to its source.

use std::io::Write;
use std::sync::Arc;

use esojit_ir::Plan;

use super::buffered::buffered;
use super::error::Error;
use super::options::{DumpOptions, RunOptions, Stage};
use super::program::{Loaded, Program};
use crate::dump::{self, DumpError, Part, Subject};
use crate::ringy;
use crate::source::escape;

impl Program {
    /// Writes the program's IR or machine code, with its source lines as comments. For RinGy that is the
    /// code for its first loop nest. The text is for people, and its form may change between releases.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] for a target that cannot be served, [`Error::MemoryLimit`] or [`Error::Output`].
    ///
    /// ```
    /// use esojit::{DumpOptions, Language, ParseOptions, Program};
    ///
    /// let program = Program::parse("double.b", ",[->++<]>.", Language::Brainfuck, &ParseOptions::default())?;
    /// let mut listing = Vec::new();
    /// program.dump(&DumpOptions::default(), &mut listing)?;
    /// assert!(String::from_utf8_lossy(&listing).contains(",[->++<]>."));
    /// # Ok::<(), esojit::Error>(())
    /// ```
    pub fn dump(&self, options: &DumpOptions, output: impl Write) -> Result<(), Error> {
        buffered(output, |output| dump(self, options, output))
    }
}

fn dump(program: &Program, options: &DumpOptions, output: &mut dyn Write) -> Result<(), Error> {
    let compiled = options.profile.as_ref().map_or(&[][..], |profile| &profile.regions);
    let parts = match &program.code {
        Loaded::Ir(code) => &[Part { program: Arc::clone(code), title: None, exits: Vec::new() }],
        Loaded::Ring(_) if !compiled.is_empty() => compiled,
        Loaded::Ring(cells) => {
            let (region, exits) = ringy::program_as_loaded(cells)
                .map_err(|fault| Error::of_run((fault, None), &program.source, &RunOptions::default()))?;
            &[Part { program: Arc::new(region), title: None, exits }]
        }
    };
    let stage = match options.stage {
        Stage::Ir => dump::Stage::Ir,
        Stage::Opt => dump::Stage::Opt,
        Stage::Clif => dump::Stage::Clif,
        Stage::Asm => dump::Stage::Asm,
    };
    let subject = Subject {
        source: &program.source,
        language: program.language,
        parts,
        shows_passes: options.passes,
        plan: Plan { optimise: options.optimise, disabled: options.disabled_passes.clone(), ..Plan::default() },
        target: options.target.as_deref(),
        profile: options.profile.as_ref(),
    };
    let written = match options.html {
        true => dump::html::write(&subject, output),
        false => dump::text::write(&subject, stage, options.colored, output),
    };
    written.map_err(|error| match error {
        DumpError::Target(error) => Error::Unsupported(escape(&error.to_string())),
        DumpError::Output(cause) => Error::Output(cause),
    })
}
