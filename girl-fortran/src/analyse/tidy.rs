//! Rewrites that leave a routine's flow in a form that Rust can hold.

use crate::ir::{Action, Do, Expr, Label, Op, Operator, Routine, Stmt, Type, walk, walk_mut};
use crate::parse::{binary, convert};
use crate::remark::Remarks;
use std::collections::{BTreeSet, HashMap};
use std::mem::take;

fn count_jumps(body: &[Stmt]) -> HashMap<Label, usize> {
    let mut jumps = HashMap::new();
    walk(body, &mut |stmt| {
        if let Action::Goto(label) = &stmt.action {
            *jumps.entry(label.clone()).or_default() += 1;
        }
    });
    jumps
}

/// Makes a jump to a RETURN a RETURN.
pub fn return_at_once(routine: &mut Routine) {
    let mut returning = BTreeSet::new();
    let mut returns = false;
    for stmt in routine.body.iter().rev() {
        match &stmt.action {
            Action::Label(label) if returns => drop(returning.insert(label.clone())),
            Action::Label(_) | Action::Comment(_) => {}
            action => returns = matches!(action, Action::Return(None)),
        }
    }
    walk_mut(&mut routine.body, &mut |stmt| {
        if matches!(&stmt.action, Action::Goto(label) if returning.contains(label)) {
            stmt.action = Action::Return(None);
        }
    });
}

/// Replaces statements, inner before outer, by whatever `rewrite` makes of each.
pub fn rewrite(body: &mut Vec<Stmt>, replace: &mut impl FnMut(Stmt) -> Vec<Stmt>) {
    for mut stmt in take(body) {
        stmt.bodies_mut()
            .into_iter()
            .for_each(|inner| rewrite(inner, replace));
        body.extend(replace(stmt));
    }
}

/// Spells out with jumps every loop or IF that is entered other than at its top.
pub fn open_entered_bodies(routine: &mut Routine) {
    let mut body = take(&mut routine.body);
    let all = count_jumps(&body);
    let is_entered = |inner: &&Vec<Stmt>| {
        let inside = count_jumps(inner);
        inner
            .iter()
            .any(|stmt| matches!(&stmt.action, Action::Label(it) if all.get(it) > inside.get(it)))
    };
    rewrite(&mut body, &mut |stmt| {
        let card = stmt.card;
        let at = |action| Stmt { card, action };
        let entered = stmt.bodies().iter().any(is_entered);
        match stmt.action {
            Action::Do(it) if entered => spell_out(routine, card, *it, &|_| false),
            Action::If(condition, yes, no) if entered => {
                let (then, done) = (format!("then_{card}"), format!("after_if_{card}"));
                let test = Action::If(condition, vec![at(Action::Goto(then.clone()))], Vec::new());
                let between = vec![at(Action::Goto(done.clone())), at(Action::Label(then))];
                [
                    vec![at(test)],
                    no,
                    between,
                    yes,
                    vec![at(Action::Label(done))],
                ]
                .concat()
            }
            action => vec![at(action)],
        }
    });
    routine.body = body;
}

/// A DO loop as assignments and jumps. `is_steady` tells a value that its body cannot change.
pub fn spell_out(
    routine: &mut Routine,
    card: usize,
    it: Do,
    is_steady: &dyn Fn(&Expr) -> bool,
) -> Vec<Stmt> {
    let at = |action| Stmt { card, action };
    let arithmetic =
        |op, a: &Expr, b: &Expr| binary(op, a.clone(), b.clone()).expect("both are numbers");
    let counter = routine.name_of(it.variable);
    let name = routine.symbols[it.variable].name.clone();
    let step = it
        .step
        .unwrap_or_else(|| convert(Expr::integer(1), counter.ty).expect("it is a number"));
    let known_step = routine.evaluate(&step);
    let mut stmts = Vec::new();
    let mut keep = |routine: &mut Routine, role: &str, value: Expr, always: bool| {
        if !always && (routine.evaluate(&value).is_some() || is_steady(&value)) {
            return value;
        }
        let kept = routine.add(&format!("{name}_{role}"), value.ty, card);
        stmts.push(at(Action::Assign(routine.name_of(kept), value)));
        routine.name_of(kept)
    };
    let last = keep(routine, "LAST", it.last, false);
    let step = keep(routine, "STEP", step, false);
    let mut advance = vec![match known_step {
        Some(by) if by < 0 && counter.ty == Type::Integer => Action::Assign(
            counter.clone(),
            arithmetic(Op::Sub, &counter, &Expr::integer(-by)),
        ),
        _ => Action::Assign(counter.clone(), arithmetic(Op::Add, &counter, &step)),
    }];
    stmts.push(at(Action::Assign(counter.clone(), it.first)));
    let finished = match known_step {
        Some(by) => Expr::compare(if by > 0 { Op::Gt } else { Op::Lt }, counter, last),
        None => {
            let span = arithmetic(Op::Add, &arithmetic(Op::Sub, &last, &counter), &step);
            let count = Expr::apply(counter.ty, Operator::Binary(Op::Div), [span, step]);
            let trips = routine.add(&format!("{name}_TRIPS"), Type::Integer, card);
            let trips = routine.name_of(trips);
            stmts.push(at(Action::Assign(
                trips.clone(),
                convert(count, Type::Integer).expect("it is a number"),
            )));
            advance.push(Action::Assign(
                trips.clone(),
                arithmetic(Op::Sub, &trips, &Expr::integer(1)),
            ));
            Expr::compare(Op::Le, trips, Expr::integer(0))
        }
    };
    // Two loops can end at one label, and even start on one card.
    let unique = format!("{}#{}", it.name, routine.add(&name, Type::Integer, card));
    let (again, done) = (format!("do{unique}"), format!("after{unique}"));
    stmts.push(at(Action::Label(again.clone())));
    stmts.push(at(Action::If(
        finished,
        vec![at(Action::Goto(done.clone()))],
        Vec::new(),
    )));
    stmts.extend(it.body);
    stmts.extend(
        advance
            .into_iter()
            .chain([Action::Goto(again), Action::Label(done)])
            .map(at),
    );
    stmts
}

/// Follows a body from its top and from the labels in `reached`, and says whether its end is reached.
fn follow(
    body: &mut Vec<Stmt>,
    reached: &mut BTreeSet<Label>,
    dead: &mut dyn FnMut(&Stmt) -> bool,
) -> bool {
    let mut running = true;
    body.retain_mut(|stmt| {
        match &stmt.action {
            Action::Comment(_) => return true,
            Action::Label(label) if reached.contains(label) => running = true,
            Action::Label(_) => return !dead(stmt),
            _ if !running => return !dead(stmt),
            Action::Goto(label) => drop(reached.insert(label.clone())),
            _ => {}
        }
        let ends: Vec<_> = stmt
            .bodies_mut()
            .into_iter()
            .map(|it| follow(it, reached, dead))
            .collect();
        running = match &stmt.action {
            Action::Goto(_) | Action::Return(_) | Action::Stop(_) => false,
            Action::If(..) => ends.contains(&true),
            Action::Switch(switch) => !switch.exhaustive,
            Action::Girl(girl) => girl.goes_on,
            _ => true,
        };
        true
    });
    running
}

/// Removes the statements that nothing reaches, and the labels that nothing jumps to.
pub fn prune(routine: &mut Routine, remarks: &mut Remarks) {
    let mut reached = BTreeSet::new();
    loop {
        let known = reached.len();
        follow(&mut routine.body, &mut reached, &mut |_| false);
        if reached.len() == known {
            break;
        }
    }
    follow(&mut routine.body, &mut reached, &mut |stmt| {
        if !stmt.exprs().is_empty() {
            remarks.note(
                stmt.card,
                "nothing reaches this statement, so it is left out",
            );
        }
        true
    });
}
