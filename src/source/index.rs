//! Lines and columns in bounded time, however long or many the lines are.

/// The distance in bytes between two recorded positions.
const STRIDE: usize = 128;

/// The line and the column, from 1, at every [`STRIDE`]th byte of a text.
#[derive(Debug)]
pub(super) struct Index(Vec<(u32, u32)>);

impl Index {
    pub(super) fn new(text: &[u8]) -> Self {
        let mut positions = vec![(1, 1)];
        for chunk in text.chunks_exact(STRIDE) {
            positions.push(advance(positions[positions.len() - 1], chunk));
        }
        Self(positions)
    }

    pub(super) fn locate(&self, text: &[u8], offset: usize) -> (usize, usize) {
        let (line, column) = advance(self.0[offset / STRIDE], &text[offset - offset % STRIDE..offset]);
        (line as usize, column as usize)
    }
}

fn advance((line, column): (u32, u32), bytes: &[u8]) -> (u32, u32) {
    let characters = |bytes: &[u8]| bytes.iter().filter(|&byte| byte & 0xC0 != 0x80).count() as u32;
    match memchr::memrchr(b'\n', bytes) {
        Some(last) => (line + memchr::memchr_iter(b'\n', bytes).count() as u32, 1 + characters(&bytes[last + 1..])),
        None => (line, column + characters(bytes)),
    }
}
