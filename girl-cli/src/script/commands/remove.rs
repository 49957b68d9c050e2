//! `REMOVE`

use girl_compiler::diagnostic::Result;
use girl_compiler::syntax::Name;
use girl_runtime::Value;

use super::Line;
use crate::script::cursor::Cursor;
use crate::script::fault::Fault;
use crate::script::program::{Action, Control};
use crate::script::{Machine, ScriptStore};

pub const NAME: &str = "REMOVE";

/// Whether a line that starts with the word is the command. It is no command word, so `REMOVE a b` is an insertion.
/// One name, or a name and a comma, could not go on any GIRL statement.
pub fn is_command(mut words: Cursor<'_>) -> bool {
    words.eat_keyword(NAME);
    words.name().is_ok() && (words.is_at_end() || words.eat(",").is_some())
}

pub fn read<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let names = line.list(|line| line.words.name())?;
    Ok(Box::new(move |machine| {
        // Every name is checked before any node goes.
        let nodes =
            (names.iter()).map(|name| node(name, machine).map_err(|fault| fault.at(name.span)));
        for node in nodes.collect::<std::result::Result<Vec<_>, _>>()? {
            remove(node, machine)?;
        }
        Ok(Control::Next)
    }))
}

fn node(name: &Name, machine: &Machine<impl ScriptStore>) -> std::result::Result<Value, Fault> {
    let value = machine.get(&name.text)?.value();
    match value.and_then(Value::as_node) {
        Some(node) if machine.graph.store().has_node(node)? => Ok(node.into()),
        Some(_) => Err(Fault::new(format!(
            "`{}` holds a node that has been removed",
            name.text
        ))),
        None => Err(Fault::new(format!("`{}` holds no node", name.text))
            .help("`X+Y-.:Z` deletes a number or a text from a list")),
    }
}

/// Removes a node, and the variable of its name that `DEFINE` set to it.
fn remove(node: Value, machine: &mut Machine<impl ScriptStore>) -> std::result::Result<(), Fault> {
    let store = machine.graph.store();
    let name = node.as_node().map_or(Ok(None), |node| store.name(node))?;
    let name = name.map(|name| name.into_owned());
    machine.graph.remove_node(node)?;
    if let Some(name) = name
        && let Some(datum) = machine.unset(&name)
        && datum.value() != Some(node)
    {
        machine.set(&name, datum);
    }
    Ok(())
}
