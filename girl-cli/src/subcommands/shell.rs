//! `girl shell`

use girl_runtime::Graph;

use super::Layout;
use crate::exit::Reported;
use crate::location::{self, Backing, Change, Location};
use crate::script::Machine;

const EXAMPLES: &str = "\
Examples:
  girl shell
  girl shell --graph family.girs

Tab completes names and commands. Ctrl-C stops a statement and keeps the graph. QUIT or Ctrl-D leaves.
The history is in ~/.local/state/girl/history, or in the file that GIRL_HISTORY names.";

/// Run statements as you type them, and see each one's value and flag
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph to work on, made if it is missing. A file keeps the changes when you leave
    #[arg(long)]
    graph: Option<Location>,
    /// How the graph is held in memory [default: as it was saved, or unpacked]
    #[arg(long)]
    layout: Option<Layout>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let (layout, mut went_well) = (arguments.layout.map(Into::into), false);
    location::change(arguments.graph.as_ref(), layout, Session(&mut went_well))?;
    if went_well {
        Ok(())
    } else {
        Err(Reported.into())
    }
}

/// An error in one entry is no reason to drop the changes of the others, so it is told apart from the result.
struct Session<'a>(&'a mut bool);

impl Change for Session<'_> {
    fn change<S: Backing>(self, graph: Graph<S>) -> (Graph<S>, anyhow::Result<()>) {
        let mut machine = Machine::new(graph);
        let result = crate::shell::run(&mut machine).map(|went_well| *self.0 = went_well);
        (machine.graph, result)
    }
}
