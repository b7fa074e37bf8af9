//! One page with every stage side by side. All that comes from the program is data, which the scripts show as text.

mod json;
mod panes;

use std::cell::RefCell;
use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

use esojit_ir::Place;

use super::{DumpError, Subject};
use crate::convert::drawings;
use crate::profile::{ACTIVITIES, Decision, Spot, Times};
use crate::source::escape;
use crate::{Language, Profile};
use json::{list, object, string};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 5] = [
    include_str!("syntax.js"),
    include_str!("pane.js"),
    include_str!("source.js"),
    include_str!("profile.js"),
    include_str!("page.js"),
];

pub(crate) fn write(subject: &Subject, out: &mut dyn Write) -> Result<(), DumpError> {
    let Subject { source, language, .. } = *subject;
    let offsets = Offsets::new(source.text());
    let legend = RefCell::default();
    let stages = panes::panes(subject, &legend)?.map(|pane| {
        let places = pane.places.iter().map(|place| place.map_or(-1, |place| offsets.of(place) as i64));
        object(&[("text", &string(&pane.text)), ("places", &list(places)), ("note", &string(&pane.note))])
    });
    let is_tengwar = matches!(language, Language::RingCode | Language::Idtm);
    let (drawings, tengwar) = if is_tengwar { drawings(source) } else { Default::default() };
    let tengwar = tengwar
        .iter()
        .flat_map(|(bytes, drawing)| [offsets.of(bytes.start as Place), offsets.of(bytes.end as Place), *drawing]);
    let data = object(&[
        ("name", &string(&escape(source.name()))),
        ("language", &string(language.name())),
        ("about", &string(&format!("{language}, for {}", subject.target.unwrap_or(std::env::consts::ARCH)))),
        ("source", &string(source.text())),
        ("tengwar", &list(tengwar)),
        ("widths", &list(drawings.iter().map(|drawing| drawing.width))),
        ("stages", &list(stages)),
        ("legend", &list(legend.borrow().entries().map(|(notation, meaning)| list([notation, meaning].map(string))))),
        ("profile", &subject.profile.map_or_else(|| "null".into(), |it| profile(it, &offsets))),
    ]);

    writeln!(out, "{}", PAGE.replace("/* page.css */", STYLE))?;
    writeln!(out, r#"<svg id="glyphs" aria-hidden="true"><defs>"#)?;
    for (index, drawing) in drawings.iter().enumerate() {
        writeln!(out, r#"<g id="glyph-{index}">{}</g>"#, drawing.markup)?;
    }
    writeln!(out, "</defs></svg>\n<script id=\"data\" type=\"application/json\">{data}</script>")?;
    Ok(writeln!(out, "<script>\n'use strict';\n{}</script>", SCRIPTS.join("\n"))?)
}

fn profile(profile: &Profile, offsets: &Offsets) -> String {
    let times = |times: &Times| list(times.map(milliseconds));
    let spot = |spot: &Spot| {
        let (first, last) = (offsets.of(spot.first), offsets.of(spot.last));
        object(&[("first", &first), ("last", &last), ("times", &times(&spot.times)), ("tiers", &string(&spot.tiers()))])
    };
    let decision = |Decision { time, place, text }: &Decision| {
        object(&[("time", &milliseconds(*time)), ("place", &offsets.of(*place)), ("text", &string(text))])
    };
    object(&[
        ("activities", &list(ACTIVITIES.map(string))),
        ("total", &times(&profile.total)),
        ("slice", &milliseconds(profile.slice)),
        ("timeline", &list(profile.timeline.iter().map(times))),
        ("spots", &list(profile.spots.iter().map(spot))),
        ("decisions", &list(profile.decisions.iter().map(decision))),
    ])
}

fn milliseconds(time: Duration) -> impl Display {
    time.as_micros() as f64 / 1e3
}

/// Turns places, which count bytes, into offsets in a script's string, which count UTF-16 units.
struct Offsets<'a> {
    bytes: &'a [u8],
    /// The offset at the start of each block.
    blocks: Vec<usize>,
}

impl<'a> Offsets<'a> {
    const BLOCK: usize = 64;

    fn new(text: &'a str) -> Self {
        let mut blocks = vec![0];
        for block in text.as_bytes().chunks(Self::BLOCK) {
            blocks.push(blocks[blocks.len() - 1] + Self::units(block));
        }
        Self { bytes: text.as_bytes(), blocks }
    }

    fn of(&self, place: Place) -> usize {
        let place = self.bytes.len().min(place as usize);
        self.blocks[place / Self::BLOCK] + Self::units(&self.bytes[place - place % Self::BLOCK..place])
    }

    /// Each character is counted at its first byte.
    fn units(bytes: &[u8]) -> usize {
        bytes.iter().map(|byte| usize::from(!(0x80..0xC0).contains(byte)) + usize::from(*byte >= 0xF0)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_count_as_a_script_does() {
        let text = "aé€𝄞".repeat(32);
        let offsets = Offsets::new(&text);
        for place in text.char_indices().map(|(place, _)| place).chain([text.len()]) {
            assert_eq!(offsets.of(place as Place), text[..place].encode_utf16().count());
        }
    }
}
