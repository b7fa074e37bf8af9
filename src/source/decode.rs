//! From the bytes of a file to text.

/// The size of the largest source, before decoding.
pub(super) const MAX_BYTES: usize = 64 << 20;

/// The text with LF line ends and, if some bytes had to be replaced, the encoding that they broke.
pub(super) fn decode(mut bytes: Vec<u8>) -> Result<(String, Option<&'static str>), &'static str> {
    if bytes.len() > MAX_BYTES {
        return Err("the source is larger than the limit of 64 MiB");
    }
    let (text, broken_encoding) = match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err("the source is UTF-32; save it as UTF-8"),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => from_utf8(bytes.split_off(3)),
        unmarked if looks_like_utf16(unmarked) => {
            return Err("the source looks like UTF-16 without a byte order mark; save it as UTF-8");
        }
        _ => from_utf8(bytes),
    };
    Ok((with_line_feeds(text), broken_encoding))
}

fn from_utf8(bytes: Vec<u8>) -> (String, Option<&'static str>) {
    match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => (String::from_utf8_lossy(error.as_bytes()).into_owned(), Some("UTF-8")),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, Option<&'static str>) {
    const LONE_SURROGATE: u16 = 0xD800;
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(LONE_SURROGATE, unit));
    let mut broken_encoding = None;
    let text = char::decode_utf16(units)
        .map(|decoded| decoded.inspect_err(|_| broken_encoding = Some("UTF-16")))
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect();
    (text, broken_encoding)
}

/// ASCII saved as UTF-16 is valid UTF-8 too, with a NUL beside each character. Read that way, it
/// would silently lose its counts and its words.
fn looks_like_utf16(bytes: &[u8]) -> bool {
    let (pairs, _) = bytes[..bytes.len().min(256)].as_chunks::<2>();
    let padded = |side: usize| pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    pairs.len() > 1 && padded(0).max(padded(1)) * 4 > pairs.len() * 3
}

fn with_line_feeds(text: String) -> String {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let mut parts = text.split('\r');
    let mut unified = String::with_capacity(text.len());
    unified.extend(parts.next());
    for part in parts {
        unified.push('\n');
        unified.push_str(part.strip_prefix('\n').unwrap_or(part));
    }
    unified
}
