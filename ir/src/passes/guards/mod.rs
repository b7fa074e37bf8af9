//! Places the guards that let optimised code address memory without checks. Each kind of memory has
//! its own way: `margins` for an endless tape, `spans` for a bounded one or a window, and `bindings`
//! for a hash table.

pub(super) mod axis;
pub(super) mod bindings;
pub(super) mod margins;
pub(super) mod spans;
