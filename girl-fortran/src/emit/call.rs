//! Calls, with each argument passed as its routine takes it.

use super::expr::after;
use super::names::Names;
use super::{Class, Writer};
use crate::analyse::{Passing, Place, Touch};
use crate::flow::{Binding, Code};
use crate::ir::{Expr, Form, Home, Sym, Symbol, Type};

/// A call, and the statements that must stand around it.
#[derive(Default)]
pub struct Invocation {
    pub before: Vec<String>,
    pub call: String,
    pub after: Vec<String>,
}

impl Invocation {
    pub fn into_value(mut self, names: &Names) -> Code {
        if !self.after.is_empty() {
            let result = names.free("result");
            self.before.push(format!(
                "let {result} = {};",
                std::mem::replace(&mut self.call, result.clone())
            ));
            self.before.append(&mut self.after);
        }
        after(&self.before, Code::atom(self.call))
    }
}

/// What is known of a call while its arguments are written.
#[derive(Default)]
struct Site {
    invocation: Invocation,
    /// What the arguments so far have borrowed or read.
    held: Vec<Touch>,
    /// What the routine and the routines passed to it borrow.
    borrowed: Vec<Touch>,
    /// The variables that are passed more than once, and their shared names once they have them.
    repeated: Vec<(Place, Option<String>)>,
    /// The statements that share them, which come after everything that reads them.
    sharing: Vec<String>,
    hoists_calls: bool,
}

impl Writer<'_> {
    pub(super) fn call(&mut self, sym: Sym, arguments: &[Expr]) -> Invocation {
        let target = self.facts.links[&(self.index, sym)][0];
        let callee = &self.program.routines[target];
        let ways: Vec<_> = callee
            .parameters
            .iter()
            .map(|&it| self.facts.passing(self.program, target, it))
            .collect();
        let indirect = self.routine.symbols[sym].home == Home::Argument;
        let mut site = Site::default();
        let mut variables = Vec::new();
        for (argument, way) in arguments.iter().zip(&ways) {
            match argument.variable() {
                Some(sym) if self.routine.symbols[sym].routine.is_some() => {
                    site.borrowed.extend(self.borrowed_blocks(sym))
                }
                Some(sym) if way.shared && self.class(sym) != Class::Shared => {
                    variables.push(self.touch(sym, way.written))
                }
                _ => {}
            }
        }
        for touch in variables.iter().filter(|it| it.writes) {
            if variables
                .iter()
                .filter(|other| other.place == touch.place)
                .count()
                > 1
            {
                site.repeated.push((touch.place, None));
                site.held.push(*touch);
            }
        }
        site.borrowed.extend(self.borrowed_blocks(sym));
        if indirect {
            site.held.push(self.touch(sym, true));
        }
        // Functions among the arguments all run first if any must, so that they keep their order.
        for (place, argument) in arguments.iter().enumerate().filter(|(_, it)| it.has_call()) {
            let mut earlier: Vec<_> = arguments[..place]
                .iter()
                .flat_map(|it| self.touches(it))
                .collect();
            let changed = arguments
                .iter()
                .zip(&ways)
                .filter(|(_, way)| way.written)
                .filter_map(|(it, _)| it.variable());
            earlier.extend(
                changed
                    .map(|sym| self.touch(sym, true))
                    .chain(site.held.iter().copied()),
            );
            site.hoists_calls |=
                self.facts
                    .any_clash(self.index, &self.touches(argument), &earlier);
        }
        let mut texts = Vec::new();
        for ((argument, &parameter), &way) in arguments.iter().zip(&callee.parameters).zip(&ways) {
            texts.push(self.argument(&mut site, argument, &callee.symbols[parameter], way));
        }
        site.invocation.before.append(&mut site.sharing);
        site.invocation.call = if indirect {
            self.note_read(sym);
            format!("{}({})", self.path(sym), texts.join(", "))
        } else {
            self.direct_call(target, texts)
        };
        site.invocation
    }

    fn borrowed_blocks(&self, sym: Sym) -> Vec<Touch> {
        let needs = &self.facts.routines[self.facts.links[&(self.index, sym)][0]].needs;
        let needs = needs
            .iter()
            .filter(|_| self.routine.symbols[sym].home != Home::Argument);
        needs
            .map(|(&block, &writes)| Touch {
                place: Place::whole(block),
                writes,
            })
            .collect()
    }

    fn direct_call(&self, target: usize, mut arguments: Vec<String>) -> String {
        arguments.extend(
            self.facts.routines[target]
                .needs
                .keys()
                .map(|block| self.globals.blocks[block].clone()),
        );
        format!(
            "{}({})",
            self.globals.routines[target],
            arguments.join(", ")
        )
    }

    fn passed_routine(&mut self, sym: Sym) -> String {
        if self.routine.symbols[sym].home == Home::Argument {
            self.note_read(sym);
            return self.path(sym);
        }
        let target = self.facts.links[&(self.index, sym)][0];
        let routine = &self.program.routines[target];
        if self.facts.routines[target].needs.is_empty() {
            return format!("&mut {}", self.globals.routines[target]);
        }
        let mut names = Names::default();
        self.globals
            .blocks
            .values()
            .chain([&self.globals.routines[target]])
            .for_each(|it| names.reserve(it));
        let parameters: Vec<_> = routine
            .parameters
            .iter()
            .map(|&it| names.take(&routine.symbols[it].name))
            .collect();
        format!(
            "&mut |{}| {}",
            parameters.join(", "),
            self.direct_call(target, parameters.clone())
        )
    }

    fn argument(
        &mut self,
        site: &mut Site,
        argument: &Expr,
        parameter: &Symbol,
        way: Passing,
    ) -> String {
        let variable = argument
            .variable()
            .filter(|&sym| self.routine.symbols[sym].home != Home::Graph);
        let Some(sym) = variable else {
            return self.temporary_argument(site, argument, parameter, way);
        };
        let symbol = &self.routine.symbols[sym];
        if symbol.routine.is_some() {
            site.held
                .extend(self.facts.borrows(self.program, self.index, sym));
            return self.passed_routine(sym);
        }
        let mut argument = argument.clone();
        if symbol.is_array() && matches!(argument.form, Form::Name(_)) && !way.array && !way.shared
        {
            let firsts = symbol
                .dimensions
                .iter()
                .map(|it| it.first.clone().unwrap_or(Expr::integer(1)));
            argument.form = Form::Element(sym, firsts.collect());
        }
        let is_copy = !way.written
            && !symbol.is_array()
            && !self.is_repeated(site, sym)
            && self.class(sym) != Class::Shared;
        if !way.by_reference() || is_copy {
            return self.temporary_argument(site, &argument, parameter, way);
        }
        self.note_read(sym);
        if way.written {
            self.note_change(sym);
        }
        if self.class(sym) != Class::Shared {
            site.held.push(self.touch(sym, way.written));
        }
        let at = match argument.operands() {
            [] => None,
            subscripts if self.must_hoist(site, subscripts) => {
                let at = self.index_of(&argument);
                Some(self.hoist("at", &at, &mut site.invocation.before))
            }
            _ => Some(self.index_of(&argument)),
        };
        if self.class(sym) == Class::Shared || self.is_repeated(site, sym) {
            self.shared_argument(site, sym, at)
        } else {
            self.borrowed_argument(site, sym, at, way)
        }
    }

    /// Whether values must be worked out before the call starts to borrow.
    fn must_hoist(&self, site: &Site, values: &[Expr]) -> bool {
        values.iter().any(|value| {
            site.hoists_calls && value.has_call()
                || self
                    .facts
                    .any_clash(self.index, &self.touches(value), &site.held)
        })
    }

    fn is_repeated(&self, site: &Site, sym: Sym) -> bool {
        site.repeated
            .iter()
            .any(|(place, _)| *place == self.touch(sym, true).place)
    }

    /// A value: as it is, or in storage that lasts for the call.
    fn temporary_argument(
        &mut self,
        site: &mut Site,
        argument: &Expr,
        parameter: &Symbol,
        way: Passing,
    ) -> String {
        let borrow = if way.written { "&mut " } else { "&" };
        let storage = match &argument.form {
            Form::Text(text) if way.array || way.shared => {
                let ty = self.rust_type(if parameter.ty == Type::Logical {
                    Type::Integer
                } else {
                    parameter.ty
                });
                format!("{borrow}{}::<{ty}>({text:?})", self.import("holleriths"))
            }
            _ => {
                let mut value = if way.shared {
                    self.typed(argument)
                } else {
                    self.value(argument)
                };
                if self.must_hoist(site, std::slice::from_ref(argument)) {
                    value = Code::atom(self.hoist(
                        &parameter.name,
                        &value.text,
                        &mut site.invocation.before,
                    ));
                }
                if way.shared && argument.ty == Type::Logical {
                    value = Code::atom(format!("i32::from({})", value.text));
                }
                match way {
                    Passing {
                        array: false,
                        shared: false,
                        written: false,
                    } => return value.text,
                    Passing {
                        array: false,
                        shared: false,
                        written: true,
                    } if argument.any(&|it| it.variable().is_some())
                        && value.binding >= Binding::Prefix =>
                    {
                        return format!("&mut {}.to_owned()", value.at_least(Binding::Atom));
                    }
                    Passing {
                        array: false,
                        shared: false,
                        written: true,
                    } => {
                        return format!("&mut {}", value.at_least(Binding::Prefix));
                    }
                    _ => format!("{borrow}[{}]", value.text),
                }
            }
        };
        self.as_storage(storage, way)
    }

    fn as_storage(&mut self, slice: String, way: Passing) -> String {
        if way.shared {
            format!(
                "{}({slice})",
                self.import(if way.written { "share" } else { "lend" })
            )
        } else {
            slice
        }
    }

    fn shared_argument(&mut self, site: &mut Site, sym: Sym, at: Option<String>) -> String {
        let mut name = self.path(sym);
        let place = self.touch(sym, true).place;
        if let Some((_, shared)) = site.repeated.iter_mut().find(|(it, _)| *it == place) {
            let symbol = &self.routine.symbols[sym];
            if shared.is_none() {
                let value = match symbol.is_array() {
                    true => format!("{name}.share()"),
                    false => format!(
                        "{}(std::slice::from_mut({}))",
                        self.import("share"),
                        self.borrow(sym, true)
                    ),
                };
                *shared = Some(self.hoist(
                    &format!("{}_shared", symbol.name),
                    &value,
                    &mut site.sharing,
                ));
            }
            name = shared.clone().unwrap_or_default();
            if !symbol.is_array() {
                return name;
            }
        }
        at.map_or(format!("{name}.storage()"), |at| {
            format!("{name}.from({at})")
        })
    }

    /// A reference to a whole variable or array that is not shared.
    fn borrow(&mut self, sym: Sym, writes: bool) -> String {
        match (self.class(sym), writes) {
            (Class::Reference, _) => self.path(sym),
            (_, true) => format!("&mut {}", self.path(sym)),
            (_, false) => format!("&{}", self.path(sym)),
        }
    }

    fn borrowed_argument(
        &mut self,
        site: &mut Site,
        sym: Sym,
        at: Option<String>,
        way: Passing,
    ) -> String {
        let (path, symbol) = (self.path(sym), &self.routine.symbols[sym]);
        let is_slice = way.array || way.shared;
        let reference = match at {
            Some(at) if !is_slice => format!("&mut {path}[{at}]"),
            Some(at) => format!(
                "{path}.{}({at})",
                if way.written { "from_mut" } else { "from" }
            ),
            None if !symbol.is_array() && is_slice => {
                format!("std::slice::from_mut({})", self.borrow(sym, true))
            }
            None if !symbol.is_array()
                && self
                    .facts
                    .any_clash(self.index, &[self.touch(sym, true)], &site.borrowed) =>
            {
                let copy = self.temporary(&symbol.name);
                site.invocation
                    .before
                    .push(format!("let mut {copy} = {path};"));
                site.invocation.after.push(format!("{path} = {copy};"));
                format!("&mut {copy}")
            }
            None => self.borrow(sym, way.written),
        };
        self.as_storage(reference, way)
    }
}
