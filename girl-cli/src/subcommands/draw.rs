//! `girl draw`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use girl_runtime::exchange::{Drawing, spelling};
use girl_runtime::{Graph, Node, Store};

use crate::exit;
use crate::location::{Backing, Location, Read};
use crate::script::Nearest;

const EXAMPLES: &str = "\
Examples:
  girl draw --graph family.girs --out family.svg
  girl draw --graph family.girs --from ada --depth 1 --out ada.svg";

/// Draw a graph, or a node's neighbourhood, as SVG. This needs Graphviz
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph
    #[arg(long)]
    graph: Location,
    /// The node to start from: its name, or $ and its number [default: draw the whole graph]
    #[arg(long, value_name = "NODE")]
    from: Option<String>,
    /// How many links to follow from that node
    #[arg(long, value_name = "N", default_value_t = 2, requires = "from")]
    depth: usize,
    /// The most triples to draw
    #[arg(long, value_name = "N", default_value_t = 200)]
    limit: usize,
    /// The picture, or - for standard output
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    out: PathBuf,
}

fn svg_path(argument: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(argument);
    let is_svg = argument == "-"
        || path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("svg"));
    is_svg
        .then_some(path)
        .ok_or("the picture is SVG, so its name must end in .svg")
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.graph.read(arguments)
}

impl Read for &Arguments {
    fn read<S: Backing>(self, graph: Graph<S>) -> Result<()> {
        let drawing = match &self.from {
            Some(name) => Drawing::around(node(graph.store(), name)?.into(), self.depth),
            None => Drawing::whole(),
        };
        let picture = graph.draw(&drawing.limit(self.limit))?;
        if self.out == Path::new("-") {
            io::stdout().write_all(picture.svg.as_bytes())?;
        } else {
            std::fs::write(&self.out, &picture.svg)
                .with_context(|| format!("cannot write {}", self.out.display()))?;
        }
        if !picture.complete {
            exit::tell(format_args!(
                "note: only the first {} triples are drawn; --from and --depth pick fewer, and --limit allows more",
                picture.triples
            ));
        }
        Ok(())
    }
}

fn node(store: &impl Store, name: &str) -> Result<Node> {
    let numbered = name
        .strip_prefix('$')
        .and_then(|digits| Node::from_number(digits.parse().ok()?));
    if let Some(node) = store.node(name)?.or(numbered)
        && store.has_node(node)?
    {
        return Ok(node);
    }
    let mut nearest = Nearest::to(name);
    store.each_name(|_, known| {
        nearest.offer(known);
        anyhow::Ok(())
    })?;
    let question = nearest.question().map(|it| format!("; {it}"));
    bail!(
        "the graph has no node {}{}",
        spelling::name(name),
        question.unwrap_or_default()
    )
}
