//! Graphs in format 1, and their upgrade. The command's tests have graphs that each release wrote.

use girs_store::{BackendErrorKind as Kind, Form, Index, Store, Triple};
use girs_test_servers::{Relay, Server};

use super::{connect, faults_of, try_connect, with_nodes};
use crate::{backend_error, forms, key, triples_of};

/// The keys are spelt out as `docs/redis-format.md` gives them, so that a change of format cannot pass unseen.
fn with_version_1() -> Server {
    let server = Server::start("");
    let (one, two, text) = ("\0\0\0\x01", "\0\0\0\x02", "\x04\0\0\0\x01");
    for command in [
        "MSET girl:g:last_node 2 girl:g:last_text 1".into(),
        // The CRC-32 of `ada` is even, and that of `pot` is odd.
        "HSET girl:g:{x}node_numbers ada 1".into(),
        "HSET girl:g:{y}node_names 1 ada".into(),
        "HSET girl:g:{y}text_numbers pot 1".into(),
        "HSET girl:g:{y}texts 1 pot".into(),
        format!("RPUSH girl:g:{{y}}:{one}{two} {text} \x02\0\0\0\0\0\0\0\x07 {text}"),
        format!("ZADD girl:g:{{y}}lists 0 {one}{two}"),
        "HSET girl:g:{y}state triples 3".into(),
        format!("RPUSH girl:g:{{x}}:{two}{one} \x01{one} \x01{one}"),
        format!("ZADD girl:g:{{x}}lists 0 {two}{one}"),
        format!(
            "ZADD girl:g:{{x}}index 0 S{two}{one}\x01{one} 0 L{one}\x01{one}{two} 0 V\x01{one}{two}{one}"
        ),
        format!("HSET girl:g:{{x}}state triples 2 index ready {two}{one}\x01{one} 1"),
    ] {
        server.ask::<()>(&command);
    }
    server.ask::<()>(
        "EVAL return(redis.call('SET',KEYS[1],table.concat(ARGV,'\\32'))) 1 girl:g:header 1 id x y",
    );
    server
}

#[test]
#[ignore = "needs redis-server"]
fn a_version_1_graph_opens_whole() {
    let server = with_version_1();
    let mut store = connect(&server.url("g"));
    let (ada, pot) = (
        store.node("ada").unwrap().unwrap(),
        store.find_text("pot").unwrap().unwrap(),
    );
    assert_eq!(store.remove(key(2, 1), Index::nth(1)), Ok(Some(ada.into())));
    let expected = [
        (key(1, 2), pot),
        (key(1, 2), 7.into()),
        (key(1, 2), pot),
        (key(2, 1), ada.into()),
    ];
    let expected = expected.map(|(key, sink)| Triple::new(key, sink));
    assert_eq!(
        (triples_of(&store), store.triple_count()),
        (expected.to_vec(), Ok(4))
    );
    forms::compare(&store, &expected, 2);
    let fresh = connect(&server.url("g"));
    assert_eq!(
        [fresh.name(ada), fresh.text(pot)].map(|it| it.unwrap().unwrap()),
        ["ada", "pot"]
    );
    assert_eq!(store.new_node().unwrap().number(), 3);
}

fn version(server: &Server) -> char {
    server.ask::<String>("GET girl:g:header").remove(0)
}

#[test]
#[ignore = "needs redis-server"]
fn only_a_write_upgrades_and_it_shuts_out_clients_of_version_1() {
    let server = with_version_1();
    let mut writer = connect(&server.url("g"));
    forms::compare(&writer, &triples_of(&writer), 2);
    server.ask::<()>("ACL SETUSER ann on >secret ~* +@read");
    let mut reader = connect(&server.url("g").replace("://", "://ann:secret@"));
    assert_eq!(reader.define("ada").unwrap().number(), 1);
    assert_eq!(
        (reader.estimate(Form::default()), faults_of(&reader)),
        (Ok(3), vec![])
    );
    assert_eq!(backend_error(reader.new_node()).0, Kind::Refused);
    assert_eq!(version(&server), '1');

    let node = writer.new_node().unwrap();
    writer.append(key(3, 3), node.into()).unwrap();
    assert_eq!(version(&server), '2');
    assert_eq!((reader.triple_count(), reader.node_count()), (Ok(6), Ok(3)));
    assert_eq!(faults_of(&reader), [""; 0]);
    // A client of version 1 runs one of these before each write.
    for command in [
        "INCRBY girl:g:last_node 1",
        "INCRBY girl:g:last_text 1",
        "HGET girl:g:{x}state index",
    ] {
        assert!(server.try_ask::<()>(command).is_err(), "{command}");
    }
}

#[test]
#[ignore = "needs redis-server"]
fn an_upgrade_that_stops_at_any_step_is_finished_by_the_next_writer() {
    for step in 1.. {
        let server = with_version_1();
        // A failover has left the counter behind the names.
        server.load("HSET girl:g:{y}node_names 3 bo\nHSET girl:g:{x}node_numbers bo 3");
        let relay = Relay::to(&server);
        let mut dying = connect(&(relay.url("g") + "&timeout=0.1"));
        let before = triples_of(&dying);
        relay.cut_from(step);
        let outcome = dying.clear(key(2, 2));

        let mut store = connect(&server.url("g"));
        assert_eq!((triples_of(&store), store.triple_count()), (before, Ok(5)));
        assert_eq!(
            (store.new_node().unwrap().number(), version(&server)),
            (4, '2')
        );
        if outcome.is_ok() {
            return assert!(step > 5);
        }
    }
}

#[test]
#[ignore = "needs redis-server"]
fn a_graph_that_needs_a_later_feature_is_refused() {
    let server = Server::start("");
    let mut open = with_nodes(&server.url("g"), 1);
    let state = format!("girl:g:{{{}}}shard", super::tags(&server)[0]);
    server.ask::<()>(&format!(
        "HSET {state} needs unheard-of epoch 00000001000000000000"
    ));
    assert_eq!(
        backend_error(open.append(key(1, 1), 1.into())).0,
        Kind::Newer
    );
    assert_eq!(backend_error(try_connect(&server.url("g"))).0, Kind::Newer);
}
