//! The statements that run.

use super::nesting::Line;
use super::typing::{binary, convert};
use super::{Parsed, Parser};
use crate::ir::{Action, Do, Expr, Form, Kind, Label, Machine, Op, Operator, Stmt, Switch, Type};

const NOT_PORTED: &str = "CHARACTER ENTRY NAMELIST ENCODE DECODE BUFFER OPEN CLOSE INQUIRE INCLUDE \
    OVERLAY DEFINEFILE FIND BYTE POINTER";

/// A constant of the type of `like`.
fn zero(like: &Expr) -> Parsed<Expr> {
    convert(Expr::integer(0), like.ty)
}

impl Parser<'_> {
    pub(super) fn stmt(&self, action: Action) -> Stmt {
        Stmt {
            card: self.card,
            action,
        }
    }

    pub(super) fn goto(&self, label: &str) -> Vec<Stmt> {
        vec![self.stmt(Action::Goto(label.into()))]
    }

    pub(super) fn jump(&mut self) -> Parsed<Vec<Stmt>> {
        let label = self.scan.label()?;
        Ok(self.goto(&label))
    }

    /// `next` is the label of the statement after this one.
    pub(super) fn executable(&mut self, next: &str) -> Parsed<Line> {
        let line = if self.scan.is_assignment() {
            Line::Plain(self.simple(next)?)
        } else if self.scan.eat("ELSEIF") {
            let condition = self.condition()?;
            self.scan.expect("THEN")?;
            Line::ElseIf(condition)
        } else if self.scan.eat("ELSE") {
            Line::Else
        } else if self.scan.eat("ENDIF") {
            Line::EndIf
        } else if self.scan.eat("ENDDO") {
            Line::EndDo
        } else if self.scan.sees("IF(") && self.scan.rest().ends_with(")THEN") {
            self.scan.eat("IF");
            let condition = self.condition()?;
            self.scan.expect("THEN")?;
            Line::If(condition)
        } else if self.scan.eat("DO") {
            let end = if self.scan.sees_digit() {
                self.scan.label()?
            } else {
                Label::new()
            };
            self.scan.eat(",");
            match self.scan.find(0, b'=').is_none() && self.scan.eat("WHILE") {
                true => Line::While(end, self.condition()?),
                false => Line::Do(self.loop_control(end)?),
            }
        } else {
            Line::Plain(self.simple(next)?)
        };
        self.scan.end().map(|()| line)
    }

    fn parenthesized(&mut self) -> Parsed<Expr> {
        self.scan.expect("(")?;
        let expr = self.expr()?;
        self.scan.expect(")").map(|()| expr)
    }

    fn condition(&mut self) -> Parsed<Expr> {
        convert(self.parenthesized()?, Type::Logical)
    }

    pub(super) fn loop_control(&mut self, name: Label) -> Parsed<Do> {
        let counter = self.primary()?;
        let Expr {
            ty,
            form: Form::Name(variable),
        } = self.assignable(counter)?
        else {
            return Err("a DO loop counts in a plain variable".into());
        };
        if ty > Type::Double {
            return Err("a DO loop counts in an integer or real variable".into());
        }
        self.scan.expect("=")?;
        let first = self.expr_of(ty)?;
        self.scan.expect(",")?;
        let last = self.expr_of(ty)?;
        let step = if self.scan.eat(",") {
            Some(self.expr_of(ty)?)
        } else {
            None
        };
        if step.as_ref().and_then(|step| self.routine.evaluate(step)) == Some(0) {
            return Err("the step of a DO loop cannot be zero".into());
        }
        Ok(Do {
            name,
            variable,
            first,
            last,
            step,
            body: Vec::new(),
        })
    }

    pub(super) fn assignment(&mut self) -> Parsed<(Expr, Expr)> {
        if self.scan.sees("PARAMETER") && !self.scan.sees("PARAMETER=") {
            return Err("PARAMETER needs parentheses around its list".into());
        }
        let target = self.primary()?;
        let target = self.assignable(target)?;
        self.scan.expect("=")?;
        let value = self.expr_of(target.ty)?;
        Ok((target, value))
    }

    /// A statement that a logical IF can hold.
    fn simple(&mut self, next: &str) -> Parsed<Vec<Stmt>> {
        let action = if self.scan.is_assignment() {
            let (target, value) = self.assignment()?;
            Action::Assign(target, value)
        } else if self.scan.eat("CONTINUE") || self.scan.rest().is_empty() {
            return Ok(Vec::new());
        } else if self.scan.sees("IF(") {
            self.scan.eat("IF");
            let value = self.parenthesized()?;
            if self.scan.sees_digit() {
                return self.arithmetic_if(value, next);
            } else if self.scan.rest().is_empty() {
                return self.scan.expected("a statement");
            }
            let body = self.nested(|parser| parser.simple(next))?;
            Action::If(convert(value, Type::Logical)?, body, Vec::new())
        } else if self.scan.eat("GOTO") {
            self.go_to()?
        } else if self.scan.eat("ASSIGN") {
            let label = self.scan.number("a label")?;
            self.scan.expect("TO")?;
            let target = self.label_variable()?;
            Action::Assign(target, Expr::integer(label))
        } else if self.scan.eat("CALL") {
            self.call()?
        } else if self.scan.eat("RETURN") {
            let alternate = self.routine.kind == Kind::Branching && !self.scan.rest().is_empty();
            Action::Return(if alternate {
                Some(self.expr_of(Type::Integer)?)
            } else {
                None
            })
        } else if self.scan.eat("STOP") {
            Action::Stop(Some(self.stop_code()).filter(|code| !code.is_empty()))
        } else if self.scan.eat("PAUSE") {
            let code = Expr {
                ty: Type::Text,
                form: Form::Text(self.stop_code()),
            };
            Action::Perform(Expr::apply(
                Type::Integer,
                Operator::Helper("pause"),
                [code],
            ))
        } else if let Some(action) = self.input_output()? {
            action
        } else {
            return Err(
                match NOT_PORTED
                    .split_whitespace()
                    .find(|word| self.scan.sees(word))
                {
                    Some(word) => format!("{word} cannot be ported"),
                    None => "this is not a FORTRAN statement, or cannot stand here".into(),
                },
            );
        };
        Ok(vec![self.stmt(action)])
    }

    fn stop_code(&mut self) -> String {
        self.scan.constant().unwrap_or_else(|| self.scan.digits())
    }

    pub(super) fn label_variable(&mut self) -> Parsed<Expr> {
        let name = self.scan.name()?;
        let sym = self.symbol(&name);
        let symbol = &self.routine.symbols[sym];
        if symbol.ty != Type::Integer || symbol.is_array() {
            return Err(format!(
                "{name} must be an INTEGER variable to hold a label"
            ));
        }
        self.assignable(self.routine.name_of(sym))
    }

    pub(super) fn switch(
        &self,
        on: Expr,
        cases: impl IntoIterator<Item = (i64, Label)>,
        exhaustive: bool,
    ) -> Switch {
        let mut groups: Vec<(Vec<i64>, Label)> = Vec::new();
        for (value, label) in cases {
            match groups.iter_mut().find(|(_, known)| *known == label) {
                Some((values, _)) if values.contains(&value) => {}
                Some((values, _)) => values.push(value),
                None => groups.push((vec![value], label)),
            }
        }
        let arms = groups
            .into_iter()
            .map(|(values, label)| (values, self.goto(&label)))
            .collect();
        Switch {
            on,
            arms,
            exhaustive,
            of_call: false,
        }
    }

    fn go_to(&mut self) -> Parsed<Action> {
        if self.scan.sees_digit() {
            return Ok(Action::Goto(self.scan.label()?));
        } else if self.scan.sees("(") {
            let labels = self.group(|parser| parser.scan.label())?;
            self.scan.eat(",");
            let on = self.expr_of(Type::Integer)?;
            return Ok(Action::Switch(self.switch(on, (1..).zip(labels), false)));
        }
        let on = self.label_variable()?;
        self.scan.eat(",");
        let mut labels = Vec::new();
        if self.scan.sees("(") {
            labels = self.group(|parser| parser.scan.number("a label"))?;
        }
        // With no list, the arms are filled in once the whole routine is read.
        let cases = labels.into_iter().map(|label| (label, label.to_string()));
        Ok(Action::Switch(self.switch(on, cases, true)))
    }

    fn arithmetic_if(&mut self, value: Expr, next: &str) -> Parsed<Vec<Stmt>> {
        let labels = self.list(|parser| parser.scan.label())?;
        let branch = |parser: &Self, condition, label: &str| {
            parser.stmt(Action::If(condition, parser.goto(label), Vec::new()))
        };
        let mut tests = match &labels[..] {
            [yes, no] if value.ty == Type::Logical => {
                return Ok([vec![branch(self, value, yes)], self.goto(no)].concat());
            }
            [yes, no] => vec![(Op::Ne, yes), (Op::Eq, no)],
            [a, b, c] if a == b => vec![(Op::Le, a), (Op::Gt, c)],
            [a, b, c] if b == c => vec![(Op::Lt, a), (Op::Ge, c)],
            [a, b, c] if a == c => vec![(Op::Eq, b), (Op::Ne, a)],
            [a, b, c] => vec![(Op::Lt, a), (Op::Eq, b), (Op::Gt, c)],
            _ => return Err("an arithmetic IF has three labels".into()),
        };
        tests.sort_by_key(|(_, label)| *label == next);
        let mut stmts = Vec::new();
        let (left, right) = match &value.ungrouped().form {
            _ if tests.len() == 3 && value.has_call() => {
                let kept = self.routine.add("TESTED", value.ty, self.card);
                stmts.push(self.stmt(Action::Assign(self.routine.name_of(kept), value.clone())));
                (self.routine.name_of(kept), zero(&value)?)
            }
            Form::Apply(Operator::Binary(Op::Sub), sides) => (sides[0].clone(), sides[1].clone()),
            _ => (value.clone(), zero(&value)?),
        };
        for (index, &(op, label)) in tests.iter().enumerate() {
            let condition = binary(op, left.clone(), right.clone())?;
            let last = index + 1 == tests.len();
            stmts.extend(if last {
                self.goto(label)
            } else {
                vec![branch(self, condition, label)]
            });
        }
        Ok(stmts)
    }

    fn call(&mut self) -> Parsed<Action> {
        let name = self.scan.name()?;
        let (mut arguments, mut returns) = (Vec::new(), Vec::new());
        if self.scan.sees("(") {
            self.group(|parser| {
                match ["*", "&", "$"].iter().any(|mark| parser.scan.eat(mark)) {
                    true => returns.push(parser.scan.label()?),
                    false => arguments.push(parser.argument()?),
                }
                Ok(())
            })?;
        }
        if self.is_supplied(&name) {
            if let Some(action) = self.graph_routine(&name, &arguments)? {
                return Ok(action);
            }
            match (&*name, &arguments[..]) {
                ("SRAND", [seed])
                    if seed.ty == Type::Integer && self.machine == Machine::Modern =>
                {
                    return Ok(Action::Perform(Expr::apply(
                        seed.ty,
                        Operator::Helper("srand"),
                        arguments,
                    )));
                }
                ("EXIT", []) => return Ok(Action::Stop(None)),
                (
                    "SECOND" | "CPU_TIME",
                    [
                        time @ Expr {
                            form: Form::Name(_),
                            ..
                        },
                    ],
                ) => {
                    let now = Expr::apply(Type::Double, Operator::Helper("second"), []);
                    return Ok(Action::Assign(
                        self.assignable(time.clone())?,
                        convert(now, time.ty)?,
                    ));
                }
                _ => {}
            }
        }
        let call = Expr {
            ty: Type::Integer,
            form: Form::Call(self.callee(&name)?, arguments),
        };
        if returns.is_empty() {
            return Ok(Action::Perform(call));
        }
        Ok(Action::Switch(Switch {
            of_call: true,
            ..self.switch(call, (1..).zip(returns), false)
        }))
    }
}
