//! What the whole program does with its storage.

mod link;
mod liveness;
mod sharing;
mod tidy;

use crate::ir::{Action, Block, Expr, Form, Home, Program, Stmt, Sym, Symbol, walk};
use crate::remark::Remarks;
use std::collections::{BTreeMap, BTreeSet};

/// The graph is passed from routine to routine as a COMMON block is, under this number.
pub const GRAPH: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Variable(Sym),
    /// A block, and the first byte in it and past it.
    Bytes(usize, i64, i64),
}

impl Place {
    pub fn of(program: &Program, routine: usize, sym: Sym) -> Self {
        let symbol = program.routines[routine].symbols.get(sym);
        match symbol.map(|it| (it.home, it)) {
            Some((Home::Block(block, at), it)) => {
                Place::Bytes(block, at, at + it.bytes(program.machine))
            }
            Some((Home::Graph, _)) => Place::whole(GRAPH),
            _ => Place::Variable(sym),
        }
    }

    pub fn whole(block: usize) -> Self {
        Place::Bytes(block, 0, i64::MAX)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Touch {
    pub place: Place,
    pub writes: bool,
}

/// How a routine takes an argument.
#[derive(Clone, Copy, Debug)]
pub struct Passing {
    pub array: bool,
    pub written: bool,
    pub shared: bool,
}

impl Passing {
    pub fn by_reference(self) -> bool {
        self.array || self.written || self.shared
    }
}

#[derive(Clone, Debug, Default)]
pub struct RoutineFacts {
    pub used: BTreeSet<Sym>,
    pub written: BTreeSet<Sym>,
    /// Arguments that may overlap other storage, or have another type in the caller.
    pub shared: BTreeSet<Sym>,
    /// Plain variables that are passed on as the start of an array.
    spanning: BTreeSet<Sym>,
    /// Locals whose value one call leaves for the next.
    pub saved: BTreeSet<Sym>,
    /// What it touches in COMMON, itself or through any routine it may reach.
    touches: BTreeSet<Touch>,
    /// The blocks it must be given, and whether it changes each.
    pub needs: BTreeMap<usize, bool>,
}

#[derive(Debug, Default)]
pub struct Facts {
    pub links: link::Links,
    pub routines: Vec<RoutineFacts>,
    /// The blocks that are plain bytes, because they cannot be structs.
    pub overlaid: BTreeSet<usize>,
}

pub fn analyse(program: &mut Program, remarks: &mut Remarks) -> Option<Facts> {
    if !remarks.has_refused() {
        for routine in &mut program.routines {
            tidy::return_at_once(routine);
            tidy::open_entered_bodies(routine);
            tidy::prune(routine, remarks);
        }
    }
    let calls = link::calls(program);
    let links = link::link(program, &calls, remarks);
    link::check_alike(program, &links, remarks);
    if remarks.has_refused() {
        return None;
    }
    let routines = vec![RoutineFacts::default(); program.routines.len()];
    let mut facts = Facts {
        links,
        routines,
        ..Facts::default()
    };
    sharing::mark(program, &calls, &mut facts, remarks);
    note_unset_identifiers(program, &facts, remarks);
    give_shared_locals_blocks(program, &mut facts);
    liveness::settle(program, &mut facts);
    (!remarks.has_refused()).then_some(facts)
}

fn note_unset_identifiers(program: &Program, facts: &Facts, remarks: &mut Remarks) {
    for (routine, facts) in program.routines.iter().zip(&facts.routines) {
        walk(&routine.body, &mut |stmt| {
            let is_girl = matches!(stmt.action, Action::Girl(_));
            for sym in stmt
                .exprs()
                .into_iter()
                .filter_map(Expr::variable)
                .filter(|_| is_girl)
            {
                let symbol = &routine.symbols[sym];
                if symbol.home == Home::Local
                    && symbol.data.is_empty()
                    && !facts.written.contains(&sym)
                {
                    remarks.note(
                        stmt.card,
                        format!("{} is never given a value in this routine", symbol.name),
                    );
                }
            }
        });
    }
}

fn give_shared_locals_blocks(program: &mut Program, facts: &mut Facts) {
    for (routine, about) in program.routines.iter_mut().zip(&facts.routines) {
        for &sym in &about.shared {
            let symbol = &mut routine.symbols[sym];
            if symbol.home == Home::Local {
                symbol.home = Home::Block(program.blocks.len(), 0);
                facts.overlaid.insert(program.blocks.len());
                let (name, bytes) = (symbol.name.clone(), symbol.bytes(program.machine));
                program.blocks.push(Block {
                    name,
                    common: false,
                    bytes,
                    graph_bytes: Vec::new(),
                });
            }
        }
    }
}

impl Facts {
    pub fn passing(&self, program: &Program, routine: usize, parameter: Sym) -> Passing {
        Passing {
            array: program.routines[routine].symbols[parameter].is_array(),
            written: self.routines[routine].written.contains(&parameter),
            shared: self.routines[routine].shared.contains(&parameter),
        }
    }

    pub fn is_shared(&self, program: &Program, routine: usize, sym: Sym) -> bool {
        match program.routines[routine].symbols[sym].home {
            Home::Block(block, _) => self.overlaid.contains(&block),
            _ => self.routines[routine].shared.contains(&sym),
        }
    }

    /// The variables of a block that are used or given values, in the order of their offsets.
    pub fn members<'a>(&self, program: &'a Program, block: usize) -> Vec<(i64, &'a Symbol)> {
        let mut members = Vec::new();
        for (routine, facts) in program.routines.iter().zip(&self.routines) {
            for (sym, symbol) in routine.symbols.iter().enumerate() {
                match symbol.home {
                    Home::Block(its, at)
                        if its == block
                            && (facts.used.contains(&sym) || !symbol.data.is_empty()) =>
                    {
                        members.push((at, symbol));
                    }
                    _ => {}
                }
            }
        }
        members.sort_by_key(|&(at, _)| at);
        members
    }

    /// Whether two touches in a routine may meet in one storage, with one of them changing it.
    pub fn clash(&self, routine: usize, a: Touch, b: Touch) -> bool {
        let shared = |sym| self.routines[routine].shared.contains(&sym);
        (a.writes || b.writes)
            && match (a.place, b.place) {
                (Place::Variable(a), Place::Variable(b)) => a == b || shared(a) && shared(b),
                (Place::Bytes(a, start, end), Place::Bytes(b, from, to)) => {
                    a == b && start < to && from < end
                }
                (Place::Variable(sym), Place::Bytes(block, ..))
                | (Place::Bytes(block, ..), Place::Variable(sym)) => {
                    shared(sym) && self.overlaid.contains(&block)
                }
            }
    }

    pub fn any_clash(&self, routine: usize, some: &[Touch], others: &[Touch]) -> bool {
        some.iter()
            .any(|&a| others.iter().any(|&b| self.clash(routine, a, b)))
    }

    /// What naming a routine touches: all of each block it borrows, or the argument that holds it.
    pub fn borrows(&self, program: &Program, routine: usize, sym: Sym) -> Vec<Touch> {
        let targets = &self.links[&(routine, sym)];
        if program.routines[routine].symbols[sym].home == Home::Argument {
            let touches = targets
                .iter()
                .flat_map(|&it| self.routines[it].touches.iter().copied());
            return touches
                .chain([Touch {
                    place: Place::Variable(sym),
                    writes: true,
                }])
                .collect();
        }
        let target = &self.routines[targets[0]];
        let blocks = target.needs.iter().map(|(&block, &writes)| Touch {
            place: Place::whole(block),
            writes,
        });
        blocks.chain(target.touches.iter().copied()).collect()
    }

    /// All that evaluating an expression reads or changes.
    pub fn touches(&self, program: &Program, routine: usize, expr: &Expr) -> Vec<Touch> {
        let mut touches = Vec::new();
        let touch = |sym, writes| Touch {
            place: Place::of(program, routine, sym),
            writes,
        };
        expr.walk(&mut |expr| {
            let (Form::Name(sym) | Form::Element(sym, _) | Form::Call(sym, _)) = expr.form else {
                return;
            };
            let Some(targets) = self.links.get(&(routine, sym)) else {
                return touches.push(touch(sym, false));
            };
            touches.extend(self.borrows(program, routine, sym));
            for (argument, parameter) in expr
                .operands()
                .iter()
                .zip(&program.routines[targets[0]].parameters)
            {
                if self.routines[targets[0]].written.contains(parameter) {
                    touches.extend(argument.variable().map(|sym| touch(sym, true)));
                }
            }
        });
        touches
    }

    /// All that some statements change.
    fn changes(&self, program: &Program, routine: usize, body: &[Stmt]) -> Vec<Touch> {
        let mut changes = Vec::new();
        let change = |sym| Touch {
            place: Place::of(program, routine, sym),
            writes: true,
        };
        walk(body, &mut |stmt| {
            changes.extend(
                stmt.exprs()
                    .into_iter()
                    .flat_map(|expr| self.touches(program, routine, expr)),
            );
            changes.extend(
                stmt.targets()
                    .into_iter()
                    .filter_map(Expr::variable)
                    .map(change),
            );
            if let Action::Do(it) = &stmt.action {
                changes.push(change(it.variable));
            }
            changes.extend(stmt.uses_graph().then_some(Touch {
                place: Place::whole(GRAPH),
                writes: true,
            }));
        });
        changes.retain(|touch| touch.writes);
        changes
    }
}
