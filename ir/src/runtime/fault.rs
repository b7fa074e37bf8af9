//! Why a run ends early.

use std::io;

/// The reason that a run could not go on.
#[derive(Debug)]
pub enum Fault {
    /// The program did something that its language forbids.
    Program(String),
    /// The cells, or a line of input, would pass the memory limit.
    MemoryLimit,
    /// The system refused memory below the limit.
    OutOfMemory,
    /// A write would pass the output limit.
    OutputLimit,
    /// The [`crate::Interrupt`] was raised.
    Interrupted,
    /// Reading the input failed.
    Input(io::Error),
    /// Writing the output failed.
    Output(io::Error),
}

/// A fault, and the place in the source of the operation that met it.
#[derive(Debug)]
pub struct Failure {
    pub fault: Fault,
    pub place: crate::Place,
    /// That operation, in the program as it ran.
    pub pc: crate::Pc,
}
