//! `DUMP`

use girl_compiler::diagnostic::Result;

use super::Line;
use crate::script::ScriptStore;
use crate::script::fault::Fault;
use crate::script::program::{Action, Control};
use crate::script::spelling;
use girl_runtime::{Node, Value};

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
        for (key, items) in lists {
            machine.check_interrupt()?;
            let items = items
                .into_iter()
                .map(spelt)
                .collect::<std::result::Result<Vec<_>, Fault>>()?;
            let (source, link) = (spelt(key.source.into())?, spelt(key.link.into())?);
            writeln!(machine.out, "{source} {link} ({})", items.join(", "))?;
        }
        Ok(Control::Next)
    }))
}
