//! TAXL: hierarchies of labelled nodes, asked and changed in plain words. `docs/taxl.md` is the manual.
//!
//! ```
//! # use girl_runtime::{Graph, taxl};
//! let mut g = Graph::new();
//! taxl::import_outline(&mut g, "Kitchen\n  Kettle $30\n  Oven $400\nShed\n  Spade $25")?;
//! taxl::run(&mut g, "PUT Ladder $120 into Shed")?;
//! assert_eq!(taxl::run(&mut g, "WRITE Shed")?, "Shed\n  Spade $25\n  Ladder $120\n");
//!
//! let range: taxl::Range = "oven within kitchen".parse()?;
//! let found = range.nodes(&g)?;
//! assert_eq!(taxl::labels(&g, found[0])?, ["Oven", "$400"]);
//! assert_eq!(taxl::number(&g, found[0])?, Some(400.into()));
//! # Ok::<(), taxl::Error>(())
//! ```

mod command;
mod copy;
mod count;
mod cut;
mod error;
mod file;
mod label;
mod outline;
mod range;
mod read;
mod search;
mod set;
#[cfg(test)]
mod tests;
mod undo;

use crate::{ErrorKind, Graph, Node, Store, Value};
use command::{Command, Reply};
pub use error::Error;
use error::Result;
use file::{Editor, File};
use label::Label;
pub use range::Range;

/// What the script host needs to put its expressions and loops into ranges.
#[doc(hidden)]
pub mod host {
    pub use super::command::{Command, Reply};
    pub use super::label::{Item, label_of};
    pub use super::range::Context;
    pub use super::read::{Host, Words};
}

/// Runs one primitive, such as `PUT Kettle into Kitchen`, and gives what a script would print for it.
///
/// # Errors
/// The command is malformed or refused, and so has changed nothing.
pub fn run<S: Store>(graph: &mut Graph<S>, command: &str) -> Result<String> {
    let mut words = read::Words::new(command, 0, None);
    let command: Command = words.command()?;
    words.end()?;
    Ok(match command.run(graph, &range::Context::default())? {
        Reply::Printed(text) => text,
        Reply::Done | Reply::Created(_) => String::new(),
    })
}

/// Makes a root with the labels that blanks part in `labels`. No word is reserved here.
///
/// # Errors
/// There is no label, or the store refuses.
pub fn create<S: Store>(graph: &mut Graph<S>, labels: &str) -> Result<Value> {
    let labels: Vec<Label> = label::split(labels).collect();
    Editor::run(&mut graph.store, |editor| editor.create(&labels)).map(Value::from)
}

/// Makes `son` a son of `father`, unless it is one.
///
/// # Errors
/// That would make a cycle, or one of the two is no node.
pub fn put<S: Store>(graph: &mut Graph<S>, son: Value, father: Value) -> Result<()> {
    Editor::run(&mut graph.store, |editor| {
        editor.put(&[node(son)?], &[node(father)?])
    })
}

/// The labels of a node, as they were typed. What is not in the hierarchy has none.
pub fn labels<S: Store>(graph: &Graph<S>, node: Value) -> Result<Vec<String>> {
    match (File::open(&graph.store)?, node.as_node()) {
        (Some(file), Some(node)) => file.texts(node, file.links.label),
        _ => Ok(Vec::new()),
    }
}

/// The value of a node's first numeric label.
pub fn number<S: Store>(graph: &Graph<S>, node: Value) -> Result<Option<Value>> {
    match (File::open(&graph.store)?, node.as_node()) {
        (Some(file), Some(node)) => file.number(node),
        _ => Ok(None),
    }
}

/// Adds an indented outline, one node a line, and says how many nodes that made. It reads what `WRITE` prints.
///
/// # Errors
/// [`Error::Outline`] names the line, and nothing was added.
pub fn import_outline<S: Store>(graph: &mut Graph<S>, outline: &str) -> Result<usize> {
    let plan = outline::read(outline)?;
    Editor::run(&mut graph.store, |editor| editor.plant(&plan))
}

fn node(value: Value) -> Result<Node> {
    let not_a_node = || Error::Graph(ErrorKind::SourceNotANode.into());
    value.as_node().ok_or_else(not_a_node)
}
