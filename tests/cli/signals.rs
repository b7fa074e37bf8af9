//! Signals end a run, after its output.

use std::fs;
use std::io::{self, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use crate::harness::{ENGINES, FLOOD, Folder, Outcome, read_until, running, send, start, terminal};

const SIGNALS: [libc::c_int; 4] = [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM];

#[test]
fn a_signal_delivers_pending_output_and_then_ends_the_process() {
    // The JIT's first decision comes after the `A`, long before that is due.
    let folder = Folder::with("a.row", "S65.[]");
    for signal in SIGNALS {
        let mut child = folder.shell("ulimit -c 0; exec esojit a.row --log-jit").spawn().unwrap();
        read_until(child.stderr.as_mut().unwrap(), "a.row:1:5");
        send(signal, &child);
        assert_eq!(Outcome::of_child(child).prints("A").status.signal(), Some(signal));
    }
}

#[test]
fn a_signal_ends_a_busy_loop_on_every_engine() {
    for engine in ENGINES {
        let mut child = start("S65.[]", &format!("--engine {engine}"));
        read_until(child.stdout.as_mut().unwrap(), "A");
        send(libc::SIGTERM, &child);
        assert_eq!(Outcome::of_child(child).quietly().status.signal(), Some(libc::SIGTERM));
    }
}

#[test]
fn a_signal_ends_a_run_that_sleeps_or_waits() {
    for source in ["S65. v9999 S", "S65.,", FLOOD] {
        let mut child = start(source, "");
        let mut unread = child.stdout.take().unwrap();
        read_until(&mut unread, "A");
        // Time to fall asleep, or to fill the pipe.
        sleep(Duration::from_millis(300));
        send(libc::SIGINT, &child);
        assert_eq!(Outcome::of_child(child).quietly().status.signal(), Some(libc::SIGINT), "{source}");
    }
}

#[test]
fn the_reports_come_after_ctrl_c_too() {
    let mut child = start("S65.,", "--time --dump-memory");
    read_until(child.stdout.as_mut().unwrap(), "A");
    send(libc::SIGINT, &child);
    assert_eq!(Outcome::of_child(child).says("cell 0: 65\nparse").status.signal(), Some(libc::SIGINT));
}

#[test]
fn a_signal_ends_a_run_on_a_terminal_that_nobody_reads() {
    let (screen, device) = terminal();
    let child = running("S65[.50000]", "--time 2>&1").stdout(device).spawn().unwrap();
    read_until(&screen, "A");
    sleep(Duration::from_millis(300));
    send(libc::SIGTERM, &child);
    assert_eq!(Outcome::of_child(child).status.signal(), Some(libc::SIGTERM));
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let folder = Folder::with("a.row", "S63.,.");
    let mut child = folder.shell("trap '' HUP INT QUIT TERM; exec esojit a.row").stdin(Stdio::piped()).spawn().unwrap();
    read_until(child.stdout.as_mut().unwrap(), "?");
    SIGNALS.iter().for_each(|&signal| send(signal, &child));
    child.stdin.as_mut().unwrap().write_all(b"x").unwrap();
    Outcome::of_child(child).gives("x");
}

#[test]
fn bench_leaves_no_child_and_no_folder_after_a_signal() {
    for signal in SIGNALS {
        let folder = Folder::with("a.row", "").and("slow", "exec > alive; echo started; sleep 999");
        let line = "mkdir tmp; ulimit -c 0; TMPDIR=tmp exec esojit bench a.row --vs 'sh slow'";
        folder.sh("mkfifo alive").ends(0);
        let child = folder.shell(line).spawn().unwrap();
        let mut alive = fs::File::open(folder.path("alive")).unwrap();
        read_until(&mut alive, "started\n");
        assert_eq!(fs::read_dir(folder.path("tmp")).unwrap().count(), 1);
        send(signal, &child);
        assert_eq!(Outcome::of_child(child).status.signal(), Some(signal));
        assert_eq!(fs::read_dir(folder.path("tmp")).unwrap().count(), 0);
        // The pipe ends once the script and its `sleep` are both gone.
        assert_eq!(io::read_to_string(alive).unwrap(), "");
    }
}
