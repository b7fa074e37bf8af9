//! The README's picture is a real screen.

use anstyle::{AnsiColor, Color, Effects};

use super::super::screen::Screen;
use super::{assert_file_holds, screen};

const CELL: (usize, usize) = (9, 19);
const MARGIN: usize = 10;
const PAPER: &str = "#1c1f26";

#[test]
fn the_picture_is_up_to_date() {
    let keys = format!("↓↓↓→→ {}", "s".repeat(20));
    let screen = screen("idtm examples/meltdown.idtm --seed 3", (80, 24), &keys);
    assert_file_holds("docs/debugger.svg", &svg(&screen, 80));
}

fn svg(screen: &Screen, columns: usize) -> String {
    let (width, height) = (columns * CELL.0 + 2 * MARGIN, screen.rows.len() * CELL.1 + 2 * MARGIN);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' xml:space='preserve' \
         font-family='monospace' font-size='15' style='white-space:pre'>\n\
         <rect width='{width}' height='{height}' rx='6' fill='{PAPER}'/>\n"
    );
    for (y, row) in (MARGIN..).step_by(CELL.1).zip(&screen.rows) {
        let mut x = MARGIN;
        for (text, look) in row.spans() {
            let (style, width) = (look.style(), text.chars().count() * CELL.0);
            let has = |effect| style.get_effects().contains(effect);
            let mut ink = match style.get_fg_color() {
                Some(Color::Ansi(AnsiColor::Red)) => "#f07178",
                Some(Color::Ansi(AnsiColor::Yellow)) => "#f0c674",
                Some(Color::Ansi(AnsiColor::Magenta)) => "#d792f0",
                Some(_) => "#6fd0d8",
                None if has(Effects::DIMMED) => "#7d8595",
                None => "#dde1e8",
            };
            if has(Effects::INVERT) {
                svg += &format!("<rect x='{x}' y='{y}' width='{width}' height='{}' fill='{ink}'/>\n", CELL.1);
                ink = PAPER;
            }
            let weight = if has(Effects::BOLD) { " font-weight='bold'" } else { "" };
            let line = if has(Effects::UNDERLINE) { " text-decoration='underline'" } else { "" };
            let text = text.replace('&', "&amp;").replace('<', "&lt;");
            if !text.trim().is_empty() {
                let base = y + 14;
                svg += &format!(
                    "<text x='{x}' y='{base}' textLength='{width}' fill='{ink}'{weight}{line}>{text}</text>\n"
                );
            }
            x += width;
        }
    }
    svg + "</svg>\n"
}
