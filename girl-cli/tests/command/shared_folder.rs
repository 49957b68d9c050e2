//! Two users of one group, in one folder. `.ci/checks/disk.sh` runs these tests.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::process::{Command, Stdio};

use crate::folder::Folder;
use crate::{Ran, finish};

const TEAM: u32 = 5000;
const ANN: u32 = 5001;
const BEN: u32 = 5002;

struct Team(Folder);

impl Team {
    /// With a graph of Ann's that holds `a b a`.
    fn with(graph: &str, group: u32, mode: u32) -> Self {
        let team = Self(Folder::new());
        // The build's folder may be closed to these users.
        let copy = [env!("CARGO_BIN_EXE_girl"), &team.0.path("girl")];
        assert!(Command::new("cp").args(copy).status().unwrap().success());
        team.give("", 0, TEAM, 0o775);
        let words = format!("run - --graph {graph}");
        team.girl(ANN, &words, "DEFINE a, b\na b a").output();
        team.give(graph, ANN, group, mode);
        team
    }

    fn give(&self, name: &str, owner: u32, group: u32, mode: u32) {
        chown(self.0.path(name), Some(owner), Some(group)).unwrap();
        fs::set_permissions(self.0.path(name), Permissions::from_mode(mode)).unwrap();
    }

    fn rights(&self, name: &str) -> (u32, u32, u32) {
        let file = fs::metadata(self.0.path(name)).unwrap();
        (file.uid(), file.gid(), file.mode() & 0o7777)
    }

    /// Each user's own group comes first, and their umask lets nobody else near what they make.
    fn command(&self, user: u32, words: &str) -> Command {
        let line = format!(
            "umask 077; exec setpriv --reuid {user} --regid {user} --groups {TEAM} ./girl {words}"
        );
        let mut shell = Command::new("sh");
        shell.args(["-c", &line]).current_dir(&self.0.0);
        shell
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        shell
    }

    fn girl(&self, user: u32, words: &str, input: &str) -> Ran {
        finish(&mut self.command(user, words), input)
    }

    /// Ann changes the graph in a shell, which is killed after `meanwhile`.
    fn kill_a_shell(&self, graph: &str, meanwhile: impl FnOnce()) {
        let words = format!("shell --graph {graph}");
        let mut shell = self.command(ANN, &words).spawn().unwrap();
        writeln!(shell.stdin.as_mut().unwrap(), "b b b").unwrap();
        let mut answers = BufReader::new(shell.stdout.as_mut().unwrap());
        assert!(answers.read_line(&mut String::new()).unwrap() > 0);
        meanwhile();
        shell.kill().unwrap();
        shell.wait().unwrap();
    }

    fn dump(&self, user: u32, graph: &str) -> String {
        self.girl(user, &format!("run - --graph {graph}"), "DUMP")
            .out
    }
}

#[test]
#[ignore = "needs root, to act as two users"]
fn a_user_who_may_only_read_is_never_refused_and_replaces_nothing() {
    for graph in ["g.girs", "g.redb"] {
        let team = Team::with(graph, TEAM, 0o640);
        let read = || {
            assert_eq!(team.dump(BEN, graph), "a b (a)\n");
            team.girl(BEN, &format!("verify --graph {graph}"), "")
                .output();
        };
        team.kill_a_shell(graph, read);
        read();
        team.girl(BEN, "run - --graph own.girs", "DEFINE x")
            .output();
        for words in ["run - --graph", "convert --graph own.girs --force --to"] {
            let ran = team.girl(BEN, &format!("{words} {graph}"), "a b b");
            ran.fails_with(&[graph, "is read-only"]);
        }
        assert_eq!(team.rights(graph), (ANN, TEAM, 0o640));
        read();
    }
}

#[test]
#[ignore = "needs root, to act as two users"]
fn a_lock_stops_another_user_only_while_its_holder_lives() {
    for graph in ["g.girs", "g.redb"] {
        let team = Team::with(graph, TEAM, 0o660);
        let change = || team.girl(BEN, &format!("shell --graph {graph}"), "a b b");
        team.kill_a_shell(graph, || drop(change().fails_with(&["another writer"])));
        change().output();
        assert_eq!(team.dump(ANN, graph), "a b (a, b)\n");
    }
}

#[test]
#[ignore = "needs root, to act as two users"]
fn leftovers_that_a_user_may_not_remove_are_not_in_the_way() {
    let team = Team::with("g.girs", TEAM, 0o660);
    team.give("", 0, TEAM, 0o1777);
    for leftover in [".g.girs.lock", ".g.girs.new"] {
        team.0.write(leftover, "");
        team.give(leftover, BEN, BEN, 0o644);
    }
    team.girl(ANN, "run - --graph g.girs", "a b b").output();
    assert_eq!(team.dump(ANN, "g.girs"), "a b (a, b)\n");
}

#[test]
#[ignore = "needs root, to act as two users"]
fn a_replaced_file_keeps_its_group_and_mode() {
    let team = Team::with("g.girs", TEAM, 0o660);
    team.girl(BEN, "run - --graph g.girs", "a b b").output();
    assert_eq!(team.rights("g.girs"), (BEN, TEAM, 0o660));
    team.0.girl("run - --graph @g.girs", "a b a").output();
    assert_eq!(team.rights("g.girs"), (BEN, TEAM, 0o660));

    team.0.write("g.redb", "damaged");
    team.give("g.redb", ANN, TEAM, 0o664);
    team.girl(BEN, "convert --graph g.girs --to g.redb --force", "")
        .output();
    assert_eq!(team.rights("g.redb"), (BEN, TEAM, 0o664));

    // Ann is not in Ben's own group, which matters only if that group has rights of its own.
    team.give("g.girs", ANN, BEN, 0o660);
    team.girl(ANN, "run - --graph g.girs", "a b a")
        .fails_with(&["would lose its group"]);
    team.give("g.girs", ANN, BEN, 0o644);
    team.girl(ANN, "run - --graph g.girs", "a b a").output();
}
