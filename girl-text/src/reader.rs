use std::io::{self, Read};

use encoding_rs::{DecoderResult, UTF_8, WINDOWS_1252};

use crate::error::{Cause, Error};
use crate::{Encoding, LineCounter, sniff};

const CHUNK: u64 = 1 << 16;

/// Turns a stream into UTF-8 as it is read. Line ends pass unchanged, since a quoted CSV cell owns its own.
///
/// Text that cannot be decoded is an error of kind `InvalidData`; see [`Error::within`].
pub struct Reader<R> {
    input: R,
    named: Option<Encoding>,
    decoder: Option<Decoder>,
    raw: Vec<u8>,
    text: String,
    given: usize,
    ended: bool,
    failed: Option<Error>,
}

impl<R: Read> Reader<R> {
    /// Reads `input` in `encoding`, or in the one it is found to have. A byte-order mark overrules both.
    pub fn new(input: R, encoding: Option<Encoding>) -> Self {
        Self {
            input,
            named: encoding,
            decoder: None,
            raw: Vec::new(),
            text: String::new(),
            given: 0,
            ended: false,
            failed: None,
        }
    }

    /// The encoding in use, or `None` while nothing has told it from ASCII.
    pub fn encoding(&self) -> Option<Encoding> {
        match &self.decoder.as_ref()?.mode {
            Mode::Known(decoder) => Some(Encoding(decoder.encoding())),
            Mode::Guessed(guess) => *guess,
        }
    }

    fn decode_chunk(&mut self) -> Result<(), Error> {
        let (decoder, mark) = match &mut self.decoder {
            Some(decoder) => (decoder, 0),
            none => {
                let (decoder, mark) = Decoder::for_start(&self.raw, self.named)?;
                (none.insert(decoder), mark)
            }
        };
        let used = decoder.decode(&self.raw[mark..], self.ended, &mut self.text)?;
        self.raw.drain(..mark + used);
        Ok(())
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.given == self.text.len() {
            if let Some(error) = &self.failed {
                return Err(error.clone().into());
            }
            if self.ended {
                return Ok(0);
            }
            self.text.clear();
            self.given = 0;
            let read = self.input.by_ref().take(CHUNK).read_to_end(&mut self.raw)?;
            self.ended = (read as u64) < CHUNK;
            self.failed = self.decode_chunk().err();
        }
        let count = (&self.text.as_bytes()[self.given..]).read(out)?;
        self.given += count;
        Ok(count)
    }
}

enum Mode {
    Known(encoding_rs::Decoder),
    /// UTF-8 or Windows-1252, settled by the first character beyond ASCII.
    Guessed(Option<Encoding>),
}

pub(crate) struct Decoder {
    mode: Mode,
    lines: LineCounter,
}

impl Decoder {
    /// The decoder for a file that begins with `start`, and the length of its byte-order mark.
    pub(crate) fn for_start(start: &[u8], named: Option<Encoding>) -> Result<(Self, usize), Error> {
        if let Some(what) = sniff::unreadable(start) {
            let cause = Cause::Unreadable(what);
            return Err(Error { line: 1, cause });
        }
        let (encoding, mark) = match encoding_rs::Encoding::for_bom(start) {
            Some((marked, length)) => (Some(marked), length),
            None => (named.map(|e| e.0).or(sniff::unmarked_utf_16(start)), 0),
        };
        let mode = encoding.map_or(Mode::Guessed(None), |encoding| {
            Mode::Known(encoding.new_decoder_without_bom_handling())
        });
        let lines = LineCounter::default();
        Ok((Self { mode, lines }, mark))
    }

    /// Fills the empty `text` up to any error, and returns how many bytes were used.
    pub(crate) fn decode(
        &mut self,
        raw: &[u8],
        last: bool,
        text: &mut String,
    ) -> Result<usize, Error> {
        let used = match &mut self.mode {
            Mode::Known(decoder) => decode_known(decoder, raw, last, text),
            Mode::Guessed(guess) => decode_guessed(guess, raw, last, text),
        };
        self.lines.pass(text.as_bytes());
        let line = self.lines.line();
        used.map_err(|cause| Error { line, cause })
    }
}

fn decode_known(
    decoder: &mut encoding_rs::Decoder,
    raw: &[u8],
    last: bool,
    text: &mut String,
) -> Result<usize, Cause> {
    let mut used = 0;
    loop {
        text.reserve(raw.len() - used + 16);
        let (result, read) = decoder.decode_to_string_without_replacement(&raw[used..], text, last);
        used += read;
        match result {
            DecoderResult::InputEmpty => return Ok(used),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => {
                return Err(Cause::Malformed(decoder.encoding().name()));
            }
        }
    }
}

fn decode_guessed(
    guess: &mut Option<Encoding>,
    raw: &[u8],
    last: bool,
    text: &mut String,
) -> Result<usize, Cause> {
    let mut settle = |found| {
        let agrees = *guess.get_or_insert(Encoding(found)) == Encoding(found);
        agrees.then_some(()).ok_or(Cause::Mixed)
    };
    // ASCII settles nothing, and is found many times as fast as UTF-8 is checked.
    let mut used = encoding_rs::Encoding::ascii_valid_up_to(raw);
    text.push_str(&WINDOWS_1252.decode_without_bom_handling(&raw[..used]).0);
    for chunk in raw[used..].utf8_chunks() {
        let (valid, invalid) = (chunk.valid(), chunk.invalid());
        let (ascii, rest) =
            valid.split_at(encoding_rs::Encoding::ascii_valid_up_to(valid.as_bytes()));
        text.push_str(ascii);
        if !rest.is_empty() {
            settle(UTF_8)?;
            text.push_str(rest);
        }
        used += valid.len();
        // The next piece may complete a character that this one cuts.
        if invalid.is_empty() || (!last && used + invalid.len() == raw.len()) {
            break;
        }
        settle(WINDOWS_1252)?;
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(invalid).0);
        used += invalid.len();
    }
    Ok(used)
}
