//! Streams, console events and child processes on Windows. `unix.rs` says what each function is for.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::os::windows::process::CommandExt;
use std::process::{self, Child, Command, Stdio};
use std::sync::OnceLock;
use std::thread;
use std::time::Duration;

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
use windows_sys::Win32::System::Threading::CREATE_NEW_PROCESS_GROUP;
use windows_sys::core::BOOL;

/// A handle translates no line ends, so the output is binary.
pub fn duplicate(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub fn is_pipe(file: &File) -> bool {
    // SAFETY: the handle is open for as long as the file is borrowed.
    unsafe { GetFileType(file.as_raw_handle()) == FILE_TYPE_PIPE }
}

/// Windows does not tell, so a worker makes every write.
pub fn room_in_pipe(_: &File) -> usize {
    0
}

/// Likewise every read.
pub fn has_input() -> bool {
    false
}

/// Ctrl-C, Ctrl-Break and the closing of the console all count as the one signal.
///
/// # Safety
/// Nothing is asked here: the handler runs on a thread of its own.
pub unsafe fn catch_signals(handler: fn(i32)) {
    static HANDLER: OnceLock<fn(i32)> = OnceLock::new();

    extern "system" fn on_event(_: u32) -> BOOL {
        const SIGINT: i32 = 2;
        /// A closing console ends the process as soon as this returns, so the run gets time to end first.
        const LINGER: Duration = Duration::from_secs(4);
        if let Some(handler) = HANDLER.get() {
            handler(SIGINT);
        }
        thread::sleep(LINGER);
        true.into()
    }

    HANDLER.get_or_init(|| handler);
    // SAFETY: the function has the signature of a handler, and lives as long as the process.
    unsafe { SetConsoleCtrlHandler(Some(on_event), true.into()) };
}

pub fn die_of(_: i32) {
    process::exit(STATUS_CONTROL_C_EXIT);
}

pub fn survive_full_files() {}

pub fn spawn_apart(command: &mut Command) -> io::Result<Child> {
    command.creation_flags(CREATE_NEW_PROCESS_GROUP).spawn()
}

/// Descendants can be found only while the child itself runs.
pub fn kill_with_descendants(child: &mut Child) {
    if let Ok(None) = child.try_wait() {
        let mut taskkill = Command::new("taskkill");
        taskkill.args(["/T", "/F", "/PID", &child.id().to_string()]).stdout(Stdio::null()).stderr(Stdio::null());
        let _ = taskkill.status();
        let _ = child.kill();
    }
}
