//! `MATCH`, `EXPLAIN`, `AFFIRM`, `DENY`, `QUESTION` and `PIRL`

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use ahash::AHashMap;
use girl_compiler::diagnostic::{self, Span};
use girl_compiler::pattern::{self, FactPiece, Query};
use girl_compiler::syntax::{self, Operand};
use girl_compiler::{parse, pirl};
use girl_runtime::statement::Term;
use girl_runtime::{Graph, TryRows, Value};

use super::Line;
use crate::script::cursor::Cursor;
use crate::script::datum::Datum;
use crate::script::expression::Expression;
use crate::script::fault::Fault;
use crate::script::program::{Action, Control};
use crate::script::{Machine, ScriptStore, girl};

/// An operand, with the host's part of it read too.
struct Constant {
    span: Span,
    source: ConstantSource,
}

enum ConstantSource {
    Literal(Datum),
    Name(String),
    Host(Expression),
}

impl Constant {
    fn read(source: &str, operand: &Operand, span: Span) -> diagnostic::Result<Self> {
        let host =
            |code| Expression::in_quotes(Cursor::new(source, code)).map(ConstantSource::Host);
        let source = match operand {
            Operand::Variable(name) => ConstantSource::Name(name.clone()),
            Operand::Int(number) => ConstantSource::Literal((*number).into()),
            Operand::Float(number) => {
                let number = Value::try_from(*number).expect("a literal is no NaN");
                ConstantSource::Literal(number.into())
            }
            Operand::Text(text) => ConstantSource::Literal(Term::Text(text).into()),
            Operand::Expression(code) => host(*code)?,
            Operand::Call { function, .. } => host(function.to(span))?,
            Operand::NewNode => unreachable!("the grammar has no `$` in a pattern"),
        };
        Ok(Self { span, source })
    }

    fn evaluate(&self, machine: &mut Machine<impl ScriptStore>) -> Result<Datum, Fault> {
        let datum = match &self.source {
            ConstantSource::Literal(datum) => Ok(datum.clone()),
            ConstantSource::Name(name) => machine.get(name),
            ConstantSource::Host(expression) => expression.evaluate(machine),
        };
        datum.map_err(|fault| fault.at(self.span))
    }
}

/// Passes over the rest of the command, which goes on past a line that leaves a parenthesis open or ends in `,`.
fn take_pattern(words: &mut Cursor<'_>) -> Span {
    let first = parse::extent(words.source, words.at);
    let (mut end, mut length) = (first.span.end, first.length);
    while words.source[words.at..end]
        .trim_end_matches([' ', '\t', '\r'])
        .ends_with(',')
        && end < words.source.len()
        && length <= parse::MAX_LENGTH
    {
        let line = parse::extent(words.source, end + 1);
        (end, length) = (line.span.end, length + line.length + "\n".len());
    }
    take_to(words, end)
}

fn take_to(words: &mut Cursor<'_>, end: usize) -> Span {
    words.end = end;
    words.take(end - words.at)
}

struct Question {
    query: Query,
    constants: Vec<Constant>,
}

impl Question {
    fn read(words: &mut Cursor<'_>) -> diagnostic::Result<Self> {
        let query = Query::manual(words.source, take_pattern(words))?;
        let constants = query
            .operands
            .iter()
            .map(|it| Constant::read(words.source, &it.operand, it.span));
        Ok(Self {
            constants: constants.collect::<Result<_, _>>()?,
            query,
        })
    }

    /// Gives its rows to `read`.
    fn ask<S: ScriptStore, T>(
        &self,
        machine: &mut Machine<S>,
        read: impl FnOnce(TryRows<'_, Vec<Value>, S>, &Machine<S>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let data = self
            .constants
            .iter()
            .map(|constant| constant.evaluate(machine));
        let data = data.collect::<Result<Vec<_>, _>>()?;
        let mut query = machine.graph.girl_query();
        for (datum, input) in data.iter().zip(&self.query.operands) {
            match datum.term() {
                _ if input.spreads => {
                    let items = datum
                        .value()
                        .map_or(Ok(None), |name| machine.graph.pirl_items(name))?;
                    query.spread(items.ok_or_else(|| {
                        Fault::new("expected a PIRL list after `..`").at(input.span)
                    })?);
                }
                Term::Value(value) => query.operand(value),
                Term::Text(text) => query.operand(text),
            }
        }
        let names: Vec<&str> = self.query.names.iter().map(String::as_str).collect();
        let code = pattern::borrowed(&self.query.code);
        read(
            query.rows(&code, &names, self.query.width, <[Value]>::to_vec),
            machine,
        )
    }
}

/// A line for each row. The rows are taken in batches, so that a server is asked for many names at once.
fn shown_rows<S: ScriptStore>(
    mut rows: TryRows<'_, Vec<Value>, S>,
    machine: &Machine<S>,
) -> Result<Vec<String>, Fault> {
    const ROWS_IN_A_BATCH: usize = 4096;
    let (graph, mut lines) = (&machine.graph, Vec::new());
    // A join repeats its values many times over, and each is spelt only once.
    let mut shown = AHashMap::<Value, String>::new();
    loop {
        let (mut batch, mut new) = (Vec::new(), Vec::new());
        for row in rows.by_ref().take(ROWS_IN_A_BATCH) {
            machine.check_interrupt()?;
            let row = row?;
            new.extend(row.iter().filter(|it| !shown.contains_key(it)));
            batch.push(row);
        }
        if batch.is_empty() {
            return Ok(lines);
        }
        let fetched = graph.store().prefetch_strings(&new);
        fetched.map_err(girl_runtime::Error::from)?;
        for value in new {
            if let Entry::Vacant(entry) = shown.entry(value) {
                entry.insert(graph.try_show(value)?);
            }
        }
        for row in batch {
            lines.push(Vec::from_iter(row.iter().map(|it| &*shown[it])).join(" "));
        }
    }
}

pub fn read_match<S: ScriptStore>(line: &mut Line<'_, '_>) -> diagnostic::Result<Action<S>> {
    let question = Question::read(line.words)?;
    // By whether there is a row.
    let mut controls = [Control::Next; 2];
    for arm in &question.query.arms {
        if let syntax::Target::Label(label) = &arm.target {
            controls[usize::from(arm.on_success)] =
                Control::Jump(line.links.target(label.clone(), arm.span));
        }
    }
    Ok(Box::new(move |machine| {
        let mut lines = question.ask(machine, shown_rows)?;
        let has_rows = !lines.is_empty();
        if question.query.width == 0 {
            lines = vec![has_rows.to_string()];
        }
        lines.sort_unstable();
        for line in lines {
            writeln!(machine.out, "{line}")?;
        }
        Ok(controls[usize::from(has_rows)])
    }))
}

pub fn read_explain<S: ScriptStore>(line: &mut Line<'_, '_>) -> diagnostic::Result<Action<S>> {
    let question = Question::read(line.words)?;
    if let Some(arm) = question.query.arms.first() {
        return Err(diagnostic::Diagnostic::new(
            arm.span,
            "`EXPLAIN` has no transfer",
        ));
    }
    Ok(Box::new(move |machine| {
        let plan = question.ask(machine, |rows, _| Ok(rows.plan()?))?;
        writeln!(machine.out, "{plan}")?;
        Ok(Control::Next)
    }))
}

pub fn read_affirm<S: ScriptStore>(line: &mut Line<'_, '_>) -> diagnostic::Result<Action<S>> {
    read_fact(line, Graph::affirm)
}

pub fn read_deny<S: ScriptStore>(line: &mut Line<'_, '_>) -> diagnostic::Result<Action<S>> {
    read_fact(line, Graph::deny)
}

pub fn read_question<S: ScriptStore>(line: &mut Line<'_, '_>) -> diagnostic::Result<Action<S>> {
    read_fact(line, Graph::question)
}

fn read_fact<S: ScriptStore>(
    line: &mut Line<'_, '_>,
    judge: fn(&mut Graph<S>, Value, Value, Value) -> girl_runtime::Result<()>,
) -> diagnostic::Result<Action<S>> {
    let source = line.words.source;
    let (pieces, mut constants) = (pattern::fact(source, take_pattern(line.words))?, Vec::new());
    for piece in &pieces {
        if let FactPiece::Operand(operand, span) = piece {
            constants.push(Constant::read(source, operand, *span)?);
        }
    }
    Ok(Box::new(move |machine| {
        // All of them first, so that an unknown name leaves no term behind.
        let data = constants.iter().map(|constant| constant.evaluate(machine));
        let mut data = data.collect::<Result<Vec<_>, _>>()?.into_iter();
        let (graph, mut values) = (&mut machine.graph, Vec::new());
        for piece in &pieces {
            let value = if let FactPiece::Term(span) = piece {
                let places = values.split_off(values.len() - 3);
                let term = graph.term(places[0], places[1], places[2]);
                term.map_err(|error| Fault::from(error).at(*span))?
            } else {
                match data.next().expect("each operand has a constant") {
                    Datum::Value(value) => value,
                    Datum::Text(text) => graph.value(&text)?,
                }
            };
            values.push(value);
        }
        judge(graph, values[0], values[1], values[2])?;
        Ok(Control::Next)
    }))
}

pub fn read_pirl<S: ScriptStore>(line: &mut Line<'_, '_>) -> diagnostic::Result<Action<S>> {
    if line.words.is_at_end() {
        return Err(line.words.expected("a PIRL statement"));
    }
    let source = line.words.source;
    let span = take_to(
        line.words,
        pirl::extent(source, line.words.at, None).span.end,
    );
    let (statement, _) = pirl::manual(source, span, None)?;
    Ok(girl::Statement::linked(source, Cow::Owned(statement), line.links)?.into_action())
}
