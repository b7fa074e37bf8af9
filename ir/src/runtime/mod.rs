//! What a program runs on: its memory and host, the two interpreters, and the way into machine code.

mod assumptions;
mod bytecode;
mod decay;
mod effect;
mod fault;
mod heat;
mod host;
mod interrupt;
mod machine;
mod memory;
pub mod native;
mod probe;
mod slow_path;
mod stepper;
mod word;

pub use assumptions::Assumptions;
pub use bytecode::{Bytecode, Detours, Feedback, Sampler, Vectors};
pub use fault::{Failure, Fault};
pub use heat::{Heat, Threshold};
pub use host::{Entropy, Host, HostSettings};
pub use interrupt::Interrupt;
pub use machine::{Machine, Next, Suspended};
pub use memory::{Axis, DenseFrame, ExitReason, Frame, HashedFrame, Key, Memory, TableEntry};
pub use probe::{Activity, Probe};
pub use stepper::{Traced, trace};
