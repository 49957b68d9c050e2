//! `girl import`

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use girl_runtime::exchange::{self, Import};
use girl_runtime::{Graph, taxl};

use super::Layout;
use crate::location::{Backing, Change, Location};
use crate::{exit, progress};

const EXAMPLES: &str = "\
Examples:
  girl import facts.nt more.ttl --graph facts.girs
  girl import routes.csv --graph air.girs --columns from,label,to
  girl import people.csv --graph town.girs --columns name,born --link born --sink data
  girl import notes.txt --format outline --graph notes.girs
  gunzip -c dump.nt.gz | girl import - --format ntriples --graph dump.girs";

const TABLES: &str = "CSV and TSV";

/// Add the triples of CSV, TSV, N-Triples or Turtle files, or indented outlines, to a graph. A file gets all of them, or none
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The files, or - for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The graph, made if it is missing
    #[arg(long)]
    graph: Location,
    /// The files' format [default: by each file's extension]
    #[arg(long)]
    format: Option<Format>,
    /// How the graph is held in memory [default: as it was saved, or unpacked]
    #[arg(long)]
    layout: Option<Layout>,
    /// The encoding of files with no byte-order mark, such as windows-1251 [default: UTF-8 or Windows-1252]
    #[arg(long, value_name = "LABEL", value_parser = encoding)]
    encoding: Option<String>,
    /// For RDF: IRIs under this become plain names [default: girl:/]
    #[arg(long, value_name = "IRI")]
    base: Option<String>,
    /// The columns to read, by name or by number from 1; with --link, SOURCE,SINK
    #[arg(long, value_name = "SOURCE,LINK,SINK", value_delimiter = ',', help_heading = TABLES)]
    columns: Vec<String>,
    /// One link for every row
    #[arg(long, value_name = "NAME", help_heading = TABLES)]
    link: Option<String>,
    /// What the sink's cells are [default: node]
    #[arg(long, value_name = "KIND", help_heading = TABLES)]
    sink: Option<Sink>,
    /// The decimal mark, for --sink data
    #[arg(long, value_name = "MARK", help_heading = TABLES)]
    decimal: Option<Decimal>,
    /// The table has a header
    #[arg(long, help_heading = TABLES)]
    header: bool,
    /// The table has no header
    #[arg(long, conflicts_with = "header", help_heading = TABLES)]
    no_header: bool,
    /// What parts the cells: a character, tab, or space for any run of blanks
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter, help_heading = TABLES)]
    delimiter: Option<char>,
    /// Take " as a character like any other
    #[arg(long, help_heading = TABLES)]
    no_quotes: bool,
    /// Pass over this many lines at the top
    #[arg(long, value_name = "LINES", help_heading = TABLES)]
    skip: Option<u64>,
    /// Pass over rows whose source, link or sink is empty
    #[arg(long, help_heading = TABLES)]
    skip_empty: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Csv,
    Tsv,
    #[value(alias = "nt")]
    Ntriples,
    #[value(alias = "ttl")]
    Turtle,
    /// Indented lines, which become a TAXL hierarchy
    Outline,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sink {
    /// Names of nodes
    Node,
    /// Numbers where they look like numbers, and else texts
    Data,
    /// Texts
    Text,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

fn encoding(label: &str) -> Result<String, &'static str> {
    let known = girl_text::Encoding::named(label).map(|_| label.to_owned());
    known.ok_or("expected a label such as utf-8, utf-16le, latin1, windows-1251 or shift_jis")
}

fn delimiter(word: &str) -> Result<char, &'static str> {
    match word {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => word
            .parse()
            .map_err(|_| "expected one character, tab or space"),
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let needed = if arguments.link.is_some() { 2 } else { 3 };
    if ![0, needed].contains(&arguments.columns.len()) {
        return Err(exit::wrong_call(
            "--columns takes SOURCE,LINK,SINK, or SOURCE,SINK together with --link",
        ));
    }
    if let Some(Format::Outline) = arguments.format {
        return arguments.outlines();
    }
    let formats: Vec<_> = arguments
        .files
        .iter()
        .map(|file| arguments.format_of(file))
        .collect::<Result<_>>()?;
    let is_table = |format| matches!(format, &exchange::Format::Csv | &exchange::Format::Tsv);
    if !formats.iter().any(is_table) {
        arguments.check_no_columns()?;
    }
    let mut triples = 0;
    let work = Files {
        arguments,
        formats,
        triples: &mut triples,
    };
    arguments
        .graph
        .change(arguments.layout.map(Into::into), work)?;
    let plural = if triples == 1 { "" } else { "s" };
    exit::tell(format_args!(
        "added {triples} triple{plural} to {}",
        arguments.graph
    ));
    Ok(())
}

impl Arguments {
    fn check_no_columns(&self) -> Result<()> {
        if !self.columns.is_empty() || self.link.is_some() || self.sink.is_some() {
            return Err(exit::wrong_call(
                "--columns, --link and --sink are for CSV and TSV",
            ));
        }
        Ok(())
    }

    fn outlines(&self) -> Result<()> {
        self.check_no_columns()?;
        let mut nodes = 0;
        let work = Outlines {
            arguments: self,
            nodes: &mut nodes,
        };
        self.graph.change(self.layout.map(Into::into), work)?;
        let plural = if nodes == 1 { "" } else { "s" };
        exit::tell(format_args!("added {nodes} node{plural} to {}", self.graph));
        Ok(())
    }

    fn format_of(&self, file: &Path) -> Result<exchange::Format> {
        let given = self.format.and_then(|format| match format {
            Format::Csv => Some(exchange::Format::Csv),
            Format::Tsv => Some(exchange::Format::Tsv),
            Format::Ntriples => Some(exchange::Format::NTriples),
            Format::Turtle => Some(exchange::Format::Turtle),
            Format::Outline => None,
        });
        given.or(exchange::Format::of_path(file)).ok_or_else(|| {
            exit::wrong_call(format_args!(
                "the name {} does not tell its format; pass --format csv, tsv, ntriples, turtle or outline",
                file.display()
            ))
        })
    }

    fn options(&self, format: exchange::Format) -> Import {
        fn with<T>(options: Import, value: Option<T>, set: impl Fn(Import, T) -> Import) -> Import {
            value.into_iter().fold(options, set)
        }
        let sink = self.sink.map(|sink| match sink {
            Sink::Node => exchange::Sink::Node,
            Sink::Data => exchange::Sink::Data,
            Sink::Text => exchange::Sink::Text,
        });
        let decimal = self.decimal.map(|mark| match mark {
            Decimal::Point => exchange::Decimal::Point,
            Decimal::Comma => exchange::Decimal::Comma,
        });
        let mut options = Import::new(format).columns(&self.columns);
        options = with(options, self.encoding.as_ref(), Import::encoding);
        options = with(options, self.base.as_ref(), Import::base);
        options = with(options, self.link.as_ref(), Import::link);
        options = with(options, sink, Import::sink);
        options = with(options, decimal, Import::decimal);
        options = with(
            options,
            (self.header || self.no_header).then_some(self.header),
            Import::header,
        );
        options = with(options, self.delimiter, Import::delimiter);
        options = with(options, self.skip, Import::skip);
        if self.no_quotes {
            options = options.no_quotes();
        }
        if self.skip_empty {
            options = options.skip_empty();
        }
        options
    }
}

struct Files<'a> {
    arguments: &'a Arguments,
    formats: Vec<exchange::Format>,
    triples: &'a mut u64,
}

impl Change for Files<'_> {
    fn change<S: Backing>(self, mut graph: Graph<S>) -> (Graph<S>, Result<()>) {
        let mut files = self.arguments.files.iter().zip(self.formats);
        let result = files.try_for_each(|(file, format)| {
            *self.triples += import(file, &self.arguments.options(format), &mut graph)?;
            Ok(())
        });
        (graph, result)
    }
}

struct Outlines<'a> {
    arguments: &'a Arguments,
    nodes: &'a mut usize,
}

impl Change for Outlines<'_> {
    fn change<S: Backing>(self, mut graph: Graph<S>) -> (Graph<S>, Result<()>) {
        let encoding = (self.arguments.encoding.as_deref()).and_then(girl_text::Encoding::named);
        let result = self.arguments.files.iter().try_for_each(|file| {
            let (name, input) = open(file)?;
            let text = io::read_to_string(girl_text::Reader::new(input, encoding));
            let text = text.with_context(|| format!("cannot read {name}"))?;
            *self.nodes += taxl::import_outline(&mut graph, &text).context(name)?;
            Ok(())
        });
        (graph, result)
    }
}

/// What messages call the file, and its bytes, which a progress bar counts.
fn open(path: &Path) -> Result<(String, impl io::Read)> {
    let (name, input, length): (_, Box<dyn io::Read>, _) = if path == Path::new("-") {
        ("<stdin>".to_owned(), Box::new(io::stdin()), None)
    } else {
        let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
        let length = file
            .metadata()
            .ok()
            .filter(|it| it.is_file())
            .map(|it| it.len());
        (path.display().to_string(), Box::new(file), length)
    };
    let input = progress::bytes(name.clone(), length).wrap_read(input);
    Ok((name, input))
}

fn import(path: &Path, options: &Import, graph: &mut Graph<impl Backing>) -> Result<u64> {
    let (name, input) = open(path)?;
    let imported = options
        .stream_into(graph, input)
        .map_err(|error| error.in_file(&name))?;
    for note in &imported.notes {
        exit::tell(format_args!("note: {name}: {note}"));
    }
    Ok(imported.triples)
}
