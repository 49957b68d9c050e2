//! Statements.

use super::expr::spelling;
use super::names::comment;
use super::{Class, Counter, Writer};
use crate::flow::{self, Binding, Node};
use crate::ir::{Action, Do, Expr, Form, Kind, Op, Operator, Stmt, Switch, Type};

impl Writer<'_> {
    pub(super) fn body(&mut self, body: &[Stmt]) -> Vec<Node> {
        let mut nodes = Vec::new();
        for stmt in body {
            self.temporaries.clear();
            nodes.extend(self.statement(stmt));
        }
        flow::structure(nodes, &mut self.dispatchers)
    }

    fn statement(&mut self, stmt: &Stmt) -> Vec<Node> {
        let lines = |lines: Vec<String>| lines.into_iter().map(Node::Line).collect();
        vec![match &stmt.action {
            Action::Label(label) => Node::Label(label.clone()),
            Action::Comment(text) => Node::Comment(comment(text)),
            Action::Goto(label) => Node::Jump(label.clone()),
            Action::Assign(target, value) => return lines(self.assignment(target, value)),
            Action::Perform(Expr {
                form: Form::Call(sym, arguments),
                ..
            }) => {
                let call = self.call(*sym, arguments);
                return lines([call.before, vec![call.call + ";"], call.after].concat());
            }
            Action::Perform(expr) => Node::Line(self.value(expr).text + ";"),
            Action::If(condition, yes, no) => {
                Node::If(self.condition(condition), self.body(yes), self.body(no))
            }
            Action::Switch(switch) => self.switch(switch),
            Action::Do(it) => self.for_loop(stmt.card, it),
            Action::Define(variables) => return self.define(variables),
            Action::Girl(girl) => return self.girl(girl),
            Action::Io(io) => return self.input_output(io),
            Action::Get(_) | Action::Put(_) => {
                Node::Line(format!("{}{};", self.record.clone(), self.item(stmt)))
            }
            Action::Return(Some(value)) => {
                Node::Halt(format!("return {};", self.value(value).text))
            }
            Action::Return(None) => Node::Return,
            Action::Stop(None) if self.routine.kind == Kind::Main => Node::Return,
            Action::Stop(None) => Node::Halt(format!("{}();", self.import("stop"))),
            Action::Stop(Some(code)) => {
                Node::Halt(format!("{}({code:?});", self.import("stop_with")))
            }
        }]
    }

    pub(super) fn assignment(&mut self, target: &Expr, value: &Expr) -> Vec<String> {
        let sym = target.variable().expect("only a variable is assigned");
        let has_place =
            matches!(self.class(sym), Class::Plain | Class::Reference) && !value.has_call();
        let mut lines = Vec::new();
        let (sign, mut code) = match &value.form {
            _ if has_place && target == value.ungrouped() => {
                return vec![format!("let _ = {};", self.value(value).text)];
            }
            Form::Apply(
                Operator::Binary(op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem)),
                sides,
            ) if has_place && sides[0] == *target && !target.ty.is_complex() => {
                (spelling(*op).0, self.code(&sides[1], false).text)
            }
            Form::Apply(Operator::Binary(op @ (Op::Add | Op::Mul)), sides)
                if has_place && sides[1] == *target && !target.ty.is_complex() =>
            {
                (spelling(*op).0, self.code(&sides[0], false).text)
            }
            _ => ("", self.value(value).text),
        };
        if self.class(sym) == Class::Graph && value.has_call() {
            code = self.hoist("word", &code, &mut lines);
        }
        [lines, self.store(target, sign, &code)].concat()
    }

    /// Assigns Rust's `value`, with the operator `sign` before the `=` if there is one.
    pub(super) fn store(&mut self, target: &Expr, sign: &str, value: &str) -> Vec<String> {
        let sym = target.variable().expect("only a variable is assigned");
        let class = self.class(sym);
        self.note_change(sym);
        if self.routine.symbols[sym].is_array() || class == Class::Shared {
            self.note_read(sym);
        }
        let mut lines = Vec::new();
        let comma = if target.operands().is_empty() {
            ""
        } else {
            ", "
        };
        let line = match class {
            Class::Shared => format!(
                "{}.set({}{comma}{value});",
                self.path(sym),
                self.index_of(target)
            ),
            Class::Graph => {
                let at = self.graph_index(target, &mut lines);
                format!(
                    "{}.set_{}({at}{comma}{value});",
                    self.graph(),
                    self.graph_field(sym)
                )
            }
            _ => format!(
                "{} {sign}= {value};",
                self.place(target, true, &mut lines).text
            ),
        };
        lines.push(line);
        lines
    }

    fn switch(&mut self, switch: &Switch) -> Node {
        let on = self.value(&switch.on).text;
        let mut arms = Vec::new();
        for (values, body) in &switch.arms {
            let values: Vec<_> = values.iter().map(i64::to_string).collect();
            arms.push((values.join(" | "), self.body(body)));
        }
        let fault = switch
            .exhaustive
            .then(|| Node::Halt(format!("{}({on});", self.import("no_label"))));
        arms.push(("_".into(), fault.into_iter().collect()));
        Node::Match(on, arms)
    }

    fn for_loop(&mut self, card: usize, it: &Do) -> Node {
        let step = it.step.as_ref().map_or(Some(1), |step| match step.form {
            Form::Name(_) => None,
            _ => self
                .routine
                .evaluate(step)
                .filter(|_| !step.any(&|it| it.variable().is_some())),
        });
        let untyped = self.is_untyped(&it.first) && self.is_untyped(&it.last);
        let first = self.value(&it.first);
        let last = if untyped {
            self.typed(&it.last)
        } else {
            self.value(&it.last)
        };
        let (from, to) = (first.at_least(Binding::Sum), last.at_least(Binding::Sum));
        let values = match (step, &it.step) {
            (Some(1), _) | (_, None) => format!("{from}..={to}"),
            (Some(-1), _) => format!("({to}..={from}).rev()"),
            (Some(step @ 2..), _) => format!("({from}..={to}).step_by({step})"),
            (_, Some(step)) => format!(
                "{}({}, {}, {})",
                self.import("steps"),
                first.text,
                last.text,
                self.value(step).text
            ),
        };
        let untyped = untyped && self.rust_type(Type::Integer) == "i32";
        self.counters.push(Counter {
            sym: it.variable,
            untyped,
            read: false,
        });
        let body = self.body(&it.body);
        let read = self.counters.pop().is_some_and(|counter| counter.read);
        let name = if read {
            self.path(it.variable)
        } else {
            "_".into()
        };
        let label = format!("do{}#{card}-{}", it.name, self.counters.len());
        flow::counted_loop(label, format!("for {name} in {values}"), body)
    }
}
