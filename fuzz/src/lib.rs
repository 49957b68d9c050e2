//! The script host, for the targets that run scripts. `girl-cli` has no library, so its source is compiled again here.

#[allow(dead_code, unused_imports, reason = "the shell uses the rest")]
#[path = "../../girl-cli/src/script/mod.rs"]
mod script;
#[allow(dead_code, reason = "no file is read here")]
#[path = "../../girl-cli/src/source.rs"]
mod source;

/// Stands in for the command's module of this name: errors are rendered, and then dropped.
mod exit {
    pub use std::fmt::Error as Reported;

    pub fn tell(_message: String) {}
}

use std::cell::Cell;

use girl_runtime::{Graph, Memory};
use script::{Machine, Program, Reader};
use source::Source;

/// How often a script may ask whether it is interrupted: once a statement, and once a turn inside a long one.
const STEPS: u32 = 300;

/// Checks `text` and runs it for a bounded number of steps. No command of a script touches a file.
pub fn run_script(text: &str, graph: Graph) -> Graph {
    let source = Source::new("fuzz".to_owned(), text.to_owned());
    let mut machine = Machine::new(graph);
    let steps = Cell::new(0);
    machine.is_interrupted = Box::new(move || steps.replace(steps.get() + 1) >= STEPS);
    machine.out = Box::new(std::io::sink());
    machine.echo = true;
    match Program::read(text, 0).map(|program| program.run(text, &mut machine)) {
        Ok(Ok(())) => {}
        Ok(Err(fault)) => drop(fault.report(&source)),
        Err(errors) => drop(source.report(&errors)),
    }
    machine.graph
}

/// Asks what the shell asks after each line: whether the entry goes on.
pub fn read_as_shell(text: &str) {
    let mut reader = Reader::<Memory>::for_shell(0);
    for (end, _) in text.match_indices('\n') {
        reader.wants_more(&text[..=end]);
    }
}

/// Checks that `graph` can be saved, and that what loads from that saves to the same bytes.
pub fn assert_saves(graph: &Graph) {
    let bytes = graph.store().to_snapshot();
    let loaded = Memory::from_snapshot(&bytes, graph.layout(), "fuzz".as_ref());
    assert!(loaded.expect("what was saved loads").to_snapshot() == bytes);
}
