//! Lost servers, new primaries, and locked doors.

use std::process::Command;
use std::thread;
use std::time::Duration;

use girs_store::{BackendErrorKind as Kind, Form, Index, Key, Store, Triple};
use girs_test_servers::{Cluster, Relay, Server, wait_until};

use super::{connect, faults_of, numbers_on, try_connect, with_nodes};
use crate::{backend_error, key, triples_of};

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
fn a_client_leaves_a_primary_that_has_become_a_replica() {
    let old = Server::start("");
    let new = Server::start(&format!("--replicaof 127.0.0.1 {}", old.port));
    let relay = Relay::to(&old);
    let mut store = with_nodes(&relay.url("g"), 1);
    store.append(key(1, 1), 1.into()).unwrap();
    old.hand_over_to(&new);
    relay.switch_to(&new);
    store.append(key(1, 1), 2.into()).unwrap();
    assert_eq!(store.new_node().unwrap().number(), 2);
    assert_eq!(numbers_on(&connect(&new.url("g")), key(1, 1)), [1, 2]);

    let mut on_replica = connect(&(old.url("g") + "&timeout=0.2"));
    let (kind, message) = backend_error(on_replica.append(key(1, 1), 3.into()));
    assert!(
        kind == Kind::Refused && message.contains("read only"),
        "{message}"
    );
}

#[test]
#[ignore = "needs redis-server"]
fn an_idle_connection_that_was_dropped_in_silence_is_replaced() {
    let server = Server::start("");
    let relay = Relay::to(&server);
    let mut store = with_nodes(&relay.url("g"), 1);
    relay.forget_connections();
    thread::sleep(Duration::from_millis(1100));
    assert_eq!(store.append(key(1, 1), 1.into()), Ok(false));
    assert_eq!(numbers_on(&store, key(1, 1)), [1]);
}

#[test]
#[ignore = "needs redis-server"]
fn logging_in_waits_for_a_silent_or_busy_server() {
    let server = Server::start("--lua-time-limit 10");
    server.ask::<()>("ACL SETUSER ann on >secret ~* +@all");
    let url = format!("redis://ann:secret@127.0.0.1:{}/3?timeout=8", server.port);
    thread::scope(|scope| {
        server.set_frozen(true);
        let client = scope.spawn(|| try_connect(&url));
        // Over a quarter of the time-out, which is all that one of the greeting's replies would get if they shared it.
        thread::sleep(Duration::from_millis(2200));
        server.set_frozen(false);
        client.join().unwrap().unwrap();
    });
    thread::scope(|scope| {
        scope.spawn(|| server.try_ask::<()>("EVAL while(1)do\tend 0"));
        wait_until("the server is busy", || {
            server.try_ask::<()>("PING").is_err()
        });
        let client = scope.spawn(|| try_connect(&url));
        thread::sleep(Duration::from_millis(300));
        server.ask::<()>("SCRIPT KILL");
        client.join().unwrap().unwrap();
    });
}

/// These are the rules that `docs/redis.md` gives.
#[test]
#[ignore = "needs redis-server"]
fn the_documented_permissions_are_enough() {
    let (server, cluster) = (Server::start(""), Cluster::start(""));
    let to_read = "on >secret ~girl:* +@read +@connection +eval +evalsha +cluster|slots";
    for node in cluster.nodes.iter().chain([&server]) {
        node.ask::<()>(&format!("ACL SETUSER reader {to_read}"));
        node.ask::<()>(&format!("ACL SETUSER writer {to_read} +@write"));
    }
    for url in [server.url("g"), cluster.url("g")] {
        let log_in = |user: &str| connect(&url.replace("://", &format!("://{user}:secret@")));
        let mut writer = log_in("writer");
        let list = Key::new(writer.define("a").unwrap(), writer.define("b").unwrap());
        let text = writer.intern("text").unwrap();
        writer.append(list, text).unwrap();
        assert_eq!(writer.estimate(Form::default()), Ok(1));

        let mut reader = log_in("reader");
        assert_eq!(
            reader.item(list, Index::nth(1).among(text.kind())),
            Ok(Some(text))
        );
        assert_eq!(
            (reader.estimate(Form::default()), faults_of(&reader)),
            (Ok(1), vec![])
        );
        assert_eq!(backend_error(reader.clear(list)).0, Kind::Refused);
        assert_eq!(writer.delete(), Ok(()));
    }
}
