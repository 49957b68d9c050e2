//! Saved graphs, import, export and pictures. `.ci/checks/files.sh` runs the tests that need Graphviz.

use std::fs;
use std::io::{BufRead, BufReader, Write};

use girl_runtime::{Block, Graph, Index, Layout, Place};

use crate::folder::Folder;
use crate::{command, girl};

impl Folder {
    /// A folder whose `g.girs` holds `a b c`.
    fn with_graph() -> Self {
        let folder = Self::new();
        folder
            .girl("run - --graph @g.girs", "DEFINE a, b, c\na b c")
            .output();
        folder
    }

    fn dump(&self) -> String {
        self.girl("run - --graph @g.girs", "DUMP").output()
    }
}

fn awkward_graph() -> Graph {
    let mut graph = Graph::new();
    let (nameless, link) = (graph.new_node().unwrap(), graph.define("N1").unwrap());
    let long = "é".repeat(9000);
    let words = [
        "",
        "DEFINE",
        "G",
        "REM",
        "NOSAVE",
        "N_9",
        "$1",
        "a b",
        "it's",
        "`",
        "\"",
        "(",
        "\\",
        "\\n",
        "'//",
        "a\r\nG b\r",
        "`'\\\n",
        "\0\u{85}\u{2028}",
        "\\N&amp;<b>",
        "\u{FFFF}",
        "日本",
        &long,
    ];
    for word in words {
        let node = graph.define(word).unwrap();
        graph.append(node, node, node).unwrap();
        graph.append(node, nameless, word).unwrap();
        graph.new_node().unwrap();
    }
    for number in [0, i64::MIN, i64::MAX] {
        graph.append(nameless, link, number).unwrap();
    }
    for number in [
        2.0,
        -1e-7,
        5e-324,
        f64::MAX,
        f64::INFINITY,
        f64::NEG_INFINITY,
    ] {
        graph.append(nameless, link, number).unwrap();
    }
    let block = |head, cells| Block { head, cells };
    graph
        .write_block(link, link, Place::Append, block(50, 20), 0)
        .unwrap();
    for number in 1..12 {
        graph
            .write(link, link, Place::Insert(Index::nth(1)), number)
            .unwrap();
    }
    graph.append(link, link, 99).unwrap();
    graph
        .write_block(link, link, Place::Append, block(1, 2), nameless)
        .unwrap();
    graph
        .write_block(
            link,
            link,
            Place::Append,
            block(9, 3),
            "a text\nof two cells",
        )
        .unwrap();
    graph
}

#[test]
fn the_girl_format_and_convert_rebuild_a_graph_to_the_byte() {
    let folder = Folder::new();
    awkward_graph().save(folder.path("g.girs")).unwrap();
    let script = folder
        .girl("export --graph @g.girs --format girl", "")
        .output();
    folder.girl("run - --graph @rebuilt.girs", &script).output();
    assert!(folder.read("rebuilt.girs") == folder.read("g.girs"));

    folder
        .girl(
            "convert --graph @g.girs --to @copy.girs --layout packed --size 500",
            "",
        )
        .output();
    let copy = Graph::load(folder.path("copy.girs")).unwrap();
    assert_eq!(
        (copy.layout(), copy.store().size()),
        (Layout::Packed, Some(500))
    );
    folder
        .girl("convert --graph @copy.girs --to @copy.girs --size 9", "")
        .fails_with(&["room for 9"]);
    folder
        .girl("convert --graph @copy.girs --to @g.girs", "")
        .fails_with(&["--force"]);
    folder
        .girl(
            "convert --graph @copy.girs --to @copy.girs --layout unpacked --size none",
            "",
        )
        .output();
    assert!(folder.read("copy.girs") == folder.read("g.girs"));
}

#[test]
fn escapes_work_in_commands_and_a_wrong_one_is_placed() {
    let script = "DEFINE \\`a\\u{60}\\tb`\nPRINT \\`a\\u{60}\\tb`";
    assert_eq!(girl(&["run", "-"], script).output(), "a`\tb\n");
    girl(&["run", "-"], "$ $ \\'//a\\q'").fails_with(&["no escape", ":1:10"]);
}

#[test]
fn changes_are_kept_only_by_a_run_without_a_fault() {
    let folder = Folder::with_graph();
    folder
        .girl("run - --graph @g.girs", "a b a\nPRINT 1/0")
        .fails_with(&["zero"]);
    folder
        .girl("run - --graph @new.girs", "PRINT 1/0")
        .fails_with(&["zero"]);
    folder.girl("run - --graph @g.girs", "a b b").output();
    assert_eq!((folder.dump(), folder.files()), ("a b (c, b)\n".into(), 1));
}

#[test]
fn terms_and_truth_values_survive_every_way_to_move_a_graph() {
    let folder = Folder::with_graph();
    folder
        .girl("run - --graph @g.girs", "AFFIRM a b [c b a]\nDENY b b c")
        .output();
    folder
        .girl("convert --graph @g.girs --to @copy.girs", "")
        .output();
    let script = folder
        .girl("export --graph @copy.girs --format girl", "")
        .output();
    folder.girl("run - --graph @rebuilt.girs", &script).output();
    let answers = folder.girl(
        "run - --graph @rebuilt.girs",
        "MATCH a b [?x b ?y]\nMATCH DENIED ?x b c",
    );
    assert_eq!(answers.output(), "c a\nb\n");
}

#[test]
fn a_run_that_changes_nothing_writes_nothing() {
    let folder = Folder::with_graph();
    let file = fs::File::options()
        .write(true)
        .open(folder.path("g.girs"))
        .unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    folder
        .girl(
            "run - --graph @g.girs --layout packed",
            "DEFINE a\na+b:'//x'",
        )
        .output();
    assert_eq!(
        fs::metadata(folder.path("g.girs"))
            .unwrap()
            .modified()
            .unwrap(),
        std::time::UNIX_EPOCH
    );
}

#[test]
fn a_writer_keeps_others_out_until_it_ends_or_is_killed() {
    let folder = Folder::with_graph();
    let mut shell = command()
        .args(["shell", "--graph", &folder.path("g.girs")])
        .spawn()
        .unwrap();
    writeln!(shell.stdin.as_mut().unwrap(), "a b a").unwrap();
    BufReader::new(shell.stdout.as_mut().unwrap())
        .read_line(&mut String::new())
        .unwrap();
    folder
        .girl("run - --graph @g.girs", "a b b")
        .fails_with(&["another writer"]);
    assert!(
        folder
            .girl("stats --graph @g.girs", "")
            .output()
            .contains("\ntriples: 1\n")
    );
    shell.kill().unwrap();
    shell.wait().unwrap();
    assert_eq!(folder.dump(), "a b (c)\n");
}

#[test]
fn changes_lost_to_a_closed_pipe_are_reported() {
    let folder = Folder::with_graph();
    for (statement, code) in [("a+b", 0), ("a b a", 1)] {
        let mut run = command()
            .args(["run", "-", "--graph", &folder.path("g.girs")])
            .spawn()
            .unwrap();
        drop(run.stdout.take());
        write!(run.stdin.take().unwrap(), "{statement}\nL: PRINT 1\nGOTO L").unwrap();
        assert_eq!(run.wait().unwrap().code(), Some(code));
    }
    assert_eq!(folder.dump(), "a b (c)\n");
}

/// Past the limit on file size a write kills the process or, with that signal ignored, fails as on a full disk.
#[cfg(unix)]
#[test]
fn a_save_that_fails_or_is_killed_half_way_leaves_the_old_file() {
    let folder = Folder::with_graph();
    folder.write("grow.girl", "FOR I = 1 TO 5000\na b I\nNEXT");
    for (trap, code) in [("trap '' XFSZ;", Some(1)), ("", None)] {
        let line =
            format!("{trap} ulimit -c 0; ulimit -f 2; exec \"$0\" run grow.girl --graph g.girs");
        let mut limited = std::process::Command::new("sh");
        let ended = limited
            .args(["-c", &line, env!("CARGO_BIN_EXE_girl")])
            .current_dir(&folder.0)
            .output()
            .unwrap();
        assert_eq!(ended.status.code(), code);
        assert_eq!(
            ended.stderr.starts_with(b"error: cannot write g.girs"),
            code.is_some()
        );
        assert_eq!(folder.dump(), "a b (c)\n");
    }
    folder.girl("run @grow.girl --graph @g.girs", "").output();
    assert_eq!(folder.files(), 2);
}

#[test]
fn a_file_that_is_no_graph_is_named_and_left_alone() {
    let folder = Folder::new();
    folder.write("g.girs", "a,b,c");
    folder
        .girl("run - --graph @g.girs", "DEFINE a")
        .fails_with(&["g.girs is not a saved graph"]);
    folder
        .girl("stats --graph @none.girs", "")
        .fails_with(&["cannot read", "none.girs"]);
    assert_eq!(folder.girl("stats --graph @g.csv", "").code, Some(2));
    assert_eq!(
        (folder.read("g.girs"), folder.files()),
        (b"a,b,c".into(), 1)
    );
}

#[test]
fn an_import_takes_all_its_files_or_none() {
    let folder = Folder::with_graph();
    folder.write("good.ttl", "<a> <b> \"é\" .");
    folder.write("bad.csv", "a,b,d\na,b\n");
    folder
        .girl("import @good.ttl @bad.csv --graph @g.girs", "")
        .fails_with(&["bad.csv:2: column 3 is empty"]);
    assert_eq!(folder.girl("import - --graph @g.girs", "").code, Some(2));
    assert_eq!(
        folder
            .girl("import @bad.csv --graph @g.girs --columns 1,2", "")
            .code,
        Some(2)
    );
    assert_eq!(folder.dump(), "a b (c)\n");

    assert!(
        folder
            .girl("import @good.ttl --graph @g.girs", "")
            .err
            .starts_with("added 1 triple to")
    );
    let words = "import - --format csv --graph @g.girs --columns 2,1 --link b --sink data --decimal comma --skip 1 --header --delimiter space --no-quotes --skip-empty";
    assert_eq!(
        folder.girl(words, "title\nwhat who\n1,5  a\n2\n\"x a").code,
        Some(0)
    );
    assert_eq!(folder.dump(), "a b (c, '//é', \"1.5\", '//\"x')\n");
}

#[test]
fn drawing_says_what_it_lacks() {
    let folder = Folder::with_graph();
    folder
        .girl("draw --graph @g.girs --from A --out @g.svg", "")
        .fails_with(&["no node A", "`a`?"]);
    let mut draw = command();
    let ended = draw
        .args(["draw", "--graph", &folder.path("g.girs"), "--out", "-"])
        .env("PATH", folder.path(""))
        .output()
        .unwrap();
    assert_eq!(ended.status.code(), Some(1));
    assert!(
        String::from_utf8(ended.stderr)
            .unwrap()
            .contains("install the `graphviz` package")
    );
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_the_neighbourhood_that_was_asked_for() {
    let folder = Folder::with_graph();
    folder
        .girl("run - --graph @g.girs", "DEFINE d, e\nc b (a, d b e)")
        .output();
    let draw = |options| folder.girl(&format!("draw --graph @g.girs --out - {options}"), "");
    for (options, edges) in [
        ("--from a --depth 1", 1),
        ("--from a", 3),
        ("--from $3 --depth 9", 4),
        ("--limit 4", 4),
    ] {
        assert_eq!(
            draw(options).output().matches("class=\"edge\"").count(),
            edges,
            "{options}"
        );
    }
    let cut = draw("--from a --limit 2");
    assert!(cut.out.contains("Only the first 2") && cut.err.contains("--limit"));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_takes_any_name_as_text() {
    let folder = Folder::new();
    awkward_graph().save(folder.path("g.girs")).unwrap();
    folder.write(
        "g.dot",
        &folder
            .girl("export --graph @g.girs --format dot", "")
            .output(),
    );
    let parsed = std::process::Command::new("nop")
        .args(["-p", &folder.path("g.dot")])
        .output()
        .unwrap();
    assert!(
        parsed.status.success() && parsed.stderr.is_empty(),
        "{parsed:?}"
    );
    let svg = folder.girl("draw --graph @g.girs --out -", "").output();
    assert!(svg.contains(r">\N&amp;amp;&lt;b&gt;</text>"), "{svg}");
    assert!(!svg.contains(['\0', '\r', '\u{FFFF}']));
}
