//! Raw bytes into every front end. What is accepted is also converted, dumped and run.

#![no_main]

use std::io;
use std::time::Duration;

use esojit::{ConvertOptions, Diagnostic, DumpOptions, Error, Format, Program, Severity};
use esojit_fuzz::case::{Case, Flags, LANGUAGES};
use esojit_fuzz::{check, engines, reference};

const FORMATS: [Format; 6] =
    [Format::RowLang, Format::Brainfuck, Format::C, Format::Tengwar, Format::Names, Format::Svg];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, source @ ..] = bytes else { return };
    let case = Case {
        source: String::from_utf8_lossy(source).into(),
        input: b"3\nx\n-2\n\0".into(),
        flags: flags(*choice),
        ..Case::new(LANGUAGES[usize::from(choice & 7) % LANGUAGES.len()])
    };
    match engines::parse(source, case.language, case.flags) {
        Ok(program) => exercise(&program, &case, case.source.as_bytes() == source),
        Err(Error::Source(diagnostics)) => {
            assert!(diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error));
            diagnostics.iter().for_each(assert_printable);
        }
        Err(other) => panic!("no parse ends with {other:?}"),
    }
});

fn flags(choice: u8) -> Flags {
    let [first, second] = [8, 16].map(|bit| choice & bit != 0);
    Flags {
        max_memory: Some(1 << 20),
        tape_size: first.then_some(9),
        no_entropy: first,
        nearest_loops: second,
        keep_newlines: second,
        ..Flags::default()
    }
}

fn exercise(program: &Program, case: &Case, is_utf8: bool) {
    program.warnings().iter().for_each(assert_printable);
    program.dump(&DumpOptions::default(), io::sink()).expect("every program can be dumped");
    for format in FORMATS {
        // A count can make a conversion very long, or too long to be allowed.
        let result = program.convert(format, &ConvertOptions::default(), &mut [0; 1 << 16][..]);
        let is_expected = matches!(result, Ok(_) | Err(Error::Unsupported(_) | Error::Source(_) | Error::Output(_)));
        assert!(is_expected, "{format:?}: {result:?}");
    }
    // Random bytes are often endless, and watching each of those on every engine would take all the time.
    if !engines::run(program, case, engines::PLAIN, Duration::from_millis(1)).end.is_final() {
        return;
    }
    if is_utf8 && reference::run(case, 0).is_some() {
        check::assert_agreement(case);
    } else {
        check::assert_engines_agree(program, case);
    }
}

/// No source may send a terminal a control character, or fill it.
fn assert_printable(diagnostic: &Diagnostic) {
    let text = diagnostic.to_string();
    assert!(!text.contains(|character: char| character.is_control() && character != '\n'), "{text:?}");
    assert!(text.chars().count() < 2000, "{text:?}");
}
