//! What each key does.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use esojit::Diagnostic;
use esojit::debug::{Command, Place, Session, Stop};

use super::source::Layout;
use super::{memory, output, screen};
use crate::cli::failure::Status;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mode {
    Paused,
    Running,
    /// The program reads, and this much of a line has been typed.
    Typing(String),
    Help,
    Quit(Status),
}

/// The pane that the arrow keys act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    Source,
    Memory,
    Output,
}

/// Why the program is paused, or what a key did.
pub enum Notice<'a> {
    /// Those of the source. They were printed too, but this screen hides that.
    Warnings(&'a [Diagnostic]),
    Stop(Stop),
    Text(&'static str),
}

/// All that the screen shows.
pub struct Debugger<'a> {
    pub session: Session<'a>,
    pub seed: u64,
    pub mode: Mode,
    pub focus: Focus,
    pub notice: Notice<'a>,
    pub size: (usize, usize),
    pub layout: Layout,
    /// The command that the source's cursor is on.
    pub cursor: Place,
    /// The selected cell, in columns and rows from the pointer.
    pub selection: (i64, i64),
    /// The rows of output below those that are shown.
    pub scroll: usize,
}

impl<'a> Debugger<'a> {
    pub fn new(session: Session<'a>, seed: u64, warnings: &'a [Diagnostic]) -> Self {
        Self {
            cursor: session.machine().nearest_place(),
            session,
            seed,
            mode: Mode::Paused,
            focus: Focus::Source,
            notice: Notice::Warnings(warnings),
            size: (0, 0),
            layout: Layout::unfolded(),
            selection: (0, 0),
            scroll: 0,
        }
    }

    pub fn resize(&mut self, size: (usize, usize)) {
        if std::mem::replace(&mut self.size, size).0 != size.0 {
            self.layout = Layout::new(&self.session, size.0);
        }
    }

    /// Runs the program for about a millisecond.
    pub fn work(&mut self) {
        if let Some(stop) = self.session.work() {
            self.mode = if matches!(stop, Stop::NoInput) { Mode::Typing(String::new()) } else { Mode::Paused };
            self.notice = Notice::Stop(stop);
        }
        self.follow();
    }

    /// Puts every pane where the machine is, so that the screen does not depend on how it got there.
    fn follow(&mut self) {
        (self.cursor, self.selection, self.scroll) = (self.session.machine().nearest_place(), (0, 0), 0);
    }

    pub fn press(&mut self, key: KeyEvent) {
        // AltGr comes as both.
        let has_control = key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
        match (&mut self.mode, key.code, has_control) {
            (Mode::Running, ..) | (Mode::Typing(_), KeyCode::Esc, _) | (Mode::Typing(_), KeyCode::Char('c'), true) => {
                self.session.interrupt();
                (self.mode, self.notice) = (Mode::Paused, Notice::Text("Interrupted."));
                self.follow();
            }
            (Mode::Typing(line), KeyCode::Enter, _) | (Mode::Typing(line), KeyCode::Char('j'), true) => {
                self.session.input().add(format!("{line}\n").as_bytes());
                self.mode = Mode::Running;
            }
            (Mode::Typing(line), KeyCode::Char('d'), true) => {
                let input = self.session.input();
                if line.is_empty() {
                    input.add_end()
                } else {
                    input.add(line.as_bytes())
                }
                self.mode = Mode::Running;
            }
            (Mode::Typing(line), KeyCode::Char(character), false) => line.push(character),
            (Mode::Typing(line), KeyCode::Tab, _) => line.push('\t'),
            (Mode::Typing(line), KeyCode::Backspace, _) | (Mode::Typing(line), KeyCode::Char('h'), true) => {
                _ = line.pop()
            }
            (_, KeyCode::Char('c'), true) => self.mode = Mode::Quit(Status::Interrupted),
            (Mode::Help, ..) => self.mode = Mode::Paused,
            (Mode::Paused, code, false) => self.obey(code),
            _ => {}
        }
    }

    fn obey(&mut self, key: KeyCode) {
        let page = (self.size.1 / 3).max(1) as i64;
        match key {
            KeyCode::Char('s') => self.begin(Command::Step),
            KeyCode::Char('b') => self.begin(Command::Back),
            KeyCode::Char('n') => self.begin(Command::Over),
            KeyCode::Char('o') => self.begin(Command::Out),
            KeyCode::Char('c') => self.begin(Command::Continue),
            KeyCode::Char('r') => self.begin(Command::Reverse),
            KeyCode::Char(' ') => self.toggle_breakpoint(),
            KeyCode::Char('w') => self.toggle_watch(),
            KeyCode::Char('x') => {
                self.session.clear();
                self.notice = Notice::Text("All breakpoints and watches are removed.");
            }
            KeyCode::Char('?') => self.mode = Mode::Help,
            KeyCode::Char('q') => self.mode = Mode::Quit(Status::Done),
            KeyCode::Tab => self.focus = [Focus::Memory, Focus::Output, Focus::Source][self.focus as usize],
            KeyCode::BackTab => self.focus = [Focus::Output, Focus::Source, Focus::Memory][self.focus as usize],
            KeyCode::Left => self.shift(-1, 0),
            KeyCode::Right => self.shift(1, 0),
            KeyCode::Up => self.shift(0, -1),
            KeyCode::Down => self.shift(0, 1),
            KeyCode::PageUp => self.shift(0, -page),
            KeyCode::PageDown => self.shift(0, page),
            _ => {}
        }
    }

    fn begin(&mut self, command: Command) {
        self.session.begin(command);
        self.mode = Mode::Running;
    }

    fn toggle_breakpoint(&mut self) {
        if self.session.listing().commands().binary_search(&self.cursor).is_ok() {
            let is_set = !self.session.breakpoints().contains(&self.cursor);
            self.session.set_breakpoint(self.cursor, is_set);
            self.notice = Notice::Text(if is_set { "The breakpoint is set." } else { "The breakpoint is removed." });
        }
    }

    fn toggle_watch(&mut self) {
        let point = memory::selected(self);
        let is_set = !self.session.is_watched(&point);
        self.session.set_watch(&point, is_set);
        self.notice = Notice::Text(if is_set {
            "The cell is watched: c and r stop where it changes."
        } else {
            "The watch is removed."
        });
    }

    fn shift(&mut self, right: i64, down: i64) {
        match self.focus {
            Focus::Source => self.cursor = self.layout.moved(&self.session, self.cursor, right, down),
            Focus::Memory => self.selection = memory::moved(self, right, down),
            Focus::Output => {
                let hidden = output::hidden_rows(self, screen::output_height(self));
                self.scroll = self.scroll.saturating_add_signed(-down as isize).min(hidden);
            }
        }
    }
}
