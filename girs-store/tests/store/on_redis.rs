//! What only a shared graph meets: other clients, moving slots, lost servers, and locked doors.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use girs_store::{
    BackendErrorKind as Kind, Block, Error, Form, Index, Key, Node, Place, Redis, Store, Symbol,
    Triple, Value,
};
use girs_test_servers::{Cluster, Relay, Server};

use crate::{backend_error, forms, key, triples_of};

const CLIENTS: i64 = 4;

fn try_connect(url: &str) -> Result<Redis, Error> {
    Redis::connect(&url.parse()?)
}

fn connect(url: &str) -> Redis {
    try_connect(url).unwrap()
}

fn with_nodes(url: &str, nodes: usize) -> Redis {
    let mut store = connect(url);
    store.make_all(&vec![Symbol::Nameless; nodes]).unwrap();
    store
}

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

#[test]
#[ignore = "needs redis-server"]
fn a_silent_stopped_or_emptied_server_is_an_error_and_never_a_miss() {
    let mut server = Server::start("");
    let mut store = with_nodes(&(server.url("g") + "&timeout=1"), 1);
    store.append(key(1, 1), 1.into()).unwrap();
    server.set_frozen(true);
    let (kind, message) = backend_error(store.append(key(1, 1), 2.into()));
    assert!(
        kind == Kind::Connection && message.contains("did not answer"),
        "{message}"
    );
    assert_eq!(
        backend_error(try_connect(&(server.url("g") + "&timeout=0.2"))).0,
        Kind::Connection
    );
    server.set_frozen(false);
    store.append(key(1, 1), 3.into()).unwrap();
    let items = Vec::from_iter(triples_of(&store).iter().filter_map(|it| it.sink.as_int()));
    assert!(items == [1, 2, 3] || items == [1, 3], "{items:?}");

    server.stop();
    let (kind, message) = backend_error(store.first(key(1, 1)));
    assert!(
        kind == Kind::Connection && message.contains(&server.port.to_string()),
        "{message}"
    );
    server.restart();
    assert_eq!(backend_error(store.first(key(1, 1))).0, Kind::Missing);
    assert_eq!(
        backend_error(store.append(key(1, 1), 4.into())).0,
        Kind::Missing
    );
}

#[test]
#[ignore = "needs redis-server"]
fn a_silent_or_stopped_node_of_a_cluster_is_an_error() {
    let mut cluster = Cluster::start("");
    let keys = Vec::from_iter((1..=48).map(|source| key(source, 1)));
    let triples = Vec::from_iter(keys.iter().map(|&key| Triple::new(key, 1.into())));
    with_nodes(&cluster.url("g"), 48)
        .append_all(&triples, false)
        .unwrap();
    for node in &cluster.nodes {
        assert!(node.ask::<usize>("DBSIZE") >= 16 * 4);
    }
    let [mut store, other] = [(); 2].map(|()| connect(&(cluster.url("g") + "&timeout=1")));
    cluster.nodes[2].set_frozen(true);
    assert_eq!(backend_error(other.first_of_all(&keys)).0, Kind::Connection);
    cluster.nodes[2].stop();
    // The last third of the shards is on that node.
    assert_eq!(store.first(key(1, 1)), Ok(Some(1.into())));
    let (kind, message) = backend_error(store.first(key(47, 1)));
    assert!(
        kind == Kind::Connection && message.contains("cannot reach"),
        "{message}"
    );
    assert_eq!(
        backend_error(store.append(key(47, 1), 2.into())).0,
        Kind::Connection
    );
    assert_eq!(
        backend_error(store.estimate(Form::default())).0,
        Kind::Connection
    );

    let as_server = cluster.nodes[0].url("g");
    assert!(
        backend_error(try_connect(&as_server))
            .1
            .contains("redis+cluster://")
    );
    let server = Server::start("");
    let as_cluster = server.url("g").replace("redis:", "redis+cluster:");
    let (_, message) = backend_error(try_connect(&as_cluster));
    assert!(message.contains("is no cluster"), "{message}");
}

#[test]
#[ignore = "needs redis-server"]
fn passwords_work_and_are_never_shown() {
    let (server, cluster) = (Server::start(""), Cluster::start(""));
    for node in cluster.nodes.iter().chain([&server]) {
        node.ask::<()>("ACL SETUSER ann on >h@nter/2 ~girl:* +@all -@dangerous");
        node.ask::<()>("CONFIG SET requirepass hunter2");
    }
    for url in [server.url("g"), cluster.url("g")] {
        let login = |login: &str| url.replace("://", &format!("://{login}@"));
        for login in [
            login(":hunter2"),
            login("ann:h@nter/2"),
            login("ann:h%40nter%2F2"),
        ] {
            let mut store = with_nodes(&login, 1);
            store.append(key(1, 1), 1.into()).unwrap();
            assert!(!format!("{store:?}").contains("nter"));
        }
        for url in [url.clone(), login(":hunter3"), login("bob:hunter2")] {
            let (kind, message) = backend_error(try_connect(&url));
            assert!(
                kind == Kind::Refused
                    && message.contains("cannot log in")
                    && !message.contains("nter"),
                "{message}"
            );
        }
    }
}

#[test]
#[ignore = "needs redis-server and openssl"]
fn tls_works_and_checks_the_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let certify = |name: &str, more: &str| {
        let words = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
        );
        let made = Command::new("openssl")
            .args(words.split_whitespace())
            .current_dir(&folder)
            .output();
        assert!(made.unwrap().status.success());
    };
    certify("ours", "");
    certify("theirs", "");
    certify(
        "server",
        "-CA ours.pem -CAkey ours.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    );
    let [certificate, secret, authority] = ["server.pem", "server.key", "ours.pem"].map(path);
    let tls = format!(
        "--tls-cert-file {certificate} --tls-key-file {secret} --tls-ca-cert-file {authority} --tls-auth-clients no"
    );
    let server = Server::start(&format!("--tls-port {{tls}} {tls}"));
    let cluster = Cluster::start(&format!("--tls-port {{tls}} --tls-cluster yes {tls}"));
    for (scheme, port) in [
        ("rediss", server.tls_port),
        ("rediss+cluster", cluster.nodes[0].tls_port),
    ] {
        let url = format!("{scheme}://127.0.0.1:{port}?ca=");
        let mut store = with_nodes(&(url.clone() + &authority), 48);
        (1..=48).for_each(|source| _ = store.append(key(source, 1), 1.into()).unwrap());
        assert_eq!(store.triple_count(), Ok(48));
        let (kind, message) = backend_error(try_connect(&(url + &path("theirs.pem"))));
        assert!(
            kind == Kind::Refused && message.contains("certificate"),
            "{message}"
        );
    }
}

#[test]
#[ignore = "needs redis-server"]
fn graphs_keep_apart_and_what_cannot_be_done_is_said() {
    let server = Server::start("");
    server.ask::<()>("SET girl:other:header hello");
    assert_eq!(
        backend_error(try_connect(&server.url("other"))).0,
        Kind::NotAGraph
    );
    server.ask::<()>("SET girl:other:header 2");
    assert_eq!(
        backend_error(try_connect(&server.url("other"))).0,
        Kind::Newer
    );
    assert_eq!(
        backend_error(Redis::connect_existing(&server.url("g").parse().unwrap())).0,
        Kind::Missing
    );

    let [mut one, mut two] = ["g", "g.2"].map(|graph| with_nodes(&server.url(graph), 1));
    let text = one.intern("text").unwrap();
    one.append(key(1, 1), text).unwrap();
    assert_eq!(
        (one.estimate(Form::default()), two.first(key(1, 1))),
        (Ok(1), Ok(None))
    );
    assert!(one.is_same_graph(&connect(&server.url("g"))) && !one.is_same_graph(&two));
    let block = Block { head: 1, cells: 2 };
    assert_eq!(
        backend_error(one.write_block(key(1, 1), Place::Append, block, text)).0,
        Kind::Unsupported
    );
    assert_eq!(backend_error(one.seq(1)).0, Kind::Unsupported);
    one.delete().unwrap();
    assert_eq!(server.ask::<Vec<Vec<u8>>>("KEYS girl:g:*").len(), 0);

    server.ask::<()>("SCRIPT FLUSH");
    assert_eq!(two.append(key(1, 1), 1.into()), Ok(false));
    server.ask::<()>("CONFIG SET maxmemory 1");
    assert_eq!(
        backend_error(two.append(key(1, 1), 2.into())).0,
        Kind::Refused
    );
    assert_eq!((two.count(key(1, 1)), two.triple_count()), (Ok(1), Ok(1)));
    server.ask::<()>("CONFIG SET maxmemory 1gb maxmemory-policy allkeys-lru");
    assert!(
        backend_error(try_connect(&server.url("g")))
            .1
            .contains("noeviction")
    );
}

/// The keys are spelt out as `docs/redis-format.md` gives them, so that a change of format cannot pass unseen.
#[test]
#[ignore = "needs redis-server"]
fn a_version_1_graph_opens_whole() {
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
