//! The raw side keeps what GIRL keeps: a dictionary both ways, a row for each list, and two more orders of the triples.
//! It opens redb as GIRL does, but checks no page, and sorts a load first.

use std::path::Path;

use girl::{Form, Graph, Store, girl, try_query};
use redb::{
    Builder, ConcurrencyMode, Database, ReadableDatabase, ReadableTable, TableDefinition,
    WriteTransaction,
};

use crate::{ROUNDS, Side, Table, Work, as_values, bytes, node};

const NUMBERS: TableDefinition<&[u8], u32> = TableDefinition::new("numbers");
const NAMES: TableDefinition<u32, &[u8]> = TableDefinition::new("names");
const LISTS: TableDefinition<&[u8], &[u8]> = TableDefinition::new("lists");
const BY_LINK: TableDefinition<&[u8], ()> = TableDefinition::new("by_link");
const BY_SINK: TableDefinition<&[u8], ()> = TableDefinition::new("by_sink");

const APPENDS: usize = 100_000;
const COMMITS: usize = 200;
const OPENINGS: usize = 200;

const DEFINE: &str = "names, in bulk";
const LOAD: &str = "triples, in bulk";
const OPEN: &str = "opening to read, and one `a+b`";
const FIND: &str = "`a+b`";
const BACKWARDS: &str = "`? b c`, by `Store::matching`";
const QUERY: &str = "`?x b c`, a whole query each";
const APPEND: &str = "`a b c`";
const COMMIT: &str = "`a b c` and a commit";

pub fn run() {
    let (work, mut table) = (Work::new(1_000_000, 200_000), Table::default());
    for _ in 0..ROUNDS {
        let folder = tempfile::tempdir().unwrap();
        raw(&work, &folder.path().join("raw.redb"), &mut table);
        through_girl(&work, &folder.path().join("graph.redb"), &mut table);
    }
    table.print("1M triples on disk");
}

fn through_girl(work: &Work, path: &Path, table: &mut Table) {
    let mut time =
        |row, operations, work: &mut dyn FnMut()| table.time(row, Side::Girl, operations, work);
    let mut g = Graph::open(path).unwrap();
    time(DEFINE, work.names.len(), &mut || {
        _ = g.transaction(|g| g.define_all(&work.names)).unwrap()
    });
    time(LOAD, work.triples.len(), &mut || {
        g.transaction(|g| g.append_all(as_values(&work.triples)))
            .unwrap()
    });
    drop(g);
    time(OPEN, OPENINGS, &mut || {
        for (a, b, c) in as_values(&work.finds[..OPENINGS]) {
            let g = Graph::open_read_only(path).unwrap();
            assert_eq!(girl!(g; a+b), Some(c));
        }
    });
    let g = Graph::open_read_only(path).unwrap();
    time(FIND, work.finds.len(), &mut || {
        for (a, b, c) in as_values(&work.finds) {
            assert_eq!(girl!(g; a+b), Some(c));
        }
    });
    time(BACKWARDS, work.finds.len(), &mut || {
        let mut found = Vec::new();
        for (a, b, c) in as_values(&work.finds) {
            let form = Form {
                source: None,
                link: b.as_node(),
                sink: Some(c),
            };
            g.store()
                .matching(form, None, usize::MAX, &mut found)
                .unwrap();
            assert_eq!(found.iter().filter(|it| a == it.source.into()).count(), 1);
        }
    });
    time(QUERY, work.finds.len(), &mut || {
        for (a, b, c) in as_values(&work.finds) {
            assert_eq!(
                try_query!(g; ?x b c)
                    .filter(|x| x.as_ref().unwrap().0 == a)
                    .count(),
                1
            );
        }
    });
    let mut g = Graph::open(path).unwrap();
    time(APPEND, APPENDS, &mut || {
        for (a, b, c) in as_values(&work.triples[..APPENDS]) {
            girl! { g; c b a; }
        }
        g.commit().unwrap();
    });
    time(COMMIT, COMMITS, &mut || {
        for &[a, b, _] in &work.triples[..COMMITS] {
            g.transaction(|g| g.append(node(a), node(b), node(a)))
                .unwrap();
        }
    });
    assert_eq!(g.try_len().unwrap(), work.triples.len() + APPENDS + COMMITS);
}

fn in_transaction(database: &Database, work: impl FnOnce(&WriteTransaction)) {
    let mut transaction = database.begin_write().unwrap();
    transaction.set_quick_repair(true);
    work(&transaction);
    transaction.commit().unwrap();
}

/// Each table takes the triples in the order that `arrange` leaves them in.
fn append(
    transaction: &WriteTransaction,
    triples: &[[u32; 3]],
    arrange: fn(&mut [[u32; 3]], usize),
) {
    let (mut lists, mut rows) = (transaction.open_table(LISTS).unwrap(), triples.to_vec());
    arrange(&mut rows, 2);
    for list in rows.chunk_by(|a, b| a[..2] == b[..2]) {
        let key = bytes([list[0][0], list[0][1]]);
        let mut items = lists
            .get(&*key)
            .unwrap()
            .map_or(Vec::new(), |it| it.value().to_vec());
        items.extend(list.iter().flat_map(|it| it[2].to_be_bytes()));
        lists.insert(&*key, &*items).unwrap();
    }
    for definition in [BY_LINK, BY_SINK] {
        let mut order = transaction.open_table(definition).unwrap();
        rows.iter_mut().for_each(|row| row.rotate_left(1));
        arrange(&mut rows, 3);
        rows.iter()
            .for_each(|&row| _ = order.insert(&*bytes(row), ()).unwrap());
    }
}

fn raw(work: &Work, path: &Path, table: &mut Table) {
    let mut time =
        |row, operations, work: &mut dyn FnMut()| table.time(row, Side::Raw, operations, work);
    let mut builder = Builder::new();
    builder
        .set_cache_size(128 << 20)
        .set_concurrency_mode(ConcurrencyMode::SingleWriter);
    let database = builder.create(path).unwrap();
    time(DEFINE, work.names.len(), &mut || {
        in_transaction(&database, |transaction| {
            let (mut numbers, mut names) = (
                transaction.open_table(NUMBERS).unwrap(),
                transaction.open_table(NAMES).unwrap(),
            );
            let mut entries = Vec::from_iter(work.names.iter().map(String::as_bytes).zip(1..));
            entries
                .iter()
                .for_each(|&(name, number)| _ = names.insert(number, name).unwrap());
            entries.sort_unstable();
            for (name, number) in entries {
                // A name that is there already must keep its number.
                assert!(numbers.get(name).unwrap().is_none());
                numbers.insert(name, number).unwrap();
            }
        });
    });
    time(LOAD, work.triples.len(), &mut || {
        in_transaction(&database, |it| {
            append(it, &work.triples, |rows, parts| {
                rows.sort_by(|a, b| a[..parts].cmp(&b[..parts]))
            })
        });
    });
    drop(database);
    time(OPEN, OPENINGS, &mut || {
        for &[a, b, c] in &work.finds[..OPENINGS] {
            let database = builder.open_read_only(path).unwrap();
            let lists = database.begin_read().unwrap().open_table(LISTS).unwrap();
            let list = lists.get(&*bytes([a, b])).unwrap().unwrap();
            assert_eq!(list.value()[..4], c.to_be_bytes());
        }
    });
    let database = builder.open(path).unwrap();
    let reading = database.begin_read().unwrap();
    let (lists, by_link) = (
        reading.open_table(LISTS).unwrap(),
        reading.open_table(BY_LINK).unwrap(),
    );
    time(FIND, work.finds.len(), &mut || {
        for &[a, b, c] in &work.finds {
            assert_eq!(
                lists.get(&*bytes([a, b])).unwrap().unwrap().value()[..4],
                c.to_be_bytes()
            );
        }
    });
    for row in [BACKWARDS, QUERY] {
        time(row, work.finds.len(), &mut || {
            for &[a, b, c] in &work.finds {
                let (start, end) = (bytes([b, c]), bytes([b, c + 1]));
                let rows = by_link.range(&*start..&*end).unwrap();
                assert_eq!(
                    rows.filter(|row| row.as_ref().unwrap().0.value()[8..] == a.to_be_bytes())
                        .count(),
                    1
                );
            }
        });
    }
    drop((lists, by_link, reading, database));
    let database = builder.open(path).unwrap();
    time(APPEND, APPENDS, &mut || {
        let turned = Vec::from_iter(work.triples[..APPENDS].iter().map(|&[a, b, c]| [c, b, a]));
        in_transaction(&database, |it| append(it, &turned, |_, _| {}));
    });
    time(COMMIT, COMMITS, &mut || {
        for &[a, b, _] in &work.triples[..COMMITS] {
            in_transaction(&database, |it| append(it, &[[a, b, a]], |_, _| {}));
        }
    });
}
