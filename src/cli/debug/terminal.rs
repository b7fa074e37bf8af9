//! The terminal, from taking it over to giving it back.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{env, panic, thread};

use crossterm::event::{self, Event};
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, execute, queue};

use super::screen::Screen;
use super::text::Row;
use crate::cli::signals;

/// How often a wait for a key looks for a signal.
const NAP: Duration = Duration::from_millis(50);

pub struct Terminal {
    events: Receiver<io::Result<Event>>,
    /// The rows that it shows now.
    shown: Vec<Row>,
    has_color: bool,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        terminal::enable_raw_mode()?;
        let (sender, events) = mpsc::sync_channel(0);
        let opened =
            Self { events, shown: Vec::new(), has_color: env::var_os("NO_COLOR").is_none_or(|it| it.is_empty()) };
        // A panic's message would vanish with the alternate screen.
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            restore();
            report(info);
        }));
        execute!(io::stdout(), terminal::EnterAlternateScreen, terminal::DisableLineWrap)?;
        // On a thread of its own, since `read` never returns from a terminal that has hung up.
        thread::Builder::new().spawn(move || while sender.send(event::read()).is_ok() {})?;
        Ok(opened)
    }

    /// In columns and rows. A serial line may not know, and says 0.
    pub fn size(&self) -> io::Result<(usize, usize)> {
        terminal::size().map(|size| if size.0 == 0 || size.1 == 0 { (80, 24) } else { (size.0.into(), size.1.into()) })
    }

    /// A wait ends without an event if a signal comes.
    pub fn next_event(&self, waits: bool) -> io::Result<Option<Event>> {
        loop {
            match self.events.recv_timeout(if waits { NAP } else { Duration::ZERO }) {
                Ok(event) => return event.map(Some),
                Err(_) if signals::is_caught() => return Ok(None),
                Err(RecvTimeoutError::Timeout) if !waits => return Ok(None),
                Err(RecvTimeoutError::Timeout) if io::stdin().is_terminal() => {}
                Err(_) => return Err(io::Error::other("it has hung up")),
            }
        }
    }

    /// Makes the next [`show`](Self::show) draw every row.
    pub fn forget(&mut self) {
        self.shown.clear();
    }

    pub fn show(&mut self, screen: Screen) -> io::Result<()> {
        let mut bytes = Vec::new();
        queue!(bytes, cursor::Hide)?;
        for (y, row) in screen.rows.iter().enumerate().filter(|&(y, row)| self.shown.get(y) != Some(row)) {
            queue!(bytes, cursor::MoveTo(0, y as u16), Clear(ClearType::CurrentLine))?;
            for (text, look) in row.spans() {
                let style = look.style();
                let style = if self.has_color { style } else { style.fg_color(None) };
                write!(bytes, "{style}{text}{style:#}")?;
            }
        }
        if let Some((x, y)) = screen.cursor {
            queue!(bytes, cursor::MoveTo(x as u16, y as u16), cursor::Show)?;
        }
        self.shown = screen.rows;
        let mut stdout = io::stdout().lock();
        stdout.write_all(&bytes).and_then(|()| stdout.flush())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if !thread::panicking() {
            restore();
        }
    }
}

/// If this fails, the terminal is gone.
fn restore() {
    let _ = execute!(io::stdout(), terminal::EnableLineWrap, cursor::Show, terminal::LeaveAlternateScreen);
    let _ = terminal::disable_raw_mode();
}
