//! Time, memory and source limits, in an address space of 3 GB.

use crate::harness::{ENDLESS, ENGINES, Folder, GREETINGS, Outcome};

fn confined(folder: &Folder, arguments: &str) -> Outcome {
    let limit = if cfg!(target_os = "linux") { "ulimit -v 3000000 &&" } else { "" };
    folder.sh(&format!("{limit} exec esojit {arguments}"))
}

#[test]
fn a_timeout_ends_every_language_on_every_engine_after_its_output() {
    for (file, source, printed) in ENDLESS {
        let folder = Folder::with(file, source);
        std::thread::scope(|scope| {
            for engine in ENGINES {
                let arguments = format!("{file} --engine {engine} --timeout 1");
                let folder = &folder;
                scope.spawn(move || confined(folder, &arguments).ends(3).prints(printed).says("--timeout").says(file));
            }
        });
    }
}

/// The memory stays small, so machine code has no poll of its own.
#[test]
fn a_timeout_ends_a_walk_that_leaves_nothing_behind() {
    for (file, source) in [
        ("a.b", "+[->+]"),
        ("a.ringcode", "DR. DR[ DR/ DR_ DRC_ DR. DR]"),
        ("a.idtm", "DR: DR[ DR// DR.. DR^ DR.. DR... DR: DR]"),
    ] {
        let folder = Folder::with(file, source);
        for engine in ENGINES {
            confined(&folder, &format!("{file} --engine {engine} --no-entropy --timeout 0.2"))
                .ends(3)
                .says("--timeout");
        }
    }
}

#[test]
fn a_timeout_names_the_loop_that_was_running() {
    let folder = Folder::with("a.row", "S3[B]\nS[PSR]\nS.");
    for engine in ENGINES {
        folder.esojit(&format!("a.row --engine {engine} --timeout 0.5")).ends(3).says("a.row:2:").says("S[PSR]");
    }
}

#[test]
fn output_is_cut_at_the_byte_in_every_language() {
    for (file, source, printed) in GREETINGS {
        let folder = Folder::with(file, source);
        for engine in ENGINES {
            let limited = |bytes| folder.esojit(&format!("{file} --engine {engine} --max-output {bytes}"));
            limited(printed.len()).gives(printed);
            limited(printed.len() - 1).ends(3).prints(&printed[..printed.len() - 1]).says("--max-output");
        }
    }
}

#[test]
fn output_is_cut_at_the_byte_wherever_the_buffer_ends() {
    for (source, period) in [("S65[.]", "A"), ("S[P S65.S.S.B67 R]", "ABC"), ("S65[.P,R]", "A")] {
        let folder = Folder::with("a.row", source);
        for (engine, bytes) in
            ENGINES.into_iter().flat_map(|engine| [16383, 16384, 16385, 99999].map(|it| (engine, it)))
        {
            let outcome = folder.esojit(&format!("a.row --engine {engine} --max-output {bytes}")).ends(3);
            assert!(outcome.stdout == period.repeat(bytes)[..bytes], "{source} on {engine}, {bytes}");
        }
    }
}

#[test]
fn a_timeout_that_is_not_reached_is_not_waited_for() {
    for seconds in ["9999", "1e30"] {
        confined(&Folder::with("a.row", "S65."), &format!("a.row --timeout {seconds}")).gives("A");
    }
}

#[test]
fn memory_that_grows_without_end_reaches_the_limit() {
    for (file, source, limit, printed) in [
        ("a.row", "S65.[PS]", "16M", "A"),
        ("a.row", "S65.[RS]", "16M", "A"),
        ("a.row", "S65.[R4097S]", "16M", "A"),
        ("a.row", "S65.[P2000000000S]", "16M", "A"),
        ("a.ringcode", "DR. DRC^ DR[ DL_ DR. DR]", "16M", "1"),
        ("a.ringcode", "DR. DRC^ DR[ DRC_ DR. DR]", "16M", "1"),
        ("a.ringcode", "DR. DRC^ DR[ DR_ DRC_ DR. DR]", "16M", "1"),
        ("a.idtm", "DR: DR[[ DR[ DR.. DR: DR]", "16M", "1"),
        ("a.idtm", "DR: DR[[ DR[ DR^ DR.. DR: DR]", "16M", "1"),
        ("a.ry", ",:__+:_", "64K", "44"),
    ] {
        let folder = Folder::with(file, source);
        for engine in ENGINES {
            let arguments = format!("{file} --engine {engine} --no-entropy --max-memory {limit}");
            confined(&folder, &arguments).ends(3).prints(printed).says("--max-memory").says(&format!("{file}:1:"));
        }
    }
}

#[test]
fn the_default_memory_limit_fits_the_address_space() {
    let strides = [("P65536", "auto"), ("R65536", "jit")];
    for (stride, engine) in strides.into_iter().chain(ENGINES.map(|engine| ("P2000000000", engine))) {
        let folder = Folder::with("a.row", format!("S65.[{stride}S]"));
        confined(&folder, &format!("a.row --engine {engine}")).ends(3).prints("A").says("1 GiB");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_the_system_refuses_is_a_limit_too() {
    let folder = Folder::with("a.row", "S65.[P100000000S]");
    confined(&folder, "a.row --max-memory 1T").ends(3).prints("A").says("memory");
}

#[test]
fn an_endless_line_of_input_reaches_the_memory_limit() {
    for (file, source) in [("a.ringcode", "DR. DRC^ DR^"), ("a.idtm", "DR: DR[[ DR]]")] {
        let folder = Folder::with(file, source);
        for engine in ENGINES {
            confined(&folder, &format!("{file} --engine {engine} --max-memory 16M < /dev/zero"))
                .ends(3)
                .prints("1")
                .says("16 MiB");
        }
    }
}

#[test]
fn an_endless_source_is_refused() {
    for command in ["run", "check", "dump", "bench", "convert --to c"] {
        confined(&Folder::new(), &format!("{command} /dev/zero --lang brainfuck")).ends(2).prints("").says("64 MiB");
    }
}

#[test]
fn a_source_may_be_as_large_as_the_limit_and_no_larger() {
    let mut source = vec![b' '; 64 << 20];
    source[..4].copy_from_slice(b"S65.");
    let folder = Folder::with("a.row", source);
    confined(&folder, "a.row").gives("A");
    folder.sh("echo >> a.row; esojit a.row").ends(2).says("64 MiB");
}

fn nested(depth: usize) -> Folder {
    Folder::with("a.row", format!("S{}B{}S65.", "[".repeat(depth), "]".repeat(depth)))
}

#[test]
fn loops_nest_ten_thousand_deep() {
    let folder = nested(10_000);
    for engine in ENGINES {
        confined(&folder, &format!("a.row --engine {engine}")).gives("A");
    }
    for command in ["dump", "convert --to c", "convert --to brainfuck"] {
        confined(&folder, &format!("{command} a.row > /dev/null")).gives("");
    }
}

#[test]
fn three_million_nested_loops_run_or_are_refused() {
    let outcome = confined(&nested(3_000_000), "a.row");
    if outcome.status.success() {
        outcome.gives("A")
    } else {
        outcome.ends(2).prints("").says("nest")
    };
}
