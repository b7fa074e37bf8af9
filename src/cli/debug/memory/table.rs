//! Cells in columns of one width.

use std::ops::Range;

use esojit::debug::Point;
use unicode_width::UnicodeWidthStr;

use super::super::controls::Debugger;
use super::super::text::{Look, Pane, Row};

/// One text in a column. Its mark stands in the gap before it.
#[derive(Clone, Default)]
pub struct Entry {
    pub text: String,
    pub look: Look,
    pub mark: Option<char>,
    pub is_pointer: bool,
    pub is_selected: bool,
}

impl Entry {
    pub fn faint(text: impl ToString) -> Self {
        Self { text: text.to_string(), look: Look::FAINT, ..Self::default() }
    }

    /// The value of a cell.
    pub fn value(debugger: &Debugger, point: &Point) -> Self {
        let session = &debugger.session;
        let content = session.machine().cell(point);
        let is_pointer = is_same(point, &session.machine().pointer());
        let look = Look::FAINT.when(content.text == "0")
            | Look::STRONG.when(is_pointer)
            | Look::STOP.when(session.is_watched(point))
            | Look::CHANGED.when(session.changes().iter().any(|change| is_same(&change.point, point)));
        let is_selected = is_same(point, &super::selected(debugger));
        Self { text: content.text, look, mark: None, is_pointer, is_selected }
    }

    /// The character that a number stands for, if it is plain to see.
    pub fn character(value: i64) -> Self {
        let character = u32::try_from(value).ok().and_then(char::from_u32);
        let text = match character {
            Some('\n') => "\\n".into(),
            Some(' ') => "␣".into(),
            Some(it) if it.is_ascii_graphic() || value > 255 && it.escape_debug().len() == 1 => it.to_string(),
            _ => String::new(),
        };
        Self { text, ..Self::default() }
    }
}

fn is_same(a: &[i64], b: &[i64]) -> bool {
    (0..a.len().max(b.len())).all(|axis| a.get(axis).unwrap_or(&0) == b.get(axis).unwrap_or(&0))
}

/// A row's label, and its entries.
pub type Line = (String, Vec<Entry>);

/// Lays out what `lines` gives for the most columns that fit in `width`.
pub fn table(title: String, width: usize, lines: impl Fn(i64) -> Vec<Line>) -> Pane {
    let (mut label_width, mut column_width) = (0, 3);
    let lines = loop {
        let lines = lines((width.saturating_sub(label_width + 1) / (column_width + 1)).max(1) as i64);
        let labels = lines.iter().map(|(label, _)| label.width()).max().unwrap_or(0);
        let entries = lines.iter().flat_map(|line| &line.1).map(|entry| entry.text.width()).max().unwrap_or(0);
        if labels <= label_width && entries <= column_width {
            break lines;
        }
        (label_width, column_width) = (label_width.max(labels), column_width + usize::from(entries > column_width));
    };
    let mut pane = Pane { title, ..Pane::default() };
    for (label, entries) in lines {
        let (mut row, mut closes) = (Row::of(&format!("{label:>label_width$}"), Look::FAINT), false);
        for entry in entries {
            let (gap, mark) = (column_width - entry.text.width(), entry.mark.or(entry.is_pointer.then_some('[')));
            row.push(if closes { "]" } else { "" }, Look::STRONG);
            row.push(&" ".repeat(gap + 1 - usize::from(closes) - usize::from(mark.is_some())), Look::PLAIN);
            row.push(&mark.map(String::from).unwrap_or_default(), Look::STRONG);
            row.push(&entry.text, entry.look);
            if entry.is_selected {
                pane.cursor = Some((row.width() - 1, pane.rows.len()));
            }
            closes = entry.is_pointer;
        }
        row.push(if closes { "]" } else { "" }, Look::STRONG);
        pane.rows.push(row);
    }
    pane
}

/// `count` positions that include `at`. They start at `home` if they can, and else move by half their number.
pub fn window(at: i64, count: i64, home: i64) -> Range<i64> {
    let half = (count / 2).max(1);
    let is_home = (home..home + count - 1).contains(&at);
    let first = if is_home { home } else { home + (at - home - count / 4).div_euclid(half) * half };
    first..first + count
}
