//! `girl convert`

use anyhow::{Result, bail};
use girl_runtime::Graph;

use super::Layout;
use crate::exit;
use crate::location::{Backing, Change, Location, Read};

const EXAMPLES: &str = "\
Examples:
  girl convert --graph family.girs --to small.girs --layout packed
  girl convert --graph family.girs --to family.girs --size 100000
  girl convert --graph family.girs --to family.redb
  girl convert --graph family.redb --to 'redis://localhost?graph=family'";

/// Copy a graph whole to any store, or change its layout or size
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
    /// Replace what is there already, once the copy is whole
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
    to.check_in_memory(
        arguments
            .layout
            .map(|_| "--layout")
            .or(arguments.size.map(|_| "--size")),
    )?;
    match (to.is_same_as(graph)?, to) {
        // It is read only once it is held, so that it cannot change between the read and the write.
        (true, Location::Snapshot(path)) => to.replace(Copying(arguments, || Graph::load(path))),
        (true, _) => Err(exit::wrong_call("--graph and --to name the same graph")),
        _ => arguments.check_free().and_then(|()| graph.read(arguments)),
    }
}

impl Read for &Arguments {
    fn read<S: Backing>(self, source: Graph<S>) -> Result<()> {
        // Before the graph that is there is deleted, which on Redis cannot be undone.
        if let Location::Redis(_) = self.to {
            let refusal = |_, _, _| {
                bail!(
                    "{} has SEQ blocks, which a graph on Redis cannot hold",
                    self.graph
                )
            };
            source.store().each_block(refusal)?;
        }
        // Loading the source may have taken a while, in which someone else may have made a graph there.
        self.check_free()?;
        self.to.replace(Copying(self, || Ok(source)))
    }
}

/// With what gives the source.
struct Copying<'a, F>(&'a Arguments, F);

impl<S: Backing, F: FnOnce() -> girl_runtime::Result<Graph<S>>> Change for Copying<'_, F> {
    fn change<T: Backing>(self, mut target: Graph<T>) -> (Graph<T>, Result<()>) {
        let Self(arguments, source) = self;
        let result = source().and_then(|source| arguments.copy(source, &mut target));
        (target, result.map_err(Into::into))
    }
}

impl Arguments {
    fn check_free(&self) -> Result<()> {
        if !self.force && self.to.exists()? {
            bail!("{} exists; pass --force to replace it", self.to);
        }
        Ok(())
    }

    fn copy(
        &self,
        mut source: Graph<impl Backing>,
        target: &mut Graph<impl Backing>,
    ) -> girl_runtime::Result<()> {
        let old = source
            .store_mut()
            .memory()
            .map(|it| (it.layout(), it.size()));
        let (layout, size) = old.unwrap_or_default();
        if let Some(memory) = target.store_mut().memory() {
            memory.convert(self.layout.map_or(layout, Into::into));
            memory.set_size(self.size.map_or(size, |Size(size)| size))?;
        }
        source.copy_into(target)
    }
}
