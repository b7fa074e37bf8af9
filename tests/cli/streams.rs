//! Output is never lost: timeouts, pipes, terminals and full disks.

use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;

use crate::harness::{ENDLESS, ENGINES, FLOOD, Folder, Outcome, esojit, read_until, running, send, start, terminal};

#[test]
fn output_reaches_a_pipe_while_the_program_runs() {
    for (file, source, printed) in ENDLESS {
        let folder = Folder::with(file, source);
        for engine in ENGINES {
            let mut child = folder.command(&format!("{file} --engine {engine} --timeout 100")).spawn().unwrap();
            read_until(child.stdout.as_mut().unwrap(), printed);
            child.kill().unwrap();
            assert_eq!(Outcome::of_child(child).status.signal(), Some(libc::SIGKILL), "{file} on {engine}");
        }
    }
}

#[test]
fn a_slow_reader_gets_everything_in_order() {
    let expected: Vec<u8> = (1..=255).flat_map(|byte| [byte; 3000]).collect();
    let mut child = start("S[.3000S]", "--timeout 100");
    let (mut stdout, mut printed) = (child.stdout.take().unwrap(), Vec::new());
    while (&mut stdout).take(100_000).read_to_end(&mut printed).unwrap() > 0 {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    assert!(printed == expected);
    Outcome::of_child(child).gives("");
}

#[test]
fn a_timeout_ends_a_run_on_a_terminal_that_nobody_reads() {
    for (source, flags) in [("S10[.50000]", ""), ("S10[.50000]", "2>&1"), ("S[]", "--trace --dump-memory --time 2>&1")]
    {
        let (_unread, device) = terminal();
        Outcome::of(running(source, &format!("--timeout 0.5 {flags}")).stdout(device)).ends(3);
    }
}

#[test]
fn a_line_typed_after_ctrl_d_is_read() {
    let folder = Folder::with("a.row", ",.,.,.").and("a.ringcode", "DR^ DRC^ DR^ DRC^");
    for (arguments, typed, printed) in [("a.row --eof zero", "\u{4}x\n", "\0x\n"), ("a.ringcode", "\u{4}7\n", "07")] {
        let (mut keyboard, device) = terminal();
        keyboard.write_all(typed.as_bytes()).unwrap();
        Outcome::of(folder.command(arguments).stdin(device)).gives(printed);
    }
}

#[test]
fn a_timeout_ends_a_run_that_sleeps_or_waits_for_input() {
    for source in ["S65. v9999 S.", "S65.,."] {
        for engine in ENGINES {
            let child = start(source, &format!("--engine {engine} --timeout 0.5"));
            Outcome::of_child(child).ends(3).prints("A").says("--timeout");
        }
    }
}

#[test]
fn a_timeout_ends_a_run_whose_reader_takes_nothing() {
    // The second has ended, but for its last write. In the last two, the message has no room either.
    for (source, flags) in [(FLOOD, ""), ("S65.70000", ""), (FLOOD, "2>&1"), ("S[]", "--trace 2>&1")] {
        let (_unread, pipe) = io::pipe().unwrap();
        Outcome::of(running(source, &format!("--timeout 0.3 {flags}")).stdout(pipe)).ends(3);
    }
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let folder = Folder::with("flood.row", FLOOD).and("a.row", "S65.");
    let floods = ENGINES.map(|engine| format!("flood.row --engine {engine}"));
    let others =
        ["a.row", "dump a.row", "convert a.row --to brainfuck", "bench a.row --runs 1", "completions bash", "--help"];
    for arguments in floods.iter().map(String::as_str).chain(others) {
        let (_, pipe) = io::pipe().unwrap();
        Outcome::of(folder.command(arguments).stdout(pipe)).gives("");
    }
}

#[test]
fn a_closed_pipe_ends_a_trace() {
    Folder::with("a.row", "S[]").sh("(esojit a.row --trace 2>&1; echo $? >&2) | head -n 1").shows("1:1").says("0\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_status_1() {
    let folder = Folder::with("flood.row", FLOOD).and("a.row", "S65.");
    for arguments in
        ["flood.row", "a.row", "dump a.row", "convert a.row --to brainfuck", "bench a.row --runs 1", "completions bash"]
    {
        folder.esojit(&format!("{arguments} > /dev/full")).ends(1).says("No space left");
    }
    folder.esojit("convert a.row --to brainfuck -o /dev/full").ends(1).says("No space left");
    folder.esojit("absent.row 2> /dev/full").ends(2);
}

#[test]
fn a_file_at_its_size_limit_is_status_1() {
    Folder::with("a.row", FLOOD).sh("ulimit -f 1; exec esojit a.row > out").ends(1).says("cannot write");
}

#[test]
fn input_that_cannot_be_read_is_status_1() {
    esojit("--lang rowlang -e S65., < .").ends(1).prints("A").says("cannot read the input");
}

#[test]
fn closed_streams_are_empty() {
    esojit("--lang rowlang -e ,S66. <&-").gives("A");
    esojit("--lang rowlang -e S65. >&-").gives("");
}

#[test]
fn a_prompt_shows_before_its_read() {
    for engine in ENGINES {
        let mut child = start("S63.,.,.", &format!("--engine {engine}"));
        for (prompt, answer) in [("?", b"x"), ("x", b"y")] {
            assert_eq!(read_until(child.stdout.as_mut().unwrap(), prompt), prompt);
            child.stdin.as_mut().unwrap().write_all(answer).unwrap();
        }
        Outcome::of_child(child).gives("y");
    }
}

#[test]
fn output_appears_at_once_on_a_terminal() {
    let folder = Folder::with("a.row", "S65.[]");
    for engine in ENGINES {
        let (screen, device) = terminal();
        let child = folder.command(&format!("a.row --engine {engine} --timeout 100")).stdout(device).spawn().unwrap();
        read_until(&screen, "A");
        send(libc::SIGTERM, &child);
        assert_eq!(Outcome::of_child(child).status.signal(), Some(libc::SIGTERM));
    }
}

#[test]
fn a_message_starts_on_a_line_of_its_own_on_a_terminal() {
    let (screen, device) = terminal();
    Outcome::of(running("S65.", "--dump-memory 2>&1").stdout(device.try_clone().unwrap())).ends(0);
    assert_eq!(read_until(screen, "pointer"), "A\r\npointer");
}

#[test]
fn streams_that_were_left_non_blocking_lose_nothing() {
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    let (input, output) = (OwnedFd::from(theirs.try_clone().unwrap()), OwnedFd::from(theirs));
    let folder = Folder::with("a.row", "S63.,.3000000");
    let child = folder.command("a.row").stdin(input).stdout(output).spawn().unwrap();
    read_until(&ours, "?");
    ours.write_all(b"x").unwrap();
    let mut printed = vec![0; 3_000_000];
    ours.read_exact(&mut printed).unwrap();
    assert!(printed.iter().all(|&byte| byte == b'x'));
    Outcome::of_child(child).gives("");
}
