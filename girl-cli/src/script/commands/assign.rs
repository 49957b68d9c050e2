//! `LET`, `DIM` and `DEF`

use std::rc::Rc;

use girl_compiler::diagnostic::{Diagnostic, Result};
use girl_compiler::syntax::Name;

use super::Line;
use crate::script::array::Array;
use crate::script::datum::Datum;
use crate::script::expression::{Defined, Expression, check_free, integer};
use crate::script::fault::Fault;
use crate::script::program::{Action, Control};
use crate::script::{Machine, ScriptStore};

/// What can be assigned.
pub enum Place {
    Variable(String),
    Seq(Expression),
    Cell(Name, Vec<Expression>),
}

impl Place {
    pub fn read(line: &mut Line<'_, '_>) -> Result<Self> {
        let name = line.words.name()?;
        if line.words.eat("(").is_none() {
            return Ok(Self::Variable(name.text));
        }
        let place = if name.text.eq_ignore_ascii_case("SEQ") {
            Self::Seq(line.expression()?)
        } else {
            line.links.declared.used.push(name.clone());
            Self::Cell(name, line.list(Line::expression)?)
        };
        line.words.expect(")")?;
        Ok(place)
    }

    pub fn assign(
        &self,
        datum: Datum,
        machine: &mut Machine<impl ScriptStore>,
    ) -> std::result::Result<(), Fault> {
        match self {
            Self::Variable(name) => machine.set(name, datum),
            Self::Seq(address) => {
                let address = integer(&address.evaluate(machine)?, &machine.graph)?;
                match datum {
                    Datum::Value(value) => machine.graph.set_seq(address, value)?,
                    Datum::Text(text) => machine.graph.set_seq(address, &text)?,
                }
            }
            Self::Cell(name, subscripts) => {
                let subscripts = Expression::evaluate_all(subscripts, machine)?;
                let at = machine.array(name)?.place(&subscripts, &machine.graph)?;
                (machine.arrays.entry(name.text.clone())).and_modify(|it| it.cells[at] = datum);
            }
        }
        Ok(())
    }
}

pub fn read<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let place = Place::read(line)?;
    line.words.expect("=")?;
    if line.words.is_at_end()
        && let Place::Variable(name) = place
    {
        return Ok(Box::new(move |machine| {
            machine.unset(&name);
            Ok(Control::Next)
        }));
    }
    let value = line.expression()?;
    Ok(Box::new(move |machine| {
        place.assign(value.evaluate(machine)?, machine)?;
        Ok(Control::Next)
    }))
}

/// Reads the name that a function or array is given.
pub fn declare(line: &mut Line<'_, '_>) -> Result<Name> {
    let name = line.words.name()?;
    check_free(&name)?;
    line.links.declared.names.insert(name.text.clone());
    Ok(name)
}

/// Reads `(e)` or `(e, e)`.
pub fn bounds(line: &mut Line<'_, '_>) -> Result<Vec<Expression>> {
    let open = line.words.expect("(")?;
    let bounds = line.list(Line::expression)?;
    let whole = open.to(line.words.expect(")")?);
    if bounds.len() > 2 {
        return Err(Diagnostic::new(whole, "an array has one dimension or two"));
    }
    Ok(bounds)
}

pub fn read_dim<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let arrays = line.list(|line| Ok((declare(line)?, bounds(line)?)))?;
    Ok(Box::new(move |machine| {
        for (name, bounds) in &arrays {
            let bounds = Expression::evaluate_all(bounds, machine)?;
            machine.set_array(name, Array::with_bounds(&bounds, &machine.graph)?);
        }
        Ok(Control::Next)
    }))
}

pub fn read_def<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let name = declare(line)?.text;
    line.words.expect("(")?;
    let mut parameters = Vec::new();
    if line.words.eat(")").is_none() {
        parameters = line.list(|line| Ok(line.words.name()?.text))?;
        line.words.expect(")")?;
    }
    line.words.expect("=")?;
    let function = Rc::new(Defined {
        name,
        parameters,
        body: line.expression()?,
    });
    line.links.declared.functions.push(function.clone());
    Ok(Box::new(move |machine| {
        machine.define(&function);
        Ok(Control::Next)
    }))
}
