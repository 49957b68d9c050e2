//! `girl run`

use std::path::PathBuf;

use girl_runtime::Graph;

use super::Layout;
use crate::location::{self, Backing, Change, Location};
use crate::script::{Machine, Program};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  girl run family.girl
  girl run family.girl --graph family.girs --layout packed
  echo 'PRINT 6 * 7' | girl run -";

/// Check a script, then run it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The script, or - for standard input
    script: PathBuf,
    /// The graph to work on, made if it is missing. A file keeps the changes only if there is no fault
    #[arg(long)]
    graph: Option<Location>,
    /// How the graph is held in memory [default: as it was saved, or unpacked]
    #[arg(long)]
    layout: Option<Layout>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let source = Source::read(&arguments.script)?;
    let layout = arguments.layout.map(Into::into);
    location::change(arguments.graph.as_ref(), layout, Run(source))
}

struct Run(Source);

impl Change for Run {
    fn change<S: Backing>(self, graph: Graph<S>) -> (Graph<S>, anyhow::Result<()>) {
        let mut machine = Machine::new(graph);
        let result = self.run_on(&mut machine);
        (machine.graph, result)
    }
}

impl Run {
    fn run_on<S: Backing>(self, machine: &mut Machine<S>) -> anyhow::Result<()> {
        let Self(source) = self;
        let program = Program::read(&source.text, 0).map_err(|errors| source.report(&errors))?;
        let result = program.run(&source.text, machine);
        // The process is about to end, and freeing a long script piece by piece would take a good part of its time.
        std::mem::forget(program);
        result.map_err(|fault| fault.report(&source))
    }
}
