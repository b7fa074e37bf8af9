//! Checks the rules that the fast tiers rely on.

mod structure;

pub(crate) use structure::verify_structure;
