//! `girl verify`

use std::io::{self, Write};

use anyhow::{Result, bail};
use girl_runtime::{Graph, Key, Kind, Store, StoreError, Value};

use crate::exit;
use crate::location::{Backing, Location, Read};

const EXAMPLES: &str = "\
Examples:
  girl verify --graph family.redb
  girl verify --graph 'redis://localhost?graph=family'

It reads the whole graph and changes nothing. It exits with 1 if it finds a fault, and prints the first 20.";

const MOST_SHOWN: usize = 20;

/// Check a graph's checksums, and its counts, names and indexes against its lists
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
        let (location, store, mut faults) = (&self.graph, graph.store(), 0);
        let mut report = |fault: String| {
            faults += 1;
            if faults <= MOST_SHOWN {
                exit::tell(format_args!("fault: {fault}"));
            }
        };
        let checked = (store.verify_storage(&mut report).map_err(Into::into))
            .and_then(|()| check_names(store, &mut report))
            .and_then(|()| check_lists(&graph, &mut report));
        let found = match faults {
            1 => "1 fault".to_owned(),
            0..=MOST_SHOWN => format!("{faults} faults"),
            _ => format!("{faults} faults, of which the first {MOST_SHOWN} are shown"),
        };
        match checked {
            Ok(triples) if faults == 0 => {
                let nodes = store.node_count()?;
                let figures = format!("triples: {triples}\nnodes: {nodes}\nfaults: 0");
                Ok(writeln!(io::stdout(), "{figures}")?)
            }
            Ok(_) => bail!("{location} has {found}"),
            Err(error) if faults == 0 => Err(error),
            Err(error) => Err(error.context(format!("the check stopped after {found}"))),
        }
    }
}

/// Knows which nodes were made. Other clients of a server may make more meanwhile, so it asks again before it says no.
struct Made<'a, S> {
    store: &'a S,
    count: usize,
}

impl<S: Store> Made<'_, S> {
    fn includes(&mut self, number: u32) -> Result<bool, StoreError> {
        if number as usize > self.count {
            self.count = self.store.node_count()?;
        }
        Ok(number as usize <= self.count)
    }
}

fn check_names(store: &impl Store, report: &mut impl FnMut(String)) -> Result<()> {
    let mut made = Made { store, count: 0 };
    store.each_name(|node, name| {
        let number = node.number();
        if !made.includes(number)? {
            report(format!("node {number}, named {name:?}, was never made"));
        }
        if store.node(name)? != Some(node) {
            report(format!(
                "node {number} is named {name:?}, but that name does not lead to it"
            ));
        }
        Ok(())
    })
}

/// Returns how many triples the lists hold.
fn check_lists<S: Store>(graph: &Graph<S>, report: &mut impl FnMut(String)) -> Result<usize> {
    let store = graph.store();
    let (counted, mut listed) = (store.triple_count()?, 0);
    let mut made = Made { store, count: 0 };
    store.each_list(|Key { source, link, .. }, items| {
        listed += items.len();
        for &value in [source.into(), link.into()].iter().chain(items) {
            if let Some(fault) = fault_of(value, &mut made)? {
                let (source, link) = (graph.try_show(source.into())?, graph.try_show(link.into())?);
                report(format!("the list `{source} {link}` has {fault}"));
            }
        }
        anyhow::Ok(())
    })?;
    if listed == counted {
        return Ok(listed);
    }
    // Other clients of a server may have changed lists as they were read. A wrong count is wrong a second time too.
    let (recounted, mut relisted) = (store.triple_count()?, 0);
    store.each_list(|_, items| {
        relisted += items.len();
        anyhow::Ok(())
    })?;
    if (recounted, relisted, store.triple_count()?) == (counted, listed, counted) {
        report(format!(
            "the count of triples is {counted}, but the lists hold {listed}"
        ));
    } else {
        exit::tell("note: the graph is being changed, so its count of triples was not checked");
    }
    Ok(listed)
}

fn fault_of<S: Store>(value: Value, made: &mut Made<'_, S>) -> Result<Option<String>, StoreError> {
    if let Some(node) = value.as_node() {
        let number = node.number();
        let fault = || format!("node {number}, which was never made");
        return Ok((!made.includes(number)?).then(fault));
    }
    if value.kind() != Kind::Text {
        return Ok(None);
    }
    Ok(match made.store.text(value)? {
        None => Some("a text that the graph has lost".to_owned()),
        Some(text) if made.store.find_text(&text)? != Some(value) => {
            Some(format!("the text {text:?}, which a search would not find"))
        }
        Some(_) => None,
    })
}
