//! Between the two ways of writing Tengwar, keeping the layout and the comments.

use std::io::{self, Write};

use esojit_ir::Place;

use crate::diagnostic::{Diagnostic, Report};
use crate::lang::tengwar::{Piece, Reader, Tengwa};
use crate::source::Source;

const FULL_STOP: char = '\u{E061}';

pub(super) fn write_unicode(source: &Source, out: &mut dyn Write) -> io::Result<()> {
    Reader::new(source.text()).try_for_each(|(piece, range)| match piece {
        Piece::Tengwa(Tengwa { letter, tehta }) => write!(out, "{}{}", letter.to_char(), tehta.signs()),
        _ => out.write_all(source.text()[range].as_bytes()),
    })
}

/// A letter outside the table, a digit or a punctuation mark has no name, and stays as it is.
pub(super) fn write_names(source: &Source, out: &mut dyn Write) -> io::Result<Vec<Diagnostic>> {
    let (mut after_tengwa, mut first_nameless) = (false, None);
    for (piece, range) in Reader::new(source.text()).filter(|(piece, _)| *piece != Piece::Joiner) {
        if after_tengwa && !matches!(piece, Piece::Blank(_)) {
            out.write_all(b" ")?;
        }
        after_tengwa = matches!(piece, Piece::Tengwa(_) | Piece::Punctuation(_));
        match piece {
            Piece::Tengwa(tengwa) if tengwa.letter.name().is_some() => write!(out, "{tengwa}")?,
            Piece::Tengwa(Tengwa { letter, tehta }) => {
                first_nameless.get_or_insert(range.start);
                write!(out, "{}{}", letter.to_char(), tehta.typed())?;
            }
            Piece::Punctuation(mark) => {
                first_nameless.get_or_insert(range.start);
                // After typed marks, a `:` would be one more.
                write!(out, "{}", if mark == ':' { FULL_STOP } else { mark })?;
            }
            _ => out.write_all(source.text()[range].as_bytes())?,
        }
    }
    let mut report = Report::new(source);
    if let Some(start) = first_nameless {
        report.warning(
            start as Place,
            "only the 24 tengwar of the table have names; this and any others stay in Unicode",
        );
    }
    Ok(report.finish())
}
