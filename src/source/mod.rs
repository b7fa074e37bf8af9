//! A program's text, decoded, and the way from a place in it to a line and a column.

mod decode;
mod index;
mod show;

use std::sync::OnceLock;

use esojit_ir::Place;

use index::Index;
pub(crate) use show::{Excerpt, clip, escape};

/// A named text whose lines end in LF alone. A [`Place`] is a byte offset into it.
#[derive(Debug)]
pub(crate) struct Source {
    name: String,
    text: String,
    /// The encoding that some bytes did not follow. Each fault now stands as U+FFFD.
    broken_encoding: Option<&'static str>,
    /// Built on first use: most runs never ask for a line number.
    index: OnceLock<Index>,
}

impl Source {
    pub(crate) const MAX_BYTES: usize = decode::MAX_BYTES;

    /// Reads UTF-8, or UTF-16 with a byte order mark. Plain UTF-8 is not copied.
    pub(crate) fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self, &'static str> {
        let (text, broken_encoding) = decode::decode(bytes)?;
        Ok(Self { name: name.to_owned(), text, broken_encoding, index: OnceLock::new() })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Where the program starts: after the `#!` line, if there is one.
    pub(crate) fn start(&self) -> usize {
        if self.text.starts_with("#!") { self.text.find('\n').map_or(self.text.len(), |end| end + 1) } else { 0 }
    }

    /// Where a slice of [`Self::text`] starts.
    pub(crate) fn place_of(&self, part: &str) -> Place {
        let offset = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        debug_assert!(offset <= self.text.len(), "{part:?} is no slice of the source");
        offset as Place
    }

    /// The complaint to make where `found` stands for bytes that could not be decoded.
    pub(crate) fn encoding_fault(&self, found: char) -> Option<String> {
        let encoding = self.broken_encoding.filter(|_| found == char::REPLACEMENT_CHARACTER)?;
        Some(format!("the bytes here are not valid {encoding}; save the file as UTF-8"))
    }

    /// The line and the column of a place, both from 1, the column in characters.
    pub(crate) fn locate(&self, place: Place) -> (usize, usize) {
        self.index().locate(self.text.as_bytes(), self.text.floor_char_boundary(place as usize))
    }

    /// The part of its line round a place, fit to show.
    pub(crate) fn excerpt(&self, place: Place) -> Excerpt {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(place as usize));
        Excerpt::between(before, after)
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.text.as_bytes()))
    }
}

/// White space, with the no-break and zero-width kinds that come with text from a web page.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn source(bytes: impl Into<Vec<u8>>) -> Source {
        Source::from_bytes("test", bytes.into()).unwrap()
    }

    fn refusal(bytes: impl Into<Vec<u8>>) -> &'static str {
        Source::from_bytes("test", bytes.into()).unwrap_err()
    }

    #[test]
    fn every_way_of_saving_gives_one_text() {
        let wide = |order: fn(u16) -> [u8; 2]| "\u{FEFF}é\r\n𝄞\r\n".encode_utf16().flat_map(order).collect();
        let narrow = ["é\n𝄞\n", "\u{FEFF}é\r\n𝄞\r\n", "é\r𝄞\r"].map(Vec::from);
        for bytes in narrow.into_iter().chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)]) {
            assert_eq!(source(bytes).text(), "é\n𝄞\n");
        }
    }

    #[test]
    fn only_undecodable_bytes_blame_the_encoding() {
        let fault = |bytes: &[u8]| source(bytes).encoding_fault('\u{FFFD}');
        assert!(fault(b"caf\xE9").unwrap().contains("not valid UTF-8"));
        assert!(fault(b"\xFF\xFEa\0b").unwrap().contains("not valid UTF-16"));
        assert!(fault(b"\xFF\xFE\0\xD8a\0").unwrap().contains("not valid UTF-16"));
        assert_eq!(fault("\u{FFFD}".as_bytes()), None);
    }

    #[test]
    fn files_that_would_be_misread_are_refused() {
        assert!(refusal(b"S\x006\x005\0.\0").contains("UTF-16 without a byte order mark"));
        assert!(refusal(b"\xFF\xFE\0\0S\0\0\0").contains("UTF-32"));
        assert!(refusal(vec![0; Source::MAX_BYTES + 1]).contains("64 MiB"));
        assert_eq!(source(b"'\0,q").text(), "'\0,q");
    }

    #[test]
    fn a_script_starts_on_its_second_line() {
        assert_eq!(["#!x\r\nS", "\u{FEFF}#!x", " #!x\n"].map(|text| source(text).start()), [4, 3, 0]);
    }

    #[test]
    fn places_and_lines_agree_with_counting() {
        let text: String = (0..60).map(|line| "aé€".repeat(line * line % 97) + "\n").collect();
        let source = source(text.as_str());
        let (mut line, mut column) = (1, 1);
        for (place, character) in text.char_indices() {
            assert_eq!(source.locate(place as Place), (line, column));
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        assert_eq!(source.locate(Place::MAX), (61, 1));
    }
}
