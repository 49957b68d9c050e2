//! `girl export`

use std::io::{self, IsTerminal};

use anyhow::Result;
use girl_runtime::Graph;
use girl_runtime::exchange::{self, Export};
use indicatif::ProgressBar;

use crate::location::{Backing, Location, Read};
use crate::{exit, progress};

const EXAMPLES: &str = "\
Examples:
  girl export --graph family.girs --format csv > family.csv
  girl export --graph family.girs --format ntriples --base http://example.org/kin/";

/// Write a graph to standard output
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph
    #[arg(long)]
    graph: Location,
    /// What to write
    #[arg(long)]
    format: Format,
    /// For RDF: the IRI that goes before names that are no IRIs [default: girl:/]
    #[arg(long, value_name = "IRI")]
    base: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// RDF, one triple a line
    #[value(alias = "nt")]
    Ntriples,
    /// RDF, grouped by source
    #[value(alias = "ttl")]
    Turtle,
    /// A table: source, link, sink, the sink's kind, and any attributes
    Csv,
    /// The same table, with tabs
    Tsv,
    /// Graphviz's language
    Dot,
    /// A script that rebuilds the graph whole
    Girl,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.graph.read(arguments)
}

impl Read for &Arguments {
    fn read<S: Backing>(self, graph: Graph<S>) -> Result<()> {
        let options = Export::new(match self.format {
            Format::Ntriples => exchange::Format::NTriples,
            Format::Turtle => exchange::Format::Turtle,
            Format::Csv => exchange::Format::Csv,
            Format::Tsv => exchange::Format::Tsv,
            Format::Dot => exchange::Format::Dot,
            Format::Girl => exchange::Format::Girl,
        });
        let options = self.base.iter().fold(options, Export::base);
        let bar = if io::stdout().is_terminal() {
            ProgressBar::hidden()
        } else {
            progress::bytes(self.graph.to_string(), None)
        };
        let written = graph.export(bar.wrap_write(io::stdout().lock()), &options);
        written.map_err(|error| match error.io_error().map(io::Error::kind) {
            Some(closed @ io::ErrorKind::BrokenPipe) => io::Error::from(closed).into(),
            _ => anyhow::Error::from(error).context("cannot export"),
        })?;
        bar.finish_and_clear();
        for note in options.notes(&graph)? {
            exit::tell(format_args!("note: {note}"));
        }
        Ok(())
    }
}
