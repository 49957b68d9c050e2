//! One suite for every store.

use girs_store::{Error, Index, Memory, Node, Place, Symbol, Triple, Value};

use crate::subjects::Subject;
use crate::{LAYOUTS, against_model, key, node};

fn suite<S: Subject>(home: &S::Home, random_runs: u32) {
    names_and_texts::<S>(home);
    strangers_are_refused::<S>(home);
    many_lists::<S>(home);
    against_model::long_list::<S>(home);
    against_model::random_runs::<S>(home, random_runs);
}

fn names_and_texts<S: Subject>(home: &S::Home) {
    let long = "é".repeat(100_000);
    let strings = [
        "a",
        "A",
        "",
        " a",
        "a\0b",
        "{tag}",
        "*",
        "\r\nFLUSHALL\r\n",
        "'); --",
        "日本",
        "1",
        &long,
    ];
    let mut store = S::empty(home);
    for (number, string) in (1..).zip(strings) {
        assert_eq!(store.node(string).unwrap(), None);
        assert_eq!(store.define(string).unwrap(), node(2 * number - 1));
        assert_eq!(store.new_node().unwrap(), node(2 * number));
        assert_eq!(store.find_text(string).unwrap(), None);
        let text = store.intern(string).unwrap();
        store.append(key(1, 1), text).unwrap();
    }
    let mut store = store.reopened(home);
    for (number, string) in (1..).zip(strings) {
        assert_eq!(store.define(string).unwrap(), node(2 * number - 1));
        assert_eq!(store.name(node(2 * number - 1)).unwrap().unwrap(), string);
        assert_eq!(store.name(node(2 * number)).unwrap(), None);
        let text = store
            .item(key(1, 1), Index::nth(number.into()))
            .unwrap()
            .unwrap();
        assert_eq!(store.text(text).unwrap().unwrap(), string);
        assert_eq!(store.find_text(string).unwrap(), Some(text));
    }
    let mut names = Vec::new();
    let listed = store.each_name(|_, name| {
        names.push(name.to_owned());
        Ok::<_, Error>(())
    });
    assert_eq!(
        (listed, names),
        (Ok(()), strings.map(String::from).to_vec())
    );

    let made = store.make_all(&[
        Symbol::Name("new"),
        Symbol::Text("new"),
        Symbol::Name("A"),
        Symbol::Nameless,
    ]);
    let text = store.find_text("new").unwrap().unwrap();
    assert_eq!(
        made.unwrap(),
        [node(25).into(), text, node(3).into(), node(26).into()]
    );
    assert_eq!(store.node_count().unwrap(), 26);
}

fn strangers_are_refused<S: Subject>(home: &S::Home) {
    let mut store = S::empty(home);
    store.new_node().unwrap();
    assert_eq!(
        store.append(key(1, 2), 0.into()),
        Err(Error::UnknownNode(2))
    );
    assert_eq!(
        store.write(key(1, 1), Place::Replace, node(9).into()),
        Err(Error::UnknownNode(9))
    );
    assert_eq!(
        store.append(key(1, 1), Value::UNSTORED_TEXT),
        Err(Error::UnknownText)
    );
    assert_eq!(
        store.append_all(&[Triple::new(key(3, 1), 0.into())], false),
        Err(Error::UnknownNode(3))
    );
    assert_eq!(
        (store.first(key(7, 7)), store.clear(key(7, 7))),
        (Ok(None), Ok(None))
    );
    assert_eq!(
        (store.name(node(7)), store.text(Value::UNSTORED_TEXT)),
        (Ok(None), Ok(None))
    );
    assert_eq!(store.reopened(home).triple_count(), Ok(0));
}

/// More than fit one page, pipeline or script of any store.
fn many_lists<S: Subject>(home: &S::Home) {
    const NODES: u32 = 2500;
    let mut store = S::empty(home);
    let names = Vec::from_iter((1..=NODES).map(|it| it.to_string()));
    store
        .make_all(&Vec::from_iter(names.iter().map(|it| Symbol::Name(it))))
        .unwrap();
    let sink = |source: u32| Value::from(node(source % 7 + 1));
    let triples = (1..=NODES)
        .flat_map(|source| [1, 2].map(|link| Triple::new(key(source, link), sink(source))));
    let triples = Vec::from_iter(triples);
    assert_eq!(
        store.append_all(&Vec::from_iter(triples.iter().rev().copied()), false),
        Ok(triples.len())
    );
    assert_eq!(store.append_all(&triples, true), Ok(0));

    let store = store.reopened(home);
    let keys = Vec::from_iter((1..=NODES).flat_map(|source| [key(source, 2), key(source, 3)]));
    let firsts = (1..=NODES).flat_map(|source| [Some(sink(source)), None]);
    assert_eq!(store.first_of_all(&keys).unwrap(), Vec::from_iter(firsts));
    let mut listed = Vec::new();
    let visit = |key: girs_store::Key, items: &[Value]| {
        assert_eq!(
            store.name(key.source)?.unwrap(),
            Node::number(key.source).to_string()
        );
        listed.extend(items.iter().map(|&sink| Triple::new(key, sink)));
        Ok::<_, Error>(())
    };
    store.each_list(visit).unwrap();
    assert_eq!(listed, triples);
    crate::forms::compare(&store, &triples, 300);
}

#[test]
fn in_memory() {
    for layout in LAYOUTS {
        suite::<Memory>(&(tempfile::tempdir().unwrap(), layout), 100);
    }
}

#[cfg(feature = "disk")]
#[test]
fn on_disk() {
    suite::<girs_store::Disk>(&tempfile::tempdir().unwrap(), 40);
}

#[cfg(feature = "redis")]
#[test]
#[ignore = "needs redis-server"]
fn on_redis() {
    let server = girs_test_servers::Server::start("");
    suite::<girs_store::Redis>(&server.url("g").parse().unwrap(), 25);
}

#[cfg(feature = "redis")]
#[test]
#[ignore = "needs redis-server"]
fn on_redis_cluster() {
    let cluster = girs_test_servers::Cluster::start("");
    suite::<girs_store::Redis>(&cluster.url("g").parse().unwrap(), 6);
}
