//! READ and WRITE.

use super::expr::after;
use super::{Class, Writer};
use crate::flow::{Binding, Code, Condition, Node};
use crate::ir::{Action, Expr, Form, Io, Label, Layout, Stmt, Type, walk};

impl Writer<'_> {
    fn format_text(&self, label: &Label) -> &str {
        self.routine
            .formats
            .iter()
            .find(|(it, _)| it == label)
            .map_or("", |(_, text)| text)
    }

    /// Names each FORMAT that is used more than once, or that a READ changes, and declares it.
    pub(super) fn name_formats(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for (label, text) in &self.routine.formats {
            let (mut uses, mut read) = (0, false);
            walk(&self.routine.body, &mut |stmt| {
                if let Action::Io(io) = &stmt.action
                    && matches!(&io.layout, Layout::Format(it) if it == label)
                {
                    uses += 1;
                    read |= io.reads;
                }
            });
            if read && girl_fortran_rt::internal::check(text).is_ok_and(|it| !it.texts.is_empty()) {
                let name = self.names.take(&format!("format_{label}"));
                lines.push(format!(
                    "let {name} = {}!(String, {text:?}.into());",
                    self.import_item("saved")
                ));
                self.formats.insert(label.clone(), (name, true));
            } else if uses > 1 {
                lines.push(format!("const FORMAT_{label}: &str = {text:?};"));
                self.formats
                    .insert(label.clone(), (format!("FORMAT_{label}"), false));
            }
        }
        lines
    }

    fn opening(&mut self, io: &Io) -> String {
        let unit = self.value(&io.unit).text;
        let pick = |read, write| if io.reads { read } else { write };
        let (function, format) = match &io.layout {
            Layout::List => (pick("read_list", "write_list"), None),
            Layout::Binary => (pick("read_binary", "write_binary"), None),
            Layout::Inline(text) => (pick("read", "write"), Some(format!("{text:?}"))),
            Layout::Array(array) => {
                let sym = array.variable().expect("it names an array");
                self.note_read(sym);
                let words = match self.class(sym) {
                    Class::Shared => "rest()",
                    _ => "iter().copied()",
                };
                (
                    pick("read", "write"),
                    Some(format!(
                        "&{}({}.{words})",
                        self.import("characters"),
                        self.path(sym)
                    )),
                )
            }
            Layout::Format(label) => match self.formats.get(label) {
                Some((name, changes)) => (
                    pick(if *changes { "read_headings" } else { "read" }, "write"),
                    Some(name.clone()),
                ),
                None => (
                    pick("read", "write"),
                    Some(format!("{:?}", self.format_text(label))),
                ),
            },
        };
        let format = format
            .map(|format| format!(", {format}"))
            .unwrap_or_default();
        let mut text = format!("{}({unit}{format})", self.import(function));
        if io.reads && (!io.at_end.is_empty() || self.globals.asks_for_eof) {
            text += ".or_end()";
        }
        if !io.on_error.is_empty() {
            text += ".or_error()";
        }
        text
    }

    pub(super) fn input_output(&mut self, io: &Io) -> Vec<Node> {
        let opening = self.opening(io);
        let is_item = |stmt: &Stmt| matches!(stmt.action, Action::Get(_) | Action::Put(_));
        if io.at_end.is_empty() && io.on_error.is_empty() && io.items.iter().all(is_item) {
            let items: String = io.items.iter().map(|item| self.item(item)).collect();
            return vec![Node::Line(format!("{opening}{items}.end();"))];
        }
        let record = self.names.free(if io.reads { "card" } else { "line" });
        self.record.clone_from(&record);
        let mut nodes = vec![Node::Line(format!("let mut {record} = {opening};"))];
        nodes.extend(self.body(&io.items));
        nodes.push(Node::Line(format!("{record}.end();")));
        let mut tests = Vec::new();
        for (question, jump) in [("failed", &io.on_error), ("ended", &io.at_end)] {
            if !jump.is_empty() {
                let condition = Condition::of(Code::atom(format!("{record}.{question}()")));
                tests = vec![Node::If(condition, self.body(jump), tests)];
            }
        }
        nodes.extend(tests);
        nodes
    }

    fn whole_array(&self, expr: &Expr) -> Option<usize> {
        match expr.form {
            Form::Name(sym) if self.routine.symbols[sym].is_array() => Some(sym),
            _ => None,
        }
    }

    /// The method call that reads or writes one item of a list.
    pub(super) fn item(&mut self, stmt: &Stmt) -> String {
        let expr = stmt.exprs()[0];
        let reads = matches!(stmt.action, Action::Get(_));
        if let Some(sym) = expr.variable().filter(|_| reads) {
            self.note_change(sym);
        }
        if let Some(sym) = self.whole_array(expr) {
            self.note_read(sym);
            let path = self.path(sym);
            return if reads {
                format!(".get_all({path}.places())")
            } else {
                format!(".put_all({path}.elements())")
            };
        }
        match (&expr.form, expr.variable()) {
            (Form::Text(text), _) if expr.ty == Type::Text => format!(".text({text:?})"),
            (_, Some(sym)) if reads => {
                self.note_read(sym);
                let mut lets = Vec::new();
                let target = match self.class(sym) {
                    Class::Shared if expr.operands().is_empty() => self.path(sym),
                    Class::Shared => format!("{}.at({})", self.path(sym), self.index_of(expr)),
                    _ => format!("&mut {}", self.place(expr, true, &mut lets).text),
                };
                format!(
                    ".get({})",
                    after(&lets, Code::new(Binding::Prefix, target)).text
                )
            }
            _ => format!(".put({})", self.typed(expr).text),
        }
    }
}
