//! What only a graph on disk has: transactions, a file that others want, and a file that is not what it should be.

use std::fs;
use std::path::Path;

use girs_store::{
    BackendErrorKind as Kind, Block, Disk, Error, Form, Index, Key, Memory, Node, Place, Store,
    Triple, Value,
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

fn attributes(disk: &Disk, key: Key) -> Vec<Vec<(Node, Value)>> {
    let edges = disk.edges(key).unwrap();
    Vec::from_iter(edges.iter().map(|it| it.named_attributes().collect()))
}

/// The version in the header of a closed file.
fn version(path: &Path) -> u64 {
    use redb::{ReadableDatabase, ReadableTable};
    let database = redb::Database::open(path).unwrap();
    let header = redb::TableDefinition::<&[u8], &[u8]>::new("girl");
    let header = database.begin_read().unwrap().open_table(header).unwrap();
    let row = header.get(&b"format"[..]).unwrap().unwrap();
    u64::from_be_bytes(row.value().try_into().unwrap())
}

#[test]
fn a_file_is_of_version_2_only_while_it_holds_something_new() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    fs::write(&path, include_bytes!("version-1.redb")).unwrap();
    let version_after = |change: &dyn Fn(&mut Disk) -> Result<(), Error>| {
        let mut disk = Disk::open(&path).unwrap();
        change(&mut disk).and_then(|()| disk.commit()).unwrap();
        drop(disk);
        version(&path)
    };
    let set = |disk: &mut Disk, link, value| {
        (disk.set_attribute(key(1, link), Index::nth(2), node(1), value)).map(drop)
    };
    let taken_back = |disk: &mut Disk| {
        disk.intern("new")?;
        disk.begin_savepoint()?;
        set(disk, 2, Some(1.into()))?;
        disk.remove_nodes(&[node(3)])?;
        disk.end_savepoint(false)
    };
    assert_eq!(version_after(&taken_back), 1);
    assert_eq!(version_after(&|disk| set(disk, 2, Some(1.into()))), 2);
    assert_eq!(version_after(&|disk| set(disk, 2, None)), 1);
    assert_eq!(version_after(&|disk| set(disk, 3, Some(1.into()))), 2);
    assert_eq!(version_after(&|disk| disk.clear(key(1, 3)).map(drop)), 1);
    assert_eq!(version_after(&|disk| disk.remove_nodes(&[node(5)])), 2);
}

#[test]
fn a_version_2_file_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    fs::write(&path, include_bytes!("version-2.redb")).unwrap();
    let mut disk = Disk::open(&path).unwrap();
    let text = disk.find_text("tèxt").unwrap().unwrap();
    let short = [node(1).into(); 2].map(|it| Triple::new(key(1, 2), it));
    let long = (1..=40).map(|n| Triple::new(key(1, 3), n.into()));
    let expected = Vec::from_iter(short.into_iter().chain(long));
    assert_eq!(triples_of(&disk), expected);
    forms::compare(&disk, &expected, 10);
    let of_each_kind = vec![
        (node(1), node(6).into()),
        (node(2), text),
        (node(3), 2.5.try_into().unwrap()),
        (node(5), (-7).into()),
    ];
    assert_eq!(attributes(&disk, key(1, 2)), [vec![], of_each_kind]);
    let mut long = vec![vec![]; 40];
    long[34].push((node(5), text));
    assert_eq!(attributes(&disk, key(1, 3)), long);
    assert_eq!(disk.removed_nodes(), Ok(vec![node(4), node(69)]));
    assert_eq!(disk.define("gone"), Ok(node(71)));
    (disk.verify_storage(&mut |fault| panic!("{fault}"))).unwrap();
}

#[test]
fn a_savepoint_gives_back_a_name_that_was_removed_and_taken_again() {
    let folder = tempfile::tempdir().unwrap();
    let mut disk = Disk::open(folder.path().join("g.redb")).unwrap();
    let first = disk.define("a").unwrap();
    disk.begin_savepoint().unwrap();
    for _ in 0..2 {
        let holder = disk.node("a").unwrap().unwrap();
        disk.remove_nodes(&[holder]).unwrap();
        disk.define("a").unwrap();
    }
    disk.define("b").unwrap();
    disk.end_savepoint(false).unwrap();
    assert_eq!(
        (disk.node("a"), disk.node("b"), disk.node_count()),
        (Ok(Some(first)), Ok(None), Ok(1))
    );
    assert_eq!(disk.name(first).unwrap().unwrap(), "a");
}

#[test]
fn a_savepoint_goes_back_no_further_than_a_commit_or_a_rollback() {
    let folder = tempfile::tempdir().unwrap();
    let mut disk = Disk::open(folder.path().join("g.redb")).unwrap();
    for (end, kept) in [Disk::commit, Disk::rollback, Disk::erase]
        .into_iter()
        .zip([2, 1, 0])
    {
        let add = |disk: &mut Disk, text: &str| {
            let (a, text) = (disk.define("a").unwrap(), disk.intern(text).unwrap());
            disk.append(Key::new(a, a), text).unwrap();
        };
        disk.erase().unwrap();
        add(&mut disk, "committed");
        disk.commit().unwrap();
        disk.begin_savepoint().unwrap();
        add(&mut disk, "before");
        disk.begin_savepoint().unwrap();
        end(&mut disk).unwrap();
        for _ in 0..2 {
            add(&mut disk, "after");
            disk.end_savepoint(false).unwrap();
            assert_eq!(disk.triple_count(), Ok(kept));
            assert_eq!(disk.find_text("after"), Ok(None));
        }
        (disk.verify_storage(&mut |fault| panic!("{fault}"))).unwrap();
    }
}

#[test]
fn nodes_that_come_and_go_leave_a_few_bytes_each() {
    use redb::{ReadableDatabase, ReadableTableMetadata};
    const NODES: u64 = 1000;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.redb");
    let mut disk = Disk::open(&path).unwrap();
    let hub = disk.define("hub").unwrap();
    disk.append(key(1, 1), hub.into()).unwrap();
    for n in 0..NODES {
        let new = disk.define(&format!("a long name, number {n}")).unwrap();
        disk.append(Key::new(new, new), hub.into()).unwrap();
        disk.append(key(1, 1), new.into()).unwrap();
        (disk.set_attribute(key(1, 1), Index::nth(1), new, Some(1.into()))).unwrap();
        disk.remove_nodes(&[new]).unwrap();
    }
    disk.commit().unwrap();
    drop(disk);
    let database = redb::Database::open(&path).unwrap();
    let file = database.begin_read().unwrap();
    let tables = file.list_tables().unwrap();
    let stats = tables.map(|it| file.open_untyped_table(it).unwrap().stats().unwrap());
    let bytes: u64 = stats.map(|it| it.stored_bytes()).sum();
    assert!(bytes < NODES, "{bytes}");
}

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
        fs::write(path, include_bytes!("version-1.redb")).unwrap();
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
