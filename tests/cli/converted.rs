//! The C from `convert` treats its streams as `run` does.

use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::thread::sleep;
use std::time::Duration;

use crate::harness::{Folder, Outcome, read_until, terminal};

#[test]
fn the_c_copes_with_every_kind_of_stream() {
    let folder = Folder::with("a.row", "S63.,,.1000000");
    folder.sh("esojit convert a.row --to c -o a.c && cc -O1 a.c").gives("");
    let program = || folder.shell("exec ./a.out");

    let (_, closed) = io::pipe().unwrap();
    Outcome::of(program().stdout(closed)).gives("");
    folder.sh("ulimit -f 1; exec ./a.out > out").ends(1).says("cannot write");

    let (mut keyboard, device) = terminal();
    keyboard.write_all(b"\x04x\n").unwrap();
    assert!(Outcome::of(program().stdin(device)).ends(0).stdout.starts_with("?xxx"));

    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    let (input, output) = (OwnedFd::from(theirs.try_clone().unwrap()), OwnedFd::from(theirs));
    let child = program().stdin(input).stdout(output).spawn().unwrap();
    read_until(&ours, "?");
    // Time for the read to find nothing, and then for the writes to find no room.
    sleep(Duration::from_millis(100));
    ours.write_all(b"yz").unwrap();
    sleep(Duration::from_millis(100));
    let mut printed = vec![0; 1_000_000];
    ours.read_exact(&mut printed).unwrap();
    assert!(printed.iter().all(|&byte| byte == b'z'));
    Outcome::of_child(child).gives("");
}
