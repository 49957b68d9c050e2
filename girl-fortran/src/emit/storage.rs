//! Declarations: variables, arrays, COMMON blocks, and what DATA puts in them.

use super::expr::subscript_list;
use super::{Class, Writer};
use crate::ir::{Action, Expr, Form, Home, Kind, Machine, Run, Sym, Symbol, Type, walk};
use std::collections::BTreeSet;

/// Fewer equal values than this are written out.
const SHORTEST_REPEAT: i64 = 5;

/// The subscripts of the element `offset` places into an array.
fn subscripts_at(symbol: &Symbol, mut offset: i64) -> String {
    let subscripts = symbol.bounds.iter().map(|bounds| {
        let extent = bounds.end - bounds.start;
        let subscript = bounds.start + offset % extent;
        offset /= extent;
        subscript.to_string()
    });
    subscript_list(&subscripts.collect::<Vec<_>>())
}

impl Writer<'_> {
    pub(super) fn first_value(&mut self, ty: Type, data: &[Run]) -> String {
        match data.last() {
            Some(run) => self.value(&run.value).text,
            None if ty == Type::Logical => "false".into(),
            None if ty.is_integer() => "0".into(),
            None if ty.is_complex() => format!("{}::ZERO", self.rust_type(ty)),
            None => "0.0".into(),
        }
    }

    /// DATA as stretches of elements, each with the offset it starts at.
    fn stretches(&mut self, data: &[Run], typed: bool) -> Vec<(i64, String)> {
        let mut stretches: Vec<(i64, Vec<String>, i64)> = Vec::new();
        for run in data {
            let open = stretches.last_mut().filter(|(start, values, repeat)| {
                *repeat == 1
                    && run.count < SHORTEST_REPEAT
                    && start + values.len() as i64 == run.start
            });
            let value = if typed && open.is_none() {
                self.typed(&run.value)
            } else {
                self.value(&run.value)
            }
            .text;
            match open {
                Some((_, values, _)) => values.extend(vec![value; run.count as usize]),
                None if run.count < SHORTEST_REPEAT => {
                    stretches.push((run.start, vec![value; run.count as usize], 1))
                }
                None => stretches.push((run.start, vec![value], run.count)),
            }
        }
        let text = |values: Vec<String>, repeat| match repeat {
            1 => format!("[{}]", values.join(", ")),
            ..=1000 => format!("[{}; {repeat}]", values[0]),
            _ => format!("vec![{}; {repeat}]", values[0]),
        };
        stretches
            .into_iter()
            .map(|(start, values, repeat)| (start, text(values, repeat)))
            .collect()
    }

    /// The Rust type and first value of a variable that owns its storage.
    pub(super) fn owned(&mut self, symbol: &Symbol, data: &[Run]) -> (String, String) {
        let ty = self.rust_type(symbol.ty);
        if !symbol.is_array() {
            return (ty, self.first_value(symbol.ty, data));
        }
        let array = self.import_item("Array");
        let (first, last) = (
            subscripts_at(symbol, 0),
            subscripts_at(symbol, symbol.len() - 1),
        );
        let mut value = match symbol.bounds.iter().all(|bounds| bounds.start == 1) {
            true => format!("{array}::new({last})"),
            false => format!("{array}::between({first}, {last})"),
        };
        for (start, values) in self.stretches(data, false) {
            value += &format!(".with({}, {values})", subscripts_at(symbol, start));
        }
        (format!("{array}<{ty}{}>", rank(symbol)), value)
    }

    /// A block as plain bytes, with its DATA.
    pub(super) fn memory(&mut self, block: usize) -> String {
        let mut text = format!(
            "{}::new({})",
            self.import_item("Memory"),
            self.program.blocks[block].bytes
        );
        for (at, symbol) in self.facts.members(self.program, block) {
            let stride = if symbol.ty == Type::Logical {
                symbol.ty.size(Machine::Modern)
            } else {
                symbol.ty.size(self.program.machine)
            };
            for (start, values) in self.stretches(&symbol.data, true) {
                text += &format!(".with({}, {values})", at + start * stride);
            }
        }
        text
    }

    /// `.array(..)` or `Array::view(..)` takes the dimensions, and `.starting(..)` may follow.
    fn dimensions(&mut self, sym: Sym) -> (String, String) {
        let symbol = &self.routine.symbols[sym];
        let mut listed = false;
        walk(&self.routine.body, &mut |stmt| {
            listed |= matches!(&stmt.action, Action::Get(it) | Action::Put(it) if it.form == Form::Name(sym));
        });
        let (mut firsts, mut lasts) = (Vec::new(), Vec::new());
        for (place, dimension) in symbol.dimensions.iter().enumerate() {
            let is_open =
                symbol.home == Home::Argument && !listed && place + 1 == symbol.dimensions.len();
            firsts.push(
                dimension
                    .first
                    .as_ref()
                    .map_or("1".into(), |it| self.value(it).text),
            );
            lasts.push(
                match dimension
                    .last
                    .as_ref()
                    .filter(|&it| !is_open || *it != Expr::integer(1))
                {
                    Some(last) => self.value(last).text,
                    None if place > 0 && self.program.machine == Machine::Cdc => {
                        format!("i64::from({})", self.import_item("ANY"))
                    }
                    None => self.import_item("ANY"),
                },
            );
        }
        let starts_at_one = firsts.iter().all(|first| first == "1");
        let starting = if starts_at_one {
            String::new()
        } else {
            format!(".starting({})", subscript_list(&firsts))
        };
        (subscript_list(&lasts), starting)
    }

    fn shared(&mut self, sym: Sym, storage: &str) -> String {
        let (name, symbol) = (self.path(sym), &self.routine.symbols[sym]);
        let ty = self.rust_type(symbol.ty);
        if !symbol.is_array() {
            return format!(
                "let {name}: {}<{ty}> = {storage}.var();",
                self.import_item("Var")
            );
        }
        let (dimensions, starting) = self.dimensions(sym);
        format!(
            "let {name}: {}<{ty}{}> = {storage}.array({dimensions}){starting};",
            self.import_item("Shared"),
            rank(symbol)
        )
    }

    fn is_used(&self, sym: Sym) -> bool {
        self.read.contains(&sym) || self.changed.contains(&sym)
    }

    fn local(&mut self, sym: Sym) -> String {
        let (name, symbol) = (self.path(sym), &self.routine.symbols[sym]);
        let (ty, value) = self.owned(symbol, &symbol.data);
        if self.class(sym) == Class::Reference {
            return format!(
                "let {name} = {}!({ty}, {value});",
                self.import_item("saved")
            );
        }
        let mutable = if self.changed.contains(&sym) {
            "mut "
        } else {
            ""
        };
        let allow = if self.read.contains(&sym) {
            ""
        } else {
            "#[allow(unused_variables)]\n"
        };
        format!("{allow}let {mutable}{name}: {ty} = {value};")
    }

    /// The `let`s of everything that the body has used.
    pub(super) fn declarations(&mut self) -> Vec<String> {
        let symbols = &self.routine.symbols;
        // Arrays that are arguments come last, but their dimensions count as uses of the rest.
        let mut views = Vec::new();
        for &sym in self
            .routine
            .parameters
            .iter()
            .filter(|&&sym| symbols[sym].is_array())
        {
            if !self.is_used(sym) {
                continue;
            }
            let name = self.path(sym);
            views.push(if self.class(sym) == Class::Shared {
                self.shared(sym, &name)
            } else {
                let (dimensions, starting) = self.dimensions(sym);
                let mutable = if self.changed.contains(&sym) {
                    "mut "
                } else {
                    ""
                };
                format!(
                    "let {mutable}{name} = {}::view({name}, {dimensions}){starting};",
                    self.import_item("Array")
                )
            });
        }
        let mut lines = Vec::new();
        let mut opened = BTreeSet::new();
        for sym in (0..symbols.len())
            .filter(|&sym| self.is_used(sym))
            .collect::<Vec<_>>()
        {
            let symbol = &symbols[sym];
            match (symbol.home, self.class(sym)) {
                _ if symbol.routine.is_some() || self.defined.contains(&sym) => {}
                (Home::Local, _) => lines.push(self.local(sym)),
                (Home::Argument, Class::Shared) if !symbol.is_array() => {
                    lines.push(self.shared(sym, &self.path(sym)))
                }
                (Home::Block(block, at), Class::Shared) => {
                    let name = self.globals.blocks[&block].clone();
                    if !self.program.blocks[block].common && opened.insert(block) {
                        let memory = self.memory(block);
                        lines.push(match self.routine.kind {
                            Kind::Main => format!("let {name} = {memory};"),
                            _ => format!(
                                "let {name} = {}!({}, {memory});",
                                self.import_item("saved"),
                                self.import_item("Memory")
                            ),
                        });
                    }
                    lines.push(self.shared(sym, &format!("{name}.at({at})")));
                }
                (Home::Block(block, at), _)
                    if self.globals.fields[&(block, at)].trim_end_matches('_')
                        != symbol.name.to_ascii_lowercase() =>
                {
                    lines.push(format!("// {} is {} here.", symbol.name, self.path(sym)));
                }
                _ => {}
            }
        }
        lines.extend(
            self.dispatchers
                .variables
                .iter()
                .map(|name| format!("let mut {name} = 0;")),
        );
        lines.extend(views);
        lines
    }

    /// The struct of a COMMON block, or the function that makes its bytes.
    pub(super) fn common_block(&mut self, block: usize, unused: bool) -> Vec<String> {
        let public = if self.globals.is_library { "pub " } else { "" };
        let about = &self.program.blocks[block];
        let allow = if unused { "#[allow(dead_code)]\n" } else { "" };
        let title = if about.name.is_empty() {
            "Blank COMMON".into()
        } else {
            format!("COMMON /{}/", about.name)
        };
        if self.facts.overlaid.contains(&block) {
            let (memory, value) = (self.import_item("Memory"), self.memory(block));
            return vec![
                format!(
                    "/// {title}. It is plain bytes, because its storage goes by more than one name."
                ),
                format!(
                    "{allow}{public}fn {}() -> {memory} {{\n    {value}\n}}",
                    self.globals.makers[&block]
                ),
            ];
        }
        let ty = self.block_type(block);
        let members = self.facts.members(self.program, block);
        let (mut fields, mut values) = (Vec::new(), Vec::new());
        for same in members.chunk_by(|a, b| a.0 == b.0) {
            let (at, symbol) = same[0];
            let data: Vec<_> = same
                .iter()
                .flat_map(|(_, it)| it.data.iter().cloned())
                .collect();
            let (field, (ty, value)) = (
                &self.globals.fields[&(block, at)],
                self.owned(symbol, &data),
            );
            if !self.ledger.fields_read.contains(&(block, at)) && !unused {
                fields.push("    #[allow(dead_code)]".into());
            }
            fields.push(format!("    {public}{field}: {ty},"));
            values.push(format!("            {field}: {value},"));
        }
        let is_zero = members
            .iter()
            .all(|(_, it)| it.data.is_empty() && !it.is_array());
        let derive = if is_zero { "#[derive(Default)]\n" } else { "" };
        let head = format!("/// {title}.\n{derive}{allow}{public}struct {ty} {{");
        if is_zero {
            return [vec![head], fields, vec!["}".into()]].concat();
        }
        let between =
            format!("}}\n\nimpl Default for {ty} {{\n    fn default() -> Self {{\n        Self {{");
        [
            vec![head],
            fields,
            vec![between],
            values,
            vec!["        }\n    }\n}".into()],
        ]
        .concat()
    }
}

fn rank(symbol: &Symbol) -> String {
    match symbol.dimensions.len() {
        1 => String::new(),
        rank => format!(", {rank}"),
    }
}
