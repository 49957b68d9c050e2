//! Several clients at once, and clients that lose replies or die.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use girs_store::{
    BackendErrorKind as Kind, Error, Form, Index, Key, Node, Place, Redis, Store, Triple, Value,
};
use girs_test_servers::{Cluster, Relay, Server};

use super::{connect, with_nodes};
use crate::{backend_error, forms, key, triples_of};

const CLIENTS: i64 = 4;

/// Each client defines the same names and appends its own rising numbers, singly and in bulk, until `is_done`.
/// One of them also queries, so the index is built under the others' writes.
fn append_at_once(url: &str, is_done: impl Fn(i64) -> bool + Sync) {
    let url = format!("{url}&timeout=60");
    let client = |me: i64| {
        let mut store = connect(&url);
        let (link, mut written) = (store.define("link").unwrap(), Vec::new());
        for round in (0..).take_while(|&round| !is_done(round)) {
            let sources = (0..20).map(|n| {
                store
                    .define(&format!("n{}", (round * 7 + n) % 200))
                    .unwrap()
            });
            let triples = sources.zip(round * 20..).map(|(source, n)| Triple {
                source,
                link,
                sink: (n * CLIENTS + me).into(),
            });
            let triples = Vec::from_iter(triples);
            triples[..5]
                .iter()
                .for_each(|it| _ = store.append(it.key(), it.sink).unwrap());
            assert_eq!(store.append_all(&triples[5..], false), Ok(15));
            let firsts = store.first_of_all(&Vec::from_iter(triples.iter().map(|it| it.key())));
            assert!(firsts.unwrap().iter().all(Option::is_some));
            if me == 0 && round % 10 == 9 {
                assert_eq!(
                    store.estimate(Form {
                        sink: Some(triples[0].sink),
                        ..Form::default()
                    }),
                    Ok(1)
                );
            }
            written.extend(triples);
        }
        written
    };
    let written: Vec<Vec<Triple>> = thread::scope(|scope| {
        let clients = Vec::from_iter((0..CLIENTS).map(|me| scope.spawn(move || client(me))));
        clients.into_iter().map(|it| it.join().unwrap()).collect()
    });

    let store = connect(&url);
    let stored = triples_of(&store);
    for (me, mut own) in (0..).zip(written) {
        own.sort_by_key(|it| it.key());
        assert!(
            stored
                .iter()
                .filter(|it| it.sink.as_int().unwrap() % CLIENTS == me)
                .eq(&own)
        );
    }
    assert_eq!(store.triple_count(), Ok(stored.len()));
    forms::compare(&store, &stored, 1000);
    let mut names = 0;
    let count = |node, name: &str| {
        names += 1;
        store.node(name).map(|found| assert_eq!(found, Some(node)))
    };
    store.each_name(count).unwrap();
    assert_eq!(names, 201);
}

#[test]
#[ignore = "needs redis-server"]
fn four_clients_append_at_once() {
    append_at_once(&Server::start("").url("g"), |round| round == 100);
}

#[test]
#[ignore = "needs redis-server"]
fn four_clients_append_while_slots_move() {
    let (cluster, has_moved) = (Cluster::start(""), AtomicBool::new(false));
    thread::scope(|scope| {
        let clients = scope.spawn(|| {
            append_at_once(&cluster.url("g"), |round| {
                round >= 40 && has_moved.load(Ordering::SeqCst)
            })
        });
        let mover = scope.spawn(|| {
            while cluster.nodes[0].ask::<usize>("DBSIZE") < 100 {
                thread::yield_now();
            }
            let slots = cluster.used_slots(0);
            assert!(slots.len() >= 16);
            slots[1..]
                .iter()
                .for_each(|&slot| cluster.move_slot(slot, 0, 1));
            slots[1..5]
                .iter()
                .for_each(|&slot| cluster.move_slot(slot, 1, 2));
        });
        let moved = mover.join();
        has_moved.store(true, Ordering::SeqCst);
        moved.and(clients.join()).unwrap();
    });
}

#[test]
#[ignore = "needs redis-server"]
fn clients_that_share_a_queue_take_each_item_once() {
    let server = Server::start("");
    let items = Vec::from_iter((0..2000).map(|n| Triple::new(key(1, 1), n.into())));
    with_nodes(&server.url("g"), 1)
        .append_all(&items, false)
        .unwrap();
    let take_all = || {
        let mut store = connect(&server.url("g"));
        Vec::from_iter(std::iter::from_fn(|| {
            store.remove(key(1, 1), Index::nth(1)).unwrap()
        }))
    };
    let takers = thread::scope(|scope| {
        [(); 4]
            .map(|()| scope.spawn(take_all))
            .map(|it| it.join().unwrap())
    });
    let mut taken = takers.concat();
    taken.sort_unstable();
    assert!(taken.into_iter().eq(items.iter().map(|it| it.sink)));
}

#[test]
#[ignore = "needs redis-server"]
fn a_write_whose_reply_is_lost_is_made_once() {
    let server = Server::start("");
    let relay = Relay::to(&server);
    let mut store = with_nodes(&(relay.url("g") + "&shards=2&timeout=60"), 2);
    relay.cut_every(7);
    let mut expected = Vec::new();
    for n in 0..40 {
        let named = Value::from(store.define(&n.to_string()).unwrap());
        assert_eq!(store.append(key(1, 1), n.into()), Ok(false));
        let load = [key(1, 1), key(2, 1)].map(|key| Triple::new(key, named));
        assert_eq!(store.append_all(&load, false), Ok(2));
        assert_eq!(store.remove(key(1, 1), Index::nth(1)), Ok(Some(n.into())));
        assert_eq!(store.clear(key(1, 1)), Ok(Some(named)));
        expected.push(load[1]);
    }
    assert!(relay.cuts() > 30);
    assert_eq!(triples_of(&connect(&server.url("g"))), expected);
}

#[test]
#[ignore = "needs redis-server"]
fn a_client_that_dies_at_any_step_leaves_names_and_index_right() {
    let server = Server::start("");
    let work = |store: &mut Redis| {
        let [a, b] = [store.define("a")?, store.define("b")?];
        store.append_all(
            &[
                Triple::new(Key::new(a, b), a.into()),
                Triple::new(Key::new(b, b), a.into()),
            ],
            false,
        )?;
        store.estimate(Form::default())?;
        store.write(Key::new(a, b), Place::Replace, b.into())
    };
    for step in 1.. {
        let (relay, graph) = (Relay::to(&server), format!("g{step}&shards=2"));
        let mut dying = connect(&(relay.url(&graph) + "&timeout=0.3"));
        relay.cut_from(step);
        let outcome = work(&mut dying);

        let mut store = connect(&server.url(&graph));
        let a = store.define("a").unwrap();
        store.append(Key::new(a, a), a.into()).unwrap();
        forms::compare(&store, &triples_of(&store), 10);
        let mut called_a: Vec<Node> = Vec::new();
        let note = |node, name: &str| {
            called_a.extend((name == "a").then_some(node));
            Ok::<_, Error>(())
        };
        store.each_name(note).unwrap();
        assert_eq!(called_a, [a]);
        if outcome.is_ok() {
            return assert!(step > 15);
        }
        assert_eq!(backend_error(outcome).0, Kind::Connection);
    }
}
