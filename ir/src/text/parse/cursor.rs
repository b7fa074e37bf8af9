//! Reads the words, signs and numbers of one line.

use std::fmt;

/// What is wrong with a text, and where. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    pub line: usize,
    pub column: usize,
    pub message: String,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for ParseError {}

pub(super) type Parsed<T> = Result<T, ParseError>;

/// It always stands at the start of a token, or at the end.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) line: usize,
    whole: &'a str,
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(line: usize, whole: &'a str) -> Self {
        Self { line, whole, rest: whole.trim_start() }
    }

    pub(super) fn error<T>(self, message: impl Into<String>) -> Parsed<T> {
        let column = self.whole[..self.whole.len() - self.rest.len()].chars().count() + 1;
        Err(ParseError { line: self.line, column, message: message.into() })
    }

    pub(super) fn is_at_end(self) -> bool {
        self.rest.is_empty() || self.rest.starts_with(';')
    }

    pub(super) fn is_at_number(self) -> bool {
        self.rest.strip_prefix(['-', '+']).unwrap_or(self.rest).starts_with(|next: char| next.is_ascii_digit())
    }

    pub(super) fn is_at(mut self, text: &str) -> bool {
        self.eat(text)
    }

    /// Passes `text` if it is next, and does not end in the middle of a word.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let splits_word = |rest: &&str| text.ends_with(char::is_alphabetic) && rest.starts_with(char::is_alphabetic);
        let rest = self.rest.strip_prefix(text).filter(|rest| !splits_word(rest));
        self.rest = rest.map_or(self.rest, str::trim_start);
        rest.is_some()
    }

    /// The letters that are next, if any.
    pub(super) fn word(&mut self) -> &'a str {
        let (word, rest) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_alphabetic).count());
        self.rest = rest.trim_start();
        word
    }

    pub(super) fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { self.error(format!("expected `{text}`")) }
    }

    /// The value of the first of the choices that is next.
    pub(super) fn any_of<T>(&mut self, choices: impl IntoIterator<Item = (&'static str, T)>) -> Option<T> {
        choices.into_iter().find(|choice| self.eat(choice.0)).map(|choice| choice.1)
    }

    pub(super) fn one_of<T, const N: usize>(&mut self, choices: [(&'static str, T); N]) -> Parsed<T> {
        let names = choices.each_ref().map(|choice| choice.0);
        self.any_of(choices).map_or_else(|| self.error(format!("expected one of `{}`", names.join("`, `"))), Ok)
    }

    pub(super) fn number<T: TryFrom<i128>>(&mut self) -> Parsed<T> {
        if !self.is_at_number() {
            return self.error("expected a number");
        }
        let (digits, rest) = self.rest.split_at(1 + self.rest[1..].bytes().take_while(u8::is_ascii_digit).count());
        let number = digits.parse::<i128>().ok().and_then(|number| number.try_into().ok());
        let Some(number) = number else { return self.error("this number is out of range") };
        self.rest = rest.trim_start();
        Ok(number)
    }

    /// What `read` finds between two pieces of text.
    pub(super) fn between<T>(
        &mut self,
        open: &str,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
        close: &str,
    ) -> Parsed<T> {
        self.expect(open)?;
        let inside = read(self)?;
        self.expect(close).map(|()| inside)
    }

    /// One or more, with commas between.
    pub(super) fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Bytes in quotes, as `escape_ascii` writes them.
    pub(super) fn string(&mut self) -> Parsed<Vec<u8>> {
        let Some(inside) = self.rest.strip_prefix('"') else { return self.error("expected a string") };
        let (mut inside, mut bytes) = (Self { rest: inside, ..*self }, Vec::new());
        loop {
            let (byte, length) = match *inside.rest.as_bytes() {
                [b'"', ..] => break,
                [b'\\', b'n', ..] => (Some(b'\n'), 2),
                [b'\\', b'r', ..] => (Some(b'\r'), 2),
                [b'\\', b't', ..] => (Some(b'\t'), 2),
                [b'\\', byte @ (b'\\' | b'"' | b'\''), ..] => (Some(byte), 2),
                [b'\\', b'x', ..] => (inside.rest.get(2..4).and_then(|hex| u8::from_str_radix(hex, 16).ok()), 4),
                [byte, ..] => ((byte.is_ascii() && byte != b'\\').then_some(byte), 1),
                [] => return self.error("this string does not end"),
            };
            let Some(byte) = byte else { return inside.error("expected ASCII, or an escape such as `\\x0a`") };
            bytes.push(byte);
            inside.rest = &inside.rest[length..];
        }
        self.rest = inside.rest[1..].trim_start();
        Ok(bytes)
    }
}
