//! A neighbourhood as SVG, laid out by Graphviz.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::process::{Command, Stdio};

use girs_store::Attribute;

use super::dot::Dot;
use super::{Error, Result};
use crate::graph::copy::each_list_of_edges;
use crate::{Graph, Index, Key, Node, Store, StoreError, Value};

const LINE_CHARACTERS: usize = 28;
const LABEL_CHARACTERS: usize = 140;

/// A triple to draw, with its attributes.
type Arrow = (Key, Value, Vec<Attribute>);

/// Which part of a graph to draw.
#[derive(Clone, Debug)]
#[must_use]
pub struct Drawing {
    around: Option<(Value, usize)>,
    limit: usize,
}

/// What [`Graph::draw`] made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// A whole SVG file.
    pub svg: String,
    /// How many triples it shows.
    pub triples: usize,
    /// Whether that is all that was asked for. If the limit left some out, a caption says so too.
    pub complete: bool,
}

impl Drawing {
    /// The whole graph.
    pub fn whole() -> Self {
        Self {
            around: None,
            limit: 200,
        }
    }

    /// The triples that lead on from `node` in up to `depth` steps, nearest first.
    pub fn around(node: Value, depth: usize) -> Self {
        Self {
            around: Some((node, depth)),
            ..Self::whole()
        }
    }

    /// The most triples to show: 200 unless this is set. Graphviz takes minutes over some thousands.
    pub fn limit(mut self, triples: usize) -> Self {
        self.limit = triples;
        self
    }
}

impl<S: Store> Graph<S> {
    /// Draws the graph, or a part of it, with Graphviz's `dot`. It reads through all the lists once.
    ///
    /// # Errors
    /// `dot` is not on the `PATH` or fails, or the value to draw around is no node of this graph.
    pub fn draw(&self, drawing: &Drawing) -> Result<Picture> {
        let (store, one_too_many) = (self.store(), drawing.limit.saturating_add(1));
        let (start, mut triples) = match drawing.around {
            None => (None, first_triples(store, one_too_many)?),
            Some((start, depth)) => {
                let start = start
                    .as_node()
                    .ok_or_else(|| Error::new("only a node has a neighbourhood"))?;
                if !store.has_node(start)? {
                    return Err(StoreError::UnknownNode(start.number()).into());
                }
                (
                    Some(start),
                    neighbourhood(store, start, depth, one_too_many)?,
                )
            }
        };
        let complete = triples.len() <= drawing.limit;
        triples.truncate(drawing.limit);

        let mut dot = Dot::begin(store, Vec::new(), fitted)?;
        let ends = triples
            .iter()
            .flat_map(|(key, sink, _)| [Some(key.source), sink.as_node()]);
        for node in ends.chain([start]).flatten().collect::<BTreeSet<_>>() {
            dot.node(node, Some(node) == start)?;
        }
        triples
            .iter()
            .try_for_each(|(key, sink, attributes)| dot.triple(*key, *sink, attributes))?;
        let caption = format!("Only the first {} triples are shown.", triples.len());
        let svg = graphviz(&dot.end((!complete).then_some(&caption))?)?;
        Ok(Picture {
            svg,
            triples: triples.len(),
            complete,
        })
    }
}

fn first_triples(store: &impl Store, most: usize) -> Result<Vec<Arrow>> {
    let mut triples = Vec::new();
    each_list_of_edges(store, |key, edges| -> Result<()> {
        let first = edges.iter().take(most - triples.len());
        triples.extend(first.map(|(sink, attributes)| (key, sink, attributes.to_vec())));
        Ok(())
    })?;
    Ok(triples)
}

fn start_of_list(store: &impl Store, key: Key, most: usize) -> Result<Vec<Arrow>> {
    let mut triples = Vec::new();
    let count = store.count(key)?.min(most);
    if count > 0 && store.has_attributes()? {
        let first = store.edges(key)?.into_iter().take(count);
        triples.extend(first.map(|it| (key, it.sink(), it.named_attributes().collect())));
        return Ok(triples);
    }
    for position in 1..=count {
        let item = store.item(key, Index::nth(position as i64))?;
        triples.extend(item.map(|item| (key, item, Vec::new())));
    }
    Ok(triples)
}

fn neighbourhood(store: &impl Store, start: Node, depth: usize, most: usize) -> Result<Vec<Arrow>> {
    // A store cannot list one node's links, so each node reached is tried with every link in use.
    let mut links = BTreeSet::new();
    store.each_list(|key, _| -> Result<()> {
        links.insert(key.link);
        Ok(())
    })?;
    let (mut triples, mut seen) = (Vec::new(), BTreeSet::from([start]));
    let mut waiting = std::collections::VecDeque::from([(start, 0)]);
    while let Some((source, steps)) = waiting
        .pop_front()
        .filter(|&(_, steps)| steps < depth && triples.len() < most)
    {
        for key in links.iter().map(|&link| Key::new(source, link)) {
            for arrow in start_of_list(store, key, most - triples.len())? {
                let unseen = arrow.1.as_node().filter(|&sink| seen.insert(sink));
                triples.push(arrow);
                waiting.extend(unseen.map(|sink| (sink, steps + 1)));
            }
        }
    }
    Ok(triples)
}

/// A label of a size for a picture: a web address by its last part, and long words wrapped and then cut.
fn fitted(words: &str) -> String {
    let is_address =
        (words.starts_with("http://") || words.starts_with("https://")) && !words.contains(' ');
    let last_part = words.rsplit(['/', '#']).find(|part| !part.is_empty());
    let words = last_part.filter(|_| is_address).unwrap_or(words);
    let (mut label, mut column) = (String::new(), 0);
    for character in words.chars().take(LABEL_CHARACTERS) {
        let wraps = character == ' ' && column >= LINE_CHARACTERS;
        label.push(if wraps { '\n' } else { character });
        column = if label.ends_with('\n') { 0 } else { column + 1 };
    }
    label.extend(words.chars().nth(LABEL_CHARACTERS).map(|_| '…'));
    label
}

fn graphviz(dot: &[u8]) -> Result<String> {
    let mut command = Command::new("dot");
    command
        .arg("-Tsvg")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::new(
            "drawing needs Graphviz's `dot`, which is not on the PATH: install the `graphviz` package, or export the `dot` format and draw that elsewhere",
        ),
        _ => Error::new(format!("cannot start Graphviz's `dot`: {error}")),
    })?;
    let input = child.stdin.take();
    // Written from a thread, so that neither side waits on a full pipe. If `dot` stops reading, its status says why.
    let output = std::thread::scope(|scope| {
        scope.spawn(|| input.map(|mut input| input.write_all(dot)));
        child.wait_with_output()
    })?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(Error::new(format!(
            "Graphviz's `dot` failed ({}): {}",
            output.status,
            complaint.trim()
        )));
    }
    String::from_utf8(output.stdout).map_err(|_| Error::new("Graphviz's `dot` gave no UTF-8"))
}
