//! Removing nodes beside other clients, and when the remover or the server fails.

use std::sync::Barrier;
use std::thread;

use girs_store::{Error, Form, Key, Node, Place, Redis, Store, Symbol, Triple};
use girs_test_servers::{Cluster, Relay, Server};

use super::attributes::edges_of;
use super::{connect, faults_of, numbers_on, tags, with_nodes};
use crate::{key, node, triples_of};

#[test]
#[ignore = "needs redis-server"]
fn no_client_stores_a_removed_node_or_is_given_it_for_its_name() {
    let server = Server::start("");
    let mut remover = with_nodes(&(server.url("g") + "&shards=3"), 3);
    let [reader, mut definer, mut writer] = [(); 3].map(|()| connect(&server.url("g")));
    // The first removal of a graph meets caches that are in use, and later ones must not.
    for _ in 0..2 {
        let gone = definer.define("log").unwrap();
        assert_eq!(reader.node("log"), Ok(Some(gone)));
        assert_eq!(reader.name(gone).unwrap().unwrap(), "log");
        remover.remove_nodes(&[gone]).unwrap();

        assert_eq!(
            (reader.node("log"), reader.name(gone)),
            (Ok(None), Ok(None))
        );
        assert!(definer.define("log").unwrap() > gone);
        let refused = Error::UnknownNode(gone.number());
        for other in [1, 2, 3].map(node) {
            let list = Key::new(other, other);
            for outcome in [
                writer.append(list, gone.into()),
                writer.append(Key::new(gone, other), 1.into()),
                writer.write(Key::new(other, gone), Place::Replace, 1.into()),
                writer.write_edge(list, Place::Append, 1.into(), &[(gone, 1.into())]),
                writer.set_attribute(list, 1.into(), other, Some(gone.into())),
                (writer.append_all(&[Triple::new(list, gone.into())], false)).map(|it| it > 0),
            ] {
                assert_eq!(outcome, Err(refused.clone()));
            }
        }
    }
    assert_eq!((writer.triple_count(), faults_of(&writer)), (Ok(0), vec![]));
}

#[test]
#[ignore = "needs redis-server"]
fn a_removal_that_stops_at_any_step_is_finished_later() {
    let server = Server::start("");
    for step in 1.. {
        let (relay, graph) = (Relay::to(&server), format!("g{step}"));
        let mut store = with_nodes(&(server.url(&graph) + "&shards=2"), 3);
        let gone = store.define("gone").unwrap();
        for (list, sink) in [
            (key(4, 1), 1),
            (key(1, 4), 1),
            (key(1, 1), 4),
            (key(1, 1), 2),
        ] {
            store.append(list, node(sink).into()).unwrap();
        }
        store.estimate(Form::default()).unwrap();
        let mut dying = connect(&(relay.url(&graph) + "&timeout=0.1"));
        relay.cut_from(step);
        let outcome = dying.remove_nodes(&[gone]);
        assert_eq!(faults_of(&store), [""; 0], "step {step}");

        // Any of these finishes a removal that has begun. One that has not is made again.
        let has_begun = store.name(gone) == Ok(None) || store.triple_count() != Ok(4);
        match step % 3 {
            0 if has_begun => store.remove_nodes(&[node(3)]).unwrap(),
            1 if has_begun => assert!(store.append(key(2, 2), gone.into()).is_err()),
            _ if store.has_node(gone).unwrap() => store.remove_nodes(&[gone]).unwrap(),
            _ => {}
        }
        assert_eq!(triples_of(&store), [Triple::new(key(1, 1), node(2).into())]);
        assert_eq!(
            (store.has_node(gone), store.node("gone")),
            (Ok(false), Ok(None))
        );
        assert_eq!(faults_of(&store), [""; 0], "step {step}");
        if outcome.is_ok() {
            return assert!(step > 10);
        }
    }
}

#[test]
#[ignore = "needs redis-server"]
fn a_removal_beside_a_writer_takes_its_own_items_and_no_others() {
    let server = Server::start("");
    // One node is found through the index, and two in one pass.
    for going in [&[node(3)][..], &[node(3), node(4)]] {
        let url = server.url(&format!("g{}", going.len())) + "&shards=2";
        let (mut remover, mut writer) = (with_nodes(&url, 4), connect(&url));
        let items = vec![Triple::new(key(1, 1), node(3).into()); 100];
        remover.append_all(&items, false).unwrap();
        let (start, mut written) = (Barrier::new(2), 0);
        thread::scope(|scope| {
            let removal = scope.spawn(|| {
                start.wait();
                remover.remove_nodes(going).unwrap();
            });
            start.wait();
            // Each insertion at the top moves every item that the remover has found.
            while !removal.is_finished() {
                written += 1;
                let top = Place::Insert(1.into());
                writer.write(key(1, 1), top, written.into()).unwrap();
                if written < 50 {
                    let stored = writer.append(key(2, 1), node(3).into());
                    assert!(matches!(stored, Ok(_) | Err(Error::UnknownNode(3))));
                }
            }
        });
        assert_eq!(
            numbers_on(&writer, key(1, 1)),
            Vec::from_iter((1..=written).rev())
        );
        assert_eq!(
            (writer.count(key(2, 1)), faults_of(&writer)),
            (Ok(0), vec![])
        );
    }
}

#[test]
#[ignore = "needs redis-server"]
fn a_name_that_was_removed_is_not_taken_for_one_that_the_server_lost() {
    let mut server = Server::start("");
    let mut store = connect(&server.url("g"));
    let gone = store.define("gone").unwrap();
    connect(&server.url("g")).remove_nodes(&[gone]).unwrap();
    server.save();
    server.restart();
    assert_eq!(store.define("gone"), Ok(node(2)));
}

#[test]
#[ignore = "needs redis-server"]
fn a_removal_that_part_of_a_cluster_lost_can_be_made_again() {
    let mut cluster = Cluster::start("");
    let url = cluster.url("g") + "&shards=3";
    let mut store = with_nodes(&url, 3);
    let gone = store.define("gone").unwrap();
    for source in 1..=3 {
        store.append(key(source, 1), gone.into()).unwrap();
    }
    cluster.nodes[2].save();
    store.remove_nodes(&[gone]).unwrap();
    cluster.restart(2);

    let mut store = connect(&url);
    assert_eq!(
        (store.has_node(gone), store.triple_count()),
        (Ok(true), Ok(1))
    );
    assert_eq!(store.removed_nodes(), Ok(vec![]));
    store.remove_nodes(&[gone]).unwrap();
    assert_eq!(
        (store.has_node(gone), store.triple_count()),
        (Ok(false), Ok(0))
    );
    assert!(store.define("gone").unwrap() > gone);
    assert_eq!(faults_of(&store), [""; 0]);
}

#[test]
#[ignore = "needs redis-server"]
fn a_full_server_allows_a_removal() {
    let server = Server::start("");
    let mut store = with_nodes(&server.url("g"), 1);
    let gone = store.define("gone").unwrap();
    for sink in [gone.into(), 1.into()] {
        (store.write_edge(key(1, 1), Place::Append, sink, &[(gone, sink)])).unwrap();
    }
    store.estimate(Form::default()).unwrap();
    server.ask::<()>("CONFIG SET maxmemory 1");
    store.remove_nodes(&[gone]).unwrap();
    assert_eq!(edges_of(&store, key(1, 1)), [(1.into(), vec![])]);
}

/// The bytes of all of the graph's keys.
fn size(server: &Server) -> usize {
    let keys: Vec<String> = server.ask(&format!("KEYS *{}*", tags(server)[0]));
    let size = |key| server.ask::<usize>(&format!("MEMORY USAGE {key} SAMPLES 0"));
    keys.iter().map(size).sum()
}

fn add_and_remove(store: &mut Redis, count: usize) {
    let names = Vec::from_iter((0..count).map(|it| it.to_string()));
    let made = store.make_all(&Vec::from_iter(names.iter().map(|it| Symbol::Name(it))));
    let nodes: Vec<Node> = made.unwrap().iter().filter_map(|it| it.as_node()).collect();
    let triples = Vec::from_iter(
        nodes
            .iter()
            .map(|&it| Triple::new(Key::new(it, it), it.into())),
    );
    store.append_all(&triples[..20], false).unwrap();
    store.remove_nodes(&nodes).unwrap();
}

#[test]
#[ignore = "needs redis-server"]
fn a_removed_node_leaves_less_than_a_byte_on_a_shard() {
    let server = Server::start("");
    let mut store = connect(&server.url("g"));
    add_and_remove(&mut store, 20);
    let before = size(&server);
    (0..4).for_each(|_| add_and_remove(&mut store, 1500));
    assert!(size(&server) < before + 6000);
    assert_eq!(
        store.removed_nodes(),
        Ok(Vec::from_iter((1..=6020).map(node)))
    );
}

#[test]
#[ignore = "needs redis-server"]
fn a_removal_reads_nothing_of_other_nodes() {
    let server = Server::start("");
    let bytes_read = |others: u32| {
        let mut store = with_nodes(&server.url(&format!("g{others}")), 3 + others as usize);
        let triples = (3..3 + others).map(|it| Triple::new(key(it, 1), node(it).into()));
        store.append_all(&Vec::from_iter(triples), false).unwrap();
        store.append(key(1, 1), node(2).into()).unwrap();
        store.estimate(Form::default()).unwrap();
        server.ask::<()>("CONFIG RESETSTAT");
        store.remove_nodes(&[node(2)]).unwrap();
        let sent = server
            .info("total_net_output_bytes")
            .parse::<usize>()
            .unwrap();
        assert_eq!(store.triple_count(), Ok(others as usize));
        sent
    };
    assert!(bytes_read(3000) < 2 * bytes_read(10));
}
