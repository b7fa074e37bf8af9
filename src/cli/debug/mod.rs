//! `esojit debug`
//!
//! `controls` turns keys into commands for the library's model, `screen` lays the panes out as `text`, and
//! `terminal` shows that.

mod controls;
mod memory;
mod output;
mod screen;
mod source;
mod status;
mod terminal;
#[cfg(test)]
mod tests;
mod text;

use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};
use crossterm::event::Event;
use esojit::debug::{Input, Session};
use esojit::{Program, RunOptions};

use super::failure::{Failure, Status, printable};
use super::flags::{Meaning, OneSource, examples};
use super::load::{Loaded, Origin};
use super::{signals, units};
use controls::{Debugger, Mode};
use terminal::Terminal;

/// How long a running program goes between two looks at the keyboard.
const TURN: Duration = Duration::from_millis(50);

const EXAMPLES: &str = examples![
    "esojit debug hello.row",
    "esojit debug sort.b --input numbers.txt --break 12 --break 20:7",
    "esojit debug melt.idtm --seed 7",
];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Debug {
    #[command(flatten)]
    source: OneSource,
    /// Stop before the command there, or the next one; repeatable
    #[arg(long = "break", value_name = "LINE[:COLUMN]", value_parser = parse_position)]
    breakpoints: Vec<(usize, usize)>,
    /// The program's input [default: asked for when it reads]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,
    /// Seed IDTM and Linguarcana [default: at random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Bound the memory for the program's cells
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = units::parse_size)]
    max_memory: usize,
    #[command(flatten)]
    meaning: Meaning,
}

fn parse_position(text: &str) -> Result<(usize, usize), &'static str> {
    let (line, column) = text.split_once(':').unwrap_or((text, "1"));
    let number = |digits: &str| digits.parse().map(NonZero::get).map_err(|_| "expected a place such as 12 or 12:5");
    Ok((number(line)?, number(column)?))
}

pub fn debug(args: &Debug) -> Result<(), Failure> {
    let Loaded { program, input } = args.source.origin().load(&args.meaning)?;
    let debugger = args.debugger(&program, input)?;
    if !io::stdout().is_terminal() {
        let help = "`esojit run --trace` writes each step as a line";
        return Err(Failure::usage("the debugger needs a terminal, and stdout is not one").with_help(help));
    }
    if !io::stdin().is_terminal() {
        let help = "--input FILE gives the program its input";
        return Err(Failure::usage("the debugger needs a terminal, and stdin is not one").with_help(help));
    }
    match signals::deferred(|_| interact(debugger)) {
        Ok(Status::Done) => Ok(()),
        Ok(status) => Err(Failure::quiet(status)),
        Err(error) => Err(Failure::new(Status::RunTime, format_args!("cannot use the terminal: {error}"))),
    }
}

impl Debug {
    /// `input` is what `--bang` found.
    fn debugger<'a>(&self, program: &'a Program, input: Option<Vec<u8>>) -> Result<Debugger<'a>, Failure> {
        let input = input.map(Ok).or_else(|| self.read_input()).transpose()?;
        // Few digits, so that it is easy to type again.
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(0) % 1_000_000);
        let mut options = RunOptions::default();
        (options.seed, options.max_memory) = (Some(seed), self.max_memory);
        let mut session = Session::new(program, &options, input.as_deref().map(Input::whole).unwrap_or_default())?;
        for &(line, column) in &self.breakpoints {
            let listing = session.listing();
            let nothing =
                || Failure::usage(format!("--break: {} has no command from {line}:{column} on", listing.name()));
            session.set_breakpoint(listing.command_from(line, column).ok_or_else(nothing)?, true);
        }
        Ok(Debugger::new(session, seed, program.warnings()))
    }

    fn read_input(&self) -> Option<Result<Vec<u8>, Failure>> {
        let path = self.input.as_ref()?;
        let too_long = || Failure::usage(format!("{} is longer than the limit of 64 MiB", printable(path.display())));
        let read = Origin::at(path).read(Program::MAX_SOURCE_BYTES);
        Some(read.and_then(|bytes| if bytes.len() > Program::MAX_SOURCE_BYTES { Err(too_long()) } else { Ok(bytes) }))
    }
}

fn interact(mut debugger: Debugger) -> io::Result<Status> {
    let mut terminal = Terminal::open()?;
    while !signals::is_caught() {
        let start = Instant::now();
        while debugger.mode == Mode::Running && start.elapsed() < TURN {
            debugger.work();
        }
        debugger.resize(terminal.size()?);
        terminal.show(screen::draw(&debugger))?;
        match terminal.next_event(debugger.mode != Mode::Running)? {
            Some(Event::Key(key)) if key.is_press() => debugger.press(key),
            Some(Event::Resize(..)) => terminal.forget(),
            _ => {}
        }
        if let Mode::Quit(status) = debugger.mode {
            return Ok(status);
        }
    }
    Ok(Status::Interrupted)
}
