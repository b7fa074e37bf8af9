//! The output pane.

use esojit::debug::escape;

use super::controls::Debugger;
use super::text::{Look, Pane, Row, fit};

pub fn pane(debugger: &Debugger, height: usize) -> Pane {
    let mut rows = rows(debugger);
    let hidden = rows.len().saturating_sub(height);
    let above = hidden.saturating_sub(debugger.scroll);
    let mut title = match debugger.session.machine().output().1 {
        1 => "Output  1 byte".to_owned(),
        total => format!("Output  {total} bytes"),
    };
    if above < hidden {
        title += "  more below";
    }
    Pane { title, rows: rows.drain(above..).take(height).collect(), cursor: None }
}

pub fn hidden_rows(debugger: &Debugger, height: usize) -> usize {
    rows(debugger).len().saturating_sub(height)
}

fn rows(debugger: &Debugger) -> Vec<Row> {
    let mut rows = Vec::new();
    for line in debugger.session.machine().output().0.split_inclusive(|&byte| byte == b'\n') {
        let unended = line.strip_suffix(b"\n");
        let chunks = unended.unwrap_or(line).utf8_chunks();
        let text: String = chunks.map(|it| format!("{}{}", escape(it.valid()), it.invalid().escape_ascii())).collect();
        let mut rest = text.as_str();
        loop {
            let part = fit(rest, debugger.size.0.max(2));
            let mut row = Row::of(part, Look::PLAIN);
            rest = &rest[part.len()..];
            if rest.is_empty() {
                row.push(if unended.is_some() { "↵" } else { "" }, Look::FAINT);
                rows.push(row);
                break;
            }
            rows.push(row);
        }
    }
    rows
}
