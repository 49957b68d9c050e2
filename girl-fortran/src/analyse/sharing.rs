//! Works out what each routine changes, and which storage has more than one name at a time.
//!
//! Rust's `&mut` forbids what FORTRAN allows, so such storage is marked shared, and all else stays
//! plain. Each rule only ever adds a mark, and the rules run until none adds one.

use super::link::{Call, passed};
use super::{Facts, GRAPH, Place, Touch};
use crate::ir::{Action, Expr, Form, Home, Kind, Machine, Program, Sym, Symbol, Type, walk};
use crate::remark::Remarks;
use std::collections::BTreeMap;

struct Marker<'a> {
    program: &'a Program,
    facts: &'a mut Facts,
    remarks: &'a mut Remarks,
    changed: bool,
}

pub fn mark(program: &Program, calls: &[Call], facts: &mut Facts, remarks: &mut Remarks) {
    let mut marker = Marker {
        program,
        facts,
        remarks,
        changed: true,
    };
    (0..program.routines.len()).for_each(|routine| marker.statements(routine));
    marker.layouts();
    marker.stand_ins(calls);
    while std::mem::take(&mut marker.changed) {
        calls.iter().for_each(|call| marker.call(call));
        marker.alternatives();
    }
    marker.refuse_what_cannot_share();
    calls
        .iter()
        .for_each(|call| marker.refuse_changed_shapes(call));
}

impl<'a> Marker<'a> {
    fn symbol(&self, routine: usize, sym: Sym) -> &'a Symbol {
        &self.program.routines[routine].symbols[sym]
    }

    fn overlay(&mut self, block: usize) {
        self.changed |= self.facts.overlaid.insert(block);
    }

    fn share(&mut self, routine: usize, sym: Sym) {
        match self.symbol(routine, sym).home {
            Home::Block(block, _) => self.overlay(block),
            Home::Graph => {}
            _ => self.changed |= self.facts.routines[routine].shared.insert(sym),
        }
    }

    fn need(&mut self, routine: usize, block: usize, writes: bool) {
        let needs = &mut self.facts.routines[routine].needs;
        if needs.get(&block) < Some(&writes) {
            needs.insert(block, writes);
            self.changed = true;
        }
    }

    fn touch(&mut self, routine: usize, sym: Sym, writes: bool) {
        let symbol = self.symbol(routine, sym);
        let facts = &mut self.facts.routines[routine];
        self.changed |= writes && facts.written.insert(sym);
        if facts.used.insert(sym) {
            for limit in symbol.limits() {
                self.read(routine, limit);
            }
        }
        let place = Place::of(self.program, routine, sym);
        if let Place::Bytes(block, ..) = place
            && (block == GRAPH || self.program.blocks[block].common)
        {
            self.changed |= self.facts.routines[routine]
                .touches
                .insert(Touch { place, writes });
            self.need(routine, block, writes);
        }
    }

    fn read(&mut self, routine: usize, expr: &Expr) {
        expr.walk(&mut |expr| {
            if let Form::Name(sym) | Form::Element(sym, _) | Form::Call(sym, _) = expr.form {
                self.touch(routine, sym, false);
            }
        });
    }

    fn statements(&mut self, routine: usize) {
        walk(&self.program.routines[routine].body, &mut |stmt| {
            stmt.exprs()
                .into_iter()
                .for_each(|expr| self.read(routine, expr));
            for sym in stmt.targets().into_iter().filter_map(Expr::variable) {
                self.touch(routine, sym, true);
            }
            if let Action::Do(it) = &stmt.action {
                self.touch(routine, it.variable, true);
            }
            if stmt.uses_graph() {
                self.facts.routines[routine].touches.insert(Touch {
                    place: Place::whole(GRAPH),
                    writes: true,
                });
                self.need(routine, GRAPH, true);
            }
        });
    }

    /// A block can be a struct only if every routine sees the same fields in it.
    fn layouts(&mut self) {
        let machine = self.program.machine;
        for (block, about) in self.program.blocks.iter().enumerate() {
            let members = self.facts.members(self.program, block);
            let clash = members.windows(2).any(|pair| {
                let [(a_at, a), (b_at, b)] = pair else {
                    return false;
                };
                let same = a_at == b_at && a.ty == b.ty && a.bounds == b.bounds;
                !same && a_at + a.bytes(machine) > *b_at
            });
            // `COMMON A(1)` is a way to reach whatever follows.
            let runs_on = members.iter().any(|(at, it)| {
                it.bounds.last() == Some(&(1..2)) && at + it.bytes(machine) < about.bytes
            });
            if clash || runs_on || !about.common {
                self.overlay(block);
            }
            for (at, member) in members {
                if about
                    .graph_bytes
                    .iter()
                    .any(|seq| at < seq.end && seq.start < at + member.bytes(machine))
                {
                    self.remarks.refuse(
                        member.card,
                        format!("{} lies over SEQ, LVHOL or LVNOSV in COMMON", member.name),
                    );
                }
            }
        }
    }

    /// A subroutine that the deck does not have may change any variable it is given.
    fn stand_ins(&mut self, calls: &[Call]) {
        for call in calls {
            let callee = self.facts.links[&(call.caller, call.callee)][0];
            if self.program.routines[callee].kind == Kind::Unknown(None) {
                let variables = call
                    .arguments
                    .iter()
                    .enumerate()
                    .filter(|(_, it)| it.variable().is_some());
                self.facts.routines[callee]
                    .written
                    .extend(variables.map(|(place, _)| place));
            }
        }
    }

    /// Routines that can stand in for one another take each argument in the most general way.
    fn alternatives(&mut self) {
        let sets: Vec<_> = self
            .facts
            .links
            .values()
            .filter(|set| set.len() > 1)
            .cloned()
            .collect();
        for set in sets {
            for (&from, &to) in set.iter().zip(set.iter().cycle().skip(1)) {
                let parameters =
                    |routine: usize| self.program.routines[routine].parameters.iter().copied();
                for (a, b) in parameters(from).zip(parameters(to)) {
                    let (one, other) = (self.symbol(from, a), self.symbol(to, b));
                    let differ = one.ty != other.ty || one.is_array() != other.is_array();
                    if differ || self.facts.routines[from].shared.contains(&a) {
                        self.share(to, b);
                    }
                    if self.facts.routines[from].written.contains(&a) {
                        self.changed |= self.facts.routines[to].written.insert(b);
                    }
                }
            }
        }
    }

    /// Hands the effects of a routine that is called or passed on to the routine that names it.
    /// Gives what it touches, and the blocks that it borrows at this call.
    fn inherit(&mut self, caller: usize, sym: Sym) -> (Vec<Touch>, BTreeMap<usize, bool>) {
        let targets = &self.facts.links[&(caller, sym)];
        let touches: Vec<_> = targets
            .iter()
            .flat_map(|&it| &self.facts.routines[it].touches)
            .copied()
            .collect();
        let mut needs = self.facts.routines[targets[0]].needs.clone();
        if self.symbol(caller, sym).home == Home::Argument {
            needs.clear();
        }
        for &touch in &touches {
            self.changed |= self.facts.routines[caller].touches.insert(touch);
        }
        needs
            .iter()
            .for_each(|(&block, &writes)| self.need(caller, block, writes));
        (touches, needs)
    }

    fn call(&mut self, call: &Call) {
        let caller = call.caller;
        let (mut touches, mut borrowed) = self.inherit(caller, call.callee);
        for sym in call
            .arguments
            .iter()
            .filter_map(|it| passed(&self.program.routines[caller], it))
        {
            let (more, needs) = self.inherit(caller, sym);
            touches.extend(more);
            for (block, writes) in needs {
                match borrowed.insert(block, writes) {
                    Some(before) if (before || writes) && block == GRAPH => {
                        let why =
                            "a routine that uses the graph cannot be passed to another that does";
                        self.remarks.refuse(call.card, why);
                    }
                    Some(before) if before || writes => self.overlay(block),
                    _ => {}
                }
            }
        }
        for callee in self.facts.links[&(caller, call.callee)].clone() {
            let mut earlier: Vec<(Touch, Sym)> = Vec::new();
            for (argument, &parameter) in call
                .arguments
                .iter()
                .zip(&self.program.routines[callee].parameters)
            {
                let Some(sym) = self.argument(call, argument, callee, parameter) else {
                    continue;
                };
                let way = self.facts.passing(self.program, callee, parameter);
                let touch = Touch {
                    place: Place::of(self.program, caller, sym),
                    writes: way.written,
                };
                for &(other, its_parameter) in &earlier {
                    if self.facts.clash(caller, touch, other) {
                        self.share(callee, parameter);
                        self.share(callee, its_parameter);
                    }
                }
                earlier.push((touch, parameter));
                if touches
                    .iter()
                    .any(|&other| self.facts.clash(caller, touch, other))
                {
                    self.share(callee, parameter);
                    self.share(caller, sym);
                }
                let Place::Bytes(block, ..) = touch.place else {
                    continue;
                };
                let in_use = borrowed
                    .get(&block)
                    .is_some_and(|&writes| writes || way.written);
                // A plain variable that the routine does not reach through COMMON is copied in and out.
                let copied = !way.array && !way.shared && !self.symbol(caller, sym).is_array();
                if block != GRAPH && in_use && way.by_reference() && !copied {
                    self.overlay(block);
                }
            }
        }
    }

    /// Applies the rules for one argument alone. Gives its symbol, if it is a variable.
    fn argument(
        &mut self,
        call: &Call,
        argument: &Expr,
        callee: usize,
        parameter: Sym,
    ) -> Option<Sym> {
        let (caller, taken) = (call.caller, self.symbol(callee, parameter));
        if taken.routine.is_some() {
            return None;
        }
        let fits =
            argument.ty == taken.ty || argument.ty == Type::Text && taken.ty != Type::Logical;
        if !fits {
            self.share(callee, parameter);
            let (name, routine) = (&taken.name, &self.program.routines[callee].name);
            let is_wider = |ty| {
                self.program.machine == Machine::Cdc && matches!(ty, Type::Double | Type::Logical)
            };
            if taken.is_array() && (is_wider(taken.ty) || is_wider(argument.ty)) {
                self.remarks.refuse(
                    call.card,
                    format!("the array {name} of {routine} has another type here"),
                );
            } else if self.facts.routines[callee].used.contains(&parameter) {
                let note =
                    format!("{name} has another type in {routine}, and is passed bit for bit");
                self.remarks.note(call.card, note);
            }
        }
        let sym = argument.variable()?;
        let given = self.symbol(caller, sym);
        let way = self.facts.passing(self.program, callee, parameter);
        if given.home == Home::Graph {
            if way.array || way.written {
                let why = format!(
                    "{} belongs to the graph, and can be passed only as a value",
                    given.name
                );
                self.remarks.refuse(call.card, why);
            }
            return None;
        }
        self.touch(caller, sym, way.written);
        // A plain variable taken as an array may be the first of several.
        let spans = way.array || self.facts.routines[callee].spanning.contains(&parameter);
        if spans && !given.is_array() && given.home != Home::Local {
            self.changed |= self.facts.routines[caller].spanning.insert(sym);
            self.share(caller, sym);
        }
        if way.by_reference() && self.facts.is_shared(self.program, caller, sym) {
            self.share(callee, parameter);
        }
        if way.shared && given.ty == Type::Logical {
            self.share(caller, sym);
        }
        Some(sym)
    }

    /// A statement function works out an array's shape again at each call.
    fn refuse_changed_shapes(&mut self, call: &Call) {
        let callee = &self.program.routines[self.facts.links[&(call.caller, call.callee)][0]];
        let written = &self.facts.routines[call.caller].written;
        let changes =
            |limit: &Expr| limit.any(&|it| it.variable().is_some_and(|sym| written.contains(&sym)));
        for symbol in callee
            .parameters
            .iter()
            .map(|&sym| &callee.symbols[sym])
            .filter(|_| callee.name.contains('.'))
        {
            if symbol.limits().rev().skip(1).any(changes) {
                let why = format!(
                    "this statement function uses {}, and the routine changes its dimensions",
                    symbol.name
                );
                self.remarks.refuse(callee.card, why);
            }
        }
    }

    fn refuse_what_cannot_share(&mut self) {
        for (index, routine) in self.program.routines.iter().enumerate() {
            for (sym, symbol) in routine.symbols.iter().enumerate() {
                let shared = self.facts.is_shared(self.program, index, sym);
                let in_block = matches!(symbol.home, Home::Block(..));
                let is_wider = self.program.machine == Machine::Cdc
                    && matches!(symbol.ty, Type::Double | Type::Logical);
                if symbol.narrow && (shared || in_block)
                    || is_wider && symbol.is_array() && shared && in_block
                {
                    let why = format!(
                        "{} shares storage, but its type has another size in Rust",
                        symbol.name
                    );
                    self.remarks.refuse(symbol.card, why);
                }
            }
        }
    }
}
