//! The functions that `DEF` makes.

use girl_compiler::diagnostic::{Diagnostic, Result};
use girl_compiler::syntax::Name;

use super::{Expression, Function};
use crate::script::datum::Datum;
use crate::script::fault::Fault;
use crate::script::{Machine, ScriptStore};

/// No expression can decide not to call, so a function that calls itself would never end.
const MAX_CALLS: usize = 32;

pub struct Defined {
    pub name: String,
    pub parameters: Vec<String>,
    pub body: Expression,
}

/// An error if a function or array cannot have this name.
pub fn check_free(name: &Name) -> Result<()> {
    match Function::named(&name.text) {
        Some(_) => Err(Diagnostic::new(
            name.span,
            format!("`{}` is a built-in function", name.text),
        )
        .help("pick another name")),
        None => Ok(()),
    }
}

pub fn undefined(name: &Name) -> Diagnostic {
    Diagnostic::new(
        name.span,
        format!("there is no function or array `{}`", name.text),
    )
    .help(format!(
        "`DEF` and `DIM` make them, and the built-in functions are {}",
        Function::names()
    ))
}

impl Defined {
    /// The parameters hide the variables of their names until it ends.
    pub(super) fn call(
        &self,
        arguments: Vec<Datum>,
        machine: &mut Machine<impl ScriptStore>,
    ) -> std::result::Result<Datum, Fault> {
        let Self {
            name,
            parameters,
            body,
        } = self;
        if arguments.len() != parameters.len() {
            let (parameters, given) = (parameters.join(", "), arguments.len());
            return Err(Fault::new(format!(
                "`{name}({parameters})` cannot take {given} arguments"
            )));
        }
        if machine.calls == MAX_CALLS {
            return Err(Fault::new(format!(
                "functions call each other more than {MAX_CALLS} deep"
            )));
        }
        let hidden: Vec<Option<Datum>> = parameters.iter().map(|it| machine.unset(it)).collect();
        (parameters.iter().zip(arguments)).for_each(|(name, datum)| machine.set(name, datum));
        machine.calls += 1;
        let result = body.evaluate(machine);
        machine.calls -= 1;
        for (name, datum) in parameters.iter().zip(hidden).rev() {
            match datum {
                Some(datum) => machine.set(name, datum),
                None => drop(machine.unset(name)),
            }
        }
        result
    }
}
