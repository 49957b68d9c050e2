//! Attributes, removed nodes and savepoints on disk, and the version of a file that has them.

use std::fs;
use std::path::Path;

use girs_store::{Disk, Error, Index, Key, Node, Store, Triple, Value};

use crate::{forms, key, node, triples_of};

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
    fs::write(&path, include_bytes!("../version-1.redb")).unwrap();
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
    fs::write(&path, include_bytes!("../version-2.redb")).unwrap();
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
