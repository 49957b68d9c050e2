//! Gathers the statements of DO loops and block IFs into bodies.

use crate::ir::{Action, Do, Expr, Label, Operator, Stmt, Type, walk_mut};
use crate::remark::Remarks;

const DEEPEST: usize = 200;

/// What one card's statement does to the nesting.
pub enum Line {
    Plain(Vec<Stmt>),
    Do(Do),
    While(Label, Expr),
    EndDo,
    If(Expr),
    ElseIf(Expr),
    Else,
    EndIf,
}

enum Opening {
    Do(Do),
    While(Label, Expr),
    /// `chained` is for the IF of an ELSE IF, which shares its END IF.
    If {
        condition: Expr,
        yes: Option<Vec<Stmt>>,
        chained: bool,
    },
}

struct Open {
    card: usize,
    opening: Opening,
    /// The statements before it, in the body around it.
    outer: Vec<Stmt>,
}

impl Open {
    fn loop_end(&self) -> Option<&str> {
        match &self.opening {
            Opening::Do(Do { name, .. }) | Opening::While(name, _) => Some(name),
            Opening::If { .. } => None,
        }
    }
}

#[derive(Default)]
pub struct Nesting {
    open: Vec<Open>,
    body: Vec<Stmt>,
}

impl Nesting {
    pub fn push(&mut self, card: usize, action: Action) {
        self.body.push(Stmt { card, action });
    }

    pub fn add(&mut self, card: usize, label: &str, line: Line) -> Result<(), String> {
        let idle = matches!(&line, Line::Plain(stmts) if stmts.is_empty());
        match line {
            Line::Plain(stmts) => self.body.extend(stmts),
            Line::Do(control) => self.begin(card, Opening::Do(control))?,
            Line::While(end, condition) => self.begin(card, Opening::While(end, condition))?,
            Line::If(condition) => self.begin(
                card,
                Opening::If {
                    condition,
                    yes: None,
                    chained: false,
                },
            )?,
            Line::Else => self.otherwise()?,
            Line::ElseIf(condition) => {
                self.otherwise()?;
                self.begin(
                    card,
                    Opening::If {
                        condition,
                        yes: None,
                        chained: true,
                    },
                )?;
            }
            Line::EndIf => loop {
                let Some(Open {
                    opening: Opening::If { chained, .. },
                    ..
                }) = self.open.last()
                else {
                    return Err("END IF has no IF".into());
                };
                let chained = *chained;
                self.close();
                if !chained {
                    break;
                }
            },
            Line::EndDo => match self.open.last().and_then(Open::loop_end) {
                Some("") => self.close(),
                Some(end) if end == label => {}
                _ => return Err("END DO has no DO".into()),
            },
        }
        self.end_loops(card, label, idle)
    }

    fn end_loops(&mut self, card: usize, label: &str, idle: bool) -> Result<(), String> {
        let ends_here = |open: &Open| !label.is_empty() && open.loop_end() == Some(label);
        let mut inner = 0;
        while self.open.last().is_some_and(ends_here) {
            // From outside the inner loop, a jump to a shared CONTINUE goes on with the outer one.
            if inner > 0 && idle {
                let own = format!("{label}_{inner}");
                let before = self.body.len() - 1;
                walk_mut(
                    &mut self.body[..before],
                    &mut |stmt| match &mut stmt.action {
                        Action::Goto(target) if target == label => target.clone_from(&own),
                        _ => {}
                    },
                );
                self.push(card, Action::Label(own));
            }
            self.close();
            inner += 1;
        }
        match self.open.iter().position(ends_here) {
            None => Ok(()),
            Some(crossed) => {
                (crossed..self.open.len()).for_each(|_| self.close());
                Err("this ends a DO loop while a loop or IF inside it is still open".into())
            }
        }
    }

    fn begin(&mut self, card: usize, opening: Opening) -> Result<(), String> {
        if self.open.len() == DEEPEST {
            return Err(format!("loops and IFs are nested more than {DEEPEST} deep"));
        }
        self.open.push(Open {
            card,
            opening,
            outer: std::mem::take(&mut self.body),
        });
        Ok(())
    }

    fn otherwise(&mut self) -> Result<(), String> {
        let Some(Open {
            opening: Opening::If {
                yes: yes @ None, ..
            },
            ..
        }) = self.open.last_mut()
        else {
            return Err("ELSE has no IF".into());
        };
        *yes = Some(std::mem::take(&mut self.body));
        Ok(())
    }

    fn close(&mut self) {
        let Some(Open {
            card,
            opening,
            outer,
        }) = self.open.pop()
        else {
            return;
        };
        let body = std::mem::replace(&mut self.body, outer);
        match opening {
            Opening::Do(control) => self.push(card, Action::Do(Box::new(Do { body, ..control }))),
            Opening::If {
                condition,
                yes: None,
                ..
            } => self.push(card, Action::If(condition, body, Vec::new())),
            Opening::If {
                condition,
                yes: Some(yes),
                ..
            } => self.push(card, Action::If(condition, yes, body)),
            Opening::While(_, condition) => {
                let (again, done) = (format!("while_{card}"), format!("after_while_{card}"));
                let leave = vec![Stmt {
                    card,
                    action: Action::Goto(done.clone()),
                }];
                let fails = Expr::apply(Type::Logical, Operator::Not, [condition]);
                self.push(card, Action::Label(again.clone()));
                self.push(card, Action::If(fails, leave, Vec::new()));
                self.body.extend(body);
                self.push(card, Action::Goto(again));
                self.push(card, Action::Label(done));
            }
        }
    }

    pub fn finish(mut self, remarks: &mut Remarks) -> Vec<Stmt> {
        while let Some(open) = self.open.last() {
            let end = match open.loop_end() {
                Some("") => "END DO".into(),
                Some(label) => format!("statement {label} after it"),
                None => "END IF".into(),
            };
            remarks.refuse(open.card, format!("this has no {end}"));
            self.close();
        }
        self.body
    }
}
