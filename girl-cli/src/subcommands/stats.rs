//! `girl stats`

use std::io::{self, Write};

use anyhow::Result;
use girl_runtime::{Graph, Store};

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
        let (store, mut out) = (graph.store(), io::stdout());
        let (removed, attributes) = (store.removed_nodes()?.len(), count_attributes(store)?);
        writeln!(out, "{}", store.figures(store.node_count()? - removed)?)?;
        for (name, count) in [("removed nodes", removed), ("attributes", attributes)] {
            if count > 0 {
                writeln!(out, "{name}: {count}")?;
            }
        }
        Ok(())
    }
}

fn count_attributes(store: &impl Store) -> Result<usize> {
    let mut count = 0;
    if store.has_attributes()? {
        store.each_list(|key, _| {
            count += store
                .edges(key)?
                .iter()
                .flat_map(|edge| edge.attributes())
                .count();
            anyhow::Ok(())
        })?;
    }
    Ok(count)
}
