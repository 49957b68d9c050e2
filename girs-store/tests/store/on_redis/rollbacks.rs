//! A server that loses its last writes never has what is left joined to the wrong node or text.

use girs_store::{BackendErrorKind as Kind, Form, Key, Node, Redis, Store, Value};
use girs_test_servers::{Cluster, Server};

use super::{connect, faults_of, numbers_on, tags, with_nodes};
use crate::{backend_error, key, triples_of};

#[test]
#[ignore = "needs redis-server"]
fn a_client_that_holds_a_lost_number_gets_an_error() {
    // A user who may not run INFO cannot tell that the server has changed.
    for login in ["://", "://ann:secret@"] {
        let mut server = Server::start("--user ann on >secret ~* +@all -info");
        let url = server.url("g").replace("://", login);
        let mut early = connect(&url);
        let owes = early.define("owes").unwrap();
        server.save();
        let [mut writer, reader, mut namer] = [(); 3].map(|()| connect(&url));
        let (ana, note) = (
            writer.define("ana").unwrap(),
            writer.intern("ana's").unwrap(),
        );
        assert_eq!(reader.node("ana"), Ok(Some(ana)));
        namer.new_node().unwrap();
        server.restart();

        let mut fresh = connect(&url);
        let (ben, other_note) = (fresh.define("ben").unwrap(), fresh.intern("ben's").unwrap());
        assert_eq!((ben, other_note), (ana, note));
        fresh.append(Key::new(ben, owes), 7.into()).unwrap();
        for _ in 0..2 {
            assert_eq!(
                backend_error(writer.append(Key::new(ana, owes), note)).0,
                Kind::RolledBack
            );
            assert_eq!(
                backend_error(reader.first(Key::new(ana, owes))).0,
                Kind::RolledBack
            );
            assert_eq!(backend_error(writer.define("ana")).0, Kind::RolledBack);
            assert_eq!(backend_error(namer.new_node()).0, Kind::RolledBack);
        }
        // This one met nothing that was lost.
        early.append(Key::new(ben, owes), 8.into()).unwrap();
        assert_eq!(numbers_on(&fresh, Key::new(ben, owes)), [7, 8]);
    }
}

#[test]
#[ignore = "needs redis-server"]
fn a_client_carries_on_after_a_restart_that_lost_only_items_and_the_index() {
    let mut server = Server::start("");
    let mut store = with_nodes(&server.url("g"), 1);
    store.append(key(1, 1), 1.into()).unwrap();
    server.save();
    store.append(key(1, 1), 2.into()).unwrap();
    assert_eq!(store.estimate(Form::default()), Ok(2));
    server.restart();
    assert_eq!(store.estimate(Form::default()), Ok(1));
    assert_eq!(store.new_node().unwrap().number(), 2);
}

/// Gives each of 48 people a list with a text that repeats the name.
fn add_people(store: &mut Redis, family: &str) -> Vec<(Node, Value)> {
    let called = store.define("called").unwrap();
    let add = |number| {
        let name = format!("{family}{number}");
        let (node, text) = (store.define(&name).unwrap(), store.intern(&name).unwrap());
        store.append(Key::new(node, called), text).unwrap();
        (node, text)
    };
    (0..48).map(add).collect()
}

#[test]
#[ignore = "needs redis-server"]
fn numbers_that_outlive_their_counter_are_not_given_out_again() {
    let mut cluster = Cluster::start("");
    let url = cluster.url("g");
    let mut writer = connect(&url);
    let called = writer.define("called").unwrap();
    let tags = tags(&cluster.nodes[cluster.owner_of("girl:g:header")]);
    assert_eq!(cluster.owner_of(&format!("{{{}}}", tags[0])), 0);
    cluster.replicate(0);
    cluster.stall_replica();
    let people = add_people(&mut writer, "old");
    // Only the counter and this client know of these.
    let unused = Vec::from_iter((0..48).map(|_| writer.new_node().unwrap()));
    cluster.fail_over(0, true);

    let mut fresh = connect(&url);
    let survivors = triples_of(&fresh);
    assert_eq!(survivors.len(), 32);
    for (node, text) in add_people(&mut fresh, "new") {
        assert!(
            survivors
                .iter()
                .all(|it| it.source != node && it.sink != text)
        );
        assert_eq!(fresh.count(Key::new(node, called)), Ok(1));
    }
    // The writer's connection to the last node never broke, and these numbers are now other people's.
    let on_last_node = unused.iter().find(|it| it.number() % 48 == 40).unwrap();
    let list = Key::new(*on_last_node, called);
    assert!(fresh.name(list.source).unwrap().unwrap().starts_with("new"));
    assert_eq!(
        backend_error(writer.append(list, 1.into())).0,
        Kind::RolledBack
    );
    assert_eq!(fresh.count(list), Ok(1));

    // A text whose characters were lost is an error, and they come back if it is written again.
    let is_lost = |(_, text): &(Node, Value)| fresh.text(*text).is_err();
    let lost = Vec::from_iter((0..48).filter(|&it| is_lost(&people[it])));
    assert!(
        faults_of(&fresh)
            .iter()
            .any(|it| it.contains("has no string"))
    );
    let mut restored = 0;
    for number in lost {
        let name = format!("old{number}");
        let text = fresh.intern(&name).unwrap();
        assert_eq!(connect(&url).text(text).unwrap().unwrap(), name);
        restored += usize::from(text == people[number].1);
    }
    assert!(restored > 0);
}

#[test]
#[ignore = "needs redis-server"]
fn a_client_whose_names_were_lost_apart_from_the_counter_gets_an_error() {
    let mut cluster = Cluster::start("");
    let mut store = connect(&cluster.url("g"));
    cluster.nodes[2].save();
    add_people(&mut store, "old");
    cluster.restart(2);
    assert_eq!(
        backend_error(store.append(key(40, 1), 1.into())).0,
        Kind::RolledBack
    );
}
