//! Colours a line of any stage by the look of its words. `html/syntax.js` does the same for the page.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

const COMMENT: Style = AnsiColor::Green.on_default();
const OPERATION: Style = AnsiColor::Blue.on_default().bold();
const LABEL: Style = AnsiColor::Magenta.on_default();
const NUMBER: Style = AnsiColor::Cyan.on_default();
const TEXT: Style = AnsiColor::Yellow.on_default();
const OFFSET: Style = Style::new().dimmed();

pub(super) fn write(line: &str, out: &mut dyn Write) -> io::Result<()> {
    let (mut rest, mut has_operation) = (line, false);
    while let Some(first) = rest.chars().next() {
        let is_in_word = |character: char| character.is_ascii_alphanumeric() || "_.@".contains(character);
        let length = match first {
            ';' => rest.len(),
            '"' | '\'' => quoted_length(rest),
            _ => rest
                .find(|other| is_in_word(other) != is_in_word(first) || ";\"'".contains(other))
                .unwrap_or(rest.len()),
        };
        let (token, after) = rest.split_at(length);
        let is_first = line[..line.len() - rest.len()].trim().is_empty();
        let is_numbered = |prefix| token.strip_prefix(prefix).is_some_and(|number| number.parse::<u32>().is_ok());
        let style = match first {
            ';' => COMMENT,
            '"' | '\'' => TEXT,
            _ if !is_in_word(first) || is_numbered("v") || is_numbered("t") || token == ".kind" => Style::new(),
            _ if is_first && after.starts_with("  ") => OFFSET,
            _ if first == '@' || is_numbered("block") => LABEL,
            '0'..='9' => NUMBER,
            _ if !std::mem::replace(&mut has_operation, true) => OPERATION,
            _ => Style::new(),
        };
        write!(out, "{style}{token}{style:#}")?;
        rest = after;
    }
    Ok(())
}

/// The length of the quotation that `text` starts with.
fn quoted_length(text: &str) -> usize {
    let mut is_escaped = false;
    let closes = |&(_, byte): &(usize, u8)| {
        let was_escaped = is_escaped;
        is_escaped = byte == b'\\' && !was_escaped;
        byte == text.as_bytes()[0] && !was_escaped
    };
    text.bytes().enumerate().skip(1).find(closes).map_or(text.len(), |(end, _)| end + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_semicolon_in_a_text_starts_no_comment() {
        let mut line = Vec::new();
        write(r#"  write "a\";" 3 ; é"#, &mut line).unwrap();
        let expected = format!(
            r#"  {OPERATION}write{OPERATION:#} {TEXT}"a\";"{TEXT:#} {NUMBER}3{NUMBER:#} {COMMENT}; é{COMMENT:#}"#
        );
        assert_eq!(String::from_utf8(line).unwrap(), expected);
    }
}
