//! `girl verify`

use std::io::{self, Write};

use anyhow::{Result, bail};
use girl_runtime::{Graph, Key, Kind, Node, Store, StoreError, Value};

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
        let checked = (store.verify_storage(&mut report).map_err(Into::into)).and_then(|()| {
            let mut made = Made::of(store)?;
            check_names(&mut made, &mut report)?;
            let triples = check_lists(&graph, &mut made, &mut report)?;
            Ok((triples, store.node_count()? - made.removed.len()))
        });
        let found = match faults {
            1 => "1 fault".to_owned(),
            0..=MOST_SHOWN => format!("{faults} faults"),
            _ => format!("{faults} faults, of which the first {MOST_SHOWN} are shown"),
        };
        match checked {
            Ok((triples, nodes)) if faults == 0 => {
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
    /// Those that were removed before the check began, in ascending order.
    removed: Vec<Node>,
}

impl<'a, S: Store> Made<'a, S> {
    fn of(store: &'a S) -> Result<Self, StoreError> {
        let removed = store.removed_nodes()?;
        Ok(Self {
            store,
            count: 0,
            removed,
        })
    }

    /// Why the graph should not name `node`, if it should not.
    fn objection(&mut self, node: Node) -> Result<Option<&'static str>, StoreError> {
        let number = node.number() as usize;
        if number > self.count {
            self.count = self.store.node_count()?;
        }
        Ok(match number > self.count {
            true => Some("was never made"),
            false => (self.removed.binary_search(&node).ok()).map(|_| "was removed"),
        })
    }
}

fn check_names(made: &mut Made<'_, impl Store>, report: &mut impl FnMut(String)) -> Result<()> {
    let store = made.store;
    store.each_name(|node, name| {
        let number = node.number();
        if let Some(objection) = made.objection(node)? {
            report(format!("node {number}, named {name:?}, {objection}"));
        }
        // Another client may have removed the node since its name was read.
        if store.node(name)? != Some(node) && store.name(node)?.is_some() {
            report(format!(
                "node {number} is named {name:?}, but that name does not lead to it"
            ));
        }
        Ok(())
    })
}

/// Returns how many triples the lists hold.
fn check_lists<S: Store>(
    graph: &Graph<S>,
    made: &mut Made<'_, S>,
    report: &mut impl FnMut(String),
) -> Result<usize> {
    let store = graph.store();
    let (counted, mut listed) = (store.triple_count()?, 0);
    let has_attributes = store.has_attributes()?;
    store.each_list(|key @ Key { source, link, .. }, items| {
        listed += items.len();
        let edges = if has_attributes {
            store.edges(key)?
        } else {
            Vec::new()
        };
        let attributes = edges.iter().flat_map(|edge| edge.attributes());
        let on_list = [source.into(), link.into()]
            .into_iter()
            .chain(items.iter().copied());
        let in_attributes = attributes.flat_map(|(name, value)| [name, value]);
        let values =
            (on_list.map(|it| ("", it))).chain(in_attributes.map(|it| ("an attribute with ", it)));
        for (place, value) in values {
            if let Some(fault) = fault_of(value, made)? {
                let (source, link) = (graph.try_show(source.into())?, graph.try_show(link.into())?);
                report(format!("the list `{source} {link}` has {place}{fault}"));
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
        let fault = |objection| format!("node {}, which {objection}", node.number());
        return Ok(made.objection(node)?.map(fault));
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
