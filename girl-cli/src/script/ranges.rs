//! TAXL's ranges and commands, with the host's expressions in them.

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_runtime::taxl::host::{Context, Host, Words};
use girl_runtime::taxl::{self, Range};
use girl_runtime::{Graph, Store, Value};

use super::cursor::Cursor;
use super::datum::Datum;
use super::expression::Expression;
use super::fault::Fault;
use super::{Machine, ScriptStore};

/// Something of TAXL's, and the expressions that fill its holes.
#[derive(Clone, Debug)]
pub struct Filled<T> {
    pub taxl: T,
    holes: Vec<Expression>,
}

struct Holes<'a> {
    words: Cursor<'a>,
    depth: usize,
    read: Vec<Expression>,
    error: Option<Diagnostic>,
}

impl Host for Holes<'_> {
    fn expression(&mut self, at: usize, is_operand: bool) -> Option<usize> {
        self.words.at = at;
        match Expression::in_range(&mut self.words, is_operand, self.depth) {
            Ok(expression) => self.read.push(expression),
            Err(error) => self.error = Some(error),
        }
        self.error.is_none().then_some(self.words.at)
    }
}

/// TAXL's view of an expression from here on, to look ahead with.
pub fn ahead<'a>(words: &Cursor<'a>) -> Words<'a> {
    let mut ahead = Words::new(&words.source[..words.end], words.at, None);
    ahead.in_expression = true;
    ahead
}

impl<T> Filled<T> {
    /// `depth` is that of the expression that it stands in, or 0 in a command.
    pub fn read(
        words: &mut Cursor<'_>,
        depth: usize,
        read: impl FnOnce(&mut Words<'_>) -> std::result::Result<T, taxl::Error>,
    ) -> Result<Self> {
        let mut holes = Holes {
            words: *words,
            depth,
            read: Vec::new(),
            error: None,
        };
        let mut text = Words::new(&words.source[..words.end], words.at, Some(&mut holes));
        text.in_expression = depth > 0;
        let taxl = read(&mut text);
        words.at = text.at;
        match (taxl, holes.error) {
            (_, Some(error)) => Err(error),
            (Ok(taxl), None) => Ok(Self {
                taxl,
                holes: holes.read,
            }),
            (Err(taxl::Error::Syntax { place, message, .. }), None) => {
                Err(Diagnostic::new(Span::new(place.start, place.end), message))
            }
            (Err(error), None) => Err(Diagnostic::new(words.take(0), error.to_string())),
        }
    }

    /// Works out the expressions, and gives `work` all that TAXL needs.
    pub fn with<S: ScriptStore, R>(
        &self,
        machine: &mut Machine<S>,
        work: impl FnOnce(&T, &mut Graph<S>, &Context<'_>) -> std::result::Result<R, taxl::Error>,
    ) -> std::result::Result<R, Fault> {
        let mut holes = Vec::new();
        for hole in &self.holes {
            holes.push(match hole.evaluate(machine)? {
                Datum::Value(value) => taxl::host::label_of(&machine.graph, value)?,
                Datum::Text(text) => text.to_string(),
            });
        }
        let current = machine.flow.current();
        Ok(work(
            &self.taxl,
            &mut machine.graph,
            &Context { holes, current },
        )?)
    }
}

impl Filled<Range> {
    pub fn nodes(
        &self,
        machine: &mut Machine<impl ScriptStore>,
    ) -> std::result::Result<Vec<Value>, Fault> {
        self.with(machine, |range, graph, context| {
            range.nodes_in(graph, context)
        })
    }
}

/// What a range stands for in an expression: the one number that its nodes have.
pub fn number(
    range: &Range,
    nodes: &[Value],
    graph: &Graph<impl Store>,
) -> std::result::Result<Datum, Fault> {
    let mut numbers = Vec::new();
    for &node in nodes {
        numbers.extend(taxl::number(graph, node)?);
    }
    match (&numbers[..], nodes) {
        (&[number], _) => Ok(number.into()),
        (_, []) => Err(Fault::from(taxl::Error::NullRange(range.to_string()))
            .help("words in a row are a TAXL range; if this line is GIRL, put `G` in column 1")),
        ([], [node, ..]) => Err(Fault::new(format!(
            "`{}` has no numeric label",
            taxl::labels(graph, *node)?.join(" ")
        ))),
        _ => Err(Fault::new(format!(
            "`{range}` has {} values, and one is needed",
            numbers.len()
        ))
        .help("narrow the range, or go through it with `FOREACH`")),
    }
}
