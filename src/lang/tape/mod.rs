//! RowLang and Brainfuck: two spellings of one machine.

mod lexer;
mod lint;
#[cfg(test)]
mod tests;

use esojit_ir::{Builder, Effect, Eof, Layout, Op, Place, Unsigned};

use super::loops::OpenLoops;
use super::{Language, Settings};
use crate::diagnostic::Report;
use crate::source::Source;
pub(crate) use lexer::{Command, Lexer, Token};

/// What a read does at the end of input.
pub(crate) fn eof(language: Language, settings: &Settings) -> Eof {
    settings.eof.unwrap_or(if language == Language::RowLang { Eof::Store(-1) } else { Eof::Keep })
}

/// RowLang's stroke rate, as the text sets it from the top down.
#[derive(Default)]
pub(crate) struct Delay(u64);

impl Delay {
    /// Takes in the next token, and gives the seconds of the pause after it.
    #[inline]
    pub(crate) fn after(&mut self, Token { command, count, .. }: Token) -> u32 {
        match command {
            Command::Slower => self.0 += u64::from(count),
            Command::Faster => self.0 = self.0.saturating_sub(count.into()),
            Command::Increment | Command::Decrement if count > 0 => return self.0.try_into().unwrap_or(u32::MAX),
            _ => {}
        }
        0
    }
}

pub(super) fn lower(source: &Source, language: Language, settings: &Settings, report: &mut Report) -> Option<Builder> {
    if language == Language::RowLang {
        lint::check_comments(source, report);
    }
    let mut builder = Builder::new(
        Layout::Tape { width: settings.cell_width, size: settings.tape_size },
        &Unsigned,
        settings.merge_runs,
    );
    let (mut loops, mut delay, eof) = (OpenLoops::default(), Delay::default(), eof(language, settings));
    for token in Lexer::new(source.text(), source.start(), language).joining_runs(settings.merge_runs) {
        let (place, times) = (token.start as Place, token.count);
        let Ok(count) = i32::try_from(times) else {
            report.error(place, format_args!("the count is larger than the limit of {}", i32::MAX));
            continue;
        };
        match token.command {
            _ if count == 0 => {}
            Command::Right => builder.push(Op::Move(count), place),
            Command::Left => builder.push(Op::Move(-count), place),
            Command::Increment => builder.push(Op::add(0, count.into()), place),
            Command::Decrement => builder.push(Op::add(0, -i64::from(count)), place),
            Command::Write => builder.push(Op::effect(Effect::WriteByte { times }), place),
            Command::Read => builder.push(Op::effect(Effect::ReadByte { times, eof }), place),
            Command::Begin => loops.begin(&mut builder, place, report)?,
            Command::End => loops.end(&mut builder, place, '[', report),
            Command::Faster | Command::Slower => {}
        }
        let seconds = delay.after(token);
        if seconds > 0 && settings.delay {
            builder.push(Op::effect(Effect::Pause { seconds }), place);
        }
    }
    loops.finish(']', report);
    (!report.has_errors()).then_some(builder)
}
