//! Checks the rules that the fast tiers rely on. It shares no reasoning with the passes that keep them.

mod coverage;
mod structure;
mod temporaries;

pub(crate) use coverage::verify_coverage;
pub(crate) use structure::verify_structure;
pub(crate) use temporaries::verify_temporaries;

/// The first broken rule, with the index of the instruction that breaks it.
pub(crate) type Verdict = Result<(), (usize, &'static str)>;
