//! `DUMP`

use girl_compiler::diagnostic::Result;

use super::Line;
use crate::script::ScriptStore;
use crate::script::fault::Fault;
use crate::script::program::{Action, Control};
use crate::script::spelling;
use girl_runtime::{Edge, Node, Value};

type Spelt<T> = std::result::Result<T, Fault>;

pub fn read<S: ScriptStore>(_: &mut Line<'_, '_>) -> Result<Action<S>> {
    Ok(Box::new(|machine| {
        let (graph, store) = (&machine.graph, machine.graph.store());
        let spelt = |value: Value| spelling::datum(&value.into(), graph);
        // A term or a PIRL list sorts as it is spelt here, not by its content.
        let shown = |node: Node| match store.name(node) {
            Ok(Some(name)) => name.into_owned(),
            _ => format!("${}", node.number()),
        };
        let mut lists = Vec::new();
        store.each_list(|key, items| {
            lists.push((key, items.to_vec()));
            machine.check_interrupt()
        })?;
        lists.sort_by_cached_key(|(key, _)| (shown(key.source), shown(key.link)));
        let with_attributes = |edge: &Edge<'_>| {
            let pair = |(name, value)| Ok(format!("{} {}", spelt(name)?, spelt(value)?));
            let pairs: Vec<_> = edge.attributes().map(pair).collect::<Spelt<_>>()?;
            let sink = spelt(edge.sink())?;
            Ok(match &pairs[..] {
                [] => sink,
                [only] => format!("{sink} WITH {only}"),
                _ => format!("{sink} WITH ({})", pairs.join(", ")),
            })
        };
        let has_attributes = store.has_attributes()?;
        for (key, items) in lists {
            machine.check_interrupt()?;
            let items: Vec<_> = if has_attributes {
                store
                    .edges(key)?
                    .iter()
                    .map(with_attributes)
                    .collect::<Spelt<_>>()?
            } else {
                items.into_iter().map(spelt).collect::<Spelt<_>>()?
            };
            let (source, link) = (spelt(key.source.into())?, spelt(key.link.into())?);
            writeln!(machine.out, "{source} {link} ({})", items.join(", "))?;
        }
        Ok(Control::Next)
    }))
}
