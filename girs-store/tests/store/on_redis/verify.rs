//! The check of a graph's storage finds each kind of damage.

use girs_store::{Form, Key, Store};
use girs_test_servers::Server;

use super::{connect, faults_of, tags};

#[test]
#[ignore = "needs redis-server"]
fn each_kind_of_damage_is_reported() {
    let server = Server::start("");
    // In these, `@` is the shard's prefix, and `#` the first three bytes of a node.
    for (damage, expected) in [
        (
            "HINCRBY @shard triples 1",
            "counts 4 triples, and its lists have 3",
        ),
        (
            "DEL @:#%01#%02",
            "node 1 and link 2 is in the directory, and does not exist",
        ),
        (
            "RPUSH @:#%02#%02 %01#%01",
            "node 2 and link 2 is not in the directory",
        ),
        ("RPUSH @:#%01#%02 hello", "has an item that is no value"),
        (
            "LSET @:#%01#%02 0 %01#%02",
            "the index disagrees with the list of node 1 and link 2",
        ),
        ("ZREM @index V%04#%01#%01#%02", "the index disagrees"),
        (
            "ZADD @index 0 V%04#%01#%02#%02",
            "counts 7 index rows, and its lists have 6",
        ),
        ("HDEL @shard #%01#%02%01#%01", "the index disagrees"),
        ("HSET @shard #%02#%02%01#%01 1", "counts 2 repeated items"),
        (
            "HSET @shard nodes 1",
            "node 2 is on a list, and is above the highest number",
        ),
        (
            "HDEL @texts 1",
            "link 2 has text 1, which has no characters",
        ),
        (
            "HDEL @node_numbers ada",
            "node 1 is \"ada\", and a look-up of that does not find it",
        ),
        (
            "HSET @node_numbers bo 1",
            "\"bo\" is looked up as node 1, which is \"ada\"",
        ),
        (
            "HSET @text_numbers pan 9",
            "the text \"pan\" has a number that was not given out",
        ),
    ] {
        server.ask::<()>("FLUSHALL");
        let mut store = connect(&server.url("g"));
        let list = Key::new(store.define("ada").unwrap(), store.define("has").unwrap());
        for item in [
            list.source.into(),
            store.intern("pot").unwrap(),
            list.source.into(),
        ] {
            store.append(list, item).unwrap();
        }
        store.estimate(Form::default()).unwrap();
        assert_eq!(faults_of(&store), [""; 0]);

        let prefix = format!("girl:g:{{{}}}", tags(&server)[0]);
        server.load(&damage.replace('@', &prefix).replace('#', "%00%00%00"));
        let faults = faults_of(&connect(&server.url("g")));
        assert!(
            faults.iter().any(|it| it.contains(expected)),
            "{damage}: {faults:?}"
        );
    }
}
