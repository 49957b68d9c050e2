//! `LET`

use girl_compiler::diagnostic::Result;

use super::Line;
use crate::script::ScriptStore;
use crate::script::datum::Datum;
use crate::script::expression::{Expression, integer};
use crate::script::program::{Action, Control};

pub fn read<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let name = line.words.name()?;
    if name.text.eq_ignore_ascii_case("SEQ") && line.words.eat("(").is_some() {
        return read_cell(line);
    }
    line.words.expect("=")?;
    let value = Expression::read(line.words)?;
    Ok(Box::new(move |machine| {
        let datum = value.evaluate(machine)?;
        machine.set(&name.text, datum);
        Ok(Control::Next)
    }))
}

fn read_cell<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let address = Expression::read(line.words)?;
    line.words.expect(")")?;
    line.words.expect("=")?;
    let value = Expression::read(line.words)?;
    Ok(Box::new(move |machine| {
        let address = integer(&address.evaluate(machine)?, &machine.graph)?;
        match value.evaluate(machine)? {
            Datum::Value(value) => machine.graph.set_seq(address, value)?,
            Datum::Text(text) => machine.graph.set_seq(address, &text)?,
        }
        Ok(Control::Next)
    }))
}
