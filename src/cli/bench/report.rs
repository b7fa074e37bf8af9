//! A table of timings for a terminal, as Markdown and as JSON.

use std::ops::RangeInclusive;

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
const COLUMNS: usize = 80;
/// The length of the slowest entrant's bar, as far as there is room.
const BAR_WIDTHS: RangeInclusive<usize> = 4..=16;
/// A longer command may be clipped in a terminal.
const SHORTEST_NAME: usize = "interp -O0".len();

/// A row's text under each heading.
fn cells(row: &Row, table: &Table) -> [String; 7] {
    let name = printable(&row.name);
    let (Some(median), Some(fastest)) = (row.median(), table.fastest()) else {
        let limit = row.limit.unwrap_or_default().as_secs_f64();
        let ratio = table.fastest().map(|fastest| format!("> {}", show_ratio(limit / fastest))).unwrap_or_default();
        let limit = format!("> {}", show_seconds(limit));
        return [name, limit, "timed out".into(), String::new(), String::new(), String::new(), ratio];
    };
    let unit = TimeUnit::fitting(median);
    let spread = row.deviation().map(|deviation| format!("± {}", unit.show(deviation))).unwrap_or_default();
    let [compile, run] =
        [row.compile(), row.run()].map(|time| time.filter(|&time| time > 0.0).map_or("-".into(), show_seconds));
    [name, unit.show(median), spread, compile, run, row.samples.len().to_string(), show_ratio(median / fastest)]
}

fn show_ratio(ratio: f64) -> String {
    format!("{ratio:.*}×", usize::from(ratio < 99.95) + usize::from(ratio < 9.995))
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
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let mut widths: [usize; 7] = std::array::from_fn(width);
    let room = COLUMNS.saturating_sub(widths[1..].iter().sum::<usize>() + 2 * (widths.len() + 1));
    widths[0] = widths[0].min(room.saturating_sub(*BAR_WIDTHS.start()).max(SHORTEST_NAME));
    let bar_width = room.saturating_sub(widths[0]).clamp(1, *BAR_WIDTHS.end());
    for [name, ..] in lines.iter_mut().filter(|[name, ..]| name.chars().count() > widths[0]) {
        *name = name.chars().take(widths[0] - 1).chain(['…']).collect();
    }

    let mut text = format!("{BOLD}{}{BOLD:#} ({})\n", printable(&table.file), caption(table));
    text += &format!("{}\n", aligned(&lines[0], widths, [DIM; 7]));
    for (row, line) in table.rows.iter().zip(&lines[1..]) {
        text += &match (row.median(), table.slowest()) {
            (Some(median), Some(slowest)) => {
                let colour = if Some(median) == table.fastest() { GREEN } else { Style::new() };
                format!("{}  {colour}{}{colour:#}\n", aligned(line, widths, STYLES), bar(median / slowest, bar_width))
            }
            _ => format!("{}\n", aligned(&line[..if line[6].is_empty() { 3 } else { 7 }], widths, [YELLOW; 7])),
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
fn bar(fraction: f64, width: usize) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = ((fraction * (8 * width) as f64).round() as usize).max(1);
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
            ..Row::new(name, seconds.first().map(sample), Some(Duration::from_secs(5)))
        };
        let rows = vec![row("slow", &[]), row("a | b", &[1.0, 2.0, 3.0]), row("fast", &[0.25])];
        Table { file: "a.row".into(), whole_processes: true, rows }
    }

    #[test]
    fn a_table_lines_up_its_figures_and_scales_its_bars() {
        let expected = [
            "a.row (whole processes; outputs agree)",
            "  engine     median        ± σ  compile  run  runs    ratio",
            "  slow    > 5.000 s  timed out                      > 20.0×",
            "  a | b     2.000 s  ± 1.000 s        -    -     3    8.00×  ████████████████",
            "  fast     250.0 ms                   -    -     1    1.00×  ██",
        ];
        assert_eq!(anstream::adapter::strip_str(&plain(&table())).to_string().lines().collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_long_name_and_a_huge_ratio_still_fit() {
        let mut table = table();
        table.rows[1].name = "an-interpreter --with-many flags {}".into();
        table.rows[2].samples[0].seconds = 0.000_123_4;
        let text = anstream::adapter::strip_str(&plain(&table)).to_string();
        assert!(text.contains(" 16207×  ████\n") && text.contains('…'), "{text}");
        assert_eq!(text.lines().map(|line| line.chars().count()).max(), Some(COLUMNS), "{text}");
    }

    #[test]
    fn a_command_cannot_break_out_of_its_markdown_cell() {
        assert!(markdown(&table()).contains("\n| `a \\| b` | 2.000 s | ± 1.000 s | - | - | 3 | 8.00× |\n"));
        assert_eq!(code_span("a`b"), "`` a`b ``");
    }
}
