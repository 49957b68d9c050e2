//! Long lists on Redis: what a step of a walk by kind costs, and how long a deletion holds the server.

use girl::{Graph, Index, Key, Kind, Redis, Store, Value};
use girl_benches::timed;
use girs_test_servers::Server;

/// A graph with one list, of nodes and numbers by turns.
fn with_list(server: &Server, length: i64) -> (Redis, Key) {
    server.ask::<()>("FLUSHALL");
    let mut g = Graph::connect(server.url("g")).unwrap();
    let node = g.store_mut().new_node().unwrap();
    let item = |n: i64| match n % 2 {
        0 => Value::from(node),
        _ => n.into(),
    };
    let triples = (0..length).map(|n| (Value::from(node), Value::from(node), item(n)));
    g.append_all(triples).unwrap();
    (g.into_store(), Key::new(node, node))
}

pub fn run() {
    let server = Server::start("");
    for length in [2_000, 20_000, 200_000] {
        let (store, key) = with_list(&server, length);
        let numbers = |n| store.item(key, Index::nth(n).among(Kind::Number)).unwrap();
        let (steps, nanoseconds) = timed(|| (1..).map_while(numbers).count());
        assert_eq!(steps as i64, length / 2);
        let each = nanoseconds / 1e3 / steps as f64;
        println!("a walk by kind over {length} items: {each:.0} µs a step");
    }

    let (mut store, key) = with_list(&server, 1_000_000);
    server.ask::<()>("CONFIG SET slowlog-log-slower-than 1000 slowlog-max-len 100000");
    let (first, nanoseconds) = timed(|| store.clear(key).unwrap());
    assert!(first.is_some());
    let slow: Vec<Vec<redis::Value>> = server.ask("SLOWLOG GET -1");
    let microseconds = |entry: &Vec<_>| redis::from_redis_value_ref::<u64>(&entry[2]).unwrap();
    println!(
        "deleting a million items: {:.1} s, and the server's longest command {:.0} ms",
        nanoseconds / 1e9,
        slow.iter().map(microseconds).max().unwrap_or(0) as f64 / 1e3
    );
}
