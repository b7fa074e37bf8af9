//! The front ends: from a source to what the engines run.

mod language;

pub use language::Language;
