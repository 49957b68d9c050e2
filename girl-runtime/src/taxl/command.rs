//! The eleven primitives. Each finds its nodes and makes its checks before its first change.

use super::error::{Error, Result};
use super::file::{Editor, File, check_size};
use super::label::{Item, Label};
use super::range::{Context, Range, Term, keep};
use crate::{Graph, Node, Store};

/// A `bool` says `only`.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Command {
    Create(Vec<Item>),
    Label(Range, Item, Option<Item>),
    Unlabel(Range, Item),
    Count(Range),
    Write(bool, Range),
    Put(Range, Range),
    Copy(bool, Range, Option<Range>),
    Sever(Range, Option<Range>),
    Delete(Range, Option<Range>),
    Save(Range),
    Restore(Term, Option<Range>),
}

#[doc(hidden)]
pub enum Reply {
    Done,
    /// `PUT` made a node with these labels.
    Created(String),
    /// Whole lines.
    Printed(String),
}

#[doc(hidden)]
impl Command {
    pub fn run<S: Store>(&self, graph: &mut Graph<S>, context: &Context<'_>) -> Result<Reply> {
        let file = File::open(&graph.store)?;
        let nodes = |range| (file.as_ref()).map_or(Ok(Vec::new()), |it| it.range(range, context));
        let some = |range| match nodes(range)? {
            nodes if nodes.is_empty() => Err(Error::NullRange(range.to_string())),
            nodes => Ok(nodes),
        };
        let (first, second) = match self {
            Self::Count(range) => return Ok(Reply::Printed(format!("{}\n", nodes(range)?.len()))),
            Self::Write(only, range) => {
                return Ok(Reply::Printed(match (&file, nodes(range)?) {
                    (Some(file), nodes) if !nodes.is_empty() => file.outline(&nodes, *only)?,
                    _ => "Null range\n".to_owned(),
                }));
            }
            Self::Create(_) => (Vec::new(), None),
            Self::Label(range, ..) | Self::Unlabel(range, _) | Self::Save(range) => {
                (some(range)?, None)
            }
            Self::Put(sons, fathers) => {
                let may_create = |term: &Term| context.node_of(&term.item).is_none();
                match sons.plain().is_some_and(may_create) {
                    true => (nodes(sons)?, Some(fathers)),
                    false => (some(sons)?, Some(fathers)),
                }
            }
            Self::Copy(_, range, other)
            | Self::Sever(range, other)
            | Self::Delete(range, other) => (some(range)?, other.as_ref()),
            Self::Restore(term, to) => (shelved(file.as_ref(), term, context)?, to.as_ref()),
        };
        let second = second.map(some).transpose()?;
        Editor::run(&mut graph.store, |editor| {
            self.change(editor, &first, second.as_deref(), context)
        })
    }

    fn change(
        &self,
        editor: &mut Editor<'_, impl Store>,
        nodes: &[Node],
        others: Option<&[Node]>,
        context: &Context<'_>,
    ) -> Result<Reply> {
        let labels = |item: &Item| context.labels(&item.0);
        let fathers = others.unwrap_or_default();
        match self {
            Self::Count(_) | Self::Write(..) => {}
            Self::Create(items) => {
                for labels in items.iter().map(labels).collect::<Result<Vec<_>>>()? {
                    editor.create(&labels)?;
                }
            }
            Self::Label(_, item, before) => {
                let before = before.as_ref().map(labels).transpose()?;
                editor.label(nodes, &labels(item)?, before.as_deref())?;
            }
            Self::Unlabel(_, item) => editor.unlabel(nodes, &labels(item)?)?,
            Self::Put(range, _) if nodes.is_empty() => {
                check_size(fathers.len())?;
                let son = editor.create(&labels(range.control_item())?)?;
                editor.put(&[son], fathers)?;
                return Ok(Reply::Created(editor.file().title(son)?));
            }
            Self::Put(..) => editor.put(nodes, fathers)?,
            Self::Copy(only, ..) => editor.copy(nodes, *only, others)?,
            Self::Sever(..) => drop(editor.sever(nodes, others)?),
            Self::Delete(..) => editor.delete(nodes, others)?,
            Self::Save(_) => editor.save(nodes)?,
            Self::Restore(..) => editor.restore(nodes, fathers)?,
        }
        Ok(Reply::Done)
    }
}

/// The saved roots that `term` names, of which there must be one.
fn shelved(
    file: Option<&File<'_, impl Store>>,
    term: &Term,
    context: &Context<'_>,
) -> Result<Vec<Node>> {
    let wanted = context.labels(&term.item.0)?;
    let mut roots = Vec::new();
    if let Some(file) = file {
        roots = keep(file.nodes(file.links.shelf, file.links.shelf)?, |root| {
            let labels = file.labels(root, file.links.saved)?;
            Ok(match term.is_exact {
                true => labels == wanted,
                false => wanted.iter().all(|label| labels.contains(label)),
            })
        })?;
    }
    if roots.is_empty() {
        let texts: Vec<String> = wanted.into_iter().map(|label| label.text).collect();
        return Err(Error::NotSaved(texts.join(" ")));
    }
    Ok(roots)
}

impl<S: Store> Editor<'_, S> {
    fn label(&mut self, nodes: &[Node], added: &[Label], before: Option<&[Label]>) -> Result<()> {
        for &node in nodes {
            let Some(before) = before else {
                self.add_labels(node, added)?;
                continue;
            };
            let mut labels = self.file().labels(node, self.links.label)?;
            let at = labels.windows(before.len()).position(|run| run == before);
            let at = at.unwrap_or(labels.len());
            labels.splice(at..at, added.iter().cloned());
            self.set_labels(node, &labels)?;
        }
        Ok(())
    }

    fn unlabel(&mut self, nodes: &[Node], removed: &[Label]) -> Result<()> {
        let mut changes = Vec::new();
        for &node in nodes {
            let mut labels = self.file().labels(node, self.links.label)?;
            let had = labels.len();
            for label in removed {
                if let Some(at) = labels.iter().position(|it| it == label) {
                    labels.remove(at);
                }
            }
            if labels.is_empty() {
                return Err(Error::LastLabel(self.file().title(node)?));
            }
            changes.extend((labels.len() < had).then_some((node, labels)));
        }
        (changes.iter()).try_for_each(|(node, labels)| self.set_labels(*node, labels))
    }
}
