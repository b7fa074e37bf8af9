//! All that the command does differently on Unix and on Windows. Both files offer the same functions.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod native;

pub use native::{
    catch_signals, die_of, duplicate, has_input, is_pipe, kill_with_descendants, room_in_pipe, spawn_apart,
    survive_full_files,
};
