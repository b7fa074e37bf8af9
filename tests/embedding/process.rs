//! What runs leave in the process, as Linux shows it.

use std::io::{self, Write};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, thread};

use esojit::{Engine, Error, Language};

use crate::{CAT, on, parse};

/// Runs the calling test again in a process of its own, where no other test disturbs the figures.
fn alone(test: fn()) {
    const MARK: &str = "ESOJIT_TEST_ALONE";
    if env::var_os(MARK).is_some() {
        return test();
    }
    let mut again = Command::new(env::current_exe().unwrap());
    // On a busy machine the threads of several runs overlap, and glibc would keep an arena and a stack for each.
    again.env("GLIBC_TUNABLES", "glibc.malloc.arena_max=1:glibc.pthread.stack_cache_size=0");
    let ended =
        again.args([thread::current().name().unwrap(), "--exact", "--nocapture"]).env(MARK, "1").output().unwrap();
    let (printed, said) = (String::from_utf8_lossy(&ended.stdout), String::from_utf8_lossy(&ended.stderr));
    assert!(ended.status.success() && printed.contains("1 passed"), "{printed}{said}");
    print!("{said}");
}

fn mappings() -> String {
    fs::read_to_string("/proc/self/maps").unwrap()
}

#[derive(Debug)]
struct Footprint {
    resident_kib: usize,
    mappings: usize,
    threads: usize,
    descriptors: usize,
}

impl Footprint {
    fn now() -> Self {
        // A thread that has been joined may be listed for a moment longer.
        thread::sleep(Duration::from_millis(200));
        let status = fs::read_to_string("/proc/self/status").unwrap();
        let field = |name| {
            let line = status.lines().find_map(|line| line.strip_prefix(name)).unwrap();
            line.split_whitespace().next().unwrap().parse().unwrap()
        };
        let descriptors = fs::read_dir("/proc/self/fd").unwrap().count();
        Self {
            resident_kib: field("VmRSS:"),
            mappings: mappings().lines().count(),
            threads: field("Threads:"),
            descriptors,
        }
    }
}

/// One run in twenty of each unusual kind; the rest are plain compiled runs.
fn one_run(round: usize) {
    let mut options = on(Engine::Jit);
    let (mut language, mut source) = (Language::Brainfuck, CAT);
    match round % 20 {
        0 => options.timeout = Some(Duration::from_secs(9999)),
        1 => options.engine = Engine::Auto,
        2 => (language, source) = (Language::RinGy, "'o.'k.q"),
        3 => (language, source) = (Language::RingCode, "DLC_ DR_ DR^ DR[ DRC^ DR_ DR] DR^ DRC^"),
        4 => (language, source, options.max_memory) = (Language::RowLang, ",.,.[P99999999S]", 1 << 20),
        // Hot enough for the second thread, which may still be compiling when the run ends.
        5 => (options.engine, options.eager, source) = (Engine::Auto, false, ",.,. -[>-[>,<-]<-]"),
        _ => {}
    }
    let input = if language == Language::RingCode { "o\nk" } else { "ok" };
    let mut output = Vec::new();
    let ended = parse(language, source).run(&options, input.as_bytes(), &mut output);
    assert!(if round % 20 == 4 { matches!(ended, Err(Error::MemoryLimit(_))) } else { ended.is_ok() }, "{ended:?}");
    assert_eq!(output, b"ok");
}

/// `ESOJIT_TEST_RUNS` sets the number of runs. `.ci/run` asks for 100,000.
#[test]
fn compiled_runs_in_a_row_leave_nothing_behind() {
    alone(|| {
        let runs = env::var("ESOJIT_TEST_RUNS").map_or(5000, |runs| runs.parse().unwrap());
        (0..500).for_each(one_run);
        let before = Footprint::now();
        (0..runs).for_each(one_run);
        let after = Footprint::now();
        eprintln!("before {runs} runs: {before:?}\nafter: {after:?}");
        assert!(after.resident_kib < before.resident_kib + 1024 && after.mappings < before.mappings + 16);
        assert_eq!((after.threads, after.descriptors), (before.threads, before.descriptors));
    });
}

/// Notes the permissions of the executable memory that no file backs, each time the program writes.
struct CodeWatcher(Vec<String>);

impl Write for CodeWatcher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for mapping in mappings().lines() {
            if let [_, permissions, _, _, _] = mapping.split_whitespace().collect::<Vec<_>>()[..]
                && permissions.contains('x')
            {
                self.0.push(permissions.to_owned());
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn code_is_never_writable_and_is_gone_after_the_run() {
    alone(|| {
        let program = parse(Language::Brainfuck, &",[.,]".repeat(3));
        let mut watcher = CodeWatcher(Vec::new());
        for engine in [Engine::Jit, Engine::Auto] {
            let mut options = on(engine);
            options.unbuffered = true;
            program.run(&options, ("x".repeat(300) + "\0").repeat(3).as_bytes(), &mut watcher).unwrap();
        }
        assert!(!watcher.0.is_empty() && watcher.0.iter().all(|permissions| permissions == "r-xp"), "{:?}", watcher.0);

        watcher.0.clear();
        parse(Language::Brainfuck, CAT).run(&on(Engine::Interp), &b"x"[..], &mut watcher).unwrap();
        assert_eq!(watcher.0, [""; 0]);
    });
}
