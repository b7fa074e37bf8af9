//! Drives a program through the tiers: the stepper, bytecode and machine code.

mod active;
mod backend;
mod background;
mod policy;
mod runner;
mod side_exits;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use esojit_ir::{Place, Program};

pub(crate) use runner::Runner;

/// Which tiers a run uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Auto,
    Jit,
    Interp,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) mode: Mode,
    pub(crate) optimise: bool,
    pub(crate) disabled_passes: Vec<String>,
    /// Thresholds near zero, so that tests hand over between tiers at every chance.
    pub(crate) eager: bool,
}

/// Time spent on the program rather than in it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Timings {
    pub(crate) optimise: Duration,
    /// Compiling that the run waited for.
    pub(crate) compile: Duration,
    pub(crate) compile_in_background: Duration,
}

/// Hears what the engine decides, and why.
pub(crate) trait Observer {
    fn decision(&mut self, place: Place, what: fmt::Arguments<'_>);

    /// RinGy has made a program of a part of its ring. `reasons` says why that ends at each `Stop`.
    fn region(&mut self, _program: &Arc<Program>, _reasons: &dyn Fn() -> Vec<String>) {}
}
