//! A write is made once and whole, or not at all: on a full server, under an ACL, and in a moving slot.

use std::thread;

use girs_store::{BackendErrorKind as Kind, Error, Form, Index, Place, Redis, Store, Triple};
use girs_test_servers::{Cluster, Relay, Server};

use super::{connect, faults_of, numbers_on, tags, with_nodes};
use crate::{backend_error, key, triples_of};

fn fill(store: &mut Redis, source: u32, length: i64) {
    let items = Vec::from_iter((0..length).map(|it| Triple::new(key(source, 1), it.into())));
    store.append_all(&items, false).unwrap();
}

#[test]
#[ignore = "needs redis-server"]
fn a_server_that_evicts_keeps_the_receipts() {
    let server = Server::start("--maxmemory-policy volatile-lru");
    let relay = Relay::to(&server);
    let mut store = with_nodes(&relay.url("g"), 1);
    fill(&mut store, 1, 3);
    // The server now evicts every key that it may, before each command.
    server.load("SET another's 1 EX 1000\nCONFIG SET maxmemory 1");
    relay.cut_next();
    assert_eq!(store.remove(key(1, 1), Index::nth(1)), Ok(Some(0.into())));
    assert_eq!((relay.cuts(), server.info("evicted_keys")), (1, "1".into()));
    assert_eq!(numbers_on(&store, key(1, 1)), [1, 2]);
}

#[test]
#[ignore = "needs redis-server"]
fn old_receipts_are_removed_by_new_clients() {
    let server = Server::start("");
    with_nodes(&server.url("g"), 1);
    let receipts = format!("girl:g:{{{}}}receipts", tags(&server)[0]);
    server.load(&format!("HSET {receipts} a 1%201000%20+ b 1%201000%20+"));
    with_nodes(&server.url("g"), 1);
    let clients: Vec<String> = server.ask(&format!("HKEYS {receipts}"));
    assert!(
        clients.len() == 2 && clients.iter().all(|it| it.len() > 1),
        "{clients:?}"
    );
}

#[test]
#[ignore = "needs redis-server"]
fn a_write_that_needs_a_forbidden_command_changes_nothing() {
    type Write = fn(&mut Redis) -> Result<(), Error>;
    let writes: [Write; 11] = [
        |it| it.append(key(3, 1), 1.into()).map(drop),
        |it| it.append(key(1, 1), 1.into()).map(drop),
        |it| {
            it.append_all(&[1, 2, 4].map(|it| Triple::new(key(it, 2), 1.into())), true)
                .map(drop)
        },
        |it| {
            it.write(key(1, 1), Place::Insert(2.into()), 7.into())
                .map(drop)
        },
        |it| {
            it.write(key(1, 1), Place::Overwrite(3.into()), 8.into())
                .map(drop)
        },
        |it| it.remove(key(1, 1), 4.into()).map(drop),
        |it| it.remove(key(1, 1), 1.into()).map(drop),
        |it| it.write(key(1, 1), Place::Replace, 9.into()).map(drop),
        |it| it.clear(key(1, 1)).map(drop),
        |it| it.write(key(2, 1), Place::Replace, 9.into()).map(drop),
        |it| it.clear(key(4, 1)).map(drop),
    ];
    let server = Server::start("");
    let verbs = "zadd zrem zscore zcard zrangebylex hset hget hdel hincrby rpush lset linsert lrem ltrim lrange \
                 llen lindex lpos lpop unlink rename";
    for verb in verbs.split(' ') {
        let url = server.url(verb) + "&shards=2";
        let mut admin = with_nodes(&url, 4);
        for (source, length) in [(1, 66), (2, 1001), (4, 1001)] {
            fill(&mut admin, source, length);
        }
        admin.estimate(Form::default()).unwrap();
        server.ask::<()>(&format!("ACL SETUSER ann on >secret ~* +@all -{verb}"));
        let (mut limited, mut refusals) = (connect(&url.replace("://", "://ann:secret@")), 0);
        let sample = |it: &Redis| (it.triple_count(), it.item(key(1, 1), 3.into()));
        for write in writes {
            let before = sample(&admin);
            if let outcome @ Err(_) = write(&mut limited) {
                assert_eq!(backend_error(outcome).0, Kind::Refused, "{verb}");
                // A load may keep the lists that it has finished.
                assert!(sample(&admin) == before || verb == "lpos", "{verb}");
                refusals += 1;
            }
        }
        assert_eq!(faults_of(&admin), [""; 0], "{verb}");
        assert!(refusals > 0 || ["zscore", "lpos"].contains(&verb), "{verb}");
    }
}

#[test]
#[ignore = "needs redis-server"]
fn a_load_that_fails_half_way_is_not_repeated_and_not_hidden() {
    let server = Server::start("");
    let relay = Relay::to(&server);
    let mut store = with_nodes(&relay.url("g"), 3);
    store.append(key(1, 1), 0.into()).unwrap();
    let in_the_way = format!("girl:g:{{{}}}:%00%00%00%03%00%00%00%01", tags(&server)[0]);
    server.load(&format!("SET {in_the_way} hello"));
    relay.cut_next();
    let triples = [1, 2, 3].map(|source| Triple::new(key(source, 1), 1.into()));
    assert_eq!(
        backend_error(store.append_all(&triples, false)).0,
        Kind::Damaged
    );
    server.load(&format!("DEL {in_the_way}"));
    assert_eq!(
        (numbers_on(&store, key(1, 1)), relay.cuts()),
        (vec![0, 1], 1)
    );
    assert_eq!(faults_of(&store), [""; 0]);
}

#[test]
#[ignore = "needs redis-server"]
fn a_write_waits_while_its_slot_moves() {
    let cluster = Cluster::start("");
    let url = cluster.url("g") + "&shards=1";
    let mut store = with_nodes(&(url.clone() + "&timeout=60"), 1);
    store.append(key(1, 1), 1.into()).unwrap();
    store.estimate(Form::default()).unwrap();
    // One shard is in the middle slot.
    cluster.begin_move(8192, 1, 2);
    let mut hasty = connect(&(url + "&timeout=0.3"));
    // This empties the index before it adds to it, and a missing key of a moving slot cannot be written.
    let replace =
        |store: &mut Redis, number: i64| store.write(key(1, 1), Place::Replace, number.into());
    assert_eq!(backend_error(replace(&mut hasty, 2)).0, Kind::Connection);
    assert_eq!(hasty.item(key(1, 1), 1.into()), Ok(Some(1.into())));
    thread::scope(|scope| {
        scope.spawn(|| replace(&mut store, 3).unwrap());
        cluster.finish_move(8192, 1, 2);
    });
    assert_eq!(numbers_on(&store, key(1, 1)), [3]);
    assert_eq!(faults_of(&store), [""; 0]);
}

#[test]
#[ignore = "needs redis-server"]
fn an_index_that_does_not_fit_leaves_the_graph_writable() {
    let server = Server::start("");
    let mut store = with_nodes(&(server.url("g") + "&shards=2"), 2000);
    let item = |it: u32| Triple::new(key(it % 2000 + 1, 2), i64::from(it % 9000).into());
    store
        .append_all(&Vec::from_iter((0..20_000).map(item)), false)
        .unwrap();
    fill(&mut store, 1, 1001);
    let before = triples_of(&store);
    // There is room for the first shard's index, and not for the second's.
    let used: usize = server.info("used_memory").parse().unwrap();
    server.ask::<()>(&format!("CONFIG SET maxmemory {}", used + 4_500_000));
    let (kind, message) = backend_error(store.estimate(Form::default()));
    assert!(
        kind == Kind::Refused && message.contains("too little memory"),
        "{message}"
    );
    let rows = |tag| server.ask::<usize>(&format!("ZCARD girl:g:{{{tag}}}index"));
    assert_eq!(
        Vec::from_iter(tags(&server).iter().map(rows)),
        [0, 3 * 1001]
    );
    assert_eq!(triples_of(&store), before);
    fill(&mut store, 2, 500);
    store.define("more").unwrap();

    server.ask::<()>("CONFIG SET maxmemory 0");
    assert_eq!(store.estimate(Form::default()), Ok(18_000 + 1001 + 500));
    assert_eq!(faults_of(&store), [""; 0]);
}
