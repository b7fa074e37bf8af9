//! The whole screen: the panes, one above another.

use super::controls::{Debugger, Focus, Mode};
use super::text::{Look, Pane, Row};
use super::{memory, output, source, status};

const SMALLEST: (usize, usize) = (40, 16);
const TITLES: usize = 3;

const HELP: &str = "\
s      take one step
b      take one step back
n      step over a loop, from either of its marks, or over a call
o      run out of the loop or the month; RinGy: to a jump that is not taken
c      continue to a breakpoint, a watched change or the end
r      continue backwards likewise, or to the start
space  set or remove a breakpoint at the source's cursor
w      watch the selected cell, or stop watching it
x      remove all breakpoints and watches
tab    give the arrow and page keys to the source, the memory or the output
q      quit

▸      the next instruction, and RinGy's IP
[ ]    the cell under the pointer, or RinGy's MP
+ *    RinGy: an inserted cell, a rewritten cell
→      RinGy: where the jump at IP lands

Any key closes this help.";

#[derive(Debug, PartialEq, Eq)]
pub struct Screen {
    pub rows: Vec<Row>,
    /// As a column and a row.
    pub cursor: Option<(usize, usize)>,
}

pub fn draw(debugger: &Debugger) -> Screen {
    let (width, height) = debugger.size;
    let mut screen = Screen { rows: Vec::new(), cursor: None };
    if width < SMALLEST.0 || height < SMALLEST.1 {
        let lines = ["Too small:".to_owned(), format!("it takes {} by {}.", SMALLEST.0, SMALLEST.1)];
        screen.rows.extend(lines.map(|line| Row::of(&line, Look::PLAIN)));
    } else if debugger.mode == Mode::Help {
        let rows = HELP.lines().map(|line| Row::of(line, Look::PLAIN)).collect();
        screen.add(Pane { title: "Keys and marks".into(), rows, cursor: None }, (width, height - 1), true);
    } else {
        let (memory, [source_height, memory_height, output_height]) = share(debugger);
        let is_focus = |pane| debugger.focus == pane && debugger.mode == Mode::Paused;
        screen.add(source::pane(debugger, source_height), (width, source_height), is_focus(Focus::Source));
        screen.add(memory, (width, memory_height), is_focus(Focus::Memory));
        screen.add(output::pane(debugger, output_height), (width, output_height), is_focus(Focus::Output));
        screen.rows.push(Row::of(&"─".repeat(width), Look::FAINT));
        screen.rows.extend(status::rows(debugger));
        if let Mode::Typing(_) = debugger.mode {
            screen.cursor = Some((screen.rows[height - 1].width(), height - 1));
        }
    }
    screen.rows.resize(height, Row::default());
    screen.rows.iter_mut().for_each(|row| *row = row.clipped(width));
    screen
}

pub fn output_height(debugger: &Debugger) -> usize {
    share(debugger).1[2]
}

/// The memory pane, and the heights of all three. What a short source leaves goes to the others.
fn share(debugger: &Debugger) -> (Pane, [usize; 3]) {
    let free = debugger.size.1.max(SMALLEST.1) - TITLES - 1 - status::HEIGHT;
    let least_output = free / 6;
    let room = free - least_output;
    let memory = memory::pane(debugger, (room / 2).max(room.saturating_sub(debugger.layout.height())));
    let memory_height = memory.rows.len().min(room - 1);
    let source_height = debugger.layout.height().min(room - memory_height);
    (memory, [source_height, memory_height, free - source_height - memory_height])
}

impl Screen {
    fn add(&mut self, mut pane: Pane, (width, height): (usize, usize), has_focus: bool) {
        let rule = if has_focus { "━" } else { "─" };
        let mut title = Row::of(rule, Look::FAINT);
        title.push(&format!(" {} ", pane.title), Look::STRONG.when(has_focus));
        title.push(&rule.repeat(width), Look::FAINT);
        self.rows.push(title);
        if has_focus {
            self.cursor = pane.cursor.filter(|&(_, row)| row < height).map(|(x, row)| (x, self.rows.len() + row));
        }
        pane.rows.resize(height, Row::default());
        self.rows.extend(pane.rows);
    }
}
