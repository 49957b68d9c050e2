//! A graph's file through full disks, kills and damage, and `girl verify`.

use std::fs;

use girl_runtime::{Graph, Store};
use girs_test_servers::Server;

use crate::folder::Folder;
use crate::{Ran, finish, girl};

const SMALL: &str = "DEFINE a, b\na b a";
const LARGE: &str = "DEFINE a, b\nFOR I = 1 TO 4000\na b I\nNEXT";

fn dump(folder: &Folder, graph: &str) -> String {
    let words = format!("run - --graph @{graph}");
    folder.girl(&words, "DUMP").output()
}

/// Runs `girl` in the folder, with files limited to `blocks` of 512 bytes. A write past that fails as on a full disk,
/// or `kills` the process.
#[cfg(unix)]
fn limited(folder: &Folder, blocks: usize, kills: bool, words: &str, input: &str) -> Ran {
    use std::process::{Command, Stdio};

    let trap = if kills { "" } else { "trap '' XFSZ;" };
    let line = format!("{trap} ulimit -c 0; ulimit -f {blocks}; exec \"$0\" {words}");
    let mut shell = Command::new("sh");
    (shell.args(["-c", &line, env!("CARGO_BIN_EXE_girl")])).current_dir(&folder.0);
    shell.env("HOME", folder.0.path()).stdin(Stdio::piped());
    finish(shell.stdout(Stdio::piped()).stderr(Stdio::piped()), input)
}

#[cfg(unix)]
#[test]
fn a_copy_that_fills_the_disk_or_is_killed_leaves_what_was_there() {
    let folder = Folder::new();
    folder.girl("run - --graph @from.girs", LARGE).output();
    for (to, blocks) in [("g.girs", 4), ("g.redb", 400)] {
        let words = format!("convert --graph from.girs --to {to} --force");
        let fail_both_ways = || {
            assert_eq!(limited(&folder, blocks, true, &words, "").code, None);
            limited(&folder, blocks, false, &words, "").fails_with(&[to, "too large"]);
        };
        let files = folder.files();
        fail_both_ways();
        assert_eq!(folder.files(), files);

        folder.write(to, "damaged");
        fail_both_ways();
        assert_eq!(folder.read(to), b"damaged");

        fs::remove_file(folder.path(to)).unwrap();
        folder.girl(&format!("run - --graph @{to}"), SMALL).output();
        fail_both_ways();
        assert_eq!(dump(&folder, to), "a b (a)\n");
    }
}

/// Flips a bit in each copy of `text`, and makes the file too large to be checked whole when it is opened.
fn damage(folder: &Folder, name: &str, text: &str) {
    let mut bytes = folder.read(name);
    for at in 0..bytes.len() {
        if bytes[at..].starts_with(text.as_bytes()) {
            bytes[at] ^= 1;
        }
    }
    fs::write(folder.path(name), bytes).unwrap();
    let file = fs::File::options().write(true).open(folder.path(name));
    file.unwrap().set_len(33 << 20).unwrap();
}

fn with_texts(folder: &Folder, name: &str, count: usize) {
    let mut graph = Graph::open(folder.path(name)).unwrap();
    let note = graph.define("note").unwrap();
    for n in 0..count {
        let text = format!("text {n:04} {}", "of some length ".repeat(60));
        graph.append(note, note, text.as_str()).unwrap();
    }
    graph.commit().unwrap();
}

#[test]
fn a_damaged_file_fails_each_command_clearly_and_can_be_replaced() {
    let folder = Folder::new();
    with_texts(&folder, "g.redb", 20);
    damage(&folder, "g.redb", "text 0013 of");
    for to in ["old.girs", "old.redb"] {
        folder.girl(&format!("run - --graph @{to}"), SMALL).output();
        let words = format!("convert --graph @g.redb --to @{to} --force");
        folder.girl(&words, "").fails_with(&["g.redb is damaged"]);
        assert_eq!(dump(&folder, to), "a b (a)\n");
    }
    let formats = ["csv", "nt", "ttl", "dot", "girl"].map(|it| format!("export --format {it}"));
    for words in formats.iter().map(String::as_str).chain(["run -", "shell"]) {
        let ran = folder.girl(&format!("{words} --graph @g.redb"), "DUMP");
        let ran = ran.fails_with(&["g.redb is damaged: the page at byte"]);
        assert!(!ran.out.contains("uext"));
    }
    (folder.girl("convert --graph @old.girs --to @g.redb --force", "")).output();
    assert_eq!(dump(&folder, "g.redb"), "a b (a)\n");
    assert_eq!(folder.files(), 3);
}

#[test]
fn verify_passes_a_sound_graph_and_changes_nothing() {
    let folder = Folder::new();
    for name in ["g.girs", "g.redb"] {
        let script = "DEFINE a, b\na b (a, $, '//text', \"2.5\")\nb b ;1;5 a";
        folder
            .girl(&format!("run - --graph @{name}"), script)
            .output();
        let before = folder.read(name);
        let said = folder.girl(&format!("verify --graph @{name}"), "").output();
        assert_eq!(said, "triples: 5\nnodes: 3\nfaults: 0\n");
        assert!(folder.read(name) == before);
    }
    damage(&folder, "g.girs", "text");
    folder
        .girl("verify --graph @g.girs", "")
        .fails_with(&["g.girs is damaged"]);
}

#[test]
fn verify_names_damaged_pages_but_not_without_end() {
    let folder = Folder::new();
    with_texts(&folder, "g.redb", 100);
    damage(&folder, "g.redb", "length of");
    let ran = folder.girl("verify --graph @g.redb", "");
    let ran = ran.fails_with(&[
        "fails its checksum, in the table `text",
        "first 20 are shown",
    ]);
    assert_eq!(ran.err.matches("fault: ").count(), 20);
}

#[test]
fn verify_finds_counts_and_names_that_disagree_with_the_lists() {
    let folder = Folder::new();
    folder
        .girl(
            "run - --graph @g.redb",
            "DEFINE a, b, c\na b (c, '//x', '//y')",
        )
        .output();
    let database = redb::Database::open(folder.path("g.redb")).unwrap();
    let transaction = database.begin_write().unwrap();
    let table = |name| {
        let definition = redb::TableDefinition::<&[u8], &[u8]>::new(name);
        transaction.open_table(definition).unwrap()
    };
    for (name, count) in [("nodes", 2_u64), ("triples", 7)] {
        table("girl")
            .insert(name.as_bytes(), &count.to_be_bytes()[..])
            .unwrap();
    }
    table("node_numbers").remove(&b"a"[..]).unwrap();
    table("text_numbers").remove(&b"x"[..]).unwrap();
    table("texts").remove(&2_u32.to_be_bytes()[..]).unwrap();
    transaction.commit().unwrap();
    drop(database);
    folder.girl("verify --graph @g.redb", "").fails_with(&[
        "node 1 is named \"a\", but that name does not lead to it",
        "node 3, named \"c\", was never made",
        "the list `a b` has node 3, which was never made",
        "the list `a b` has the text \"x\", which a search would not find",
        "the list `a b` has a text that the graph has lost",
        "the count of triples is 7, but the lists hold 3",
        "g.redb has 9 faults",
    ]);
    // Neither may be copied as some other node or text.
    assert!(
        Graph::open_read_only(folder.path("g.redb"))
            .unwrap()
            .copy_into(&mut Graph::new())
            .is_err()
    );
}

#[test]
fn a_shell_that_cannot_save_keeps_the_graph_in_another_file() {
    let folder = Folder::new();
    folder.girl("run - --graph @g.girs", SMALL).output();
    let mut permissions = fs::metadata(folder.path("g.girs")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("g.girs"), permissions).unwrap();
    for (nth, sink) in [(1, "a"), (2, "b")] {
        let copy = format!("g.unsaved-{nth}.girs");
        let ran = folder.girl("shell --graph @g.girs", &format!("a b {sink}"));
        ran.fails_with(&["it is read-only", &copy]);
        assert_eq!(dump(&folder, &copy), format!("a b (a, {sink})\n"));
    }
}

#[cfg(unix)]
#[test]
fn a_shell_on_a_full_disk_keeps_what_was_typed() {
    for (graph, blocks) in [("g.girs", 4), ("g.redb", 400)] {
        let folder = Folder::new();
        folder
            .girl(&format!("run - --graph @{graph}"), SMALL)
            .output();
        let ran = limited(
            &folder,
            blocks,
            false,
            &format!("shell --graph {graph}"),
            LARGE,
        );
        ran.fails_with(&["too large", "what you typed is in g.unsaved-1.txt"]);
        assert_eq!(
            folder.read("g.unsaved-1.txt"),
            format!("{LARGE}\n").as_bytes()
        );
        assert_eq!(dump(&folder, graph), "a b (a)\n");
    }
    let ran = limited(&Folder::new(), 0, false, "shell --graph g.girs", SMALL);
    ran.fails_with(&["here is what you typed", SMALL]);
}

/// The writer gives each new named node a new nameless one, and gives that the name as a text.
#[test]
#[ignore = "needs redis-server"]
fn a_graph_on_redis_is_copied_and_verified_beside_a_writer_that_makes_nodes() {
    let (server, folder) = (Server::start(""), Folder::new());
    let url = server.url("g");
    let mut writer = Graph::connect(&url).unwrap();
    let has = writer.define("has").unwrap();
    let mut add = |n: usize| {
        let name = format!("node{n}");
        let (named, nameless) = (writer.define(&name).unwrap(), writer.new_node().unwrap());
        writer.append(nameless, has, name.as_str()).unwrap();
        writer.append(named, has, nameless).unwrap();
    };
    (0..500).for_each(&mut add);
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| {
            girl(
                &[
                    "convert",
                    "--graph",
                    &url,
                    "--to",
                    &folder.path("copy.girs"),
                ],
                "",
            )
            .output();
            let script = girl(&["export", "--graph", &url, "--format", "girl"], "").output();
            folder.girl("run - --graph @script.girs", &script).output();
            let verified = girl(&["verify", "--graph", &url], "");
            assert_eq!(verified.code, Some(0), "{}", verified.err);
        });
        for n in (500..).take_while(|_| !reader.is_finished()) {
            add(n);
            // So that the readers, which go on to the last list, can catch up.
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
    });
    for name in ["copy.girs", "script.girs"] {
        let copy = Graph::load(folder.path(name)).unwrap();
        let has = copy.node("has").unwrap();
        assert!(copy.store().triple_count().unwrap() >= 1000);
        for (source, _, sink) in copy.triples().filter(|it| copy.text(it.2).is_none()) {
            let text = copy.first(sink, has).and_then(|text| copy.text(text));
            assert!(copy.name(source).is_some() && copy.name(sink).is_none());
            assert!(text.is_none() || text == copy.name(source));
        }
    }
}
