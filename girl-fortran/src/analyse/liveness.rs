//! Which values are still wanted where. That tells what must be kept between calls, and which DO
//! loops can be `for` loops.

use super::{Facts, Place, Touch, tidy};
use crate::ir::{
    Action, Do, Expr, Form, Girl, Home, Kind, Label, Piece, Program, Stmt, Sym, Type, walk,
};
use crate::remark::Remarks;
use std::collections::{BTreeSet, HashMap};

type Live = BTreeSet<Sym>;

/// What a routine does with the values that its arguments come with.
#[derive(Clone, PartialEq)]
struct Summary {
    read: Live,
    /// Those it reads, or may leave as they were.
    kept: Live,
}

struct Pass<'a> {
    program: &'a Program,
    facts: &'a Facts,
    summaries: &'a [Summary],
    routine: usize,
    at_return: Live,
    at_label: HashMap<Label, Live>,
    /// The loops, by card and variable, whose variable is wanted after them.
    outlived: BTreeSet<(usize, Sym)>,
    changed: bool,
}

impl<'a> Pass<'a> {
    fn run(
        program: &'a Program,
        facts: &'a Facts,
        summaries: &'a [Summary],
        routine: usize,
        at_return: Live,
    ) -> (Live, BTreeSet<(usize, Sym)>) {
        let (at_label, outlived) = Default::default();
        let mut pass = Pass {
            program,
            facts,
            summaries,
            routine,
            at_return,
            at_label,
            outlived,
            changed: false,
        };
        let symbols = &program.routines[routine].symbols;
        loop {
            let mut live = pass.body(&program.routines[routine].body, Live::new());
            if !std::mem::take(&mut pass.changed) {
                symbols
                    .iter()
                    .flat_map(|it| it.limits())
                    .for_each(|it| pass.read(it, &mut live));
                return (live, pass.outlived);
            }
        }
    }

    fn body(&mut self, body: &[Stmt], live: Live) -> Live {
        body.iter()
            .rev()
            .fold(live, |live, stmt| self.stmt(stmt, live))
    }

    fn stmt(&mut self, stmt: &Stmt, after: Live) -> Live {
        let mut live = match &stmt.action {
            Action::Label(label) => {
                self.changed |=
                    self.at_label.insert(label.clone(), after.clone()).as_ref() != Some(&after);
                after
            }
            Action::Goto(label) => self.at_label.get(label).cloned().unwrap_or_default(),
            Action::Return(_) => self.at_return.clone(),
            Action::Stop(_) => Live::new(),
            Action::If(_, yes, no) => &self.body(yes, after.clone()) | &self.body(no, after),
            Action::Do(it) => self.do_loop(stmt.card, it, after),
            Action::Girl(girl) => return self.girl(girl, after),
            Action::Io(io) => {
                let mut live = self.body(&io.items, after);
                for jump in [&io.at_end, &io.on_error] {
                    live.extend(self.body(jump, Live::new()));
                }
                live
            }
            _ => stmt
                .bodies()
                .into_iter()
                .fold(after, |live, arm| &live | &self.body(arm, Live::new())),
        };
        for expr in stmt.exprs().into_iter().rev() {
            if stmt
                .targets()
                .iter()
                .any(|&target| std::ptr::eq(target, expr))
            {
                self.assign(expr, &mut live);
            } else {
                self.read(expr, &mut live);
            }
        }
        live
    }

    fn assign(&self, target: &Expr, live: &mut Live) {
        if let Form::Name(sym) = &target.form {
            live.remove(sym);
        }
        target
            .operands()
            .iter()
            .for_each(|subscript| self.read(subscript, live));
    }

    fn girl(&mut self, girl: &Girl, after: Live) -> Live {
        let mut live = if girl.goes_on { after } else { Live::new() };
        if let Some((_, jump)) = &girl.test {
            live.extend(self.body(jump, Live::new()));
        }
        for piece in girl.pieces.iter().rev() {
            match piece {
                Piece::Name(variable) => self.assign(variable, &mut live),
                Piece::Operand(operand) => {
                    operand
                        .assigned
                        .iter()
                        .for_each(|target| self.assign(target, &mut live));
                    self.read(&operand.value, &mut live);
                }
                Piece::Transfer { names, jump, .. } => {
                    let mut there = self.body(jump, Live::new());
                    names
                        .iter()
                        .for_each(|variable| self.assign(variable, &mut there));
                    live.extend(there);
                }
                Piece::Mark(_) | Piece::Literal(_) => {}
            }
        }
        live
    }

    fn do_loop(&mut self, card: usize, it: &Do, after: Live) -> Live {
        let mut wanted = after.contains(&it.variable);
        let mut inside = BTreeSet::new();
        walk(&it.body, &mut |stmt| {
            if let Action::Label(label) = &stmt.action {
                inside.insert(label);
            }
        });
        walk(&it.body, &mut |stmt| {
            wanted |= match &stmt.action {
                Action::Goto(label) if !inside.contains(label) => self
                    .at_label
                    .get(label)
                    .is_some_and(|live| live.contains(&it.variable)),
                Action::Return(_) => self.at_return.contains(&it.variable),
                _ => false,
            };
        });
        if wanted {
            self.outlived.insert((card, it.variable));
        }
        // The top of the body is a label too, so that nested loops cost one visit a pass.
        let top = format!("top {card} {}", it.variable);
        let known = self.at_label.remove(&top).unwrap_or_default();
        let mut live = &self.body(&it.body, &after | &known) | &after;
        live.remove(&it.variable);
        self.changed |= !live.is_subset(&known);
        self.at_label.insert(top, &live | &known);
        live
    }

    fn read(&self, expr: &Expr, live: &mut Live) {
        let Form::Call(callee, arguments) = &expr.form else {
            live.extend(expr.variable());
            return expr
                .operands()
                .iter()
                .rev()
                .for_each(|operand| self.read(operand, live));
        };
        let targets = &self.facts.links[&(self.routine, *callee)];
        let any_has = |set: fn(&Summary) -> &Live, place: usize| {
            targets.iter().any(|&it| {
                set(&self.summaries[it]).contains(&self.program.routines[it].parameters[place])
            })
        };
        for (place, argument) in arguments.iter().enumerate() {
            if let Form::Name(sym) = &argument.form
                && !any_has(|it| &it.kept, place)
            {
                live.remove(sym);
            }
        }
        for (place, argument) in arguments.iter().enumerate() {
            if !matches!(argument.form, Form::Name(_)) || any_has(|it| &it.read, place) {
                self.read(argument, live);
            }
        }
    }
}

fn result(program: &Program, routine: usize) -> Live {
    match program.routines[routine].kind {
        Kind::Function(result) => Live::from([result]),
        _ => Live::new(),
    }
}

fn summaries(program: &Program, facts: &Facts) -> Vec<Summary> {
    let all =
        |routine: usize| Live::from_iter(program.routines[routine].parameters.iter().copied());
    let count = program.routines.len();
    let mut summaries: Vec<_> = (0..count)
        .map(|it| Summary {
            read: all(it),
            kept: all(it),
        })
        .collect();
    let has_body =
        |&it: &usize| !matches!(program.routines[it].kind, Kind::Unknown(_) | Kind::Main);
    loop {
        let before = summaries.clone();
        for routine in (0..count).rev().filter(has_body) {
            // What is read under one name may have been passed under another.
            let symbols = &program.routines[routine].symbols;
            let mut doubtful = all(routine);
            doubtful
                .retain(|&sym| symbols[sym].is_array() || facts.is_shared(program, routine, sym));
            let live = |at_return| {
                &(&Pass::run(program, facts, &summaries, routine, at_return).0 & &all(routine))
                    | &doubtful
            };
            summaries[routine] = Summary {
                read: live(Live::new()),
                kept: live(all(routine)),
            };
        }
        if summaries == before {
            return summaries;
        }
    }
}

/// Marks the variables that must be saved, and spells out the loops that cannot be `for` loops.
pub fn settle(program: &mut Program, facts: &mut Facts) {
    let summaries = summaries(program, facts);
    for index in 0..program.routines.len() {
        let result = result(program, index);
        let (at_entry, outlived) = Pass::run(program, facts, &summaries, index, result.clone());
        let routine = &program.routines[index];
        let mut saved = &(&at_entry & &facts.routines[index].written) - &result;
        saved.retain(|&sym| routine.kind != Kind::Main && routine.symbols[sym].home == Home::Local);
        let mut copy = routine.clone();
        let mut body = std::mem::take(&mut copy.body);
        tidy::rewrite(&mut body, &mut |stmt| {
            let Action::Do(it) = &stmt.action else {
                return vec![stmt];
            };
            let counter = &routine.symbols[it.variable];
            let mut changes = facts.changes(program, index, &it.body);
            let private = counter.home == Home::Local
                && !saved.contains(&it.variable)
                && !facts.is_shared(program, index, it.variable)
                && !outlived.contains(&(stmt.card, it.variable))
                && !changes
                    .iter()
                    .any(|touch| touch.place == Place::Variable(it.variable));
            if private && counter.ty == Type::Integer {
                return vec![stmt];
            }
            changes.push(Touch {
                place: Place::of(program, index, it.variable),
                writes: true,
            });
            let is_steady = |value: &Expr| {
                let reads = facts.touches(program, index, value);
                !value.has_call() && !facts.any_clash(index, &reads, &changes)
            };
            tidy::spell_out(&mut copy, stmt.card, (**it).clone(), &is_steady)
        });
        copy.body = body;
        tidy::prune(&mut copy, &mut Remarks::default());
        program.routines[index] = copy;
        facts.routines[index].saved = saved;
    }
}
