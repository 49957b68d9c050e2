//! The same commands on a snapshot, on disk and on Redis. `.ci/checks/stores.sh` runs the tests that need a server.

use std::fs;
use std::path::Path;

use girs_test_servers::{Cluster, Server};

use crate::folder::Folder;
use crate::girl;

const FAMILY: &str = r#"DEFINE ada, bo, cy, child, born, note
ada child (bo, cy, bo)
bo (born "1815", note ('//so; "so"', "-2.5"))
$ child ada
CREATE Dean Miller
PUT Salary 400 into Miller
"#;
const QUESTIONS: &str = "DEFINE ada, bo, child\nMATCH ?parent child bo\nWRITE Dean\nada+child.-2'second\nPRINT second\n";
const ANSWERS: &str = "ada\nDean Miller\n  Salary 400\ncy\n";

pub fn whole(graph: &str) -> String {
    girl(&["export", "--format", "girl", "--graph", graph], "").output()
}

/// A script, imports and copies give on `graph` what they give on a snapshot.
fn agrees_with_a_snapshot(graph: &str) {
    let folder = Folder::new();
    let (snapshot, copy) = (folder.path("g.girs"), folder.path("copy.redb"));
    let rows: String = (0..3000)
        .map(|n| format!("n{},l{},n{}\n", n % 700, n % 3, n * 7 % 900))
        .collect();
    let hub: String = (0..1500)
        .map(|n| format!("_:b{} <a:p> \"{}\" .\n", n % 2 * n, n % 1400 / 4))
        .collect();
    for graph in [graph, &snapshot] {
        girl(&["run", "-", "--graph", graph], FAMILY).output();
        let import = |format, input: &str| {
            girl(
                &["import", "-", "--format", format, "--graph", graph],
                input,
            )
            .err
        };
        assert!(import("csv", &format!("source,link,sink\n{rows}")).contains("added 3000 triples"));
        assert!(import("nt", &hub).contains("had already: 400\nadded 1100 triples"));
        assert_eq!(
            girl(&["run", "-", "--graph", graph], QUESTIONS).output(),
            ANSWERS
        );
    }
    let expected = whole(&snapshot);
    assert_eq!(whole(graph), expected);
    let triples = |graph| {
        girl(&["stats", "--graph", graph], "")
            .output()
            .lines()
            .nth(1)
            .map(String::from)
    };
    assert_eq!(triples(graph), triples(&snapshot));

    let convert = |from: &str, to: &str, more: &[&str]| {
        girl(
            &[&["convert", "--graph", from, "--to", to], more].concat(),
            "",
        )
    };
    convert(graph, &copy, &[]).output();
    girl(
        &["run", "-", "--graph", graph],
        "DEFINE more\nmore more more",
    )
    .output();
    convert(&copy, graph, &[]).fails_with(&["pass --force"]);
    convert(&folder.path("missing.girs"), graph, &["--force"]).fails_with(&["missing.girs"]);
    assert_ne!(whole(graph), expected);
    assert_eq!(convert(graph, graph, &["--force"]).code, Some(2));
    assert_eq!(
        convert(&copy, graph, &["--force", "--layout", "packed"]).code,
        Some(2)
    );
    convert(&copy, graph, &["--force"]).output();
    convert(graph, &snapshot, &["--force"]).output();
    assert_eq!(whole(&snapshot), expected);
}

#[test]
fn a_graph_on_disk_agrees_with_a_snapshot() {
    agrees_with_a_snapshot(&Folder::new().path("g.redb"));
}

#[test]
fn on_disk_a_script_or_an_import_is_one_transaction() {
    let folder = Folder::new();
    let faulty = "DEFINE x\nx x x\nLET n = 1\nn x x";
    folder
        .girl("run - --graph @g.redb", faulty)
        .fails_with(&["must be a node"]);
    folder
        .girl("stats --graph @g.redb", "")
        .fails_with(&["g.redb does not exist"]);
    assert_eq!(folder.files(), 0);
    folder.girl("run - --graph @g.redb", FAMILY).output();
    let before = whole(&folder.path("g.redb"));
    folder
        .girl("run - --graph @g.redb", faulty)
        .fails_with(&["must be a node"]);
    folder.write("good.nt", "<a:s> <a:p> <a:o> .\n");
    folder.write("bad.nt", "<a:s> <a:p> .\n");
    folder
        .girl("import @good.nt @bad.nt --graph @g.redb", "")
        .fails_with(&["bad.nt:1"]);
    assert_eq!(whole(&folder.path("g.redb")), before);

    let held = girl_runtime::Graph::open(folder.path("g.redb")).unwrap();
    folder
        .girl("run - --graph @g.redb", "")
        .fails_with(&["in use by another writer"]);
    assert_eq!(whole(&folder.path("g.redb")), before);
    drop(held);
}

#[test]
fn no_message_repeats_a_password() {
    for words in [
        "stats --graph redis://:hunter2@host/x",
        "stats --graph=redis://ann:hunter2",
        "stats --graph redis://host?password=hunter2",
        "stats --graph redis:/:hunter2@host",
        "stats --graph rdis://:hunter2@host",
        "stats redis://:hunter2@host",
        "run redis://:hunter2@host",
        "redis+cluster://:hunter2@host",
    ] {
        let ran = girl(&Vec::from_iter(words.split(' ')), "");
        assert!(
            ran.code != Some(0) && ran.err.contains("***") && !ran.err.contains("hunter2"),
            "{}",
            ran.err
        );
    }
}

#[test]
#[ignore = "needs redis-server"]
fn a_graph_on_redis_agrees_with_a_snapshot() {
    agrees_with_a_snapshot(&Server::start("").url("g"));
    agrees_with_a_snapshot(&Cluster::start("").url("g"));
}

/// Runs each script of the shared cases with its expected output. Those that ask questions ask them again, reopened.
fn run_shared_cases(cases: &Path, graph: impl Fn(&str) -> String, has_seq: bool) {
    let snapshots = Folder::new();
    let files = ["girl", "match"].map(|folder| fs::read_dir(cases.join(folder)).unwrap());
    let files = files.into_iter().flatten().map(|it| it.unwrap().path());
    for path in files.filter(|it| it.extension().is_some_and(|it| it == "girl")) {
        let (name, script) = (
            path.file_stem().unwrap().to_str().unwrap(),
            fs::read_to_string(&path).unwrap(),
        );
        let (graph, expected) = (
            graph(name),
            fs::read_to_string(path.with_extension("out")).unwrap(),
        );
        let ran = girl(&["run", "-", "--graph", &graph], &script);
        if !has_seq
            && script
                .lines()
                .any(|it| it.starts_with("G ") && it.matches(';').count() >= 2)
        {
            ran.fails_with(&["no SEQ blocks"]);
            continue;
        }
        assert_eq!(ran.output(), expected, "{name} on {graph}");
        let snapshot = snapshots.path(&format!("{name}.girs"));
        girl(&["run", "-", "--graph", &snapshot], &script).output();
        assert_eq!(whole(&graph), whole(&snapshot));
        if script.contains("\nMATCH") {
            let questions = script
                .lines()
                .filter(|it| it.starts_with("MATCH") || it.starts_with("PRINT"));
            let questions = Vec::from_iter(questions).join("\n");
            assert_eq!(
                girl(&["run", "-", "--graph", &graph], questions).output(),
                expected,
                "{name}"
            );
        }
    }

    let graph = graph("taxl");
    girl(
        &[
            "run",
            cases.join("taxl/figure-2.girl").to_str().unwrap(),
            "--graph",
            &graph,
        ],
        "",
    )
    .output();
    let table = fs::read_to_string(cases.join("taxl/ranges.tsv")).unwrap();
    let rows = Vec::from_iter(table.lines().skip(1).filter_map(|it| it.split_once('\t')));
    let script: String = rows
        .iter()
        .map(|(range, _)| format!("WRITE only {range}\nPRINT \"--\"\n"))
        .collect();
    let output = girl(&["run", "-", "--graph", &graph], script).output();
    assert_eq!(output.matches("--\n").count(), 60);
    for ((range, nodes), found) in rows.into_iter().zip(output.split("--\n")) {
        let mut found = Vec::from_iter(found.lines().filter(|&it| it != "Null range"));
        found.sort_unstable();
        assert_eq!(found.join("; "), nodes, "{range} on {graph}");
    }
}

#[test]
#[ignore = "needs redis-server, and the shared cases at GIRL_SHARED"]
fn shared_cases_pass_outside_memory() {
    let cases =
        Path::new(&std::env::var_os("GIRL_SHARED").expect("GIRL_SHARED is not set")).join("cases");
    let (folder, server, cluster) = (Folder::new(), Server::start(""), Cluster::start(""));
    run_shared_cases(&cases, |name| folder.path(&format!("{name}.redb")), true);
    run_shared_cases(&cases, |name| server.url(name), false);
    run_shared_cases(&cases, |name| cluster.url(name), false);
}
