//! What the command does only on Redis. `.ci/checks/stores.sh` runs these tests.

use girs_test_servers::Server;

use crate::folder::Folder;
use crate::stores::whole;
use crate::{command, girl};

/// The script that wrote the stored graphs, with `girl run --graph 'redis://HOST?graph=g&shards=3'`.
const STORED_SCRIPT: &str = include_str!("on_redis/stored.girl");
/// Every key that it left, in the first release of each format, as commands for [`Server::load`].
const STORED_GRAPHS: [&str; 2] = [
    include_str!("on_redis/format-1.txt"),
    include_str!("on_redis/format-2.txt"),
];

fn run(graph: &str, script: &str) -> String {
    girl(&["run", "-", "--graph", graph], script).output()
}

#[test]
#[ignore = "needs redis-server"]
fn what_is_not_promised_is_said() {
    let (mut server, folder) = (Server::start(""), Folder::new());
    let url = server.url("g");
    let with_block = "DEFINE a\na a ;1;5 a";
    girl(&["stats", "--graph", &url], "").fails_with(&["there is no graph at"]);
    let ran = girl(
        &["run", "-", "--graph", &url],
        format!("DEFINE x\nx x x\n{with_block}"),
    );
    ran.fails_with(&["no SEQ blocks", "changes until then stay"]);
    folder.girl("run - --graph @g.redb", with_block).output();
    folder
        .girl(&format!("convert --graph @g.redb --to {url} --force"), "")
        .fails_with(&["has SEQ blocks"]);
    assert_eq!(
        girl(&["run", "-", "--graph", &url], "DUMP").output(),
        "x x (x)\n"
    );

    server.ask::<()>("CONFIG SET requirepass hunter2");
    let stats = command()
        .args(["stats", "--graph", &url])
        .env("GIRL_REDIS_PASSWORD", "hunter2")
        .output();
    assert!(
        String::from_utf8(stats.unwrap().stdout)
            .unwrap()
            .contains("triples: 1\n")
    );
    let with_password = url.replace("://", "://:hunter2@");
    server.stop();
    let ran = girl(&["stats", "--graph", &with_password], "")
        .fails_with(&["cannot reach redis://127.0.0.1"]);
    assert!(!ran.err.contains("hunter2"));
}

#[test]
#[ignore = "needs redis-server"]
fn a_graph_of_each_format_opens_whole_and_takes_changes() {
    let questions =
        "DEFINE ada, bo, child, log, has\nMATCH ?parent child bo\nMATCH log has ?item\n";
    let changes = "DEFINE ada, dee, child, log, has, note\nada+child-.1\nada child (dee, $)\n\
                   dee note ('//new', '//Zoë')\nlog has-ada\n";
    let sorted = |answers: String| {
        let mut lines = Vec::from_iter(answers.lines().map(String::from));
        lines.sort();
        lines
    };
    for stored in STORED_GRAPHS {
        let (server, folder) = (Server::start(""), Folder::new());
        let (url, snapshot) = (server.url("g"), folder.path("g.girs"));
        server.load(stored);
        run(&snapshot, STORED_SCRIPT);
        for script in [questions, changes, questions] {
            assert_eq!(whole(&url), whole(&snapshot));
            let verified = girl(&["verify", "--graph", &url], "").output();
            assert!(verified.contains("faults: 0"), "{verified}");
            assert_eq!(sorted(run(&url, script)), sorted(run(&snapshot, script)));
        }
        girl(
            &["convert", "--graph", &snapshot, "--to", &url, "--force"],
            "",
        )
        .output();
        assert_eq!(whole(&url), whole(&snapshot));
        assert_eq!(server.ask::<Vec<String>>("KEYS *:last_*").len(), 0);
        assert_eq!(server.ask::<Vec<String>>("KEYS *}lists").len(), 1);
    }
}

#[test]
#[ignore = "needs redis-server"]
fn a_copy_that_does_not_fit_leaves_the_old_graph() {
    let (server, folder) = (Server::start(""), Folder::new());
    let (url, large) = (server.url("g"), folder.path("large.girs"));
    run(&url, "DEFINE a\na a a");
    let rows: String = (0..20_000)
        .map(|n| format!("n{n},l,n{}\n", n + 1))
        .collect();
    let import = ["import", "-", "--format", "csv", "--graph", &large];
    let imported = girl(&import, format!("source,link,sink\n{rows}"));
    assert_eq!(imported.code, Some(0));
    let keys: usize = server.ask("DBSIZE");
    let used: usize = server.info("used_memory").parse().unwrap();
    server.ask::<()>(&format!("CONFIG SET maxmemory {}", used + 4_000_000));
    girl(&["convert", "--graph", &large, "--to", &url, "--force"], "")
        .fails_with(&["memory is full"]);
    assert_eq!(
        (run(&url, "DUMP"), server.ask("DBSIZE")),
        ("a a (a)\n".into(), keys)
    );
}

#[test]
#[ignore = "needs redis-server"]
fn a_backup_is_restored_over_the_graph_and_over_a_damaged_one() {
    let [server, backup] = [(); 2].map(|()| Server::start(""));
    server.load(STORED_GRAPHS[1]);
    backup.load(STORED_GRAPHS[1]);
    let (url, from) = (server.url("g"), backup.url("g"));
    let convert = |from: &str, force: &[&str]| {
        girl(
            &[&["convert", "--graph", from, "--to", &url], force].concat(),
            "",
        )
    };
    let alias = url.replace("127.0.0.1", "localhost");
    assert_eq!(convert(&alias, &["--force"]).code, Some(2));
    for damage in ["", "SET girl:g:header hello"] {
        server.load(damage);
        convert(&from, &[]).fails_with(&["pass --force"]);
        convert(&from, &["--force"]).output();
        assert_eq!(whole(&url), whole(&from));
        run(&url, "DEFINE more\nmore more more");
    }
}
