//! `girl stats`

use std::io::{self, Write};

use anyhow::Result;
use girl_runtime::Graph;

use crate::location::{Backing, Location, Read};

const EXAMPLES: &str = "\
Examples:
  girl stats --graph family.girs";

/// Print what a graph holds, as lines such as `triples: 57645`
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph
    #[arg(long)]
    graph: Location,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.graph.read(arguments)
}

impl Read for &Arguments {
    fn read<S: Backing>(self, graph: Graph<S>) -> Result<()> {
        Ok(writeln!(io::stdout(), "{}", graph.store().figures()?)?)
    }
}
