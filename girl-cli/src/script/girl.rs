//! Runs the compiler's steps, with the same calls on the runtime that `girl!` expands to.

use std::borrow::Cow;

use girl_compiler::diagnostic::{self, Span};
use girl_compiler::parse::{self, Templates};
use girl_compiler::pattern::borrowed;
use girl_compiler::statement::{self, Body};
use girl_compiler::steps::{self, Flag, Insertion, Operation, Selection, Slot, Step, Steps, Way};
use girl_compiler::syntax::{self, Label, Operand};
use girl_runtime::statement::{Put, Selector, Term};
use girl_runtime::{Graph, Store};

use super::cursor::Cursor;
use super::datum::Datum;
use super::expression::Expression;
use super::fault::Fault;
use super::links::{Links, Target};
use super::program::{Action, Control};
use super::{Machine, ScriptStore, spelling};

/// A GIRL statement, with the host's parts of it read too.
pub struct Statement<'a> {
    parsed: Cow<'a, statement::Statement>,
    /// By slot, in order.
    expressions: Vec<(usize, Expression)>,
    /// Where its first transfer goes. The targets of the others follow that one.
    pub first_target: Target,
}

/// Parses the statement at `span` in full.
pub fn parse(source: &str, span: Span) -> diagnostic::Result<statement::Statement> {
    statement::Statement::from_manual_tokens(&parse::g_lines(source, span)?)
}

impl<'a> Statement<'a> {
    /// Reads the host's parts of a GIRL or PIRL statement, and tells `links` of its labels, transfers and calls.
    pub fn linked(
        source: &str,
        parsed: Cow<'a, statement::Statement>,
        links: &mut Links,
    ) -> diagnostic::Result<Self> {
        for (label, span) in &parsed.labels {
            links.define(label, *span)?;
        }
        let statement = Self::new(source, parsed, links.next_target(), |label, span| {
            links.target(label.clone(), span);
        })?;
        for (_, expression) in &statement.expressions {
            links.declared.used.extend(expression.applied());
        }
        Ok(statement)
    }

    /// Reads the statement at `span` again, which was [linked](Self::linked) when the script was checked.
    pub fn reread(
        source: &str,
        span: Span,
        first_target: Target,
        templates: &'a mut Templates,
    ) -> diagnostic::Result<Self> {
        let parsed = match templates.statement(source, span) {
            Some(parsed) => parsed,
            None => Cow::Owned(parse(source, span)?),
        };
        Self::new(source, parsed, first_target, |_, _| {})
    }

    #[inline]
    fn new(
        source: &str,
        parsed: Cow<'a, statement::Statement>,
        first_target: Target,
        mut on_transfer: impl FnMut(&Label, Span),
    ) -> diagnostic::Result<Self> {
        let mut expressions = Vec::new();
        let steps = match &parsed.body {
            Body::Steps(steps) => &steps.steps[..],
            _ => &[],
        };
        for step in steps {
            let code = match &step.action {
                steps::Action::Evaluate(Operand::Expression(code)) => *code,
                steps::Action::Evaluate(Operand::Call { function, .. }) => function.to(step.span),
                steps::Action::Jump(steps::Jump {
                    target: syntax::Target::Label(label),
                    ..
                }) => {
                    on_transfer(label, step.span);
                    continue;
                }
                _ => continue,
            };
            let expression = Expression::in_quotes(Cursor::new(source, code))?;
            expressions.push((step.slot.0, expression));
        }
        Ok(Self {
            parsed,
            expressions,
            first_target,
        })
    }

    fn has_transfers(&self) -> bool {
        matches!(&self.parsed.body, Body::Steps(steps) if steps.jumps().next().is_some())
    }

    pub fn into_action<S: ScriptStore>(self) -> Action<S> {
        let kept = Statement {
            parsed: Cow::Owned(self.parsed.into_owned()),
            expressions: self.expressions,
            first_target: self.first_target,
        };
        Box::new(move |machine| kept.run(machine))
    }

    pub fn run(&self, machine: &mut Machine<impl ScriptStore>) -> Result<Control, Fault> {
        match &self.parsed.body {
            Body::Empty => {}
            Body::Define(names) => {
                for name in names {
                    let node = machine
                        .graph
                        .define(&name.text)
                        .map_err(|error| Fault::from(error).at(name.span))?;
                    machine.set(&name.text, node.into());
                }
            }
            Body::Use(names) => {
                for name in names {
                    let node = machine.graph.girl_reader().existing(&name.text).0;
                    let node = node.map_err(|error| Fault::from(error).at(name.span))?;
                    machine.set(&name.text, node.into());
                }
            }
            Body::Steps(steps) => return self.run_steps(steps, machine),
        }
        Ok(Control::Next)
    }

    fn run_steps(
        &self,
        steps: &Steps,
        machine: &mut Machine<impl ScriptStore>,
    ) -> Result<Control, Fault> {
        let mut slots = Slots(vec![
            Held {
                datum: 0.into(),
                success: false,
                selection: None
            };
            steps.slots
        ]);
        let mut target = self.first_target;
        let (mut value, mut flag) = (steps.value, steps.flag);
        for step in &steps.steps {
            match &step.action {
                steps::Action::Stop(last, tested) if !slots.flag(*tested) => {
                    (value, flag) = (*last, *tested);
                    break;
                }
                steps::Action::Jump(jump) => {
                    if slots.flag(jump.flag) == jump.on_success {
                        for name in &jump.names {
                            machine.set(&name.text, slots.0[jump.value.0].datum.clone());
                        }
                        return Ok(Control::Jump(target));
                    }
                    target = target.next();
                }
                _ => self
                    .step(step, steps, &mut slots, machine)
                    .map_err(|fault| fault.at(step.span))?,
            }
        }
        let is_pirl = |step: &Step| matches!(step.action, steps::Action::Pirl(_));
        if machine.answers() && !steps.steps.iter().any(is_pirl) {
            let value = spelling::datum(&slots.0[value.0].datum, &machine.graph)?;
            let flag = if slots.flag(flag) {
                "success"
            } else {
                "failure"
            };
            writeln!(machine.out, "{value}  {flag}")?;
        }
        Ok(Control::Next)
    }

    fn step(
        &self,
        step: &Step,
        steps: &Steps,
        slots: &mut Slots,
        machine: &mut Machine<impl ScriptStore>,
    ) -> Result<(), Fault> {
        let graph = &mut machine.graph;
        let (datum, success) = match &step.action {
            steps::Action::Evaluate(operand) => (self.evaluate(operand, step.slot, machine)?, true),
            // A variable can hold a string that the graph does not.
            steps::Action::Intern(text) => (slots.0[text.0].datum.clone(), true),
            steps::Action::Select(selection) => {
                slots.0[step.slot.0].selection = Some(*selection);
                return slots.selector(step.slot, graph).map(drop);
            }
            steps::Action::Operate {
                source,
                link,
                operation,
            } => slots.operate(*source, *link, *operation, steps, graph)?,
            steps::Action::Compare { left, right, equal } => {
                let same = graph
                    .girl_reader()
                    .same(slots.term(*left), slots.term(*right))
                    .0?;
                (0.into(), same == *equal)
            }
            steps::Action::Name(value, name) => {
                machine.set(&name.text, slots.0[value.0].datum.clone());
                return Ok(());
            }
            steps::Action::Pirl(pirl) => {
                let terms: Vec<Term<'_>> =
                    pirl.operands.iter().map(|&slot| slots.term(slot)).collect();
                if pirl.only_asks() && !self.has_transfers() {
                    let shown = graph
                        .girl_writer()
                        .pirl_shown(&borrowed(pirl.code(true)), &terms)?;
                    return Ok(writeln!(machine.out, "{shown}")?);
                }
                let (cells, success) = graph
                    .girl_writer()
                    .pirl(&borrowed(pirl.code(false)), &terms, pirl.names.len())
                    .0?;
                for (slot, cell) in pirl.names.iter().zip(cells) {
                    slots.0[slot.0].datum = cell.into();
                }
                (0.into(), success)
            }
            steps::Action::Attributes(_) | steps::Action::Jump(_) | steps::Action::Stop(..) => {
                return Ok(());
            }
        };
        slots.0[step.slot.0] = Held {
            datum,
            success,
            selection: None,
        };
        Ok(())
    }

    fn evaluate(
        &self,
        operand: &Operand,
        slot: Slot,
        machine: &mut Machine<impl ScriptStore>,
    ) -> Result<Datum, Fault> {
        match operand {
            Operand::Variable(name) => machine.get(name),
            Operand::Int(number) => Ok((*number).into()),
            Operand::Float(number) => Datum::float(*number),
            Operand::Text(text) => Ok(Term::Text(text).into()),
            Operand::NewNode => Ok(machine.graph.new_node()?.into()),
            Operand::Expression(_) | Operand::Call { .. } => {
                let at = self
                    .expressions
                    .partition_point(|(earlier, _)| *earlier < slot.0);
                self.expressions[at].1.evaluate(machine)
            }
        }
    }
}

/// What one step left.
#[derive(Clone)]
struct Held {
    datum: Datum,
    success: bool,
    selection: Option<Selection>,
}

struct Slots(Vec<Held>);

impl Slots {
    fn term(&self, slot: Slot) -> Term<'_> {
        self.0[slot.0].datum.term()
    }

    fn flag(&self, flag: Flag) -> bool {
        match flag {
            Flag::Known(known) => known,
            Flag::Of(slot) => self.0[slot.0].success,
        }
    }

    fn selector(&self, slot: Slot, graph: &Graph<impl Store>) -> Result<Selector<'_>, Fault> {
        let selection = self.0[slot.0]
            .selection
            .expect("the compiler selects before it uses a selector");
        let (reader, target) = (graph.girl_reader(), self.term(selection.target));
        let selector = if selection.by_content {
            reader.holding(target)
        } else {
            reader.nth(target).0?
        };
        let selector = if selection.from_bottom {
            selector.reversed()
        } else {
            selector
        };
        Ok(match selection.kind {
            None => selector,
            Some(syntax::Kind::Node) => selector.nodes(),
            Some(syntax::Kind::Number) => selector.numbers(),
            Some(syntax::Kind::Text) => selector.texts(),
        })
    }

    fn put(&self, insertion: Insertion, graph: &Graph<impl Store>) -> Result<Put<'_>, Fault> {
        let put = match insertion.way {
            Way::Append => graph.girl_reader().appending(),
            Way::Replace => graph.girl_reader().replacing(),
            Way::At(index) => self.selector(index, graph)?.inserting(),
            Way::Over(index) => self.selector(index, graph)?.overwriting(),
        };
        let put = insertion.block.map_or(put, |(head, cells)| {
            put.in_block(self.term(head), self.term(cells))
        });
        Ok(put.only_if(
            insertion
                .guard
                .is_none_or(|sought| self.flag(Flag::Of(sought))),
        ))
    }

    fn operate(
        &self,
        source: Slot,
        link: Slot,
        operation: Operation,
        steps: &Steps,
        graph: &mut Graph<impl Store>,
    ) -> Result<(Datum, bool), Fault> {
        let (source, link) = (self.term(source), self.term(link));
        let outcome = match operation {
            Operation::Retrieve => graph.girl_reader().retrieve(source, link),
            Operation::Item(index) => {
                graph
                    .girl_reader()
                    .item(source, link, self.selector(index, graph)?)
            }
            Operation::Seek(item) => graph.girl_reader().seek(source, link, self.term(item)),
            Operation::Reaches(index) => {
                let reaches =
                    graph
                        .girl_reader()
                        .reaches(source, link, self.selector(index, graph)?);
                return Ok((0.into(), reaches.0?));
            }
            Operation::Delete => graph.girl_writer().delete(source, link),
            Operation::DeleteItem(index) => {
                let selector = self.selector(index, graph)?;
                graph.girl_writer().delete_item(source, link, selector)
            }
            Operation::Insert(insertion) => {
                let (put, sink) = (self.put(insertion, graph)?, self.term(insertion.sink));
                match insertion.attributes.map(|slot| steps.action(slot)) {
                    Some(steps::Action::Attributes(pairs)) => {
                        let terms = |&(name, value)| (self.term(name), self.term(value));
                        let pairs = Vec::from_iter(pairs.iter().map(terms));
                        graph
                            .girl_writer()
                            .put_with(source, link, put, sink, &pairs)
                    }
                    _ => graph.girl_writer().put(source, link, put, sink),
                }
            }
        };
        let (term, success) = outcome.0?;
        Ok((term.into(), success))
    }
}
