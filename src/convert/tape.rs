//! Between RowLang and Brainfuck, keeping the layout and the comments.

use std::io::{self, Read, Write};

use esojit_ir::{Eof, Place};

use crate::diagnostic::{Diagnostic, Report};
use crate::lang::tape::{Command, Delay, Lexer, Token, eof};
use crate::lang::{Language, Settings};
use crate::source::Source;

pub(super) fn convert(
    source: &Source,
    from: Language,
    to: Language,
    settings: &Settings,
    out: &mut dyn Write,
) -> io::Result<Vec<Diagnostic>> {
    let mut report = Report::new(source);
    let tokens = || Lexer::new(source.text(), source.start(), from).joining_runs(true);
    warn_of_eof(tokens(), eof(from, settings), to, &mut report);
    if from == to {
        out.write_all(source.text().as_bytes())?;
        return Ok(report.finish());
    }
    if to == Language::Brainfuck {
        warn_of_delay(tokens().filter(|_| settings.delay), &mut report);
        check_size(tokens(), source.text().len(), &mut report);
    }
    if !report.has_errors() {
        let (mut writer, mut at) = (Writer { out, to, last: Last::Nothing }, source.start());
        for token in tokens() {
            writer.comment(&source.text()[at..token.start])?;
            writer.command(token)?;
            at = token.end;
        }
        writer.comment(&source.text()[at..])?;
    }
    Ok(report.finish())
}

fn warn_of_eof(mut tokens: Lexer, meant: Eof, to: Language, report: &mut Report) {
    let flag = match meant {
        _ if meant == eof(to, &Settings::default()) => return,
        Eof::Store(0) => "zero",
        Eof::Store(_) => "minus-one",
        Eof::Keep => "unchanged",
    };
    if let Some(read) = tokens.find(|token| token.command == Command::Read && token.count > 0) {
        let message = format_args!("{to} treats the end of input differently; run the result with `--eof {flag}`");
        report.warning(read.start as Place, message);
    }
}

fn warn_of_delay(mut tokens: impl Iterator<Item = Token>, report: &mut Report) {
    let mut delay = Delay::default();
    if let Some(stroke) = tokens.find(|&token| delay.after(token) > 0) {
        report.warning(stroke.start as Place, "Brainfuck has no stroke rate, so the delay is dropped from here on");
    }
}

/// A few counts can spell out to terabytes.
fn check_size(mut tokens: Lexer, mut size: usize, report: &mut Report) {
    let passes_limit = |token: &Token| {
        size = size - (token.end - token.start) + repetitions(*token) as usize;
        size > Source::MAX_BYTES
    };
    if let Some(token) = tokens.find(passes_limit) {
        report
            .error(token.start as Place, "with this count spelt out, the Brainfuck is larger than the limit of 64 MiB");
    }
}

/// How many Brainfuck commands a token becomes.
fn repetitions(Token { command, count, .. }: Token) -> u32 {
    match command {
        Command::Faster | Command::Slower => 0,
        // Whole turns of a byte are dropped, but never all: the cell is still touched.
        Command::Increment | Command::Decrement if count > 0 => (count - 1) % 256 + 1,
        _ => count,
    }
}

struct Writer<'out> {
    out: &'out mut dyn Write,
    to: Language,
    last: Last,
}

/// What was written last, where it could change the meaning of what comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Nothing,
    /// A `!` after it would hide the first line.
    OpeningHash,
    /// A digit after it would be its count, and a letter would make a word with it.
    RowLangCommand,
    Letter,
    Other,
}

impl Writer<'_> {
    fn comment(&mut self, text: &str) -> io::Result<()> {
        for character in text.chars().map(|character| harmless(character, self.to)) {
            let needs_space = match self.last {
                Last::OpeningHash => character == '!',
                Last::RowLangCommand => character.is_alphanumeric(),
                _ => false,
            };
            write!(self.out, "{}{character}", if needs_space { " " } else { "" })?;
            self.last = match character {
                '#' if self.last == Last::Nothing => Last::OpeningHash,
                _ if character.is_alphabetic() => Last::Letter,
                _ => Last::Other,
            };
        }
        Ok(())
    }

    fn command(&mut self, token: Token) -> io::Result<()> {
        let Some(spelling) = token.command.spelling(self.to).filter(|_| token.count > 0) else { return Ok(()) };
        if self.to == Language::Brainfuck {
            self.last = Last::Other;
            return io::copy(&mut io::repeat(spelling as u8).take(repetitions(token).into()), self.out).map(drop);
        }
        let space = if self.last == Last::Letter { " " } else { "" };
        self.last = Last::RowLangCommand;
        match token.count {
            1 => write!(self.out, "{space}{spelling}"),
            count => write!(self.out, "{space}{spelling}{count}"),
        }
    }
}

/// A character of a comment, or its stand-in if the target would take it for a command.
fn harmless(character: char, to: Language) -> char {
    match character {
        // A NUL would make a short file look like UTF-16, and a BOM would be dropped from its start.
        '\0' | '\u{FEFF}' => ' ',
        _ if Command::of(character, to).is_none() => character,
        '<' => '(',
        '>' => ')',
        '+' => '&',
        '-' => '~',
        '^' => '\'',
        'v' => 'V',
        _ => character.to_ascii_lowercase(),
    }
}
