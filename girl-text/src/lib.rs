//! Reads text files as people save them.
//!
//! A byte-order mark names the encoding and is dropped. Without one, UTF-16 is known by its zero bytes, and other
//! files are UTF-8 or Windows-1252, whichever their first character beyond ASCII is. Nothing is ever replaced by
//! U+FFFD: a file that is damaged, or that mixes the two, is an [`Error`] that names the line.
//!
//! ```
//! assert_eq!(girl_text::decode(b"caf\xE9\r\nau lait")?, "café\nau lait");
//! # Ok::<(), girl_text::Error>(())
//! ```

mod error;
mod reader;
mod sniff;
#[cfg(test)]
mod tests;

use std::io;
use std::path::Path;

pub use error::Error;
pub use reader::Reader;

/// A character encoding, for a file whose encoding should not be guessed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    /// UTF-8.
    pub const UTF_8: Self = Self(&encoding_rs::UTF_8_INIT);
    /// Windows-1252, which also reads Latin-1.
    pub const WINDOWS_1252: Self = Self(&encoding_rs::WINDOWS_1252_INIT);

    /// The encoding that the web knows by this label, such as `utf-16le`, `latin1` or `shift_jis`.
    pub fn named(label: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self)
    }

    /// The encoding's standard name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }
}

/// Reads a whole file as [`decode`] does.
///
/// # Errors
/// The file cannot be read, or it cannot be decoded: then the kind is `InvalidData`, and [`Error::within`] gives
/// the cause. The message does not name the path.
pub fn read(path: impl AsRef<Path>) -> io::Result<String> {
    Ok(decode(&std::fs::read(path)?)?)
}

/// Decodes a whole file, and turns CRLF and a lone CR into LF.
///
/// # Errors
/// The bytes are no text, are damaged, or mix encodings.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let (mut decoder, mark) = reader::Decoder::for_start(bytes, None)?;
    let mut text = String::new();
    decoder.decode(&bytes[mark..], true, &mut text)?;
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

/// Counts lines in text that arrives in pieces. LF, CRLF and a lone CR each end one.
#[derive(Clone, Copy, Debug, Default)]
pub struct LineCounter {
    ended: u64,
    after_cr: bool,
}

impl LineCounter {
    /// Takes the next piece.
    #[inline]
    pub fn pass(&mut self, text: &[u8]) {
        let Some(&last) = text.last() else { return };
        let ends = |before: u8, byte: u8| (byte == b'\r') | ((byte == b'\n') & (before != b'\r'));
        let before = if self.after_cr { b'\r' } else { 0 };
        self.ended += u64::from(ends(before, text[0]));
        // A sum that fits a byte is vectorised far wider than one of `u64`.
        for (befores, bytes) in text.chunks(224).zip(text[1..].chunks(224)) {
            let pairs = befores.iter().zip(bytes);
            let count = pairs.fold(0_u8, |count, (&a, &b)| {
                count.wrapping_add(ends(a, b).into())
            });
            self.ended += u64::from(count);
        }
        self.after_cr = last == b'\r';
    }

    /// The line, from 1, that the next character is on.
    #[inline]
    pub fn line(&self) -> u64 {
        self.ended + 1
    }
}
