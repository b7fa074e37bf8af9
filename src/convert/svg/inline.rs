//! The glyphs one by one, for a page that sets them among its own text.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use super::{NIB, glyphs, key};
use crate::lang::tengwar::{Piece, Reader};
use crate::source::Source;

pub(crate) struct Drawing {
    pub(crate) width: i32,
    /// `<path>` elements round a baseline at y = 0. Those of the tehta have the class `tehta`.
    pub(crate) markup: String,
}

/// The drawings that a source needs, and for each tengwa its bytes and the index of its drawing.
pub(crate) fn drawings(source: &Source) -> (Vec<Drawing>, Vec<(Range<usize>, usize)>) {
    let (mut drawings, mut indices) = (Vec::new(), BTreeMap::new());
    let uses = Reader::new(source.text()).filter_map(|(piece, range)| {
        let key = key(piece)?;
        let index = indices.entry(key).or_insert_with(|| {
            let glyph =
                if let Piece::Tengwa(it) = piece { glyphs::letter(it.letter) } else { glyphs::punctuation(key.0) };
            let (glyph, (above, below)) = (glyph.unwrap_or_else(glyphs::missing), glyphs::tehta(key.1));
            let parts =
                [(&glyph.path, (0, 0), "letter"), (&above, glyph.above, "tehta"), (&below, glyph.below, "tehta")];
            let mut markup = String::new();
            for (path, (x, y), class) in parts.into_iter().filter(|(path, ..)| !path.is_empty()) {
                for nib in NIB {
                    let _ = write!(
                        markup,
                        r#"<path class="{class}" d="{path}" transform="translate({x} {y}) translate({nib})"/>"#
                    );
                }
            }
            drawings.push(Drawing { width: glyph.width, markup });
            drawings.len() - 1
        });
        Some((range, *index))
    });
    let uses = uses.collect();
    (drawings, uses)
}
