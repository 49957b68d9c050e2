//! Finds the routine behind each call.

use crate::ir::{Action, Expr, Form, Home, Kind, Program, Routine, Sym, Type, walk};
use crate::parse::wrap_intrinsic;
use crate::remark::Remarks;
use petgraph::unionfind::UnionFind;
use std::collections::{BTreeMap, HashMap};

/// For each routine and each of its symbols that names one, the routines that it may be.
pub type Links = HashMap<(usize, Sym), Vec<usize>>;

pub struct Call {
    pub card: usize,
    pub caller: usize,
    pub callee: Sym,
    pub arguments: Vec<Expr>,
    /// The type of its value, if it is called as a function.
    pub value: Option<Type>,
    /// Whether the call has alternate returns.
    pub branches: bool,
}

pub fn calls(program: &Program) -> Vec<Call> {
    let mut calls = Vec::new();
    for (caller, routine) in program.routines.iter().enumerate() {
        walk(&routine.body, &mut |stmt| {
            for top in stmt.exprs() {
                top.walk(&mut |expr| {
                    let Form::Call(callee, arguments) = &expr.form else {
                        return;
                    };
                    let is_top = std::ptr::eq(top, expr);
                    let branches =
                        is_top && matches!(&stmt.action, Action::Switch(it) if it.of_call);
                    let performed = branches || is_top && matches!(stmt.action, Action::Perform(_));
                    let value = (!performed).then_some(expr.ty);
                    let arguments = arguments.clone();
                    calls.push(Call {
                        card: stmt.card,
                        caller,
                        callee: *callee,
                        arguments,
                        value,
                        branches,
                    });
                });
            }
        });
    }
    calls
}

/// The symbol of a routine that is passed as this argument.
pub fn passed(routine: &Routine, argument: &Expr) -> Option<Sym> {
    match argument.form {
        Form::Name(sym) if routine.symbols[sym].routine.is_some() => Some(sym),
        _ => None,
    }
}

pub fn link(program: &mut Program, calls: &[Call], remarks: &mut Remarks) -> Links {
    let mut links = link_by_name(program, calls, remarks);
    link_arguments(program, calls, &mut links);
    for call in calls {
        for &callee in links.get(&(call.caller, call.callee)).into_iter().flatten() {
            if let Err(why) = check(program, call, &program.routines[callee]) {
                remarks.refuse(call.card, why);
            }
        }
    }
    links
}

fn link_by_name(program: &mut Program, calls: &[Call], remarks: &mut Remarks) -> Links {
    let mut by_name = HashMap::new();
    for (index, routine) in program.routines.iter().enumerate() {
        let name = match routine.kind {
            Kind::BlockData => continue,
            Kind::Main => "the main program",
            _ => &routine.name,
        };
        if let Some(first) = by_name.insert(name.to_string(), index) {
            let first = program.routines[first].card;
            remarks.refuse(
                routine.card,
                format!("{name} is in the deck twice; the other is at card {first}"),
            );
        }
    }
    let mut links = Links::new();
    for call in calls {
        let routines: Vec<_> = call
            .arguments
            .iter()
            .filter_map(|it| passed(&program.routines[call.caller], it))
            .collect();
        for sym in routines.into_iter().chain([call.callee]) {
            let symbol = program.routines[call.caller].symbols[sym].clone();
            let Some(name) = symbol.routine.filter(|_| symbol.home != Home::Argument) else {
                continue;
            };
            if !by_name.contains_key(&name) {
                let Some(wrapper) = wrap_intrinsic(&name, call.card).filter(|_| sym != call.callee)
                else {
                    remarks.refuse(
                        call.card,
                        format!("{name} is not a routine in this deck, nor an array"),
                    );
                    continue;
                };
                by_name.insert(name.clone(), program.routines.len());
                program.routines.push(wrapper);
            }
            links.insert((call.caller, sym), vec![by_name[&name]]);
        }
    }
    links
}

/// Routines that can stand in for one another must take their arguments in one way, so each
/// EXTERNAL argument is linked to all that are connected with it.
fn link_arguments(program: &mut Program, calls: &[Call], links: &mut Links) {
    let count = program.routines.len();
    let mut dummies = BTreeMap::new();
    for (index, routine) in program.routines.iter().enumerate() {
        for &sym in routine
            .parameters
            .iter()
            .filter(|&&sym| routine.symbols[sym].routine.is_some())
        {
            dummies.insert((index, sym), count + dummies.len());
        }
    }
    let mut sets = UnionFind::new(count + dummies.len());
    for call in calls {
        let Some(&[callee]) = links.get(&(call.caller, call.callee)).map(Vec::as_slice) else {
            continue;
        };
        for (argument, &parameter) in call
            .arguments
            .iter()
            .zip(&program.routines[callee].parameters)
        {
            let given = passed(&program.routines[call.caller], argument).and_then(|sym| {
                dummies
                    .get(&(call.caller, sym))
                    .or_else(|| links.get(&(call.caller, sym))?.first())
            });
            if let Some((&given, &taken)) = given.zip(dummies.get(&(callee, parameter))) {
                sets.union(given, taken);
            }
        }
    }
    let mut members = HashMap::new();
    for (&dummy, &node) in &dummies {
        let found = members.entry(sets.find(node)).or_insert_with(|| {
            let known: Vec<_> = (0..count)
                .filter(|&routine| sets.equiv(routine, node))
                .collect();
            if !known.is_empty() {
                return known;
            }
            let is_ours = |call: &&Call| {
                dummies
                    .get(&(call.caller, call.callee))
                    .is_some_and(|&it| sets.equiv(it, node))
            };
            program
                .routines
                .push(stand_in(program, calls.iter().find(is_ours)));
            vec![program.routines.len() - 1]
        });
        links.insert(dummy, found.clone());
    }
}

/// A routine with the arguments that `call` gives, for an EXTERNAL that the deck never supplies.
fn stand_in(program: &Program, call: Option<&Call>) -> Routine {
    let mut routine = Routine {
        kind: Kind::Unknown(call.and_then(|it| it.value)),
        ..Routine::default()
    };
    let Some(call) = call else { return routine };
    let caller = &program.routines[call.caller];
    routine.name.clone_from(&caller.symbols[call.callee].name);
    for argument in &call.arguments {
        let sym = routine.add("X", argument.ty, call.card);
        routine.symbols[sym].home = Home::Argument;
        if let Form::Name(given) = argument.form {
            routine.symbols[sym]
                .dimensions
                .clone_from(&caller.symbols[given].dimensions);
        }
        routine.parameters.push(sym);
    }
    routine
}

fn check(program: &Program, call: &Call, callee: &Routine) -> Result<(), String> {
    let caller = &program.routines[call.caller];
    let name = callee.name.rsplit('.').next().unwrap_or_default();
    let (takes, given) = (callee.parameters.len(), call.arguments.len());
    let result = callee.result().filter(|_| callee.kind != Kind::Branching);
    let rust = |ty: Type| ty.rust(program.machine);
    if takes != given {
        return Err(format!("{name} takes {takes} arguments, not {given}"));
    } else if call.branches && callee.kind != Kind::Branching {
        return Err(format!("{name} has no alternate returns"));
    } else if call.value.is_some() && result.is_none() {
        return Err(format!("{name} is a subroutine, and has no value"));
    } else if call
        .value
        .is_some_and(|ty| Some(rust(ty)) != result.map(rust))
    {
        return Err(format!(
            "{name} has another type here than at card {}",
            callee.card
        ));
    }
    let indirect = caller.symbols[call.callee].home == Home::Argument;
    for (place, (argument, &parameter)) in call.arguments.iter().zip(&callee.parameters).enumerate()
    {
        let routine = passed(caller, argument);
        let parameter = &callee.symbols[parameter];
        let is_dummy = routine.is_some_and(|sym| caller.symbols[sym].home == Home::Argument);
        if routine.is_some() != parameter.routine.is_some() {
            let name = format!("the argument {} of {name}", parameter.name);
            return Err(format!(
                "{name} is a routine on one side of this call only; is an EXTERNAL missing?"
            ));
        } else if routine.is_some() && indirect {
            return Err(
                "passing a routine to a routine that is itself an argument cannot be ported".into(),
            );
        } else if is_dummy && call.arguments[..place].contains(argument) {
            return Err(
                "passing one EXTERNAL argument on twice in one call cannot be ported".into(),
            );
        }
    }
    Ok(())
}

/// Refuses routines that share an EXTERNAL argument but could not be called alike.
pub fn check_alike(program: &Program, links: &Links, remarks: &mut Remarks) {
    let result = |routine: &Routine| routine.result().map(|ty| ty.rust(program.machine));
    for (&(owner, sym), routines) in links {
        let (owner, first) = (&program.routines[owner], &program.routines[routines[0]]);
        let symbol = &owner.symbols[sym];
        for other in routines
            .iter()
            .map(|&it| &program.routines[it])
            .filter(|_| symbol.home == Home::Argument)
        {
            let problem = if other
                .parameters
                .iter()
                .any(|&it| other.symbols[it].routine.is_some())
            {
                format!("{}, which itself takes a routine", other.name)
            } else if other.parameters.len() != first.parameters.len()
                || result(other) != result(first)
            {
                format!(
                    "{} and {}, which differ in their arguments or type",
                    first.name, other.name
                )
            } else {
                continue;
            };
            remarks.refuse(
                owner.card,
                format!("{} cannot be ported: it is given {problem}", symbol.name),
            );
        }
    }
}
