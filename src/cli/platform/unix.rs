//! Streams, signals and child processes on Unix.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::FileTypeExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::{mem, ptr};

use signal_hook::low_level;

/// A standard stream as a file, which has no buffer.
pub fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Or a socket.
pub fn is_pipe(file: &File) -> bool {
    file.metadata().is_ok_and(|about| about.file_type().is_fifo() || about.file_type().is_socket())
}

/// How many bytes a pipe is known to take without blocking. No such promise holds for a terminal.
pub fn room_in_pipe(pipe: &File) -> usize {
    if is_ready(pipe, libc::POLLOUT) { libc::PIPE_BUF } else { 0 }
}

/// Whether a read of stdin is known not to block.
pub fn has_input() -> bool {
    is_ready(io::stdin(), libc::POLLIN)
}

fn is_ready(stream: impl AsFd, events: libc::c_short) -> bool {
    let mut request = libc::pollfd { fd: stream.as_fd().as_raw_fd(), events, revents: 0 };
    // SAFETY: the pointer is to one live `pollfd`, and the count is 1.
    unsafe { libc::poll(&mut request, 1, 0) };
    request.revents & events != 0
}

/// Calls `handler` for each signal that asks the process to end. One that is ignored stays so, as `nohup`
/// and a shell's background jobs expect.
///
/// # Safety
/// `handler` must be async-signal-safe.
pub unsafe fn catch_signals(handler: fn(i32)) {
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM] {
        if !is_ignored(signal) {
            // If it cannot be installed, the signal keeps its default action, which is no reason not to run.
            // SAFETY: the caller vouches for the handler.
            let _ = unsafe { low_level::register(signal, move || handler(signal)) };
        }
    }
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeroes are a valid `sigaction`, and without a new action the call only reads the present one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Ends the process as the signal would have. It is async-signal-safe.
pub fn die_of(signal: i32) {
    let _ = low_level::emulate_default_handler(signal);
}

/// A file at its size limit is a full disk: the write should fail, not kill the process.
pub fn survive_full_files() {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Starts a child in a process group of its own, so that what a script starts can be ended with it.
pub fn spawn_apart(command: &mut Command) -> io::Result<Child> {
    command.process_group(0).spawn()
}

/// Ends a child of [`spawn_apart`], and all that it started.
pub fn kill_with_descendants(child: &mut Child) {
    // SAFETY: `killpg` touches no memory. The group is the child's, and its id is not reused while it has a member.
    unsafe { libc::killpg(child.id() as libc::pid_t, libc::SIGKILL) };
}
