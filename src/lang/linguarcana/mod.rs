//! Linguarcana: Latin prose, run in the order of the calendar.

mod calendar;
mod emit;
mod line;
mod lint;
mod numeral;
mod spelling;
#[cfg(test)]
mod tests;
mod values;
mod vocabulary;

use esojit_ir::{Builder, Op};

use super::Settings;
use crate::diagnostic::Report;
use crate::source::Source;
use calendar::{Calendar, Section};
use emit::Emitter;
use vocabulary::{Command, Month};

/// A set of months.
type Months = [bool; Month::NAMES.len()];

/// The year comes first, with the months that nothing calls in line. The others follow as routines.
pub(super) fn lower(source: &Source, settings: &Settings, report: &mut Report) -> Option<Builder> {
    let mut calendar = calendar::read(source, report);
    if report.has_errors() {
        return None;
    }
    let returning = returning_months(&calendar);
    calendar.iter_mut().flatten().for_each(|section| drop_unreachable(section, returning));
    let called = callees(calendar.iter().flatten());
    let sections = || Month::all().zip(&calendar).filter_map(|(month, section)| Some((month, section.as_ref()?)));

    let mut emitter = Emitter::new(&calendar, returning, settings.merge_runs);
    let year_ends = sections().all(|(month, section)| {
        let call = [(Command::Call(month), section.heading)];
        let commands = if called[month.index()] { &call[..] } else { &section.commands };
        commands.iter().for_each(|&(command, place)| emitter.command(command, place));
        returning[month.index()]
    });
    if year_ends && called.contains(&true) {
        emitter.push(Op::Stop(0));
    }
    for (month, section) in sections().filter(|(month, _)| called[month.index()]) {
        emitter.begin_routine(month, section.heading);
        section.commands.iter().for_each(|&(command, place)| emitter.command(command, place));
        if returning[month.index()] {
            emitter.push(Op::Return);
        }
    }
    Some(emitter.finish())
}

/// The heading and the name of each section, in the order of the source.
#[cfg(feature = "cli")]
pub(crate) fn months(source: &Source) -> Vec<(esojit_ir::Place, String)> {
    let sections = Month::all().zip(calendar::read(source, &mut Report::new(source)));
    let mut months: Vec<_> = sections.filter_map(|(month, it)| Some((it?.heading, month.to_string()))).collect();
    months.sort_unstable();
    months
}

fn callees<'a>(sections: impl IntoIterator<Item = &'a Section>) -> Months {
    let mut called = Months::default();
    for (command, _) in sections.into_iter().flat_map(|section| &section.commands) {
        if let Command::Call(month) = command {
            called[month.index()] = true;
        }
    }
    called
}

/// Without a conditional this is exact: a month returns if it never stops and all that it calls
/// return. A month that reaches itself never gets into the set.
fn returning_months(calendar: &Calendar) -> Months {
    let never_stops = |section: &&Section| section.commands.iter().all(|(command, _)| *command != Command::Stop);
    let needs = calendar.each_ref().map(|section| section.as_ref().filter(never_stops).map(|it| callees([it])));
    let mut returning = Months::default();
    for _ in Month::all() {
        let all_return = |called: Months| called.iter().zip(returning).all(|(called, returns)| !called || returns);
        returning = needs.map(|called| called.is_some_and(all_return));
    }
    returning
}

fn drop_unreachable(section: &mut Section, returning: Months) {
    let is_last = |(command, _): &(Command, _)| match command {
        Command::Call(month) => !returning[month.index()],
        _ => *command == Command::Stop,
    };
    if let Some(last) = section.commands.iter().position(is_last) {
        section.commands.truncate(last + 1);
    }
}
