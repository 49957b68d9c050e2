//! What only a graph on disk has: transactions, a file that others want, and a file that is not what it should be.

mod texts;
mod version_2;

use std::fs;

use girs_store::{
    BackendErrorKind as Kind, Block, Disk, Error, Index, Place, Store, Triple, Value,
};

use crate::{backend_error, forms, key, node, triples_of};

#[test]
fn only_what_is_committed_lasts() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    let mut disk = Disk::open(&path).unwrap();
    disk.define("kept").unwrap();
    disk.write_block(
        key(1, 1),
        Place::Append,
        Block { head: 1, cells: 3 },
        7.into(),
    )
    .unwrap();
    disk.commit().unwrap();
    let committed = triples_of(&disk);
    let change = |disk: &mut Disk| {
        let lost = disk.define("lost").unwrap();
        disk.set_seq(3, 8.into()).unwrap();
        disk.remove(key(1, 1), Index::nth(1)).unwrap();
        (0..100).for_each(|_| _ = disk.append(key(2, 1), lost.into()).unwrap());
        forms::compare(disk, &triples_of(disk), 10);
    };
    let check = |disk: &Disk| {
        assert_eq!(
            (triples_of(disk), disk.node("lost"), disk.node_count()),
            (committed.clone(), Ok(None), Ok(1))
        );
        assert_eq!(
            [2, 3].map(|cell| disk.seq(cell).unwrap()),
            [7.into(), 0.into()]
        );
        forms::compare(disk, &committed, 10);
    };
    change(&mut disk);
    assert!(disk.is_changed());
    disk.rollback().unwrap();
    check(&disk);
    disk.erase().unwrap();
    assert_eq!((disk.triple_count(), disk.seq(2)), (Ok(0), Ok(0.into())));
    disk.rollback().unwrap();
    change(&mut disk);
    drop(disk);
    check(&Disk::open(&path).unwrap());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn readers_see_commits_and_a_second_writer_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    assert_eq!(backend_error(Disk::open_read_only(&path)).0, Kind::Missing);
    let mut writer = Disk::open(&path).unwrap();
    assert_eq!(backend_error(Disk::open(&path)).0, Kind::Locked);
    writer.define("a").unwrap();
    let mut reader = Disk::open_read_only(&path).unwrap();
    writer.commit().unwrap();
    assert_eq!(reader.node("a"), Ok(None));
    reader.rollback().unwrap();
    assert!(reader.define("a").is_ok());
    assert_eq!(
        backend_error(reader.append(key(1, 1), 1.into())).0,
        Kind::ReadOnly
    );
    assert_eq!(reader.triple_count(), Ok(0));
}

#[test]
fn another_kind_of_file_is_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    for content in ["short", &"source,link,sink\n".repeat(1000)] {
        fs::write(&path, content).unwrap();
        for opened in [Disk::open(&path), Disk::open_read_only(&path)] {
            let (kind, message) = backend_error(opened);
            assert!(
                kind == Kind::NotAGraph && message.contains("g.redb"),
                "{message}"
            );
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), content);
    }
}

#[test]
fn a_cut_or_damaged_file_is_an_error_or_gives_the_same_answers() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    let mut disk = Disk::open(&path).unwrap();
    for n in 1..=200 {
        disk.define(&format!("name {n}")).unwrap();
        disk.append(key(n % 3 + 1, 1).min(key(n, 1)), i64::from(n).into())
            .unwrap();
    }
    disk.commit().unwrap();
    let triples = triples_of(&disk);
    drop(disk);
    let whole = fs::read(&path).unwrap();
    let used = Vec::from_iter((0..whole.len()).filter(|&at| whole[at] != 0));
    let flipped = used.iter().step_by(used.len() / 60).map(|&at| {
        let mut bytes = whole.clone();
        bytes[at] ^= 0x55;
        bytes
    });
    let cut = (1..8).map(|eighths| whole[..whole.len() * eighths / 8].to_vec());
    let mut refused = 0;
    for bytes in flipped.chain(cut) {
        for open in [|it: &_| Disk::open_read_only(it), |it: &_| Disk::open(it)] {
            fs::write(&path, &bytes).unwrap();
            match open(&path) {
                Ok(disk) => assert_eq!(triples_of(&disk), triples),
                Err(Error::Backend(_)) => refused += 1,
                Err(other) => panic!("{other}"),
            }
        }
    }
    assert!(refused > 20, "{refused}");
}

#[test]
fn a_version_1_file_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    fs::write(&path, include_bytes!("version-1.redb")).unwrap();
    let mut disk = Disk::open(&path).unwrap();
    let [text, long_text, piece] =
        ["tèxt", "more than ten", "ten"].map(|it| disk.find_text(it).unwrap().unwrap());
    let child = [
        node(5).into(),
        (-7).into(),
        2.5.try_into().unwrap(),
        text,
        node(1).into(),
        node(1).into(),
    ];
    let long = (1..=40).filter(|&n| n != 20).map(Value::from);
    let lists = [
        (2, child.to_vec()),
        (3, long.collect()),
        (4, vec![long_text, 5.into()]),
    ];
    let expected = lists
        .iter()
        .flat_map(|(link, items)| items.iter().map(|&it| Triple::new(key(1, *link), it)));
    let expected = Vec::from_iter(expected);
    assert_eq!(
        (triples_of(&disk), disk.triple_count()),
        (expected.clone(), Ok(47))
    );
    forms::compare(&disk, &expected, 10);
    assert_eq!(
        (disk.node("long"), disk.name(node(1)).unwrap().unwrap()),
        (Ok(Some(node(3))), "ada".into())
    );
    assert_eq!(
        [3, 5, 10, 11].map(|cell| disk.seq(cell).unwrap()),
        [2.into(), piece, 3.into(), 5.into()]
    );
    assert_eq!(disk.new_node(), Ok(node(6)));
}

#[test]
fn after_a_kill_readers_see_the_last_commit_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, copy) = (folder.path().join("g.redb"), folder.path().join("c.redb"));
    let mut disk = Disk::open(&path).unwrap();
    disk.define("kept").unwrap();
    disk.commit().unwrap();
    disk.define("lost").unwrap();
    // A power cut can also lose the write that clears redb's mark on a commit that is being synced.
    for unflushed_mark in [0, 8] {
        let mut left = fs::read(&path).unwrap();
        left[9] |= unflushed_mark;
        fs::write(&copy, &left).unwrap();
        let [mut reader, other] = [(); 2].map(|()| Disk::open_read_only(&copy).unwrap());
        assert_eq!((reader.node_count(), other.node_count()), (Ok(1), Ok(1)));
        assert!(fs::read(&copy).unwrap() == left);

        let mut writer = Disk::open(&copy).unwrap();
        for n in 0..20 {
            writer.define(&format!("later {n}")).unwrap();
            writer.commit().unwrap();
        }
        assert_eq!(other.name(node(1)).unwrap().unwrap(), "kept");
        reader.rollback().unwrap();
        assert_eq!(reader.node_count(), Ok(21));
    }
}

/// Pages are freed, reused and cut off the end of the file meanwhile, none of which may pass for damage.
#[test]
fn a_reader_finds_no_fault_beside_a_busy_writer() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    drop(Disk::open(&path).unwrap());
    let mut reader = Disk::open_read_only(&path).unwrap();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for round in 0..10 {
                let mut disk = Disk::open(&path).unwrap();
                disk.define("a").unwrap();
                for keeps in [true, false, true, true] {
                    disk.clear(key(1, 1)).unwrap();
                    for n in 0..round % 3 * 150 {
                        disk.append(key(1, 1), i64::from(n).into()).unwrap();
                    }
                    (if keeps { Disk::commit } else { Disk::rollback })(&mut disk).unwrap();
                }
            }
        });
        while !writer.is_finished() {
            reader.rollback().unwrap();
            (reader.verify_storage(&mut |fault| panic!("{fault}"))).unwrap();
            assert_eq!(reader.triple_count(), Ok(triples_of(&reader).len()));
            Disk::verify(&path).unwrap();
        }
    });
}

#[test]
fn what_is_replaced_stays_until_the_commit_and_other_writers_stay_out() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    let sound = include_bytes!("version-1.redb");
    let content = || match Disk::open_read_only(&path) {
        Ok(disk) => Ok(triples_of(&disk)),
        Err(_) => Err(fs::read(&path).ok()),
    };
    for old in [None, Some(&sound[..]), Some(&sound[..9000]), Some(b"text")] {
        if let Some(old) = old {
            fs::write(&path, old).unwrap();
        }
        let before = content();
        for commits in [false, true] {
            let mut new = Disk::replacing(&path).unwrap();
            new.define("new").unwrap();
            new.append(key(1, 1), 1.into()).unwrap();
            assert_eq!(backend_error(Disk::open(&path)).0, Kind::Locked);
            assert_eq!(backend_error(Disk::replacing(&path)).0, Kind::Locked);
            assert!(content() == before);
            if commits {
                new.commit().unwrap();
            }
        }
        assert_eq!(content(), Ok(vec![Triple::new(key(1, 1), 1.into())]));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn a_reader_of_a_replaced_graph_keeps_the_old_one_until_it_moves_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    fs::write(&path, include_bytes!("version-1.redb")).unwrap();
    let mut reader = Disk::open_read_only(&path).unwrap();
    Disk::replacing(&path).unwrap().commit().unwrap();
    assert_eq!(triples_of(&reader).len(), 47);
    reader.rollback().unwrap();
    assert_eq!(triples_of(&reader), []);
}
