use std::fs;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::decode::decode;
use super::encode::encode;
use super::{FileErrorKind, SnapshotFile, frame};
use crate::{Block, Index, Key, Layout, Memory, Place, Store, Value};

/// [`sample`], as the first release saved it. Never write this file again.
const VERSION_1: &[u8] = include_bytes!("version-1.girs");

fn sample(layout: Layout) -> Memory {
    let mut memory = Memory::new(layout);
    let (tea, nameless) = (memory.define("thé").unwrap(), memory.new_node().unwrap());
    let has = memory.define("has").unwrap();
    memory.new_node().unwrap();
    let (key, other) = (Key::new(tea, has), Key::new(nameless, has));
    let text = memory.intern("two\nlines of text").unwrap();
    let float = Value::try_from(-2.5).unwrap();
    for item in [
        nameless.into(),
        text,
        (-7).into(),
        i64::MIN.into(),
        float,
        text,
    ] {
        memory.append(key, item).unwrap();
    }
    for (head, cells, item) in [(20, 3, 1956.into()), (5, 2, text)] {
        memory
            .write_block(other, Place::Append, Block { head, cells }, item)
            .unwrap();
    }
    memory.set_seq(22, 1958.into()).unwrap();
    memory.set_size(Some(100)).unwrap();
    memory
}

fn parse(bytes: &[u8], layout: Option<Layout>) -> Result<Memory, FileErrorKind> {
    Ok(decode(frame::read(bytes, bytes.len() as u64)?, layout)?.0)
}

/// All that can be seen of a memory, by other means than the snapshot's.
fn seen(memory: &Memory) -> String {
    let show = |value| {
        memory
            .text_of(value)
            .map_or(format!("{value:?}"), |text| format!("{text:?}"))
    };
    let lists = memory
        .lists()
        .map(|(key, _)| (key, memory.items(key).map(show).collect::<Vec<_>>()));
    let cells = (1..70).map(|address| show(memory.seq(address).unwrap()));
    let (names, blocks): (Vec<_>, Vec<_>) = (memory.names().collect(), memory.blocks().collect());
    let (lists, cells): (Vec<_>, Vec<_>) = (lists.collect(), cells.collect());
    let counts = (memory.len(), memory.nodes().len(), memory.size());
    format!("{counts:?} {names:?} {lists:?} {blocks:?} {cells:?}")
}

/// Version 1, changed, with right checksums again.
fn resealed(version: u32, change: impl FnOnce(&mut Vec<u8>)) -> Result<Memory, FileErrorKind> {
    let mut bytes = VERSION_1[..VERSION_1.len() - 4].to_vec();
    change(&mut bytes);
    parse(&frame::seal(bytes, version), None)
}

#[test]
fn version_1_is_read_and_written_as_ever() {
    for layout in [Layout::Packed, Layout::Unpacked] {
        let loaded = parse(VERSION_1, Some(layout)).unwrap();
        assert_eq!(
            (seen(&loaded), loaded.layout()),
            (seen(&sample(layout)), layout)
        );
        assert_eq!(encode(&sample(layout), Layout::Packed), VERSION_1);
    }
    assert_eq!(parse(VERSION_1, None).unwrap().layout(), Layout::Packed);
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    for length in 1..VERSION_1.len() {
        assert!(matches!(
            parse(&VERSION_1[..length], None),
            Err(FileErrorKind::Cut)
        ));
    }
    for bit in 0..VERSION_1.len() * 8 {
        let mut bytes = VERSION_1.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        match parse(&bytes, None) {
            Err(FileErrorKind::NotASnapshot) => assert!(bit < 64),
            other => assert!(matches!(other, Err(FileErrorKind::Damaged)), "bit {bit}"),
        }
    }
    assert!(matches!(
        parse(&[VERSION_1, b"\n"].concat(), None),
        Err(FileErrorKind::Damaged)
    ));
}

#[test]
fn what_a_later_release_adds_is_refused_unless_it_is_optional() {
    assert!(matches!(resealed(2, |_| {}), Err(FileErrorKind::Newer)));
    assert!(matches!(
        resealed(1, |bytes| bytes[28] = 2),
        Err(FileErrorKind::Newer)
    ));
    assert!(matches!(
        resealed(1, |bytes| bytes.extend(b"MORE\x01\x01x")),
        Err(FileErrorKind::Newer)
    ));
    let optional = resealed(1, |bytes| bytes.extend(b"more\x01\x01x")).unwrap();
    assert_eq!(seen(&optional), seen(&sample(Layout::Packed)));
}

#[test]
fn wrong_content_under_a_right_checksum_is_refused_or_a_sound_memory() {
    let huge = [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F];
    let patches = (0..=255).map(|byte| vec![byte]).chain([huge.to_vec()]);
    for patch in patches {
        for at in 24..=VERSION_1.len() - 4 - patch.len() {
            let change = |bytes: &mut Vec<u8>| bytes[at..][..patch.len()].copy_from_slice(&patch);
            let Ok(mut memory) = resealed(1, change) else {
                continue;
            };
            assert!(memory.stats().bytes < 10_000);
            let keys: Vec<Key> = memory.lists().map(|(key, _)| key).collect();
            for key in keys {
                while memory.remove(key, Index::nth(1)).unwrap().is_some() {}
            }
            assert_eq!((memory.len(), memory.blocks().len()), (0, 0));
        }
    }
}

#[test]
fn a_second_writer_is_refused_and_a_reader_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let (path, memory) = (folder.path().join("g.girs"), sample(Layout::Packed));
    let mut file = SnapshotFile::lock(&path).unwrap();
    assert!(file.load(None).unwrap().is_none());
    assert!(file.save(&memory).unwrap());
    let refusal = Memory::default().save(&path).unwrap_err();
    assert!(matches!(refusal.kind(), FileErrorKind::Locked));
    assert_eq!(Memory::load(&path).unwrap().len(), memory.len());
    drop(file);
    Memory::default().save(&path).unwrap();
    assert!(Memory::load(&path).unwrap().is_empty());
}

#[test]
fn an_unchanged_memory_is_not_written_even_from_another_layout() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.girs");
    fs::write(&path, VERSION_1).unwrap();
    let mut file = SnapshotFile::lock(&path).unwrap();
    let mut memory = file.load(Some(Layout::Unpacked)).unwrap().unwrap();
    memory.intern("on no list").unwrap();
    assert!(!file.save(&memory).unwrap());
    memory.set_seq(21, 1957.into()).unwrap();
    assert!(file.save(&memory).unwrap());
}

#[cfg(unix)]
#[test]
fn a_save_keeps_links_and_permissions_and_leaves_no_other_file() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (link, real) = (
        folder.path().join("link.girs"),
        folder.path().join("real.girs"),
    );
    symlink("real.girs", &link).unwrap();
    fs::write(folder.path().join(".real.girs.new"), "left by a kill").unwrap();
    Memory::default().save(&link).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o600)).unwrap();
    sample(Layout::Packed).save(&link).unwrap();
    assert_eq!(
        fs::metadata(&real).unwrap().permissions().mode() & 0o777,
        0o600
    );
    fs::set_permissions(&real, fs::Permissions::from_mode(0o400)).unwrap();
    assert!(Memory::default().save(&link).is_err());
    assert_eq!(fs::read(&real).unwrap(), VERSION_1);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

fn apply(memory: &mut Memory, (operation, small, number): (u8, i64, i64)) -> crate::Result<()> {
    let link = memory.define(&format!("link {}", small % 3))?;
    let key = Key::new(memory.define("source")?, link);
    let value = match number.rem_euclid(5) {
        0 => memory.new_node()?.into(),
        1 => memory.intern(&"é".repeat(small as usize % 25))?,
        2 => f64::from_bits(number as u64).try_into()?,
        _ => (number >> small).into(),
    };
    let (index, block) = (
        Index::nth(small % 7 - 3),
        Block {
            head: small,
            cells: 3,
        },
    );
    match operation {
        0 => memory.remove(key, index).map(drop),
        1 => memory
            .write_block(key, Place::Insert(index), block, value)
            .map(drop),
        2 => memory.set_seq(small, value),
        3 => memory.write(key, Place::Insert(index), value).map(drop),
        _ => memory.append(key, value).map(drop),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1973), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_history_goes_on_alike_after_a_load(steps in prop::collection::vec((0..6_u8, 0..64_i64, any::<i64>()), 0..800)) {
        let (before, after) = steps.split_at(steps.len() * 3 / 4);
        let (mut memory, mut packed) = (Memory::default(), Memory::new(Layout::Packed));
        for &step in before {
            prop_assert_eq!(apply(&mut memory, step), apply(&mut packed, step));
        }
        let bytes = encode(&memory, Layout::Packed);
        prop_assert_eq!(&bytes, &encode(&packed, Layout::Packed));
        let mut loaded = parse(&bytes, None).unwrap();
        for &step in after {
            prop_assert_eq!(apply(&mut memory, step), apply(&mut loaded, step));
        }
        prop_assert_eq!(seen(&memory), seen(&loaded));
    }
}
