//! An edge and its attributes are written in one step, once, and cost nothing to a graph that has none.

use girs_store::{
    Attribute, BackendErrorKind as Kind, Error, Index, Key, Place, Redis, Store, Triple, Value,
};
use girs_test_servers::{Relay, Server};

use super::{connect, faults_of, tags, with_nodes};
use crate::{backend_error, key, node};

pub(super) fn edges_of(store: &Redis, key: Key) -> Vec<(Value, Vec<Attribute>)> {
    let edges = store.edges(key).unwrap().into_iter();
    Vec::from_iter(edges.map(|it| (it.sink(), it.named_attributes().collect())))
}

/// An edge whose one attribute repeats its sink, so that a slip between the two lists shows.
fn write(store: &mut Redis, place: Place, number: i64) -> Result<bool, Error> {
    store.write_edge(key(1, 1), place, number.into(), &[(node(1), number.into())])
}

fn edge(number: i64) -> (Value, Vec<Attribute>) {
    (number.into(), vec![(node(1), number.into())])
}

#[test]
#[ignore = "needs redis-server"]
fn a_write_whose_reply_is_lost_is_made_once() {
    let server = Server::start("");
    let relay = Relay::to(&server);
    let mut store = with_nodes(&relay.url("g"), 1);
    let [first, second] = [1, 2].map(|it| Place::Insert(Index::nth(it)));
    for (number, place) in (1..).zip([Place::Append, first, second, Place::Append]) {
        relay.cut_next();
        write(&mut store, place, number).unwrap();
    }
    relay.cut_next();
    assert_eq!(store.remove(key(1, 1), 2.into()), Ok(Some(3.into())));
    assert_eq!(edges_of(&store, key(1, 1)), [2, 1, 4].map(edge));
    assert_eq!(relay.cuts(), 5);
}

#[test]
#[ignore = "needs redis-server"]
fn only_a_list_with_attributes_has_a_second_key() {
    let server = Server::start("");
    let mut store = with_nodes(&server.url("g"), 1);
    let items = Vec::from_iter((0..9000).map(|it| Triple::new(key(1, 1), it.into())));
    store.append_all(&items, false).unwrap();
    let second_keys = || server.ask::<Vec<Vec<u8>>>("KEYS *}@*").len();
    assert_eq!((second_keys(), store.has_attributes()), (0, Ok(false)));

    write(&mut store, Place::Append, -1).unwrap();
    assert_eq!((second_keys(), store.has_attributes()), (1, Ok(true)));
    let edges = edges_of(&store, key(1, 1));
    assert_eq!(edges[8999..], [(8999.into(), vec![]), edge(-1)]);
    store.clear(key(1, 1)).unwrap();
    assert_eq!(second_keys(), 0);
}

#[test]
#[ignore = "needs redis-server"]
fn a_forbidden_command_never_parts_an_item_from_its_attributes() {
    type Write = fn(&mut Redis) -> Result<(), Error>;
    let writes: [Write; 9] = [
        |it| write(it, Place::Append, 10).map(drop),
        |it| write(it, Place::Insert(1.into()), 11).map(drop),
        |it| write(it, Place::Insert(3.into()), 12).map(drop),
        |it| write(it, Place::Overwrite(2.into()), 13).map(drop),
        |it| it.remove(key(1, 1), 2.into()).map(drop),
        |it| it.remove(key(1, 1), 1.into()).map(drop),
        |it| it.remove(key(1, 1), (-1).into()).map(drop),
        |it| write(it, Place::Replace, 14).map(drop),
        |it| it.clear(key(1, 1)).map(drop),
    ];
    let server = Server::start("");
    for verb in "rpush lpush lindex lset linsert lpop rpop lrem llen unlink hset".split(' ') {
        let mut admin = with_nodes(&server.url(verb), 1);
        (0..5).for_each(|it| _ = write(&mut admin, Place::Append, it).unwrap());
        server.ask::<()>(&format!("ACL SETUSER ann on >secret ~* +@all -{verb}"));
        let mut limited = connect(&server.url(verb).replace("://", "://ann:secret@"));
        for write in writes {
            assert_eq!(
                backend_error(write(&mut limited)).0,
                Kind::Refused,
                "{verb}"
            );
        }
        assert_eq!(edges_of(&admin, key(1, 1)), [0, 1, 2, 3, 4].map(edge));
    }
}

#[test]
#[ignore = "needs redis-server"]
fn damaged_attributes_are_reported() {
    let server = Server::start("");
    // In these, `&` is the shard's prefix, and `#` the first three bytes of a node.
    for (damage, expected) in [
        ("RPUSH &@#%01#%01 %01#%01%01#%01", "do not fit its items"),
        ("LSET &@#%01#%01 0 hello", "do not fit its items"),
        ("LSET &@#%01#%01 0 %01#%01%01#%09", "node 9 is on a list"),
        ("HDEL &shard attributes", "says that it has none"),
    ] {
        server.ask::<()>("FLUSHALL");
        let mut store = with_nodes(&server.url("g"), 1);
        write(&mut store, Place::Append, 1).unwrap();
        let prefix = format!("girl:g:{{{}}}", tags(&server)[0]);
        server.load(&damage.replace('&', &prefix).replace('#', "%00%00%00"));
        let faults = faults_of(&store);
        assert!(
            faults.iter().any(|it| it.contains(expected)),
            "{damage}: {faults:?}"
        );
    }
}

/// The file has the keys as format 2 first had them, so that a change of format cannot pass unseen.
#[test]
#[ignore = "needs redis-server"]
fn stored_attributes_and_removed_nodes_are_read() {
    let server = Server::start("");
    server.load(include_str!("attributes-and-removal.txt"));
    let mut store = connect(&server.url("g"));
    let pot = store.find_text("pot").unwrap().unwrap();
    let expected = [
        (node(5).into(), vec![]),
        (node(1).into(), vec![(node(2), 7.into()), (node(3), pot)]),
        (node(2).into(), vec![]),
        (node(3).into(), vec![]),
    ];
    assert_eq!(edges_of(&store, key(1, 2)), expected);
    assert_eq!(store.removed_nodes(), Ok(vec![node(4), node(513)]));
    assert_eq!(
        (store.has_attributes(), faults_of(&store)),
        (Ok(true), vec![])
    );

    store.remove_nodes(&[node(514)]).unwrap();
    assert_eq!(
        store.removed_nodes(),
        Ok([4, 5, 513, 514].map(node).to_vec())
    );
    assert_eq!(edges_of(&store, key(1, 2)), expected[1..]);
    assert_eq!(store.node("half-removed"), Ok(None));
}
