//! `girl run`

use std::path::PathBuf;

use girl_runtime::Graph;

use super::Layout;
use crate::script::{Machine, Program, ScriptStore};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  girl run family.girl
  girl run family.girl --layout packed
  echo 'PRINT 6 * 7' | girl run -";

/// Check a script, then run it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The script, or - for standard input
    script: PathBuf,
    /// How the graph is held in memory [default: unpacked]
    #[arg(long)]
    layout: Option<Layout>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let source = Source::read(&arguments.script)?;
    let layout = arguments.layout.map(Into::into).unwrap_or_default();
    run_on(&source, Graph::with_layout(layout))?;
    Ok(())
}

/// Gives the graph back if the script ends without a fault.
fn run_on<S: ScriptStore>(source: &Source, graph: Graph<S>) -> anyhow::Result<Graph<S>> {
    let program = Program::read(&source.text, 0).map_err(|errors| source.report(&errors))?;
    let mut machine = Machine::new(graph);
    program
        .run(&source.text, &mut machine)
        .map_err(|fault| fault.report(source))?;
    Ok(machine.graph)
}
