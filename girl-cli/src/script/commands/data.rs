//! `READ`, `DATA`, and `RESTORE` by itself

use girl_compiler::diagnostic::Result;

use super::Line;
use super::assign::Place;
use crate::script::ScriptStore;
use crate::script::expression::Expression;
use crate::script::program::{Action, Control};

pub fn read_data<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let data = line.list(|line| Expression::constant(line.words))?;
    line.links.declared.data.extend(data);
    Ok(Box::new(|_| Ok(Control::Next)))
}

pub fn read<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let places = line.list(Place::read)?;
    Ok(Box::new(move |machine| {
        for place in &places {
            let datum = machine.read_data(1)?.remove(0);
            place.assign(datum, machine)?;
        }
        Ok(Control::Next)
    }))
}

pub fn rewind<S: ScriptStore>() -> Action<S> {
    Box::new(|machine| {
        machine.data_read = 0;
        Ok(Control::Next)
    })
}
