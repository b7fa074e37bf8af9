//! What the passes know about code. Nothing here changes it.

pub(crate) mod block;
pub(crate) mod facts;
pub(crate) mod footprint;
pub(crate) mod iteration;
pub(crate) mod polynomial;
pub(crate) mod shape;
pub(crate) mod summary;
