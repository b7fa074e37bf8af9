//! What a source says to the command rather than to its language: a `#!` line, and the input after a `!`.

use esojit::Language;

use super::flags::language_called;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// The language that the `#!` line gives to `--lang`, or else that its interpreter is named after.
pub fn language(source: &[u8]) -> Option<Language> {
    let transcoded = from_utf16(source);
    let source = transcoded.as_deref().unwrap_or(source);
    let line = String::from_utf8_lossy(&source[..script_start(source)]);
    let is_separator = |character: char| character.is_whitespace() || "=!'\"".contains(character);
    let words: Vec<_> = line.split(is_separator).filter(|word| !word.is_empty()).collect();
    match words.windows(2).rfind(|pair| pair[0] == "--lang") {
        Some(flag) => language_called(flag[1]),
        None => words.iter().find_map(|word| language_called(word.rsplit('/').next()?)),
    }
}

/// Ends the source before its first `!`, and gives what came after. The `!` of a `#!` line does not count.
pub fn split_off_input(source: &mut Vec<u8>) -> Option<Vec<u8>> {
    let transcoded = from_utf16(source);
    let bytes = transcoded.as_deref().unwrap_or(source);
    let start = script_start(bytes);
    let bang = start + memchr::memchr(b'!', &bytes[start..])?;
    if let Some(transcoded) = transcoded {
        *source = transcoded;
    }
    let input = source.split_off(bang + 1);
    source.pop();
    Some(input)
}

/// The end of the `#!` line, or 0.
fn script_start(source: &[u8]) -> usize {
    let is_script = source.strip_prefix(BYTE_ORDER_MARK).unwrap_or(source).starts_with(b"#!");
    if is_script { memchr::memchr2(b'\n', b'\r', source).unwrap_or(source.len()) } else { 0 }
}

/// The source as UTF-8, if it is UTF-16.
fn from_utf16(source: &[u8]) -> Option<Vec<u8>> {
    let unit = match source {
        // UTF-32, which the parser refuses.
        [0xFF, 0xFE, 0, 0, ..] => return None,
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => return None,
    };
    let units: Vec<_> = source.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
    Some(String::from_utf16_lossy(&units).into_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str) -> Vec<u8> {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    }

    #[test]
    fn a_first_line_names_a_language_in_many_ways() {
        for (text, expected) in [
            ("#!/usr/bin/env -S esojit --lang rowlang\nS.", Some(Language::RowLang)),
            ("#!/opt/row/esojit --lang=BF\r\n", Some(Language::Brainfuck)),
            ("#!/usr/bin/env -S esojit run --seed 1 --lang 'idtm'", Some(Language::Idtm)),
            ("#! /usr/local/bin/brainfuck -w\n", Some(Language::Brainfuck)),
            ("#!/usr/bin/env bf\n", Some(Language::Brainfuck)),
            ("#!/usr/bin/env esojit\n--lang ry", None),
            ("#!/usr/bin/bf --lang cobol", None),
            ("# --lang ry", None),
        ] {
            for source in [text.into(), format!("\u{FEFF}{text}").into_bytes(), utf16(text)] {
                assert_eq!(language(&source), expected, "{text}");
            }
        }
    }

    #[test]
    fn the_input_is_the_bytes_after_the_first_bang() {
        let split = |mut source: Vec<u8>| split_off_input(&mut source).map(|input| (source, input));
        assert_eq!(split(b",.!\xFF\r\n!".into()), Some((b",.".into(), b"\xFF\r\n!".into())));
        assert_eq!(split(b"#!bf\n,!".into()), Some((b"#!bf\n,".into(), Vec::new())));
        assert_eq!(split(b"#!bf\n,".into()), None);
        assert_eq!(split(utf16("\u{2121},!é")), Some(("\u{FEFF}\u{2121},".into(), "é".into())));
    }
}
