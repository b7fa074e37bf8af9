//! A host written against every public item of version 0.1.0 as first released. It must compile and pass unchanged.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use esojit::{
    ConvertOptions, Diagnostic, DumpOptions, Engine, Eof, Error, Format, Interrupt, Language, Log, Loops, ParseOptions,
    Program, Report, RunOptions, Severity, Stage, Timings,
};

fn shared<T: Debug + Send + Sync + Unpin + 'static>() {}
fn plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn error<T: std::error::Error + Display>() {}

/// A set of choices. A cast shows a variant's number, so that is kept too.
macro_rules! choices {
    ($kind:ident: $($variant:ident)*) => {{
        fn choice<T: Copy + Eq + Hash>() {}
        let _ = (plain::<$kind>, choice::<$kind>);
        assert!([$($kind::$variant as usize),*].into_iter().enumerate().all(|(index, number)| index == number));
    }};
}

#[test]
fn types_keep_their_variants_and_traits() {
    choices!(Language: RowLang Brainfuck RingCode Idtm RinGy Linguarcana);
    choices!(Engine: Auto Jit Interp);
    choices!(Eof: Zero MinusOne Unchanged);
    choices!(Loops: Nested Nearest);
    choices!(Stage: Ir Opt Clif Asm);
    choices!(Format: RowLang Brainfuck C Tengwar Names Svg);
    choices!(Severity: Warning Error);
    assert_eq!((Engine::default(), Loops::default(), Stage::default()), (Engine::Auto, Loops::Nested, Stage::Opt));
    let _ = (plain::<ParseOptions>, plain::<RunOptions>, plain::<DumpOptions>, plain::<ConvertOptions>);
    let _ = (plain::<Interrupt>, plain::<Diagnostic>, plain::<Timings>);
    let _ = (shared::<Program>, shared::<Report>, shared::<Error>, error::<Error>, error::<Diagnostic>);
}

#[test]
fn options_keep_their_fields_and_defaults() {
    let ParseOptions { eof, tape_size, delay, entropy, loops, keep_newlines, .. } = ParseOptions::default();
    assert_eq!((eof, tape_size, loops), (None::<Eof>, None::<u64>, Loops::Nested));
    assert_eq!([delay, entropy, keep_newlines], [true, true, false]);

    let RunOptions { engine, optimise, seed, timeout, max_memory, unbuffered, interrupt, .. } = RunOptions::default();
    assert_eq!((engine, seed, timeout, max_memory), (Engine::Auto, None::<u64>, None::<Duration>, 1_usize << 30));
    assert_eq!([optimise, unbuffered, interrupt.as_ref().is_some_and(Interrupt::is_raised)], [true, false, false]);

    let DumpOptions { stage, optimise, target, .. } = DumpOptions::default();
    assert_eq!((stage, optimise, target), (Stage::Opt, true, None::<String>));
    assert!(ConvertOptions::default().optimise);
}

#[test]
fn languages_keep_their_names() {
    let all: &'static [Language] = Language::ALL;
    let (name, extensions): (&'static str, &'static [&'static str]) = (all[1].name(), all[1].extensions());
    assert_eq!((name, &extensions[..2], &*all[1].to_string()), ("brainfuck", &["b", "bf"][..], "Brainfuck"));
    assert_eq!((Language::from_name("IDTM"), Language::from_path("a.ry")), (Some(all[3]), Some(all[4])));
}

fn parse(source: &str) -> Result<Program, Error> {
    Program::parse("a.row", source, Language::RowLang, &ParseOptions::default())
}

#[test]
fn a_program_is_parsed_run_dumped_and_converted() -> Result<(), Error> {
    const { assert!(Program::MAX_SOURCE_BYTES >= 64_usize << 20) };
    let program = parse(",S. moved")?;
    let warning: &Diagnostic = &program.warnings()[0];
    assert_eq!((program.language(), warning.severity()), (Language::RowLang, Severity::Warning));
    assert_eq!((warning.line(), warning.column(), warning), (1_usize, 7_usize, &warning.clone()));
    assert!(warning.colored().contains(warning.message()));

    let (mut output, mut text) = (Vec::new(), Vec::new());
    program.run(&RunOptions::default(), &b"a"[..], &mut output)?;
    let mut log = Log::new(&mut text);
    (log.trace, log.decisions, log.memory) = (true, true, true);
    assert!(format!("{log:?}").contains("true"));
    let Report { result, seed, timings, .. } = program.run_logged(&RunOptions::default(), &b"b"[..], &mut output, log);
    let Timings { parse, optimise, compile, background, run, .. } = timings;
    assert_eq!((timings.total(), background), (parse + optimise + compile + run, Duration::ZERO));
    assert_eq!((result?, seed, &output[..]), ((), None::<u64>, &b"bc"[..]));
    assert!(timings != Timings::default() && !text.is_empty());

    program.dump(&DumpOptions::default(), io::sink())?;
    let _: Vec<Diagnostic> = program.convert(Format::Brainfuck, &ConvertOptions::default(), &mut output)?;
    assert!(output.starts_with(b"bc,+."));
    Ok(())
}

#[test]
fn errors_keep_their_shapes() {
    let with = |change: fn(&mut RunOptions), source| {
        let mut options = RunOptions::default();
        change(&mut options);
        parse(source).unwrap().run(&options, io::empty(), &mut [0; 0][..]).unwrap_err()
    };
    let raised = |options: &mut RunOptions| {
        options.interrupt = [Interrupt::new(), Interrupt::default()].into_iter().inspect(Interrupt::raise).next();
    };
    let not_a_char = Program::parse("a.ry", b"<'\0-.q".to_vec(), Language::RinGy, &ParseOptions::default()).unwrap();
    let errors = [
        parse("[").unwrap_err(),
        not_a_char.run(&RunOptions::default(), io::empty(), io::sink()).unwrap_err(),
        with(|options| options.timeout = Some(Duration::from_millis(1)), "S[]"),
        with(|options| options.max_memory = 1 << 16, "S[PS]"),
        with(raised, "S[]"),
        Error::Input(io::Error::other("a host can make one")),
        with(|_| (), "."),
        not_a_char.convert(Format::C, &ConvertOptions::default(), io::sink()).unwrap_err(),
    ];
    let names = errors.map(|error| match error {
        Error::Source(diagnostics) if Vec::<Diagnostic>::len(&diagnostics) == 1 => "source",
        Error::Runtime(Diagnostic { .. }) => "runtime",
        Error::Timeout => "timeout",
        Error::MemoryLimit(Diagnostic { .. }) => "memory",
        Error::Interrupted => "interrupted",
        Error::Input(io::Error { .. }) => "input",
        Error::Output(io::Error { .. }) => "output",
        Error::Unsupported(String { .. }) => "unsupported",
        _ => "another",
    });
    assert_eq!(names, ["source", "runtime", "timeout", "memory", "interrupted", "input", "output", "unsupported"]);
}
