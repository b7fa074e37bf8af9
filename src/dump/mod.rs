//! Listings of a program's code, tied to its source: as text, or as one page with every stage.

mod colour;
pub(crate) mod html;
mod legend;
mod quote;
mod stages;
pub(crate) mod text;

use std::io;
use std::sync::Arc;

use esojit_ir::{Plan, Program};
use esojit_jit::Target;

use crate::source::Source;
use crate::{Language, Profile};

/// A whole program, or one region of RinGy's ring.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) program: Arc<Program>,
    /// Which region it is.
    pub(crate) title: Option<String>,
    /// Why a region ends at each `Stop`, by its code.
    pub(crate) exits: Vec<String>,
}

/// What is to be listed.
pub(crate) struct Subject<'a> {
    pub(crate) source: &'a Source,
    pub(crate) language: Language,
    pub(crate) parts: &'a [Part],
    pub(crate) plan: Plan,
    /// Whether the optimised IR is shown pass by pass.
    pub(crate) shows_passes: bool,
    pub(crate) target: Option<&'a str>,
    pub(crate) profile: Option<&'a Profile>,
}

impl Subject<'_> {
    fn target(&self) -> Result<Target, esojit_jit::Error> {
        self.target.map_or_else(Target::host, Target::named)
    }
}

/// How far a program is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Ir,
    Opt,
    Clif,
    Asm,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum DumpError {
    /// The target is unknown, or Cranelift cannot serve it.
    #[error(transparent)]
    Target(#[from] esojit_jit::Error),
    #[error(transparent)]
    Output(#[from] io::Error),
}
