//! A Windows console shows text, not bytes, and the standard library refuses to give it any that are not UTF-8.

use std::io::{self, Write};
use std::mem;

/// Passes on whole characters, and U+FFFD for bytes that are none, as a Unix terminal would show them.
pub struct Console<W> {
    text: W,
    /// The start of a character whose end is yet to be written.
    unfinished: Vec<u8>,
}

impl<W> Console<W> {
    pub fn new(text: W) -> Self {
        Self { text, unfinished: Vec::new() }
    }
}

impl<W: Write> Write for Console<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut all = mem::take(&mut self.unfinished);
        all.extend_from_slice(bytes);
        let tail = all.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        if str::from_utf8(tail).is_err_and(|error| error.error_len().is_none()) {
            self.unfinished = all.split_off(all.len() - tail.len());
        }
        self.text.write_all(String::from_utf8_lossy(&all).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.text.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_is_the_same_however_the_bytes_are_split() {
        let bytes = ["aé€𝄞".as_bytes(), b"\xFF\xE2\x82b\xC3\xC3\xA9\x80"].concat();
        for size in 1..=bytes.len() {
            let mut console = Console::new(Vec::new());
            bytes.chunks(size).try_for_each(|piece| console.write_all(piece)).unwrap();
            assert_eq!(str::from_utf8(&console.text), Ok("aé€𝄞\u{FFFD}\u{FFFD}b\u{FFFD}é\u{FFFD}"), "{size}");
        }
    }
}
