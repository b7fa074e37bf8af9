//! A Tengwar program as a picture, drawn without a font.

mod glyphs;
pub(super) mod inline;

use std::collections::BTreeMap;
use std::io::{self, Write};

use esojit_ir::Place;
use unicode_width::UnicodeWidthChar;

use crate::diagnostic::{Diagnostic, Report};
use crate::lang::tengwar::{Piece, Reader, Tehta, Tengwa};
use crate::source::{Source, escape};
use glyphs::Glyph;

const MARGIN: i64 = 36;
/// A line wraps rather than pass this.
const RIGHT_EDGE: i64 = 1500;
const LETTER_GAP: i64 = 9;
const BLANK: i64 = 8;
/// The advance of a character of a comment, which is set in a monospace font of this size.
const COLUMN: i64 = 12;
const FONT_SIZE: i64 = 20;

/// The room above and below the baseline, for a line with tengwar and for one without.
const TALL: (i64, i64) = (60, 34);
const SHORT: (i64, i64) = (22, 6);

/// Three thin strokes side by side make the thick and thin of a broad nib.
const NIB: [&str; 3] = ["-.9 .8", "0 0", ".9 -.8"];
const INK: &str = "#1d1a2b";
/// The tehtar are the instructions, and stand out in red.
const RUBRIC: &str = "#b3261e";

pub(super) fn draw(source: &Source, out: &mut dyn Write) -> io::Result<Vec<Diagnostic>> {
    let mut report = Report::new(source);
    let shapes = Shapes::used_in(source, &mut report);
    // The size comes first in the file, so the page is set twice.
    let (width, height) = Page::new(&mut io::sink()).set(source, &shapes)?;
    let size = format!(r#"width="{width}" height="{height}""#);
    let namespaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
    writeln!(out, r#"<svg {namespaces} {size} viewBox="0 0 {width} {height}">"#)?;
    writeln!(out, r##"<rect {size} fill="#fbf6e9"/>"##)?;
    shapes.define(out)?;
    writeln!(out, r##"<g font-family="monospace" font-size="{FONT_SIZE}" fill="#6f6858" xml:space="preserve">"##)?;
    Page::new(out).set(source, &shapes)?;
    writeln!(out, "</g>\n</svg>")?;
    Ok(report.finish())
}

/// A letter or a punctuation mark, with its tehta.
type Key = (char, Tehta);

fn key(piece: Piece) -> Option<Key> {
    match piece {
        Piece::Tengwa(Tengwa { letter, tehta }) => Some((letter.to_char(), tehta)),
        Piece::Punctuation(mark) => Some((mark, Tehta::Bare)),
        _ => None,
    }
}

fn id((character, tehta): Key) -> impl std::fmt::Display {
    std::fmt::from_fn(move |out| write!(out, "{:x}-{}", u32::from(character), tehta as u8))
}

/// Each shape is defined once, and used by reference.
struct Shapes(BTreeMap<Key, Glyph>);

impl Shapes {
    fn used_in(source: &Source, report: &mut Report) -> Self {
        let mut shapes = BTreeMap::new();
        for (piece, range) in Reader::new(source.text()) {
            let Some(key) = key(piece) else { continue };
            shapes.entry(key).or_insert_with(|| {
                let glyph =
                    if let Piece::Tengwa(it) = piece { glyphs::letter(it.letter) } else { glyphs::punctuation(key.0) };
                glyph.unwrap_or_else(|| {
                    let message = format_args!("U+{:04X} has no drawing, and is shown as a box", u32::from(key.0));
                    report.warning(range.start as Place, message);
                    glyphs::missing()
                })
            });
        }
        Self(shapes)
    }

    fn define(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "<defs>")?;
        for (&key, glyph) in &self.0 {
            let pen = r#"fill="none" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round""#;
            writeln!(out, r#"<g id="{}" {pen}>"#, id(key))?;
            let (above, below) = glyphs::tehta(key.1);
            let parts = [(&glyph.path, (0, 0), INK), (&above, glyph.above, RUBRIC), (&below, glyph.below, RUBRIC)];
            for (path, (x, y), colour) in parts.into_iter().filter(|(path, ..)| !path.is_empty()) {
                for nib in NIB {
                    writeln!(
                        out,
                        r#"<path d="{path}" stroke="{colour}" transform="translate({x} {y}) translate({nib})"/>"#
                    )?;
                }
            }
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</defs>")
    }
}

/// Sets the lines of a source one under another.
struct Page<'out> {
    out: &'out mut dyn Write,
    x: i64,
    top: i64,
    widest: i64,
    /// The line at hand waits here, since its height depends on what it holds.
    shapes: Vec<(Key, i64)>,
    comment: (String, i64),
}

impl<'out> Page<'out> {
    fn new(out: &'out mut dyn Write) -> Self {
        Self { out, x: MARGIN, top: MARGIN / 2, widest: MARGIN, shapes: Vec::new(), comment: Default::default() }
    }

    /// Gives the width and the height of the page.
    fn set(mut self, source: &Source, shapes: &Shapes) -> io::Result<(i64, i64)> {
        let text = source.text()[source.start()..].trim_end();
        for (piece, range) in Reader::new(text) {
            match piece {
                _ if let Some(key) = key(piece) => {
                    let x = self.make_room(i64::from(shapes.0[&key].width) + LETTER_GAP)?;
                    self.shapes.push((key, x));
                }
                Piece::Blank('\n') => self.end_line()?,
                Piece::Joiner => {}
                Piece::Comment => self.comment(&text[range])?,
                _ => self.x += BLANK,
            }
        }
        self.end_line()?;
        Ok((self.widest + MARGIN, self.top + MARGIN / 2))
    }

    /// Gives the left edge of the room, which may be on a new line.
    fn make_room(&mut self, width: i64) -> io::Result<i64> {
        if self.x + width > RIGHT_EDGE {
            self.end_line()?;
        }
        self.x += width;
        self.widest = self.widest.max(self.x);
        Ok(self.x - width)
    }

    /// No character of a source reaches the file as markup, or as one that XML forbids.
    fn comment(&mut self, text: &str) -> io::Result<()> {
        for character in escape(text).chars() {
            let x = self.make_room(COLUMN * character.width().unwrap_or(0) as i64)?;
            let (markup, start) = &mut self.comment;
            if markup.is_empty() {
                *start = x;
            }
            match character {
                '&' => markup.push_str("&amp;"),
                '<' => markup.push_str("&lt;"),
                '>' => markup.push_str("&gt;"),
                _ => markup.push(character),
            }
        }
        Ok(())
    }

    fn end_line(&mut self) -> io::Result<()> {
        let (above, below) = if self.shapes.is_empty() { SHORT } else { TALL };
        let y = self.top + above;
        for (key, x) in self.shapes.drain(..) {
            writeln!(self.out, r##"<use xlink:href="#{}" x="{x}" y="{y}"/>"##, id(key))?;
        }
        let (markup, x) = std::mem::take(&mut self.comment);
        if !markup.is_empty() {
            writeln!(self.out, r#"<text x="{x}" y="{y}">{markup}</text>"#)?;
        }
        (self.x, self.top) = (MARGIN, y + below);
        Ok(())
    }
}
