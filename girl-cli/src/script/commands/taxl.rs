//! TAXL's primitives, and `FOREACH`

use girl_compiler::diagnostic::{Result, Span};
use girl_compiler::syntax::Name;
use girl_runtime::taxl::{self, host::Reply};

use super::Line;
use crate::script::program::{Action, Control};
use crate::script::ranges::Filled;
use crate::script::{Machine, ScriptStore};

pub fn read<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    line.words.at = line.keyword.start;
    let command = Filled::read(line.words, 0, |words| {
        let command = words.command()?;
        words.end().map(|()| command)
    })?;
    Ok(Box::new(move |machine| {
        let reply = command.with(machine, |command, graph, context| {
            command.run(graph, context)
        })?;
        match reply {
            Reply::Printed(lines) => write!(machine.out, "{lines}")?,
            _ if !machine.answers() => {}
            Reply::Created(labels) => writeln!(machine.out, "{labels} Created\nOK")?,
            Reply::Done => writeln!(machine.out, "OK")?,
        }
        Ok(Control::Next)
    }))
}

/// With no range, it is BASIC's.
pub fn read_restore<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    match line.words.is_at_end() {
        true => Ok(super::data::rewind()),
        false => read(line),
    }
}

pub fn read_foreach<S: ScriptStore>(line: &mut Line<'_, '_>) -> Result<Action<S>> {
    let (start, mut ahead) = (line.words.end - line.words.rest().len(), *line.words);
    let item = Filled::read(&mut ahead, 0, |words| words.control_item());
    let control = Name {
        text: ahead.source[start..ahead.at].trim_end().to_owned(),
        span: Span::new(start, ahead.at),
    };
    // Before an error, so that a slip on this line is not blamed on its `NEXT` too.
    let this_loop = line.links.open_loop(&control, true);
    item?;
    let range = Filled::read(line.words, 0, |words| words.range())?;
    Ok(Box::new(move |machine| {
        let mut nodes = range.nodes(machine)?.into_iter();
        let item = range.taxl.control_item().clone();
        let mut advance = move |machine: &mut Machine<S>| {
            for node in nodes.by_ref() {
                // An earlier turn may have deleted or saved it.
                if !taxl::labels(&machine.graph, node)?.is_empty() {
                    machine.flow.start_turn(this_loop, &item, node);
                    return Ok(true);
                }
            }
            Ok(false)
        };
        if !advance(machine)? {
            return Ok(Control::Jump(this_loop.exit));
        }
        machine.loops.insert(this_loop.id, Box::new(advance));
        Ok(Control::Next)
    }))
}
