//! Checks a routine's labels, and finds where a jump through a variable can go.

use super::Parser;
use crate::ir::{Action, Expr, Form, Home, Label, Layout, Stmt, Sym, walk, walk_mut};
use std::collections::BTreeSet;

impl Parser<'_> {
    pub(super) fn settle_labels(&mut self) {
        let mut body = std::mem::take(&mut self.routine.body);
        let mut labels = BTreeSet::new();
        walk(&body, &mut |stmt| {
            if let Action::Label(label) = &stmt.action {
                labels.insert(label.clone());
            }
        });
        let whole = body.clone();
        walk_mut(&mut body, &mut |stmt| {
            self.card = stmt.card;
            match &stmt.action {
                Action::Switch(switch) if switch.exhaustive && switch.arms.is_empty() => {
                    let held = switch
                        .on
                        .variable()
                        .and_then(|sym| self.values_held(sym, &whole));
                    let numbered = labels
                        .iter()
                        .filter_map(|it| Some((it.parse().ok()?, it.clone())));
                    let possible = |(value, _): &(i64, Label)| {
                        held.as_ref().is_none_or(|held| held.contains(value))
                    };
                    stmt.action = Action::Switch(self.switch(
                        switch.on.clone(),
                        numbered.filter(possible),
                        true,
                    ));
                }
                Action::Goto(label) if !labels.contains(label) => {
                    self.remarks.refuse(
                        stmt.card,
                        format!("no statement that runs has the label {label}"),
                    );
                }
                Action::Io(io) => match &io.layout {
                    Layout::Format(label)
                        if !self.routine.formats.iter().any(|(it, _)| it == label) =>
                    {
                        self.remarks
                            .refuse(stmt.card, format!("no FORMAT has the label {label}"));
                    }
                    _ => {}
                },
                _ => {}
            }
        });
        self.routine.body = body;
    }

    /// Every value that a variable can have, if it is only ever given constants.
    fn values_held(&self, sym: Sym, body: &[Stmt]) -> Option<Vec<i64>> {
        let symbol = &self.routine.symbols[sym];
        let mut values: Vec<_> = symbol
            .data
            .iter()
            .map(|run| self.routine.evaluate(&run.value))
            .collect();
        let mut escapes = symbol.home != Home::Local;
        let is_it = |expr: &Expr| expr.variable() == Some(sym);
        walk(body, &mut |stmt| {
            match &stmt.action {
                Action::Assign(target, value) if is_it(target) => {
                    values.push(self.routine.evaluate(value))
                }
                Action::Do(it) => escapes |= it.variable == sym,
                _ => escapes |= stmt.targets().into_iter().any(is_it),
            }
            let passes =
                |expr: &Expr| matches!(&expr.form, Form::Call(_, given) if given.iter().any(is_it));
            escapes |= stmt.exprs().iter().any(|expr| expr.any(&passes));
        });
        values
            .into_iter()
            .collect::<Option<_>>()
            .filter(|_| !escapes)
    }
}
