//! The values that are instructions.

pub(super) const LEFT: i64 = '<' as i64;
pub(super) const RIGHT: i64 = '>' as i64;
pub(super) const STORE: i64 = '\'' as i64;
pub(super) const INCREMENT: i64 = '+' as i64;
pub(super) const DECREMENT: i64 = '-' as i64;
pub(super) const INSERT: i64 = '_' as i64;
pub(super) const JUMP: i64 = ':' as i64;
pub(super) const PRINT_CHAR: i64 = '.' as i64;
pub(super) const PRINT_NUMBER: i64 = ',' as i64;
pub(super) const QUIT: i64 = 'q' as i64;

/// Whether running a value does something other than end the program.
pub(super) fn goes_on(value: i64) -> bool {
    matches!(value, LEFT | RIGHT | STORE | INCREMENT | DECREMENT | INSERT | JUMP | PRINT_CHAR | PRINT_NUMBER)
}

/// The character that a value stands for, if it is a Unicode scalar value.
pub(super) fn character(value: i64) -> Option<char> {
    char::from_u32(value.try_into().ok()?)
}

/// The character that a value stands for, if a terminal can show it.
pub(super) fn visible(value: i64) -> Option<char> {
    character(value).filter(|character| character.is_ascii_graphic() || character.escape_debug().len() == 1)
}
