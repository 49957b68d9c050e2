//! A text's value reads only in the file that gave it out.

use std::fs;

use girs_store::{Disk, Error, Form, Memory, Store, Value};

use crate::key;

/// Checks that `text` is nothing to `disk`, whose first list holds a text of the same number.
#[track_caller]
fn assert_foreign(disk: &mut Disk, text: Value) {
    assert_eq!(disk.text(text), Ok(None));
    assert_eq!(disk.position(key(1, 1), text), Ok(None));
    assert_eq!(disk.append(key(1, 1), text), Err(Error::UnknownText));
    let (sink, mut found) = (Some(text), Vec::new());
    let form = Form {
        sink,
        ..Form::default()
    };
    disk.matching(form, None, 9, &mut found).unwrap();
    assert_eq!(found, []);
}

fn stored(disk: &mut Disk, text: &str) -> Value {
    disk.define("a").unwrap();
    let text = disk.intern(text).unwrap();
    disk.append(key(1, 1), text).unwrap();
    text
}

#[test]
fn a_text_that_was_taken_back_is_not_the_next_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    let ways: [&dyn Fn(Disk) -> Disk; 3] = [
        &|mut disk| disk.rollback().map(|()| disk).unwrap(),
        &|mut disk| disk.end_savepoint(false).map(|()| disk).unwrap(),
        &|disk| {
            drop(disk);
            Disk::open(&path).unwrap()
        },
    ];
    let (mut disk, mut kept) = (Disk::open(&path).unwrap(), Vec::new());
    for (n, take_back) in ways.into_iter().enumerate() {
        kept.push(stored(&mut disk, &format!("kept {n}")));
        disk.commit().unwrap();
        disk.begin_savepoint().unwrap();
        let lost = stored(&mut disk, "lost");
        disk = take_back(disk);
        stored(&mut disk, &format!("next {n}"));
        assert_foreign(&mut disk, lost);
        disk.commit().unwrap();
    }
    let mut reader = Disk::open_read_only(&path).unwrap();
    for (n, &text) in kept.iter().enumerate() {
        assert_eq!(reader.text(text).unwrap().unwrap(), format!("kept {n}"));
    }
    disk.erase().unwrap();
    let new = stored(&mut disk, "after the erasure");
    assert_foreign(&mut disk, kept[0]);
    disk.commit().and_then(|()| reader.rollback()).unwrap();
    assert_eq!(reader.first(key(1, 1)), Ok(Some(new)));
}

#[test]
fn a_text_of_another_file_or_of_memory_is_no_text_here() {
    let folder = tempfile::tempdir().unwrap();
    let [one, other, copy] = ["one", "other", "copy"].map(|it| folder.path().join(it));
    let (mut disk, mut memory) = (Disk::open(&one).unwrap(), Memory::default());
    let shared = stored(&mut disk, "shared");
    assert_foreign(&mut disk, memory.intern("in memory").unwrap());
    assert_eq!(memory.text(shared), Ok(None));
    let mut other = Disk::open(other).unwrap();
    stored(&mut other, "other");
    assert_foreign(&mut other, shared);

    disk.commit().unwrap();
    drop(disk);
    fs::copy(&one, &copy).unwrap();
    let [mut disk, mut copy] = [one, copy].map(|it| Disk::open(it).unwrap());
    let (own, _) = (stored(&mut disk, "own"), stored(&mut copy, "the copy's"));
    assert_foreign(&mut copy, own);
    assert_eq!(copy.text(shared).unwrap().unwrap(), "shared");
}

#[test]
fn a_text_of_a_file_with_no_stamps_lasts_through_its_changes() {
    let folder = tempfile::tempdir().unwrap();
    let [path, other] = ["one", "other"].map(|it| folder.path().join(it));
    for path in [&path, &other] {
        fs::write(path, include_bytes!("../version-1.redb")).unwrap();
    }
    let reader = Disk::open_read_only(&path).unwrap();
    let held = reader.find_text("tèxt").unwrap().unwrap();
    for n in 0..3 {
        let mut disk = Disk::open(&path).unwrap();
        assert_eq!(disk.text(held).unwrap().unwrap(), "tèxt");
        stored(&mut disk, &n.to_string());
        disk.commit().unwrap();
    }
    assert_foreign(&mut Disk::open(other).unwrap(), held);
}
