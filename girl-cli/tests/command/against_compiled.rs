//! Random statements and jumps give the same values, flags, faults and graph in the shell as compiled.

use crate::folder::Folder;

const TURN_ENDS: &str = "-- turn ends";

#[test]
fn the_shell_agrees_with_compiled_code() {
    let turns = girl_compiled_tests::session(5);
    let script: String = turns
        .iter()
        .map(|turn| format!("{}PRINT \"{TURN_ENDS}\"\n", turn.script))
        .collect();
    let faults: Vec<&str> = turns
        .iter()
        .filter_map(|turn| turn.fault.as_deref())
        .collect();
    assert!(
        (turns.len() / 50..turns.len() / 2).contains(&faults.len()),
        "{} faults",
        faults.len()
    );
    let folder = Folder::new();
    for store in ["--layout packed", "--layout unpacked", "--graph @g.redb"] {
        let ran = folder.girl(&format!("shell {store}"), &script);
        let outputs: Vec<&str> = ran
            .out
            .split_terminator(&format!("{TURN_ENDS}\n"))
            .collect();
        assert_eq!(outputs.len(), turns.len());
        for (output, turn) in outputs.into_iter().zip(&turns) {
            let lines = output.lines().map(|line| {
                if line.ends_with("  failure") {
                    "failure"
                } else {
                    line
                }
            });
            assert_eq!(
                lines.collect::<Vec<_>>(),
                turn.output.lines().collect::<Vec<_>>(),
                "after\n{}",
                turn.script
            );
        }
        let met: Vec<&str> = ran
            .err
            .lines()
            .filter_map(|line| line.strip_prefix("error: "))
            .collect();
        assert_eq!(met, faults);
    }
}
