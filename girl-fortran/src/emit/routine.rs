//! A routine as a Rust function.

use super::Writer;
use super::names::comment;
use crate::analyse::GRAPH;
use crate::flow::{self, Node};
use crate::ir::{Action, Expr, Kind, Sym};

impl Writer<'_> {
    /// The Rust type in which `routine` takes `parameter`.
    fn parameter_type(&mut self, routine: usize, parameter: Sym) -> String {
        let symbol = &self.program.routines[routine].symbols[parameter];
        if symbol.routine.is_some() {
            let target = self.facts.links[&(routine, parameter)][0];
            let parameters = self.program.routines[target].parameters.iter();
            let types: Vec<_> = parameters
                .map(|&it| self.parameter_type(target, it))
                .collect();
            return format!(
                "&mut dyn FnMut({}){}",
                types.join(", "),
                self.result_type(target)
            );
        }
        let way = self.facts.passing(self.program, routine, parameter);
        if way.shared {
            return self.import_item("Storage");
        }
        let ty = self.rust_type(symbol.ty);
        match (way.array, way.written) {
            (true, true) => format!("&mut [{ty}]"),
            (true, false) => format!("&[{ty}]"),
            (false, true) => format!("&mut {ty}"),
            (false, false) => ty,
        }
    }

    fn result_type(&mut self, routine: usize) -> String {
        self.program.routines[routine]
            .result()
            .map(|ty| format!(" -> {}", self.rust_type(ty)))
            .unwrap_or_default()
    }

    fn signature(&mut self) -> String {
        let mut parameters = Vec::new();
        for &sym in &self.routine.parameters {
            let unused = if self.read.contains(&sym) || self.changed.contains(&sym) {
                ""
            } else {
                "_"
            };
            parameters.push(format!(
                "{unused}{}: {}",
                self.path(sym),
                self.parameter_type(self.index, sym)
            ));
        }
        for (&block, &writes) in self.facts.routines[self.index]
            .needs
            .iter()
            .filter(|_| self.routine.kind != Kind::Main)
        {
            let mutable = if writes && !self.facts.overlaid.contains(&block) {
                "mut "
            } else {
                ""
            };
            parameters.push(format!(
                "{}: &{mutable}{}",
                self.globals.blocks[&block],
                self.block_type(block)
            ));
        }
        let public = if self.globals.is_library && !self.routine.name.contains('.') {
            "pub "
        } else {
            ""
        };
        let name = &self.globals.routines[self.index];
        format!(
            "{public}fn {name}({}){}",
            parameters.join(", "),
            self.result_type(self.index)
        )
    }

    /// What the main program sets up before its own variables.
    fn start(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        lines.extend(
            self.globals
                .options
                .as_ref()
                .map(|options| self.new_graph(options)),
        );
        if self.globals.has_data {
            lines.push(format!(
                "{}(include_str!(\"../{}\"));",
                self.import("data_cards"),
                crate::project::DATA_FILE
            ));
        }
        for (unit, other) in &self.routine.connections {
            lines.push(format!("{}({unit}, {other});", self.import("connect")));
        }
        for (&block, &writes) in self.facts.routines[self.index].needs.range(..GRAPH) {
            let value = match self.globals.makers.get(&block) {
                Some(maker) => format!("&{maker}()"),
                None => format!(
                    "&{}{}::default()",
                    if writes { "mut " } else { "" },
                    self.block_type(block)
                ),
            };
            lines.push(format!("let {} = {value};", self.globals.blocks[&block]));
        }
        lines
    }

    fn statements(&mut self) -> Vec<String> {
        let result = match (self.routine.kind, &self.routine.body[..]) {
            (Kind::Formula(_), [only]) if matches!(only.action, Action::Return(_)) => {
                return vec![self.value(only.exprs()[0]).text];
            }
            (Kind::Function(sym), _) => Some(self.routine.name_of(sym)),
            (Kind::Branching, _) => Some(Expr::integer(0)),
            _ => None,
        };
        let mut body = self.body(&self.routine.body);
        let returns = body.iter().any(|node| node.contains(&Node::Return));
        let result = result
            .filter(|_| returns)
            .map(|result| self.value(&result).text);
        flow::drop_last(&mut body, &Node::Return);
        let last = result.clone().filter(|_| flow::falls_through(&body));
        let mut lines = flow::print(
            body,
            &result.map_or("return".into(), |it| format!("return {it}")),
        );
        lines.extend(last);
        lines
    }

    pub(super) fn function(&mut self, unused: bool) -> Vec<String> {
        let formats = self.name_formats();
        let statements = self.statements();
        let start = if self.routine.kind == Kind::Main {
            self.start()
        } else {
            Vec::new()
        };
        let head = [start, formats, self.declarations()].concat();
        let mut lines: Vec<_> = self.routine.comments.iter().map(|it| comment(it)).collect();
        while lines.pop_if(|line| line.is_empty()).is_some() {}
        if unused {
            lines.push("#[allow(dead_code)]".into());
        }
        lines.push(format!("{} {{", self.signature()));
        let inner = [head, vec![String::new()], statements].concat();
        lines.extend(
            inner
                .iter()
                .flat_map(|it| it.split('\n'))
                .map(|line| format!("    {line}")),
        );
        lines.push("}".into());
        lines
    }
}
