//! The header, the sections and the checksums around a snapshot's content.

use std::io::Read;

use super::FileErrorKind::{self, Cut, Damaged, Newer, NotASnapshot};
use super::bytes::{Reader, Writer};

const MAGIC: [u8; 8] = *b"\x89GIRS\r\n\x1A";
const VERSION: u32 = 1;
/// The magic, the version, the file's length, and the checksum of those.
const HEADER: usize = 24;
const CHECKSUM: usize = 4;

/// The sections that this release knows, in the order it writes them. All are at version 1.
const TAGS: [[u8; 4]; 7] = [
    *b"OPTS", *b"NODE", *b"TEXT", *b"LIST", *b"SEQB", *b"GONE", *b"ATTR",
];
const SECTION_VERSION: u64 = 1;

/// The content of each section, in the order of [`TAGS`].
pub(super) type Sections<T> = [T; TAGS.len()];

pub(super) fn join(sections: Sections<Writer>) -> Vec<u8> {
    let mut file = Writer(vec![0; HEADER]);
    file.0
        .reserve_exact(sections.iter().map(|section| section.0.len() + 20).sum());
    // Only the last two can be empty. Without them, a release that knows the first five can read the file.
    for (tag, section) in TAGS.iter().zip(sections).filter(|it| !it.1.0.is_empty()) {
        file.0.extend_from_slice(tag);
        file.number(SECTION_VERSION);
        file.count(section.0.len());
        file.0.extend_from_slice(&section.0);
    }
    seal(file.0, VERSION)
}

/// Fills in the header that `file` has room for, and adds the last checksum.
pub(super) fn seal(mut file: Vec<u8>, version: u32) -> Vec<u8> {
    let length = (file.len() + CHECKSUM) as u64;
    let mut header = [&MAGIC[..], &version.to_le_bytes(), &length.to_le_bytes()].concat();
    header.extend(checksum(&header));
    file[..HEADER].copy_from_slice(&header);
    file.extend(checksum(&file[HEADER..]));
    file
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM] {
    crc32fast::hash(bytes).to_le_bytes()
}

fn verified(bytes: &[u8]) -> Option<&[u8]> {
    let (content, sum) = bytes.split_last_chunk()?;
    (checksum(content) == *sum).then_some(content)
}

/// The verified sections of a file of `length` bytes, end to end. Only a sound header gets the rest read.
pub(super) fn read(mut input: impl Read, length: u64) -> Result<Vec<u8>, FileErrorKind> {
    let mut bytes = Vec::new();
    let header = input.by_ref().take(HEADER as u64).read_to_end(&mut bytes);
    header.map_err(FileErrorKind::Read)?;
    if bytes.is_empty() || bytes.iter().zip(MAGIC).any(|(&byte, magic)| byte != magic) {
        return Err(NotASnapshot);
    } else if bytes.len() < HEADER {
        return Err(Cut);
    }
    let mut header = Reader(&verified(&bytes).ok_or(Damaged)?[MAGIC.len()..]);
    let version = header.array().map(u32::from_le_bytes);
    let promised = header.array().map(u64::from_le_bytes);
    if version > Some(VERSION) {
        return Err(Newer);
    } else if promised > Some(length) {
        return Err(Cut);
    } else if (version, promised) != (Some(VERSION), Some(length)) {
        return Err(Damaged);
    }
    bytes.clear();
    input.read_to_end(&mut bytes).map_err(FileErrorKind::Read)?;
    bytes.truncate(verified(&bytes).ok_or(Damaged)?.len());
    Ok(bytes)
}

pub(super) fn split(content: &[u8]) -> Result<Sections<Reader<'_>>, FileErrorKind> {
    let mut content = Reader(content);
    let mut sections: Sections<Option<Reader<'_>>> = Default::default();
    while content.end().is_none() {
        let tag: [u8; 4] = content.array().ok_or(Damaged)?;
        let version = content.number().ok_or(Damaged)?;
        let body = content.narrow().and_then(|length| content.bytes(length));
        let body = Reader(body.ok_or(Damaged)?);
        match TAGS.iter().position(|&known| known == tag) {
            Some(place) if sections[place].is_some() => return Err(Damaged),
            Some(place) if version == SECTION_VERSION => sections[place] = Some(body),
            None if tag[0].is_ascii_lowercase() => {}
            _ => return Err(Newer),
        }
    }
    // A missing section reads as an empty one, which lacks its count if it needs one.
    Ok(sections.map(Option::unwrap_or_default))
}
