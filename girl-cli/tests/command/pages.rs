//! The scripts, sessions and tables that the README and docs show.

use std::fs;

use girl_pages::{Block, pages};

use crate::{command, finish, girl};

#[test]
fn scripts_print_what_their_pages_say() {
    for page in pages() {
        for script in page.blocks_of("girl") {
            let ran = girl(&["run", "-"], &script.code);
            assert_eq!(ran.code, Some(0), "{}: {}", script.place, ran.err);
            let output = script.output.clone().unwrap_or_default();
            assert_eq!(ran.out, output, "{}", script.place);
        }
    }
}

#[test]
fn exported_tables_come_back_the_same() {
    for page in pages() {
        for table in page.blocks_of("csv") {
            let folder = tempfile::tempdir().unwrap();
            let graph = folder.path().join("table.girs").display().to_string();
            let run = |words: &[&str], input| {
                girl(
                    &[words, &["--format", "csv", "--graph", &graph]].concat(),
                    input,
                )
            };
            run(&["import", "-"], table.code.as_str());
            assert_eq!(run(&["export"], "").output(), table.code, "{}", table.place);
        }
    }
}

/// One command of a session.
#[derive(Default)]
struct Step<'a> {
    arguments: &'a str,
    typed: String,
    shown: String,
}

fn steps(session: &Block) -> Vec<Step<'_>> {
    let mut steps = Vec::new();
    for line in session.code.split_inclusive('\n') {
        if let Some(arguments) = line.strip_prefix("$ girl ") {
            assert!(!arguments.contains("://"), "a session may use only files");
            steps.push(Step {
                arguments,
                ..Step::default()
            });
            continue;
        }
        let step = steps.last_mut().expect("a session starts with `$ girl`");
        match (line.strip_prefix("girl> ")).or(line.strip_prefix("  ... ")) {
            Some(entry) => step.typed += entry,
            None => step.shown += line,
        }
    }
    steps
}

#[test]
fn sessions_go_as_their_pages_say() {
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        for text in page.blocks_of("text") {
            if let Some(name) = &text.file {
                fs::write(folder.path().join(name), &text.code).unwrap();
            }
        }
        for session in page.blocks_of("console") {
            for step in steps(session) {
                let arguments = step.arguments.split_whitespace();
                let ran = finish(command().args(arguments).current_dir(&folder), step.typed);
                let shown = (ran.code, ran.out + &ran.err);
                assert_eq!(shown, (Some(0), step.shown), "{}", session.place);
            }
        }
    }
}
