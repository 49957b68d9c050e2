//! Making, replacing and deleting whole graphs.

use girs_store::{BackendErrorKind as Kind, Block, Form, Place, Redis, Store, Symbol};
use girs_test_servers::{Cluster, Server};

use super::{connect, numbers_on, tags, try_connect, with_nodes};
use crate::{backend_error, key};

#[test]
#[ignore = "needs redis-server"]
fn graphs_keep_apart_and_what_cannot_be_done_is_said() {
    let server = Server::start("");
    server.ask::<()>("SET girl:other:header hello");
    assert_eq!(
        backend_error(try_connect(&server.url("other"))).0,
        Kind::NotAGraph
    );
    server.ask::<()>("SET girl:other:header 3");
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

/// A draft with one list, which holds `number`.
fn draft_with(url: &str, number: i64) -> Redis {
    let mut draft = Redis::draft(&url.parse().unwrap()).unwrap();
    draft.make_all(&[Symbol::Name("a")]).unwrap();
    draft.append(key(1, 1), number.into()).unwrap();
    draft
}

/// How many keys are not of the graph that the header names.
fn stray_keys(server: &Server) -> usize {
    let own = |tag: &String| {
        server
            .ask::<Vec<Vec<u8>>>(&format!("KEYS girl:g:{{{tag}}}*"))
            .len()
    };
    server.ask::<usize>("DBSIZE") - 1 - tags(server).iter().map(own).sum::<usize>()
}

#[test]
#[ignore = "needs redis-server"]
fn the_old_graph_stays_until_a_draft_is_installed() {
    let server = Server::start("");
    let url = server.url("g") + "&shards=3";
    let mut old = with_nodes(&url, 1);
    old.append(key(1, 1), 1.into()).unwrap();

    draft_with(&url, 2).discard().unwrap();
    assert_eq!(stray_keys(&server), 0);
    let (mut overtaken, mut draft) = (draft_with(&url, 3), draft_with(&url, 4));
    assert_eq!(backend_error(overtaken.install()).0, Kind::Missing);
    assert_eq!(numbers_on(&connect(&url), key(1, 1)), [1]);

    assert_eq!(draft.install(), Ok(Ok(())));
    assert_eq!(numbers_on(&connect(&url), key(1, 1)), [4]);
    assert_eq!(
        backend_error(old.append(key(1, 1), 5.into())).0,
        Kind::Missing
    );
    assert_eq!(backend_error(old.first(key(1, 1))).0, Kind::Missing);
    assert_eq!(stray_keys(&server), 0);
}

#[test]
#[ignore = "needs redis-server"]
fn a_draft_that_lost_writes_is_not_installed() {
    let mut server = Server::start("");
    let url = server.url("g");
    with_nodes(&url, 1).append(key(1, 1), 1.into()).unwrap();
    let mut draft = draft_with(&url, 2);
    server.save();
    draft.append(key(1, 1), 3.into()).unwrap();
    server.restart();
    draft.append(key(1, 1), 4.into()).unwrap();
    assert!(backend_error(draft.install()).1.contains("not whole"));
    assert_eq!(numbers_on(&connect(&url), key(1, 1)), [1]);
}

#[test]
#[ignore = "needs redis-server"]
fn the_draft_of_a_client_that_died_is_deleted_when_its_lease_ends() {
    let (server, drafts) = (Server::start(""), "girl:g:{girl:g:header}drafts");
    drop(draft_with(&server.url("g"), 1));
    connect(&server.url("g"));
    assert!(stray_keys(&server) > 1);
    let header = server
        .ask::<Vec<String>>(&format!("HKEYS {drafts}"))
        .remove(0);
    server.load(&format!(
        "HINCRBY {drafts} {} -601",
        header.replace(' ', "%20")
    ));
    connect(&server.url("g"));
    assert_eq!(stray_keys(&server), 0);
}

#[test]
#[ignore = "needs redis-server"]
fn a_damaged_graph_can_be_replaced() {
    let server = Server::start("");
    let url = server.url("g");
    for damage in [
        "SET girl:g:header hello",
        "DEL girl:g:header\nRPUSH girl:g:header hello",
        "DEL girl:g:{TAG}shard",
        "SET girl:g:{TAG}shard hello\nSET girl:g:{TAG}lists hello",
    ] {
        with_nodes(&url, 2).append(key(2, 2), 1.into()).unwrap();
        server.load(&damage.replace("TAG", &tags(&server)[0]));
        let (kind, _) = backend_error(try_connect(&url));
        assert!(matches!(kind, Kind::Damaged | Kind::NotAGraph), "{damage}");
        assert_eq!(draft_with(&url, 2).install(), Ok(Ok(())));
        assert_eq!(numbers_on(&connect(&url), key(1, 1)), [2]);
        assert_eq!(stray_keys(&server), 0, "{damage}");
    }
}

#[test]
#[ignore = "needs redis-server"]
fn a_node_that_comes_back_empty_is_an_error_until_the_graph_is_replaced() {
    let mut cluster = Cluster::start("");
    let url = cluster.url("g");
    let with_header = cluster.owner_of("girl:g:header");
    for node in [with_header, (with_header + 1) % 3] {
        let mut open = with_nodes(&url, 48);
        cluster.restart(node);
        let appended: Result<Vec<_>, _> = (1..=48)
            .map(|it| open.append(key(it, 1), 1.into()))
            .collect();
        assert!(matches!(
            backend_error(appended).0,
            Kind::Missing | Kind::Damaged
        ));
        let (kind, message) = backend_error(try_connect(&url));
        assert!(
            kind == Kind::Damaged && message.contains("is gone"),
            "{message}"
        );
        assert_eq!(draft_with(&url, 2).install(), Ok(Ok(())));
        assert_eq!(connect(&url).triple_count(), Ok(1));
    }
    connect(&url).delete().unwrap();
    assert_eq!(
        cluster.nodes.each_ref().map(|it| it.ask::<usize>("DBSIZE")),
        [0; 3]
    );
}

#[test]
#[ignore = "needs redis-server"]
fn a_server_started_on_a_backup_has_another_graph() {
    let server = Server::start("");
    with_nodes(&server.url("g"), 1);
    let copy = Server::start(&format!("--replicaof 127.0.0.1 {}", server.port));
    copy.catch_up_with(&server);
    assert!(connect(&copy.url("g")).is_same_graph(&connect(&server.url("g"))));
    copy.ask::<()>("REPLICAOF NO ONE");

    for it in [&server, &copy] {
        it.ask::<()>("ACL SETUSER ann on >secret ~* +@all -info");
    }
    for login in ["://", "://ann:secret@"] {
        let [own, copied] = [&server, &copy].map(|it| it.url("g").replace("://", login));
        let alias = own.replace("127.0.0.1", "localhost");
        assert!(connect(&own).is_same_graph(&connect(&alias)));
        assert!(!connect(&own).is_same_graph(&connect(&copied)));
    }
    assert_eq!(server.ask::<Vec<String>>("KEYS *probe*").len(), 0);
}
