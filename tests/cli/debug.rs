//! `esojit debug`, through a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Child;

use crate::harness::{Folder, Outcome, esojit, send, terminal};

/// Only a hang takes this long.
const PATIENCE_MS: i32 = 60_000;

/// The debugger, and a terminal emulator that shows it.
struct Window {
    child: Child,
    screen: File,
    device: File,
    emulator: vt100::Parser,
}

impl Window {
    fn open(folder: &Folder, line: &str) -> Self {
        let (screen, device) = terminal();
        for file in [&screen, &device] {
            // SAFETY: it only sets a flag of an open descriptor, so that children do not keep the terminal open.
            unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETFD, libc::FD_CLOEXEC) };
        }
        set_size(&screen, 80, 24);
        let mut command = folder.shell(line);
        command.stdin(device.try_clone().unwrap()).stdout(device.try_clone().unwrap());
        // SAFETY: both calls are async-signal-safe. They make this the child's controlling terminal.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            })
        };
        let mut window =
            Self { child: command.spawn().unwrap(), screen, device, emulator: vt100::Parser::new(24, 80, 0) };
        window.keys("", "q:quit");
        window
    }

    /// Types, and waits for a text to show.
    #[track_caller]
    fn keys(&mut self, keys: &str, wanted: &str) -> &mut Self {
        self.screen.write_all(keys.as_bytes()).unwrap();
        self.wait(|screen| screen.contents().contains(wanted));
        self
    }

    #[track_caller]
    fn wait(&mut self, is_ready: impl Fn(&vt100::Screen) -> bool) {
        while !is_ready(self.emulator.screen()) {
            let mut request = libc::pollfd { fd: self.screen.as_raw_fd(), events: libc::POLLIN, revents: 0 };
            // SAFETY: the pointer is to one live `pollfd`, and the count is 1.
            let ready = unsafe { libc::poll(&mut request, 1, PATIENCE_MS) };
            assert_eq!(ready, 1, "the screen stays at:\n{}", self.emulator.screen().contents());
            let mut bytes = [0; 4096];
            let count = self.screen.read(&mut bytes).unwrap();
            self.emulator.process(&bytes[..count]);
        }
    }

    /// Waits for the end, and checks that the terminal is as it was.
    #[track_caller]
    fn close(mut self) -> Outcome {
        self.wait(|screen| !screen.alternate_screen() && !screen.hide_cursor());
        let outcome = Outcome::of_child(self.child);
        // SAFETY: zeroes are a valid `termios`, which the call fills in.
        let modes = unsafe {
            let mut modes: libc::termios = std::mem::zeroed();
            assert_eq!(libc::tcgetattr(self.device.as_raw_fd(), &mut modes), 0);
            modes
        };
        assert_eq!(!modes.c_lflag & (libc::ECHO | libc::ICANON | libc::ISIG), 0);
        outcome
    }

    fn has_color(&self) -> bool {
        let cells = (0..24).flat_map(|row| (0..80).filter_map(move |column| self.emulator.screen().cell(row, column)));
        cells.into_iter().any(|cell| cell.fgcolor() != vt100::Color::Default)
    }
}

fn set_size(screen: &File, columns: u16, rows: u16) {
    let size = libc::winsize { ws_row: rows, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the request reads one `winsize`, which is live.
    assert_eq!(unsafe { libc::ioctl(screen.as_raw_fd(), libc::TIOCSWINSZ, &size) }, 0);
}

#[test]
fn a_mistake_is_traced_back_from_its_error() {
    let folder = Folder::with("a.b", ",.\n>++\n[<<+>>-]");
    let mut window = Window::open(&folder, "exec esojit debug a.b --tape-size 9 --break 2:2");
    window.keys("c", "input>").keys("hi\r", "At a breakpoint.").keys("", "Output  1 byte");
    window.keys("c", "error at 3:4: cell -1 is outside the tape").keys("bb", "Next: 3:2");
    window.keys("w", "is watched").keys("r", "The next step changes").keys("s", "Cell 1 went from 1 to 2");
    window.keys("x", "are removed").keys("r", "step 0 ").keys("", "Output  0 bytes").keys("s", "from 0 to 104");

    window.emulator.screen_mut().set_size(30, 100);
    set_size(&window.screen, 100, 30);
    window.wait(|screen| screen.rows(0, 100).last().unwrap().contains("q:quit"));
    window.keys("?", "Keys and marks").keys(" ", "q:quit").keys("q", "");
    window.close().ends(0).quietly();
}

#[test]
fn a_key_interrupts_a_run_that_never_ends() {
    let folder = Folder::with("a.row", ",[.]").and("a.in", "x");
    let mut window = Window::open(&folder, "exec esojit debug a.row --input a.in");
    window.keys("c", "Running.").keys("", "xxxxxxxx").keys("z", "Interrupted.").keys("\x03", "");
    window.close().ends(130).quietly();
}

#[test]
fn a_signal_leaves_the_terminal_as_it_was() {
    for (keys, wanted) in [("", ""), ("c", "Running.")] {
        let mut window = Window::open(&Folder::with("a.b", "+[]"), "exec esojit debug a.b");
        send(libc::SIGTERM, &window.keys(keys, wanted).child);
        assert_eq!(window.close().status.signal(), Some(libc::SIGTERM));
    }
}

#[test]
fn it_ends_with_its_terminal_even_if_the_hangup_is_ignored() {
    let Window { child, screen, .. } = Window::open(&Folder::with("a.b", "+"), "trap '' HUP; exec esojit debug a.b");
    drop(screen);
    Outcome::of_child(child).ends(1).says("cannot use the terminal");
}

#[test]
fn no_color_is_honoured() {
    for (variable, has_color) in [("", true), ("1", false)] {
        let mut window =
            Window::open(&Folder::with("a.b", "+#+"), &format!("NO_COLOR={variable} exec esojit debug a.b"));
        assert_eq!(window.keys("s", "went from 0 to 1").has_color(), has_color);
        window.keys("q", "");
        window.close().ends(0);
    }
}

#[test]
fn what_it_cannot_do_is_bad_usage() {
    esojit("debug --lang bf -e +").ends(2).prints("").says("needs a terminal");
    esojit("debug --lang bf -e + --break 2").ends(2).says("no command from 2:1 on");
    esojit("debug --lang bf -e + --break 1:0").ends(2).says("12:5");
    esojit("debug --lang bf -e + --input absent").ends(2).says("cannot read absent");
    esojit("debug --lang bf -e '['").ends(2).says("-e:1:1");
}
