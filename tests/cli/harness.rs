//! Runs the binary in a folder of its own, and holds the programs that many tests share.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use tempfile::TempDir;
use wait_timeout::ChildExt;

pub const BINARY: &str = env!("CARGO_BIN_EXE_esojit");
pub const ENGINES: [&str; 3] = ["auto", "jit", "interp"];
/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(180);

/// For each language: a file name, a short program and what it prints.
pub const GREETINGS: [(&str, &str, &str); 6] = [
    ("a.row", "S72.S33.", "Hi"),
    ("a.b", "++++++++[>+++++++++<-]>.+.", "HI"),
    ("a.ringcode", "DR. DR. DR. DRC^", "3"),
    ("a.idtm", "DR: DR: DR[[", "2"),
    ("a.ry", "'H.'i.q", "Hi"),
    ("a.larc", "Mense Martio\nIncedo VII legionibus\nIpse dixit\n", "7\n"),
];

/// For each language: a program that prints and then never ends.
pub const ENDLESS: [(&str, &str, &str); 6] = [
    ("a.row", "S65.[]", "A"),
    ("a.b", "+.[>+<]", "\u{1}"),
    ("a.ringcode", "DR. DRC^ DR[ DR]", "1"),
    ("a.idtm", "DR: DR[[ DR[ DR]", "1"),
    ("a.ry", ",:++:+", "44"),
    ("a.larc", "Mense Martio\nIpse dixit\nSupertempore Maio\nMense Maio\nSupertempore Maio\n", "0\n"),
];

/// A working directory that lasts as long as the value.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        Self::new().and(name, content)
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A command line for `sh`, in which `esojit` is the binary under test.
    pub fn shell(&self, line: &str) -> Command {
        let binaries = PathBuf::from(BINARY).with_file_name("");
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(&self.0);
        command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        command.env_remove("NO_COLOR").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
        // SAFETY: `signal` is async-signal-safe. The tests may be a background job, which ignores some of these.
        unsafe {
            command.pre_exec(|| {
                for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT] {
                    libc::signal(signal, libc::SIG_DFL);
                }
                Ok(())
            })
        };
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// The binary with these arguments. The shell gives way to it, so that signals reach it.
    pub fn command(&self, arguments: &str) -> Command {
        self.shell(&format!("exec esojit {arguments}"))
    }

    pub fn esojit(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    pub fn sh(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.shell(line))
    }
}

/// Runs the binary in an empty folder.
pub fn esojit(arguments: &str) -> Outcome {
    Folder::new().esojit(arguments)
}

#[derive(Debug)]
pub struct Outcome {
    command: String,
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let outcome = Self::of_child(command.spawn().unwrap());
        Self { command: format!("{:?}", command.get_args().last().unwrap()), ..outcome }
    }

    /// Reads those of the child's pipes that it still holds.
    pub fn of_child(mut child: Child) -> Self {
        // Waiting would close the input.
        let (_open, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (stdout, stderr) = (thread::spawn(|| text(stdout)), thread::spawn(|| text(stderr)));
        let Some(status) = child.wait_timeout(PATIENCE).unwrap() else {
            child.kill().unwrap();
            panic!("the process did not end");
        };
        Self { command: String::new(), status, stdout: stdout.join().unwrap(), stderr: stderr.join().unwrap() }
    }

    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status.code(), Some(status), "{} said: {}", self.command, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, stdout: &str) -> Self {
        assert_eq!(self.stdout, stdout, "{} said: {}", self.command, self.stderr);
        self
    }

    #[track_caller]
    pub fn shows(self, part: &str) -> Self {
        assert!(self.stdout.contains(part), "{} printed no {part:?} in: {}", self.command, self.stdout);
        self
    }

    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert!(self.stderr.contains(part), "{} said no {part:?} in: {}", self.command, self.stderr);
        self
    }

    #[track_caller]
    pub fn quietly(self) -> Self {
        assert_eq!(self.stderr, "", "{}", self.command);
        self
    }

    /// Ends well, having printed this and said nothing.
    #[track_caller]
    pub fn gives(self, stdout: &str) -> Self {
        self.ends(0).prints(stdout).quietly()
    }
}

fn text(pipe: Option<impl Read>) -> String {
    let mut bytes = Vec::new();
    if let Some(mut pipe) = pipe {
        pipe.read_to_end(&mut bytes).unwrap();
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A pseudo-terminal: the side that a person would see, and the side for the process.
pub fn terminal() -> (File, File) {
    use std::os::fd::FromRawFd;
    use std::ptr::null_mut;

    let (mut screen, mut device) = (0, 0);
    // SAFETY: the two pointers are to live integers, and the rest may be null.
    assert_eq!(unsafe { libc::openpty(&mut screen, &mut device, null_mut(), null_mut(), null_mut()) }, 0);
    // SAFETY: both descriptors were just opened, and nothing else owns them.
    unsafe { (File::from_raw_fd(screen), File::from_raw_fd(device)) }
}

/// Reads until `wanted` has come, and gives all that was read.
#[track_caller]
pub fn read_until(mut stream: impl Read, wanted: &str) -> String {
    let mut seen = Vec::new();
    while !seen.ends_with(wanted.as_bytes()) {
        let mut byte = [0];
        stream.read_exact(&mut byte).unwrap_or_else(|_| panic!("no {wanted:?} in {}", seen.escape_ascii()));
        seen.extend(byte);
    }
    String::from_utf8_lossy(&seen).into_owned()
}

pub fn send(signal: libc::c_int, child: &Child) {
    // SAFETY: `kill` touches no memory, and the child has not been waited for, so the id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}

pub const FLOOD: &str = "S65[.]";

/// Starts a RowLang program, with input that stays open.
pub fn start(code: &str, flags: &str) -> Child {
    running(code, flags).stdin(Stdio::piped()).spawn().unwrap()
}

pub fn running(code: &str, flags: &str) -> Command {
    let mut command = Folder::new().command(&format!("--lang rowlang -e '{code}' {flags}"));
    command.current_dir("/");
    command
}
