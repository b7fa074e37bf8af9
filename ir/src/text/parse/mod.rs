//! Reads what the printer writes.
//!
//! The text leaves out what only leads back to the source: origins, the moves that are owed, and which
//! complaint a `require` makes. So a listing's origins count up from each label, and the rest are 0.

mod addresses;
mod cursor;
mod operations;
mod terms;

pub use cursor::ParseError;
use cursor::{Cursor, Parsed};

use crate::unit::link;
use crate::{Addressing, Displacement, Inst, Layout, Listing, Op, Pc, Width};

/// Leaves room for origins to count up.
const MAX_LABEL: Pc = Pc::MAX / 2;

/// Each listing in the text. A `layout` line starts one.
pub fn parse_listings(text: &str) -> Result<Vec<Listing>, ParseError> {
    let lines = (1..).zip(text.lines()).map(|(number, line)| Cursor::new(number, line));
    let mut lines = lines.filter(|line| !line.is_at_end()).peekable();
    let mut listings = Vec::new();
    while let Some(first) = lines.next() {
        let mut parser = Parser { listing: whole_line(first, header)?, origin: 0, last_label: None, open: Vec::new() };
        while let Some(line) = lines.next_if(|line| !line.is_at("layout")) {
            whole_line(line, |line| parser.line(line))?;
        }
        listings.push(parser.finish()?);
    }
    Ok(listings)
}

fn whole_line<'a, T>(mut line: Cursor<'a>, read: impl FnOnce(&mut Cursor<'a>) -> Parsed<T>) -> Parsed<T> {
    let content = read(&mut line)?;
    if line.is_at_end() { Ok(content) } else { line.error("expected the end of the line") }
}

fn header(line: &mut Cursor<'_>) -> Parsed<Listing> {
    line.expect("layout")?;
    let layout = if line.eat("tape of") {
        let widths = [("8", Width::Bits8), ("16", Width::Bits16), ("32", Width::Bits32), ("64", Width::Bits64)];
        let width = line.one_of(widths)?;
        line.expect("bits")?;
        Layout::Tape { width, size: line.is_at(",").then(|| line.between(",", Cursor::number, "cells")).transpose()? }
    } else if line.eat("grid") {
        Layout::Grid { kinds: line.eat("with kinds") }
    } else if line.eat("lattice") {
        Layout::Lattice { kinds: line.eat("with kinds") }
    } else if line.eat("ring") {
        Layout::Ring
    } else if line.eat("fixed") {
        Layout::Fixed { words: line.between(",", Cursor::number, "cells")? }
    } else {
        return line.error("expected `tape of`, `grid`, `lattice`, `ring` or `fixed`");
    };
    let hashed = ("hashed", Addressing::Hashed { displacements: vec![Displacement::default()], bindings: Vec::new() });
    let window = |name, axis| (name, Addressing::Direct { axis });
    let addressing = match layout {
        Layout::Grid { .. } if line.eat(",") => {
            Some(line.one_of([hashed, window("window along x", 0), window("window along y", 1)])?)
        }
        Layout::Lattice { .. } if line.eat(",") => Some(line.one_of([hashed, window("window along d", 0)])?),
        _ => None,
    };
    Ok(Listing { layout, addressing, insts: Vec::new(), mutations: Vec::new(), lines: Vec::new() })
}

struct Parser<'a> {
    listing: Listing,
    /// That of the next instruction.
    origin: Pc,
    last_label: Option<Pc>,
    /// Where each open loop or if starts, and the operation that will close it.
    open: Vec<(Cursor<'a>, Op)>,
}

impl<'a> Parser<'a> {
    fn line(&mut self, line: &mut Cursor<'a>) -> Parsed<()> {
        let start = *line;
        let op = if line.is_at("@") {
            self.origin = line.between("@", Cursor::number, ":")?;
            if self.origin > MAX_LABEL || self.last_label.replace(self.origin) >= Some(self.origin) {
                return start.error(format!("labels must ascend, to at most @{MAX_LABEL}"));
            }
            Op::Label
        } else if line.eat("}") {
            self.open.pop().map_or_else(|| start.error("there is no `{` to close"), |open| Ok(open.1))?
        } else {
            self.operation(line)?
        };
        self.listing.insts.push(Inst::new(op, self.origin));
        self.listing.lines.push(line.line);
        match op {
            Op::Loop { at, .. } => self.open.push((start, Op::End { at, start: 0 })),
            Op::If { .. } => self.open.push((start, Op::EndIf)),
            _ => {}
        }
        self.origin += Pc::from(op != Op::Label);
        Ok(())
    }

    fn finish(mut self) -> Parsed<Listing> {
        if let Some((start, _)) = self.open.pop() {
            return start.error("this is never closed");
        }
        link(&mut self.listing.insts);
        Ok(self.listing)
    }
}
