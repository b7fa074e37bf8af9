//! Buffers a listing or a translation on its way to the caller's writer.

use std::io::{BufWriter, Write};

use super::error::Error;

pub(super) fn buffered<T>(
    output: impl Write,
    write: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut output = BufWriter::new(output);
    let outcome = write(&mut output)?;
    output.flush().map_err(Error::Output)?;
    Ok(outcome)
}
