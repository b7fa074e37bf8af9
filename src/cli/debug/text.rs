//! Rows of marked text.

use std::ops::BitOr;

use anstyle::{AnsiColor, Style};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A set of marks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Look(u8);

impl Look {
    pub const PLAIN: Self = Self(0);
    pub const FAINT: Self = Self(1);
    pub const STRONG: Self = Self(1 << 1);
    /// No longer what the source says.
    pub const ALTERED: Self = Self(1 << 2);
    /// Where a jump lands.
    pub const LANDING: Self = Self(1 << 3);
    /// A breakpoint, a watched cell or an error.
    pub const STOP: Self = Self(1 << 4);
    pub const CHANGED: Self = Self(1 << 5);
    pub const NEXT: Self = Self(1 << 6);

    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::PLAIN }
    }

    pub fn has(self, mark: Self) -> bool {
        self.0 & mark.0 != 0
    }

    /// Each mark has an effect, and so still shows without its colour.
    pub fn style(self) -> Style {
        const STYLES: [(Look, Style); 7] = [
            (Look::FAINT, Style::new().dimmed()),
            (Look::STRONG, Style::new().bold()),
            (Look::ALTERED, AnsiColor::Magenta.on_default().bold().italic()),
            (Look::LANDING, AnsiColor::Cyan.on_default().bold().underline()),
            (Look::STOP, AnsiColor::Red.on_default().underline()),
            (Look::CHANGED, AnsiColor::Yellow.on_default().invert()),
            (Look::NEXT, Style::new().invert()),
        ];
        let marks = STYLES.iter().filter(|&&(mark, _)| self.has(mark) && (mark != Self::FAINT || mark == self));
        marks.fold(Style::new(), |all, (_, one)| {
            (all | one.get_effects()).fg_color(one.get_fg_color().or(all.get_fg_color()))
        })
    }
}

impl BitOr for Look {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// One row of the screen. Its text must be safe for a terminal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row(Vec<(String, Look)>);

impl Row {
    pub fn of(text: &str, look: Look) -> Self {
        let mut row = Self::default();
        row.push(text, look);
        row
    }

    pub fn push(&mut self, text: &str, look: Look) {
        match self.0.last_mut() {
            _ if text.is_empty() => {}
            Some((last, its_look)) if *its_look == look => last.push_str(text),
            _ => self.0.push((text.to_owned(), look)),
        }
    }

    pub fn spans(&self) -> impl Iterator<Item = (&str, Look)> {
        self.0.iter().map(|(text, look)| (text.as_str(), *look))
    }

    pub fn width(&self) -> usize {
        self.spans().map(|(text, _)| text.width()).sum()
    }

    pub fn clipped(&self, width: usize) -> Self {
        let mut row = Self::default();
        for (text, look) in self.spans() {
            let fitting = fit(text, width - row.width().min(width));
            row.push(fitting, look);
            if fitting.len() < text.len() {
                break;
            }
        }
        row
    }
}

/// The longest start of `text` that is no wider than `width`.
pub fn fit(text: &str, width: usize) -> &str {
    let mut used = 0;
    let is_past = |character: char| {
        used += character.width().unwrap_or(0);
        used > width
    };
    &text[..text.find(is_past).unwrap_or(text.len())]
}

/// A part of the screen, under a title.
#[derive(Default)]
pub struct Pane {
    pub title: String,
    pub rows: Vec<Row>,
    /// Where the cursor is when the pane has the focus, as a column and an index into `rows`.
    pub cursor: Option<(usize, usize)>,
}
