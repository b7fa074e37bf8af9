//! The library inside another program: threads, limits, and streams that misbehave.

#[cfg(target_os = "linux")]
mod process;
mod released;
mod streams;
mod threads;

use esojit::{Engine, Language, ParseOptions, Program, RunOptions};

const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Jit, Engine::Interp];

/// Copies its input up to a zero byte or the end.
const CAT: &str = ",[.[-],]";

fn parse(language: Language, source: &str) -> Program {
    Program::parse("test", source, language, &ParseOptions::default()).unwrap()
}

/// Options under which even a short program reaches every tier of the engine.
fn on(engine: Engine) -> RunOptions {
    let mut options = RunOptions::default();
    (options.engine, options.eager) = (engine, true);
    options
}
