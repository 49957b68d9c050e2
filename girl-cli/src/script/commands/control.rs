//! `GOTO`, `GOSUB`, `RETURN`, `IF`, `STOP` and `REM`

use girl_compiler::diagnostic::Diagnostic;
use girl_compiler::diagnostic::Result;

use super::Line;
use crate::script::ScriptStore;
use crate::script::expression::is_true;
use crate::script::program::{Action, Control};
use crate::script::read;

fn always<S: ScriptStore>(control: Control) -> Action<S> {
    Box::new(move |_| Ok(control))
}

pub fn read_goto<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    Ok(always(Control::Jump(line.target()?)))
}

pub fn read_go<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    line.words.expect("TO")?;
    read_goto(line)
}

pub fn read_gosub<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    Ok(always(Control::Call(line.target()?)))
}

pub fn read_return<S: ScriptStore>(_: &mut Line<'_, '_>) -> Result<Action<S>> {
    Ok(always(Control::Return))
}

pub fn read_stop<S: ScriptStore>(_: &mut Line<'_, '_>) -> Result<Action<S>> {
    Ok(always(Control::Stop))
}

pub fn read_remark<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    line.words.take_rest();
    Ok(always(Control::Next))
}

pub fn read_if<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    // `THEN IF` adds to this list, so that a long chain of them needs no recursion.
    let mut conditions = Vec::with_capacity(1);
    let consequence = loop {
        conditions.push(line.expression()?);
        if line.words.eat_keyword("GOTO").is_some() {
            break read_goto(line)?;
        }
        line.words.expect("THEN")?;
        if line.words.eat_keyword("IF").is_none() {
            break read_consequence(line)?;
        }
    };
    Ok(Box::new(move |machine| {
        for condition in &conditions {
            if !is_true(&condition.evaluate(machine)?, &machine.graph)? {
                return Ok(Control::Next);
            }
        }
        consequence(machine)
    }))
}

/// After `THEN`: a label, or a statement.
fn read_consequence<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let (word, mut ahead) = (line.words.peek_word(), *line.words);
    let alone = ahead.label().ok().filter(|_| ahead.is_at_end());
    match (alone, super::starting::<S>(*line.words)) {
        (Some(_), None) => return read_goto(line),
        (_, Some(command)) if matches!(command.name, "FOR" | "FOREACH" | "NEXT") => {
            return Err(Diagnostic::new(
                line.words.take(word.len()),
                "a loop cannot start or end after `THEN`",
            )
            .help(
                "put it on a line of its own with a label, and write `THEN GOTO` and the label",
            ));
        }
        (Some((_, span)), Some(_)) => line.links.took_as_command(word, span),
        (None, _) if line.words.is_at_end() => {
            return Err(line.words.expected("a label or a statement"));
        }
        (None, _) => {}
    }
    read::statement(line.words, line.links)
}
