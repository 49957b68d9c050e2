//! GIRL statements, in Rust notation inside `girl!`.

use super::expr::after;
use super::{Class, Writer};
use crate::analyse::GRAPH;
use crate::deck::Options;
use crate::flow::{Binding, Code, Condition, Node, Part};
use crate::ir::{Expr, Form, Girl, Home, Operand, Piece, Sym};

/// `'N` can assign only a plain local, so one stands in for any other variable.
#[derive(Clone, Default)]
struct StandIns {
    names: Vec<(Sym, String)>,
    /// The variables whose stand-ins hold a value that they have yet to be given, oldest first.
    owed: Vec<Sym>,
}

impl StandIns {
    fn name(&self, sym: Sym) -> Option<String> {
        self.names
            .iter()
            .find(|(it, _)| *it == sym)
            .map(|(_, name)| name.clone())
    }
}

/// The text of a statement so far.
#[derive(Default)]
struct Spelling {
    parts: Vec<Part>,
    text: String,
    /// Whether a word that comes next needs a blank before it.
    after_word: bool,
    after_number: bool,
}

impl Spelling {
    fn mark(&mut self, mark: &str) {
        let opens = self.text.ends_with(['(', ' ']) || mark == " (" && !self.after_word;
        // `2.` would be read as a float.
        let apart = self.after_number && mark == "."
            || self.after_word && mark == ";" && !self.after_number;
        self.text += if apart { " " } else { "" };
        self.text += if opens { mark.trim_start() } else { mark };
        (self.after_word, self.after_number) = (false, false);
    }

    fn word(&mut self, word: &str) {
        let opens_comment = self.text.ends_with('/') && word.starts_with('*');
        self.text += if self.after_word || opens_comment {
            " "
        } else {
            ""
        };
        self.text += word;
        (self.after_word, self.after_number) =
            (true, word.starts_with(|c: char| c.is_ascii_digit()));
    }

    fn finish(mut self) -> Vec<Part> {
        self.parts.push(Part::Text(self.text));
        self.parts
    }
}

impl Writer<'_> {
    pub(super) fn graph(&self) -> String {
        self.globals.blocks[&GRAPH].clone()
    }

    pub(super) fn new_graph(&mut self, options: &Options) -> String {
        let mut text = format!("{}::new({})", self.import_item("Girs"), options.memory_size);
        let declared = self
            .program
            .routines
            .iter()
            .flat_map(|it| &it.symbols)
            .filter(|it| it.home == Home::Graph)
            .map(|it| it.len());
        let cells = declared
            .chain(options.seq_size.map(i64::from))
            .max()
            .unwrap_or(1);
        let choices = [
            options.pack.then(|| ".packed()".to_string()),
            (cells > 1).then(|| format!(".with_seq({cells})")),
            options.no_save.then(|| ".no_save()".into()),
            options.old_graph.map(|unit| format!(".load({unit})")),
        ];
        text.extend(choices.into_iter().flatten());
        match self.facts.routines[self.index].needs.contains_key(&GRAPH) {
            true => format!("let {} = &mut {text};", self.graph()),
            false => format!("let _ = {text};"),
        }
    }

    fn is_plain_local(&self, sym: Sym) -> bool {
        self.routine.symbols[sym].home == Home::Local && self.class(sym) == Class::Plain
    }

    fn girl_macro(&mut self, parts: Vec<Part>, goes_on: bool) -> Node {
        self.ledger.uses_macro = true;
        Node::Girl {
            graph: self.graph(),
            parts,
            goes_on,
        }
    }

    pub(super) fn define(&mut self, variables: &[Expr]) -> Vec<Node> {
        let (mut names, mut nodes) = (Vec::new(), Vec::new());
        for variable in variables {
            let sym = variable.variable().expect("DEFINE takes variables");
            let name = self.routine.symbols[sym].name.clone();
            if self.is_plain_local(sym)
                && self
                    .path(sym)
                    .trim_end_matches('_')
                    .eq_ignore_ascii_case(&name)
            {
                names.extend(self.defined.insert(sym).then(|| self.path(sym)));
            } else {
                let node = format!("{}.define({name:?})", self.graph());
                nodes.extend(self.store(variable, "", &node).into_iter().map(Node::Line));
            }
        }
        if !names.is_empty() {
            nodes.push(self.girl_macro(
                vec![Part::Text(format!("DEFINE {}", names.join(", ")))],
                true,
            ));
        }
        nodes
    }

    fn name(&mut self, variable: &Expr, stand_ins: &mut StandIns) -> String {
        let sym = variable.variable().expect("a name is a variable");
        self.note_change(sym);
        let Some(name) = stand_ins.name(sym) else {
            return format!("'{}", self.path(sym));
        };
        stand_ins.owed.retain(|&it| it != sym);
        stand_ins.owed.push(sym);
        format!("'{name}")
    }

    /// Gives the variables what their stand-ins hold.
    fn settle(&mut self, stand_ins: &mut StandIns) -> Vec<String> {
        let owed = std::mem::take(&mut stand_ins.owed).into_iter();
        let store = |sym| {
            self.store(
                &self.routine.name_of(sym),
                "",
                &stand_ins.name(sym).unwrap_or_default(),
            )
        };
        owed.flat_map(store).collect()
    }

    fn operand(&mut self, operand: &Operand, stand_ins: &mut StandIns, is_first: bool) -> String {
        let variable = operand.value.variable().filter(|_| operand.is_bare);
        let exprs = operand.assigned.iter().chain([&operand.value]);
        let touches: Vec<_> = exprs.flat_map(|it| self.touches(it)).collect();
        let is_used = |&sym: &Sym| {
            self.facts
                .any_clash(self.index, &touches, &[self.touch(sym, true)])
        };
        let mut lines = match (stand_ins.owed.iter().copied().rfind(is_used), variable) {
            (Some(owed), Some(sym)) if owed == sym => {
                return stand_ins.name(sym).unwrap_or_default();
            }
            (Some(_), _) => self.settle(stand_ins),
            (None, Some(sym))
                if self.class(sym) != Class::Graph && !self.path(sym).contains('.') =>
            {
                self.note_read(sym);
                return self.path(sym);
            }
            (None, _) => Vec::new(),
        };
        if let Some(target) = &operand.assigned {
            lines.extend(self.assignment(target, &operand.value));
        }
        let source = operand.assigned.as_ref().unwrap_or(&operand.value);
        let mut value = self.code(source, false);
        if operand.is_data {
            value = Code::atom(format!("{}({})", self.import("number"), value.text));
        }
        let is_call = if operand.is_data {
            is_first
        } else {
            matches!(source.form, Form::Call(..))
        };
        let is_field = variable.is_some_and(|sym| self.class(sym) == Class::Plain);
        match after(&lines, value) {
            code if code.binding == Binding::Atom && is_call => format!("*{}", code.text),
            // A block where a statement starts could be taken for a statement of Rust's.
            code if is_first && !is_field => format!("*std::convert::identity({})", code.text),
            code if code.binding == Binding::Block => code.text,
            code => format!("{{{}}}", code.text),
        }
    }

    fn spell(&mut self, pieces: &[Piece], stand_ins: &mut StandIns) -> Spelling {
        let mut spelling = Spelling::default();
        for (at, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Mark(mark) => spelling.mark(mark),
                Piece::Literal(text) => spelling.word(text),
                Piece::Name(variable) => spelling.word(&self.name(variable, stand_ins)),
                Piece::Operand(operand) => {
                    spelling.word(&self.operand(operand, stand_ins, at == 0))
                }
                Piece::Transfer {
                    on_success,
                    names,
                    jump,
                } => {
                    let pairs = matches!(
                        pieces[at - 1],
                        Piece::Transfer {
                            on_success: false,
                            ..
                        }
                    );
                    let slashes = if *on_success && !pairs { "/ /" } else { "/" };
                    let mut leaving = stand_ins.clone();
                    let names: String = names
                        .iter()
                        .map(|it| self.name(it, &mut leaving) + " ")
                        .collect();
                    spelling.word(&format!("{slashes}{names}"));
                    let stores = self.settle(&mut leaving).into_iter().map(Node::Line);
                    spelling
                        .parts
                        .push(Part::Text(std::mem::take(&mut spelling.text)));
                    spelling
                        .parts
                        .push(Part::Jump(stores.chain(self.body(jump)).collect()));
                    if let Some(Piece::Mark("+" | "-" | "." | ":")) = pieces.get(at + 1) {
                        spelling.text.push(' ');
                    }
                }
            }
        }
        spelling
    }

    pub(super) fn girl(&mut self, girl: &Girl) -> Vec<Node> {
        let (mut stand_ins, mut lines) = (StandIns::default(), Vec::new());
        for variable in girl.pieces.iter().flat_map(Piece::names) {
            let sym = variable.variable().expect("a name is a variable");
            if !self.is_plain_local(sym) && stand_ins.name(sym).is_none() {
                let name = self.temporary(&self.routine.symbols[sym].name);
                let zero = self.first_value(variable.ty, &[]);
                lines.push(format!(
                    "let mut {name}: {} = {zero};",
                    self.rust_type(variable.ty)
                ));
                stand_ins.names.push((sym, name));
            }
        }
        let spelling = self.spell(&girl.pieces, &mut stand_ins);
        let stores = if girl.goes_on {
            self.settle(&mut stand_ins)
        } else {
            Vec::new()
        };
        let nodes = |lines: Vec<String>| Vec::from_iter(lines.into_iter().map(Node::Line));
        let Some((on_success, jump)) = &girl.test else {
            let statement = self.girl_macro(spelling.finish(), girl.goes_on);
            return [nodes(lines), vec![statement], nodes(stores)].concat();
        };
        self.ledger.uses_macro = true;
        let mut result = format!("girl!({}; {})", self.graph(), spelling.text);
        if !stores.is_empty() {
            result = self.hoist("girl_result", &result, &mut lines);
        }
        let [holds, fails] =
            ["is_some", "is_none"].map(|test| Code::atom(format!("{result}.{test}()")));
        let succeeds = Condition { holds, fails };
        let condition = if *on_success {
            succeeds
        } else {
            succeeds.not()
        };
        [
            nodes(lines),
            nodes(stores),
            vec![Node::If(condition, self.body(jump), Vec::new())],
        ]
        .concat()
    }
}
