//! The model behind `esojit debug`. It is not promised: any release may change it.
//!
//! A [`Machine`] is one moment of a run. A `Timeline` reaches any other from snapshots, and a [`Session`] gives
//! that breakpoints, watches and commands. A [`Listing`] is the source as it is shown.

mod listing;
mod machine;
mod session;
mod streams;
#[cfg(test)]
mod tests;
mod timeline;

pub use esojit_ir::Place;
pub use listing::{Glyph, Listing};
pub use machine::{Content, Machine, Point};
pub use session::{Change, Command, Session, Stop};
pub use streams::Input;

/// Text that is safe for a terminal.
pub fn escape(text: &str) -> String {
    crate::source::escape(text)
}
