//! `PRINT`

use girl_compiler::diagnostic::Result;

use super::Line;
use crate::script::ScriptStore;
use crate::script::program::{Action, Control};

pub fn read<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let mut items = Vec::new();
    while !line.words.is_at_end() && (items.is_empty() || line.words.eat(",").is_some()) {
        items.push(line.expression()?);
    }
    Ok(Box::new(move |machine| {
        // Whole, so that a fault leaves no half of a line.
        let mut shown = Vec::with_capacity(items.len());
        for item in &items {
            shown.push(item.evaluate(machine)?.shown(&machine.graph)?);
        }
        writeln!(machine.out, "{}", shown.join(" "))?;
        Ok(Control::Next)
    }))
}
