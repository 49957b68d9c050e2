//! `girl convert`

use anyhow::{Result, bail};
use girl_runtime::Graph;

use super::Layout;
use crate::location::{Backing, Change, Location, Read};

const EXAMPLES: &str = "\
Examples:
  girl convert --graph family.girs --to small.girs --layout packed
  girl convert --graph family.girs --to family.girs --size 100000";

/// Copy a graph whole, or change its layout or size
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph
    #[arg(long)]
    graph: Location,
    /// The copy, or the graph itself
    #[arg(long, value_name = "GRAPH")]
    to: Location,
    /// How the copy is held in memory [default: as the graph is]
    #[arg(long)]
    layout: Option<Layout>,
    /// The most triples, and nodes, that the copy may ever hold; or none [default: as the graph has]
    #[arg(long, value_name = "N", value_parser = size)]
    size: Option<Size>,
    /// Replace another graph that is there already
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy)]
struct Size(Option<usize>);

fn size(argument: &str) -> Result<Size, &'static str> {
    let number = (argument != "none").then(|| argument.parse()).transpose();
    number
        .map(Size)
        .map_err(|_| "expected a whole number, or none")
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { graph, to, .. } = arguments;
    if !arguments.force && to.exists() && !to.is_same_as(graph) {
        bail!("{to} exists; pass --force to replace it");
    }
    // The target is held first, so that a graph converted in place cannot change between the read and the write.
    to.replace(arguments)
}

impl Change for &Arguments {
    fn change<T: Backing>(self, mut target: Graph<T>) -> (Graph<T>, Result<()>) {
        let result = self.graph.read(CopyInto {
            arguments: self,
            target: &mut target,
        });
        (target, result)
    }
}

struct CopyInto<'a, T: Backing> {
    arguments: &'a Arguments,
    target: &'a mut Graph<T>,
}

impl<T: Backing> Read for CopyInto<'_, T> {
    fn read<S: Backing>(self, mut source: Graph<S>) -> Result<()> {
        let old = source
            .store_mut()
            .memory()
            .map(|it| (it.layout(), it.size()));
        let (layout, size) = old.unwrap_or_default();
        if let Some(memory) = self.target.store_mut().memory() {
            memory.convert(self.arguments.layout.map_or(layout, Into::into));
            memory.set_size(self.arguments.size.map_or(size, |Size(size)| size))?;
        }
        Ok(source.copy_into(self.target)?)
    }
}
