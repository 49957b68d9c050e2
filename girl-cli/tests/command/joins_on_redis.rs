//! A join on Redis asks for many lists and names at once.

use girs_test_servers::Server;

use crate::folder::Folder;

const NODES: usize = 2000;
const EDGES: usize = 3 * NODES;

/// How often the server has read from a client. The commands of a pipeline arrive together.
fn reads(server: &Server) -> usize {
    let stats: String = server.ask("INFO stats");
    let count = (stats.lines()).find_map(|it| it.strip_prefix("total_reads_processed:"));
    count.unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs redis-server"]
fn a_join_waits_for_the_server_far_less_often_than_it_has_rows() {
    let (server, folder) = (Server::start(""), Folder::new());
    let edge = |n: usize| format!("n{},r,n{}\n", n / 3, n * n % 1999);
    folder.write("edges.csv", &String::from_iter((0..EDGES).map(edge)));
    let (file, url) = ("@g.girs", server.url("g"));
    for graph in [file, &url] {
        let import = folder.girl(&format!("import @edges.csv --graph {graph}"), "");
        assert_eq!(import.code, Some(0), "{}", import.err);
    }
    let answer = |graph: &str, pattern: &str| {
        let run = format!("run - --graph {graph}");
        folder.girl(&run, &format!("MATCH {pattern}")).output()
    };
    // The first question builds the index, which is not what this counts.
    answer(&url, "?a r n1");
    for pattern in [
        "?a r ?b, ?b r ?c",
        "?a r ?b, ?b r ?c, ?a # ?c, ?c r ?d",
        "?a r ?b, NOT (?b r ?a)",
        "n7 r+ ?b, ?b r ?c",
    ] {
        let before = reads(&server);
        let rows = answer(&url, pattern);
        let waits = reads(&server) - before;
        assert!(rows == answer(file, pattern), "{pattern}: other rows");
        let rows = rows.lines().count();
        assert!(waits * 10 < rows, "{pattern}: {waits} waits, {rows} rows");
    }
}
