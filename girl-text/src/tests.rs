use std::io::Read;

use crate::{Encoding, Error, Reader, decode};

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn stream(bytes: &[u8], encoding: Option<Encoding>) -> Result<String, Error> {
    let mut text = String::new();
    let read = Reader::new(bytes, encoding).read_to_string(&mut text);
    read.map(|_| text)
        .map_err(|error| Error::within(&error).unwrap().clone())
}

#[test]
fn every_way_to_save_a_text_reads_the_same() {
    let clean = "café, 5 €\nend\n";
    let marked = format!("\u{feff}{clean}");
    for bytes in [
        clean.into(),
        marked.clone().into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        utf_16(clean, u16::to_le_bytes),
        utf_16(clean, u16::to_be_bytes),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        b"caf\xE9, 5 \x80\nend\n".into(),
    ] {
        assert_eq!(decode(&bytes).unwrap(), clean, "{bytes:x?}");
    }
    assert_eq!(decode(b"").unwrap(), "");
}

#[test]
fn a_character_may_lie_across_two_reads() {
    for padding in (1 << 16) - 6..(1 << 16) + 2 {
        let text = format!("{}𝄞é\r\n", "a".repeat(padding));
        assert_eq!(stream(text.as_bytes(), None).unwrap(), text);
        assert_eq!(
            stream(&utf_16(&text, u16::to_le_bytes), None).unwrap(),
            text
        );
        let western = [&text.as_bytes()[..padding], b"\xE9\xE9"].concat();
        assert_eq!(stream(&western, None).unwrap()[padding..], *"éé");
    }
}

#[test]
fn mixed_encodings_are_refused_until_one_is_named() {
    for bytes in [b"\xC3\xA9\r\n\r\xE9\n", b"\xE9\r\n\r\xC3\xA9\n"] {
        let error = stream(bytes, None).unwrap_err();
        assert_eq!((error.line(), error.is_ambiguous()), (3, true));
        assert!(
            stream(bytes, Encoding::named("latin1"))
                .unwrap()
                .contains("Ã©")
        );
    }
}

#[test]
fn damage_and_other_formats_are_named() {
    let message = |bytes: &[u8]| decode(bytes).unwrap_err().to_string();
    assert_eq!(
        message(b"\xEF\xBB\xBFa\n\xE9"),
        "line 2: the text is not valid UTF-8"
    );
    assert_eq!(
        message(b"\xFF\xFEa\0b"),
        "line 1: the text is not valid UTF-16LE"
    );
    assert!(message(b"PK\x03\x04").contains("workbook"));
}

#[test]
fn zeros_after_a_plain_header_are_not_utf_16() {
    let table = format!(
        "source,link,sink,sink_kind\na,b,{},text\n",
        "x\0".repeat(30)
    );
    assert_eq!(decode(table.as_bytes()).unwrap(), table);
}
