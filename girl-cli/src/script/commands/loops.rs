//! `FOR` and `NEXT`

use girl_compiler::diagnostic::Result;
use girl_compiler::syntax::Name;

use super::Line;
use crate::script::Machine;
use crate::script::ScriptStore;
use crate::script::datum::Datum;
use crate::script::expression::{Operator, is_true};
use crate::script::fault::Fault;
use crate::script::program::{Action, Control};

pub fn read_for<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let variable = line.words.name()?;
    // Before anything can go wrong, so that a slip on this line is not blamed on its `NEXT` too.
    let this_loop = line.links.open_loop(&variable, false);
    line.words.expect("=")?;
    let first = line.expression()?;
    line.words.expect("TO")?;
    let last = line.expression()?;
    let step = line
        .words
        .eat_keyword("STEP")
        .map(|_| line.expression())
        .transpose()?;
    Ok(Box::new(move |machine| {
        let (first, last) = (first.evaluate(machine)?, last.evaluate(machine)?);
        let step = step
            .as_ref()
            .map_or(Ok(1.into()), |step| step.evaluate(machine))?;
        let count = Count::new(variable.text.clone(), last, step, machine)?;
        if !count.start_turn(first, machine)? {
            return Ok(Control::Jump(this_loop.exit));
        }
        let advance = move |machine: &mut Machine<S>| {
            let next =
                Operator::Add.apply(&machine.get(&count.variable)?, &count.step, &machine.graph)?;
            count.start_turn(next, machine)
        };
        machine.loops.insert(this_loop.id, Box::new(advance));
        Ok(Control::Next)
    }))
}

pub fn read_next<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let mut ahead = *line.words;
    let span = line.words.take_rest();
    // The control item of a `FOREACH` may be several labels.
    let labels = || Name {
        text: line.words.source[span.start..span.end].to_owned(),
        span,
    };
    let name = ahead.name().ok().filter(|_| ahead.is_at_end());
    let variable = Some(name.unwrap_or_else(labels)).filter(|_| span.start < span.end);
    let this_loop = line.links.close_loop(variable.as_ref(), line.keyword)?;
    Ok(Box::new(move |machine| {
        let Some(mut advance) = machine.loops.remove(&this_loop.id) else {
            return Err(Fault::new(
                "a jump reached this `NEXT` while its loop was not running",
            ));
        };
        if !advance(machine)? {
            return Ok(Control::Next);
        }
        machine.loops.insert(this_loop.id, advance);
        Ok(Control::Jump(this_loop.body))
    }))
}

/// A running `FOR`. Its limit and step are worked out once.
struct Count {
    variable: String,
    last: Datum,
    step: Datum,
    /// Holds between the variable and `last` for as long as the loop runs.
    within: Operator,
}

impl Count {
    fn new(
        variable: String,
        last: Datum,
        step: Datum,
        machine: &Machine<impl ScriptStore>,
    ) -> std::result::Result<Self, Fault> {
        let graph = &machine.graph;
        let falls = is_true(&Operator::Greater.apply(&0.into(), &step, graph)?, graph)?;
        if !is_true(&step, graph)? {
            return Err(Fault::new("with a `STEP` of 0 this loop would never end"));
        }
        let within = if falls {
            Operator::GreaterOrEqual
        } else {
            Operator::LessOrEqual
        };
        Ok(Self {
            variable,
            last,
            step,
            within,
        })
    }

    /// Sets the variable, and says whether it is still within the limit.
    fn start_turn(
        &self,
        value: Datum,
        machine: &mut Machine<impl ScriptStore>,
    ) -> std::result::Result<bool, Fault> {
        let within = self.within.apply(&value, &self.last, &machine.graph)?;
        machine.set(&self.variable, value);
        is_true(&within, &machine.graph)
    }
}
