//! Every engine must give the result that a language's rules give. See `docs/testing.md`.

mod debugger;
mod expectations;
mod findings;
mod harness;
mod passes;
mod profiled;
mod programs;
mod properties;
mod text;
mod tiering;
