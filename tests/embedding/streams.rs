//! A `Read` or `Write` that is slow, fails or panics.

use std::io::{self, ErrorKind, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use esojit::{Error, Interrupt, Language, Log};

use crate::{CAT, ENGINES, on, parse};

/// A stream that asks a closure how many bytes to move at each call. It reads as `x`s.
struct Scripted<F> {
    allow: F,
    written: Vec<u8>,
}

fn scripted<F: FnMut() -> io::Result<usize>>(allow: F) -> Scripted<F> {
    Scripted { allow, written: Vec::new() }
}

impl<F: FnMut() -> io::Result<usize>> Read for Scripted<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (self.allow)()?.min(buffer.len());
        buffer[..count].fill(b'x');
        Ok(count)
    }
}

impl<F: FnMut() -> io::Result<usize>> Write for Scripted<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = (self.allow)()?.min(bytes.len());
        self.written.extend(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Moves a byte at a time for long enough that the loop is compiled, and then does `last`.
fn after_a_while(last: fn() -> io::Result<usize>) -> Scripted<impl FnMut() -> io::Result<usize>> {
    let mut calls = 0..5000;
    scripted(move || calls.next().map_or_else(last, |_| Ok(1)))
}

/// Is interrupted at every other call, and moves one byte at the rest.
fn stuttering() -> Scripted<impl FnMut() -> io::Result<usize>> {
    let mut calls = 0..;
    scripted(move || if calls.next().unwrap() % 2 == 0 { Err(ErrorKind::Interrupted.into()) } else { Ok(1) })
}

#[test]
fn short_and_interrupted_calls_lose_nothing() {
    for engine in ENGINES {
        let mut output = stuttering();
        parse(Language::Brainfuck, CAT).run(&on(engine), stuttering().take(1000), &mut output).unwrap();
        assert_eq!(output.written, [b'x'; 1000]);

        let lines = "12".as_bytes().chain("3\r".as_bytes()).chain(&b"\n\xC3"[..]).chain(&b"\xA9\n"[..]);
        let mut output = stuttering();
        parse(Language::RingCode, "DR^ DRC^ DR^ DRC^").run(&on(engine), lines, &mut output).unwrap();
        assert_eq!(output.written, "123é".as_bytes());
    }
}

#[test]
fn a_failure_comes_back_as_it_was() {
    let cat = parse(Language::Brainfuck, CAT);
    let failing = || after_a_while(|| Err(ErrorKind::ConnectionReset.into()));
    for engine in ENGINES {
        let mut output = Vec::new();
        let ended = cat.run(&on(engine), failing(), &mut output);
        assert!(matches!(&ended, Err(Error::Input(cause)) if cause.kind() == ErrorKind::ConnectionReset), "{ended:?}");
        assert_eq!(output, [b'x'; 5000]);

        let ended = cat.run(&on(engine), io::repeat(1), failing());
        assert!(matches!(&ended, Err(Error::Output(cause)) if cause.kind() == ErrorKind::ConnectionReset), "{ended:?}");

        let ended = cat.run(&on(engine), io::repeat(1), &mut [0; 10][..]);
        assert!(matches!(&ended, Err(Error::Output(cause)) if cause.kind() == ErrorKind::WriteZero), "{ended:?}");
    }
}

#[test]
fn a_panic_reaches_the_caller_and_spoils_nothing() {
    let cat = parse(Language::Brainfuck, CAT);
    let panicking = || after_a_while(|| panic!("overboard"));
    for engine in ENGINES {
        let mut options = on(engine);
        options.timeout = Some(Duration::from_secs(9999));
        let in_read = catch_unwind(AssertUnwindSafe(|| cat.run(&options, panicking(), io::sink())));
        let in_write = catch_unwind(AssertUnwindSafe(|| cat.run(&options, io::repeat(1), panicking())));
        for caught in [in_read, in_write] {
            assert_eq!(caught.unwrap_err().downcast_ref(), Some(&"overboard"));
        }
        let mut output = Vec::new();
        cat.run(&options, &b"again"[..], &mut output).unwrap();
        assert_eq!(output, b"again");
    }
}

#[test]
fn a_timeout_ends_a_stream_that_is_never_ready() {
    let cat = parse(Language::Brainfuck, CAT);
    let never_ready = || {
        scripted(|| {
            std::thread::sleep(Duration::from_millis(10));
            Err(ErrorKind::Interrupted.into())
        })
    };
    let mut options = on(ENGINES[1]);
    options.timeout = Some(Duration::from_millis(50));
    assert!(matches!(cat.run(&options, never_ready(), io::sink()), Err(Error::Timeout)));
    assert!(matches!(cat.run(&options, &b"x"[..], never_ready()), Err(Error::Timeout)));
}

#[test]
fn a_timeout_cuts_a_long_memory_dump_short() {
    let mut sink = scripted(|| {
        std::thread::sleep(Duration::from_millis(300));
        Ok(usize::MAX)
    });
    let mut log = Log::new(&mut sink);
    log.memory = true;
    let mut options = on(ENGINES[2]);
    options.timeout = Some(Duration::from_secs(1));
    let report = parse(Language::RowLang, &"SP".repeat(50_000)).run_logged(&options, io::empty(), io::sink(), log);
    assert!(matches!(report.result, Err(Error::Timeout)));
    assert!(sink.written.starts_with(b"pointer: ") && sink.written.ends_with(b" left out\n"));
}

#[test]
fn a_log_that_fails_ends_the_run() {
    let mut sink = after_a_while(|| Err(ErrorKind::StorageFull.into()));
    let mut log = Log::new(&mut sink);
    log.trace = true;
    let ended = parse(Language::RowLang, "S[]").run_logged(&on(ENGINES[0]), io::empty(), io::sink(), log).result;
    assert!(matches!(&ended, Err(Error::Output(cause)) if cause.kind() == ErrorKind::StorageFull), "{ended:?}");
}

#[test]
fn output_is_flushed_while_the_program_runs() {
    /// Stops the run at its first flush.
    struct Impatient(Interrupt, Vec<u8>);

    impl Write for Impatient {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.1.write(bytes)
        }

        fn flush(&mut self) -> io::Result<()> {
            self.0.raise();
            Ok(())
        }
    }

    // The second fills the buffer exactly, so nothing is pending but the flush.
    for (source, length) in [("S.\n[]", 1), ("S.16384\n[]", 16384)] {
        for engine in ENGINES {
            let (mut options, mut output) = (on(engine), Impatient(Interrupt::new(), Vec::new()));
            (options.timeout, options.interrupt) = (Some(Duration::from_secs(100)), Some(output.0.clone()));
            let program = parse(Language::RowLang, source);
            let report = program.run_logged(&options, io::empty(), &mut output, Log::new(&mut io::sink()));
            assert!(matches!(report.result, Err(Error::Interrupted)) && report.timings.run < Duration::from_secs(100));
            assert_eq!((output.1.len(), report.stopped_at.map(|place| place.line())), (length, Some(2)));
        }
    }
}

#[test]
fn the_output_limit_holds_with_and_without_a_buffer() {
    for (engine, unbuffered) in ENGINES.into_iter().flat_map(|engine| [(engine, false), (engine, true)]) {
        let (mut options, mut output) = (on(engine), Vec::new());
        (options.max_output, options.unbuffered) = (Some(20_000), unbuffered);
        let ended = parse(Language::Brainfuck, CAT).run(&options, io::repeat(1), &mut output);
        assert!(matches!(ended, Err(Error::OutputLimit)) && output == [1; 20_000], "{ended:?}");
    }
}
