//! The commands of RowLang and Brainfuck. All other text is comment.
//!
//! ```text
//! RowLang   = ( ("P" | "R" | "S" | "B" | "." | "," | "^" | "v") digit* | "[" | "]" )*
//! Brainfuck = ( ">" | "<" | "+" | "-" | "." | "," | "[" | "]" )*
//! ```

use crate::lang::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Right,
    Left,
    Increment,
    Decrement,
    Write,
    Read,
    Begin,
    End,
    Faster,
    Slower,
}

/// Each command with its spelling in RowLang and in Brainfuck.
const SPELLINGS: [(Command, u8, Option<u8>); 10] = [
    (Command::Right, b'P', Some(b'>')),
    (Command::Left, b'R', Some(b'<')),
    (Command::Increment, b'S', Some(b'+')),
    (Command::Decrement, b'B', Some(b'-')),
    (Command::Write, b'.', Some(b'.')),
    (Command::Read, b',', Some(b',')),
    (Command::Begin, b'[', Some(b'[')),
    (Command::End, b']', Some(b']')),
    (Command::Faster, b'^', None),
    (Command::Slower, b'v', None),
];

type Table = [Option<Command>; 256];

static TABLES: [Table; 2] = {
    let (mut rowlang, mut brainfuck, mut index) = ([None; 256], [None; 256], 0);
    while index < SPELLINGS.len() {
        let (command, letter, sign) = SPELLINGS[index];
        rowlang[letter as usize] = Some(command);
        if let Some(sign) = sign {
            brainfuck[sign as usize] = Some(command);
        }
        index += 1;
    }
    [rowlang, brainfuck]
};

fn table(language: Language) -> &'static Table {
    &TABLES[usize::from(language == Language::Brainfuck)]
}

impl Command {
    pub(crate) fn of(character: char, language: Language) -> Option<Self> {
        *table(language).get(character as usize)?
    }

    pub(crate) fn spelling(self, language: Language) -> Option<char> {
        let (_, letter, sign) = SPELLINGS[self as usize];
        if language == Language::Brainfuck { sign } else { Some(letter) }.map(char::from)
    }

    pub(crate) fn takes_count(self) -> bool {
        !matches!(self, Self::Begin | Self::End)
    }
}

/// A command and how often it is repeated, from byte `start` up to byte `end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) command: Command,
    /// A count too large for this type stands as its largest value.
    pub(crate) count: u32,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

pub(crate) struct Lexer<'text> {
    text: &'text [u8],
    at: usize,
    table: &'static Table,
    has_counts: bool,
    joins_runs: bool,
}

impl<'text> Lexer<'text> {
    pub(crate) fn new(text: &'text str, start: usize, language: Language) -> Self {
        let has_counts = language == Language::RowLang;
        Self { text: text.as_bytes(), at: start, table: table(language), has_counts, joins_runs: false }
    }

    /// Reads a run of one Brainfuck command as one token with a count.
    pub(crate) fn joining_runs(self, joins_runs: bool) -> Self {
        Self { joins_runs, ..self }
    }

    #[inline]
    fn written_count(&mut self) -> u32 {
        let (start, mut count) = (self.at, 0u32);
        while let Some(digit @ b'0'..=b'9') = self.text.get(self.at) {
            count = count.saturating_mul(10).saturating_add((digit - b'0').into());
            self.at += 1;
        }
        if self.at == start { 1 } else { count }
    }

    /// Compares eight bytes at once, so that a short run costs no mispredicted branch.
    #[inline]
    fn run_length(&mut self, sign: u8) -> u32 {
        let start = self.at - 1;
        while let Some(&block) = self.text[self.at..].first_chunk() {
            let differences = u64::from_le_bytes(block) ^ u64::from_le_bytes([sign; 8]);
            self.at += differences.trailing_zeros() as usize / 8;
            if differences != 0 {
                return (self.at - start) as u32;
            }
        }
        self.at += self.text[self.at..].iter().take_while(|&&next| next == sign).count();
        (self.at - start) as u32
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        loop {
            let (start, byte) = (self.at, *self.text.get(self.at)?);
            self.at += 1;
            let Some(command) = self.table[usize::from(byte)] else { continue };
            let count = match command.takes_count() {
                true if self.has_counts => self.written_count(),
                true if self.joins_runs => self.run_length(byte),
                _ => 1,
            };
            return Some(Token { command, count, start, end: self.at });
        }
    }
}
