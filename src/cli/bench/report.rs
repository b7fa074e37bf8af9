//! A table of timings for a terminal, as Markdown and as JSON.

use anstyle::{AnsiColor, Style};
use serde_json::{Value, json};

use super::figures::{Row, Table};
use super::machine::Machine;
use crate::cli::failure::printable;
use crate::cli::units::{TimeUnit, show_seconds};

const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const GREEN: Style = AnsiColor::Green.on_default();
const CYAN: Style = AnsiColor::Cyan.on_default();
const YELLOW: Style = AnsiColor::Yellow.on_default();

const HEADINGS: [&str; 7] = ["engine", "median", "± σ", "compile", "run", "runs", "ratio"];
const STYLES: [Style; 7] = [BOLD, GREEN.bold(), GREEN, CYAN, CYAN, DIM, BOLD];
/// The length of the slowest entrant's bar. With our four engines, a table then fits in 80 columns.
const BAR_WIDTH: usize = 12;
/// A longer command is clipped in a terminal.
const LONGEST_NAME: usize = 28;

/// A row's text under each heading.
fn cells(row: &Row, table: &Table) -> [String; 7] {
    let name = printable(&row.name);
    let (Some(median), Some(fastest)) = (row.median(), table.fastest()) else {
        let limit = format!("> {}", show_seconds(table.timeout.unwrap_or_default().as_secs_f64()));
        return [name, limit, "timed out".into(), String::new(), String::new(), String::new(), String::new()];
    };
    let unit = TimeUnit::fitting(median);
    let spread = row.deviation().map(|deviation| format!("± {}", unit.show(deviation))).unwrap_or_default();
    let [compile, run] =
        [row.compile(), row.run()].map(|time| time.filter(|&time| time > 0.0).map_or("-".into(), show_seconds));
    [name, unit.show(median), spread, compile, run, row.samples.len().to_string(), format!("{:.2}×", median / fastest)]
}

fn caption(table: &Table) -> String {
    let finished = table.rows.iter().filter(|row| row.rehearsal.is_some()).count();
    let notes = [
        Some(if table.whole_processes { "whole processes" } else { "in one process, after parsing" }.to_owned()),
        (finished > 1).then(|| "outputs agree".to_owned()),
        table.seed().map(|seed| format!("seed {seed}")),
    ];
    notes.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

pub fn plain(table: &Table) -> String {
    let mut lines = vec![HEADINGS.map(String::from)];
    lines.extend(table.rows.iter().map(|row| cells(row, table)));
    for [name, ..] in &mut lines {
        if name.chars().count() > LONGEST_NAME {
            *name = name.chars().take(LONGEST_NAME - 1).chain(['…']).collect();
        }
    }
    let widths = std::array::from_fn(|column| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0));

    let mut text = format!("{BOLD}{}{BOLD:#} ({})\n", printable(&table.file), caption(table));
    text += &format!("{}\n", aligned(&lines[0], widths, [DIM; 7]));
    for (row, line) in table.rows.iter().zip(&lines[1..]) {
        text += &match (row.median(), table.slowest()) {
            (Some(median), Some(slowest)) => {
                let colour = if Some(median) == table.fastest() { GREEN } else { Style::new() };
                format!("{}  {colour}{}{colour:#}\n", aligned(line, widths, STYLES), bar(median / slowest))
            }
            _ => format!("{}\n", aligned(&line[..3], widths, [YELLOW; 7])),
        };
    }
    text
}

fn aligned(line: &[String], widths: [usize; 7], styles: [Style; 7]) -> String {
    let cell = |(column, text): (usize, &String)| match (widths[column], styles[column]) {
        (width, style) if column == 0 => format!("  {style}{text:<width$}{style:#}"),
        (width, style) => format!("  {style}{text:>width$}{style:#}"),
    };
    line.iter().enumerate().map(cell).collect()
}

/// A bar in eighths of a character, never empty.
fn bar(fraction: f64) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = ((fraction * (8 * BAR_WIDTH) as f64).round() as usize).max(1);
    "█".repeat(eighths / 8) + PARTS[eighths % 8]
}

pub fn markdown(table: &Table) -> String {
    let mut text = format!("{} ({})\n\n", code_span(&printable(&table.file)), caption(table));
    text += &format!("| {} |\n|:--|{}\n", HEADINGS.join(" | "), "--:|".repeat(HEADINGS.len() - 1));
    for row in &table.rows {
        let mut cells = cells(row, table);
        cells[0] = code_span(&cells[0]).replace('|', "\\|");
        text += &format!("| {} |\n", cells.join(" | "));
    }
    text
}

fn code_span(text: &str) -> String {
    match text.matches('`').count() {
        0 => format!("`{text}`"),
        ticks => format!("{fence} {text} {fence}", fence = "`".repeat(ticks + 1)),
    }
}

pub fn json(tables: &[Table]) -> String {
    let engine = |row: &Row| {
        json!({
            "name": row.name,
            "seconds": row.seconds(),
            "timed_out": row.timed_out,
            "median": row.median(),
            "stddev": row.deviation(),
            "compile": row.compile(),
            "background": row.background(),
            "run": row.run(),
        })
    };
    let program = |table: &Table| {
        json!({
            "file": table.file,
            "whole_processes": table.whole_processes,
            // As text, because many readers of JSON would round a number of 64 bits.
            "seed": table.seed().map(|seed| seed.to_string()),
            "engines": table.rows.iter().map(engine).collect::<Value>(),
        })
    };
    let report = json!({
        "version": 1,
        "esojit": env!("CARGO_PKG_VERSION"),
        "machine": Machine::this().json(),
        "programs": tables.iter().map(program).collect::<Value>(),
    });
    format!("{report:#}\n")
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::super::entrant::Sample;
    use super::*;

    fn table() -> Table {
        let sample = |&seconds: &f64| Sample { seconds, timings: None, seed: None };
        let row = |name, seconds: &[f64]| Row {
            samples: seconds.iter().map(sample).collect(),
            ..Row::new(name, seconds.first().map(sample))
        };
        let rows = vec![row("slow", &[]), row("a | b", &[1.0, 2.0, 3.0]), row("fast", &[0.25])];
        Table { rows, ..Table::new("a.row".into(), true, Some(Duration::from_secs(5))) }
    }

    #[test]
    fn a_table_lines_up_its_figures_and_scales_its_bars() {
        let expected = [
            "a.row (whole processes; outputs agree)",
            "  engine     median        ± σ  compile  run  runs  ratio",
            "  slow    > 5.000 s  timed out",
            "  a | b     2.000 s  ± 1.000 s        -    -     3  8.00×  ████████████",
            "  fast     250.0 ms                   -    -     1  1.00×  █▌",
        ];
        assert_eq!(anstream::adapter::strip_str(&plain(&table())).to_string().lines().collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_command_cannot_break_out_of_its_markdown_cell() {
        assert!(markdown(&table()).contains("\n| `a \\| b` | 2.000 s | ± 1.000 s | - | - | 3 | 8.00× |\n"));
        assert_eq!(code_span("a`b"), "`` a`b ``");
    }
}
