//! N-Triples to triples.
//!
//! Each line stands alone, and nearly every line of a dump is plain: ASCII IRIs, no escapes and no comment. Such a
//! line is split here, with no copy. Any other goes to oxttl, which is several times slower, and which alone decides
//! what is an error.

use std::io::Read;

use girl_text::LineCounter;
use memchr::{memchr2, memchr2_iter, memrchr2};
use oxrdf::vocab::rdf;
use oxrdf::{BlankNodeRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, TermRef, TripleRef};
use oxttl::NTriplesParser;

use super::{MAX_TRIPLE_BYTES, syntax_error, too_long};
use crate::exchange::{Error, Result};

const CHUNK: usize = 1 << 16;

/// Visits each triple. An error of `visit` gets the line of its triple.
pub(super) fn each_triple(
    text: &mut dyn Read,
    mut visit: impl FnMut(TripleRef<'_>) -> Result<()>,
) -> Result<()> {
    // `waiting` starts at the start of a line, and `lines` counts the lines before it.
    let (mut waiting, mut lines) = (Vec::new(), LineCounter::default());
    let mut chunk = vec![0; CHUNK];
    loop {
        let count = text.read(&mut chunk)?;
        let before = waiting.len();
        waiting.extend_from_slice(&chunk[..count]);
        let whole = match memrchr2(b'\n', b'\r', &chunk[..count]) {
            Some(last_end) => before + last_end + 1,
            None if count == 0 => before,
            None if waiting.len() > MAX_TRIPLE_BYTES => return Err(too_long().at(lines.line())),
            None => continue,
        };
        let block = str::from_utf8(&waiting[..whole])
            .map_err(|_| Error::new("a line ends inside a character").at(lines.line()))?;
        let mut start = 0;
        for end in memchr2_iter(b'\n', b'\r', block.as_bytes()).chain([whole]) {
            read_line(&block[start..end], &mut visit).map_err(|error| {
                lines.pass(&block.as_bytes()[..start]);
                error.at(lines.line())
            })?;
            start = end + 1;
        }
        if count == 0 {
            return Ok(());
        }
        lines.pass(block.as_bytes());
        waiting.drain(..whole);
    }
}

#[inline]
fn read_line(line: &str, visit: &mut impl FnMut(TripleRef<'_>) -> Result<()>) -> Result<()> {
    match plain_triple(line) {
        Some(triple) => visit(triple),
        None if line.is_empty() => Ok(()),
        None => (NTriplesParser::new().for_slice(line))
            .try_for_each(|triple| visit(triple.map_err(|it| syntax_error(&it))?.as_ref())),
    }
}

/// The triple of a plain line. It gives `None` for many a sound line, but never a triple for an unsound one.
#[inline]
fn plain_triple(mut rest: &str) -> Option<TripleRef<'_>> {
    let subject = plain_node(&mut rest)?;
    skip_blanks(&mut rest);
    let predicate = plain_iri(&mut rest)?;
    skip_blanks(&mut rest);
    let object: TermRef<'_> = match rest.strip_prefix('"') {
        Some(opened) => {
            rest = opened;
            plain_literal(&mut rest)?.into()
        }
        None => plain_node(&mut rest)?.into(),
    };
    skip_blanks(&mut rest);
    (rest == ".").then(|| TripleRef::new(subject, predicate, object))
}

#[inline]
fn skip_blanks(rest: &mut &str) {
    take_while(rest, |byte| matches!(byte, b' ' | b'\t'));
}

/// Takes the longest start of `rest` whose bytes are all `wanted`, which only ASCII bytes may be.
#[inline(always)]
fn take_while<'a>(rest: &mut &'a str, wanted: impl Fn(u8) -> bool) -> &'a str {
    let length = rest.bytes().position(|byte| !wanted(byte));
    let taken;
    (taken, *rest) = rest.split_at(length.unwrap_or(rest.len()));
    taken
}

#[inline]
fn plain_node<'a>(rest: &mut &'a str) -> Option<NamedOrBlankNodeRef<'a>> {
    let Some(opened) = rest.strip_prefix("_:") else {
        return plain_iri(rest).map(Into::into);
    };
    *rest = opened;
    let label = take_while(rest, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
    (!label.is_empty()).then(|| BlankNodeRef::new_unchecked(label).into())
}

/// Takes a literal whose opening quote has been taken.
fn plain_literal<'a>(rest: &mut &'a str) -> Option<LiteralRef<'a>> {
    let (value, after) = rest.split_at(memchr2(b'"', b'\\', rest.as_bytes())?);
    *rest = after.strip_prefix('"')?;
    if let Some(datatype) = rest.strip_prefix("^^") {
        *rest = datatype;
        // The datatypes of tagged strings, which may not be written out, are in RDF's own namespace.
        let namespace = rdf::TYPE.as_str().trim_end_matches("type");
        let datatype = plain_iri(rest).filter(|it| !it.as_str().starts_with(namespace))?;
        Some(LiteralRef::new_typed_literal(value, datatype))
    } else if let Some(tag) = rest.strip_prefix('@') {
        *rest = tag;
        let language = take_while(rest, |byte| byte.is_ascii_lowercase());
        matches!(language.len(), 2 | 3)
            .then(|| LiteralRef::new_language_tagged_literal_unchecked(value, language))
    } else {
        Some(LiteralRef::new_simple_literal(value))
    }
}

/// Whether RFC 3987 allows each byte, as it stands, in a path, a query and a fragment alike.
const IS_PATH_BYTE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric()
            || matches!(
                byte,
                b'!' | b'$' | b'&'..=b'/' | b':' | b';' | b'=' | b'?' | b'@' | b'_' | b'~'
            );
        byte += 1;
    }
    table
};

/// Takes an IRI in angle brackets that has a scheme, at most a host's name as its authority, and only ASCII.
#[inline]
fn plain_iri<'a>(rest: &mut &'a str) -> Option<NamedNodeRef<'a>> {
    let iri = rest.strip_prefix('<')?;
    let mut left = iri;
    if take_while(&mut left, |byte| byte.is_ascii_alphabetic()).is_empty() {
        return None;
    }
    left = left.strip_prefix(':')?;
    if let Some(host) = left.strip_prefix("//") {
        left = host;
        take_while(&mut left, |byte| {
            byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-')
        });
        if !left.starts_with(['/', '#', '>']) {
            return None;
        }
    }
    let mut has_fragment = false;
    loop {
        take_while(&mut left, |byte| IS_PATH_BYTE[usize::from(byte)]);
        match left.as_bytes() {
            [b'>', ..] => break,
            [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {}
            [b'#', ..] if !has_fragment => has_fragment = true,
            _ => return None,
        }
        left = &left[1..];
    }
    *rest = &left[1..];
    Some(NamedNodeRef::new_unchecked(&iri[..iri.len() - left.len()]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_passes_for_plain_is_the_same_triple_to_oxttl() {
        let lines = [
            "<http://example.org/a%20b?c=d#e> <urn:x:p> <girl:/it's_(1)> .",
            "_:b1\t<x:p> _:0a.",
            "<x:s> <http://example.org#p> \"café\"@fr .",
            "<x:s><x:p>\"7\"^^<http://www.w3.org/2001/XMLSchema#string>.",
            "<x:s> <x:p> \"a\"^^<http://www.w3.org/1999/02/22-rdf-syntax-nsx#langString> .",
        ];
        let strays: Vec<char> = ('\0'..='\x7F').chain("é<>\"#%:/._@^".chars()).collect();
        let mut random = fastrand::Rng::with_seed(1973);
        let (mut plain, mut other) = (0, 0);
        for line in lines {
            assert!(plain_triple(line).is_some(), "{line}");
            for _ in 0..6000 {
                let mut characters: Vec<char> = line.chars().collect();
                for _ in 0..random.usize(1..4) {
                    let at = random.usize(..characters.len());
                    let stray = random.choice(&strays).filter(|_| random.bool()).copied();
                    characters.splice(at..at + random.usize(..2), stray);
                }
                let line: String = characters
                    .iter()
                    .filter(|it| !"\r\n".contains(**it))
                    .collect();
                let Some(triple) = plain_triple(&line) else {
                    other += 1;
                    continue;
                };
                let parsed: Result<Vec<_>, _> = NTriplesParser::new().for_slice(&line).collect();
                assert_eq!(parsed.ok(), Some(vec![triple.into_owned()]), "{line}");
                plain += 1;
            }
        }
        assert!(plain > 5000 && other > 5000, "{plain} and {other}");
    }
}
