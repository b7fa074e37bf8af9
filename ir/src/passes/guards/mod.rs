//! Places the guards that let optimised code address memory without checks.

pub(super) mod margins;
pub(super) mod spans;
