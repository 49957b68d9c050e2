//! `girl shell`

use girl_runtime::Graph;

use super::Layout;
use crate::exit::{self, Reported};
use crate::location::{self, Backing, Change, Location, Unsaved};
use crate::script::Machine;
use crate::shell;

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
    let (layout, mut session) = (arguments.layout.map(Into::into), Session::default());
    match location::change(arguments.graph.as_ref(), layout, &mut session) {
        Ok(()) if session.went_well => return Ok(()),
        Ok(()) => {}
        Err(error) => {
            let unsaved = error.downcast::<Unsaved>()?;
            exit::tell(format_args!("error: {unsaved}"));
            shell::rescue(&unsaved, &session.typed);
        }
    }
    Err(Reported.into())
}

#[derive(Default)]
struct Session {
    /// An error in one entry is no reason to drop the changes of the others, so it is told apart from the result.
    went_well: bool,
    typed: String,
}

impl Change for &mut Session {
    fn change<S: Backing>(self, graph: Graph<S>) -> (Graph<S>, anyhow::Result<()>) {
        let mut machine = Machine::new(graph);
        let result = shell::run(&mut machine, &mut self.typed);
        (machine.graph, result.map(|it| self.went_well = it))
    }
}
