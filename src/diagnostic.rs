//! Errors and warnings that point into a source.

use std::fmt;

use anstyle::{AnsiColor, Style};
use esojit_ir::Place;
use unicode_width::UnicodeWidthStr;

use crate::source::{Excerpt, Source, escape};

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The program is valid, but may not do what its author meant.
    Warning,
    /// The program cannot run, or could not go on.
    Error,
}

/// An error or a warning about a place in a source.
///
/// It displays as the message, `FILE:LINE:COLUMN` and the marked line. Control characters from the
/// source are escaped, and a long line is clipped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    severity: Severity,
    message: String,
    file: String,
    line: usize,
    column: usize,
    excerpt: Option<Excerpt>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, source: &Source, place: Place, message: impl fmt::Display) -> Self {
        let (line, column) = source.locate(place);
        let (file, message) = (escape(source.name()), escape(&message.to_string()));
        Self(Box::new(Details { severity, message, file, line, column, excerpt: Some(source.excerpt(place)) }))
    }

    /// An error about a file that has no text to show.
    pub(crate) fn about_file(name: &str, message: &str) -> Self {
        let (file, message) = (escape(name), escape(message));
        Self(Box::new(Details { severity: Severity::Error, message, file, line: 1, column: 1, excerpt: None }))
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column, counted from 1 in characters.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// What is wrong, in one line without the place. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What `Display` writes, with ANSI colours.
    pub fn colored(&self) -> String {
        fmt::from_fn(|formatter| self.render(formatter, |style| style)).to_string()
    }

    fn render(&self, out: &mut fmt::Formatter<'_>, paint: fn(Style) -> Style) -> fmt::Result {
        let Details { severity, message, file, line, column, excerpt } = &*self.0;
        let (label, color) = match severity {
            Severity::Warning => ("warning", AnsiColor::Yellow),
            Severity::Error => ("error", AnsiColor::BrightRed),
        };
        let [level, bold, frame] =
            [color.on_default(), Style::new(), AnsiColor::BrightBlue.on_default()].map(|style| paint(style.bold()));
        let gutter = " ".repeat(line.to_string().len());
        writeln!(out, "{level}{label}{level:#}{bold}: {message}{bold:#}")?;
        write!(out, "{gutter}{frame}-->{frame:#} {file}")?;
        let Some(Excerpt { text, marked }) = excerpt else { return Ok(()) };
        write!(out, ":{line}:{column}")?;
        let (indent, marker) = (text[..marked.start].width(), "^".repeat(text[marked.clone()].width().max(1)));
        writeln!(out, "\n{gutter} {frame}|{frame:#}\n{frame}{line} |{frame:#} {text}")?;
        write!(out, "{gutter} {frame}|{frame:#} {:indent$}{level}{marker}{level:#}", "")
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.render(formatter, |_| Style::new())
    }
}

impl std::error::Error for Diagnostic {}

impl Source {
    /// [`Source::from_bytes`], with a refusal as an error about the file.
    pub(crate) fn decode(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self, Diagnostic> {
        let name = name.into();
        Self::from_bytes(&name, bytes.into()).map_err(|reason| Diagnostic::about_file(&name, reason))
    }
}

/// The most diagnostics of each severity that are spelt out for one source. The rest are counted.
const MAX_SHOWN: usize = 1000;

/// Collects what a front end has to say about a source.
pub(crate) struct Report<'source> {
    source: &'source Source,
    diagnostics: Vec<Diagnostic>,
    errors: Tally,
    warnings: Tally,
}

#[derive(Default)]
struct Tally {
    count: usize,
    first_unshown: Place,
}

impl<'source> Report<'source> {
    pub(crate) fn new(source: &'source Source) -> Self {
        Self { source, diagnostics: Vec::new(), errors: Tally::default(), warnings: Tally::default() }
    }

    /// Where a slice of the source's text starts.
    pub(crate) fn place_of(&self, part: &str) -> Place {
        self.source.place_of(part)
    }

    /// A message is formatted only if it will be shown, so it may put off costly work until then.
    pub(crate) fn error(&mut self, place: Place, message: impl fmt::Display) {
        self.add(Severity::Error, place, &message);
    }

    pub(crate) fn warning(&mut self, place: Place, message: impl fmt::Display) {
        self.add(Severity::Warning, place, &message);
    }

    #[cold]
    fn add(&mut self, severity: Severity, place: Place, message: &dyn fmt::Display) {
        let tally = if severity == Severity::Error { &mut self.errors } else { &mut self.warnings };
        if tally.count < MAX_SHOWN {
            self.diagnostics.push(Diagnostic::new(severity, self.source, place, message));
        } else if tally.count == MAX_SHOWN {
            tally.first_unshown = place;
        }
        tally.count += 1;
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors.count > 0
    }

    /// The diagnostics in the order of the text, then a count of those left out.
    pub(crate) fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| (diagnostic.line(), diagnostic.column()));
        for (severity, tally, noun) in
            [(Severity::Warning, self.warnings, "warnings"), (Severity::Error, self.errors, "errors")]
        {
            if tally.count > MAX_SHOWN {
                let message = format!("too many {noun}: {} more, starting here", tally.count - MAX_SHOWN);
                self.diagnostics.push(Diagnostic::new(severity, self.source, tally.first_unshown, message));
            }
        }
        self.diagnostics
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, place: usize) -> String {
        let source = Source::decode("a.row", text).unwrap();
        Diagnostic::new(Severity::Error, &source, place as Place, "wrong").to_string()
    }

    #[test]
    fn the_marker_stands_under_the_place() {
        assert_eq!(shown("S\né [S\nB", 5), "error: wrong\n --> a.row:2:3\n  |\n2 | é [S\n  |   ^");
    }

    #[test]
    fn an_error_about_a_whole_file_has_no_place() {
        assert_eq!(Diagnostic::about_file("a.row", "wrong").to_string(), "error: wrong\n --> a.row");
    }

    #[test]
    fn a_long_line_is_clipped_and_keeps_its_column() {
        let text = shown(&format!("{0}]{0}", "é".repeat(100_000)), 200_000);
        assert!(text.contains("a.row:1:100001") && text.contains("| ...éé") && text.contains("éé...\n"), "{text}");
        assert!(text.len() < 400);
    }

    #[test]
    fn a_source_cannot_command_the_terminal() {
        let text = shown("\u{1b}[2J\u{9b}\u{202e}]", 9);
        assert!(text.contains(r"\u{1b}[2J\u{9b}\u{202e}]") && text.is_ascii(), "{text}");
    }

    #[test]
    fn a_place_may_be_a_line_end_or_the_end_of_the_text() {
        for (text, place, origin) in [("", 0, ":1:1"), ("\n", 0, ":1:1"), ("a\n", 1, ":1:2"), ("a\n", 2, ":2:1")] {
            assert!(shown(text, place).contains(origin));
        }
    }

    #[test]
    fn a_flood_of_warnings_is_counted_and_hides_no_error() {
        let source = Source::decode("a.row", "x".repeat(5001)).unwrap();
        let mut report = Report::new(&source);
        (0..5000).for_each(|place| report.warning(place, "odd"));
        report.error(5000, "wrong");
        let diagnostics = report.finish();
        let last: Vec<_> = diagnostics[MAX_SHOWN..].iter().map(|it| (it.column(), it.message())).collect();
        assert_eq!(last, [(5001, "wrong"), (1001, "too many warnings: 4000 more, starting here")]);
    }
}
