//! READ, WRITE, PRINT and the statements that move a tape.

use super::{Parsed, Parser};
use crate::ir::{Action, Do, Expr, Form, Home, Io, Layout, Operator, Stmt, Type};

const TAPE_STATEMENTS: [(&str, &str); 3] = [
    ("REWIND", "rewind"),
    ("BACKSPACE", "backspace"),
    ("ENDFILE", "end_file"),
];
/// The statements that name no unit.
const FIXED_UNITS: [(&str, i64); 5] = [
    ("READ", 5),
    ("ACCEPT", 5),
    ("PRINT", 6),
    ("TYPE", 6),
    ("PUNCH", 7),
];

impl Parser<'_> {
    pub(super) fn input_output(&mut self) -> Parsed<Option<Action>> {
        if let Some(&(_, helper)) = TAPE_STATEMENTS.iter().find(|(word, _)| self.scan.eat(word)) {
            let unit = self.expr_of(Type::Integer)?;
            let call = Expr::apply(Type::Integer, Operator::Helper(helper), [unit]);
            return Ok(Some(Action::Perform(call)));
        }
        let mut io = Io {
            reads: self.scan.sees("READ") || self.scan.sees("ACCEPT"),
            unit: Expr::integer(0),
            layout: Layout::Binary,
            items: Vec::new(),
            at_end: Vec::new(),
            on_error: Vec::new(),
        };
        if self.scan.eat("READ(") || self.scan.eat("WRITE(") {
            let mut position = 0;
            self.list(|parser| parser.control(&mut io, &mut position))?;
            self.scan.expect(")")?;
        } else if let Some(&(_, unit)) = FIXED_UNITS.iter().find(|(word, _)| self.scan.eat(word)) {
            (io.unit, io.layout) = (Expr::integer(unit), self.layout()?);
        } else {
            return Ok(None);
        }
        self.scan.eat(",");
        if !self.scan.rest().is_empty() {
            io.items = self.list(|parser| parser.item(io.reads))?.concat();
        }
        Ok(Some(Action::Io(Box::new(io))))
    }

    fn control(&mut self, io: &mut Io, position: &mut usize) -> Parsed<()> {
        *position += 1;
        let mut after = self.scan.clone();
        let keyword = after.name().ok().filter(|_| after.eat("="));
        if keyword.is_some() {
            self.scan = after;
        }
        match (keyword.as_deref(), *position) {
            (Some("UNIT"), _) | (None, 1) if self.scan.eat("*") => {
                io.unit = Expr::integer(if io.reads { 5 } else { 6 });
            }
            (Some("UNIT"), _) | (None, 1) => io.unit = self.expr_of(Type::Integer)?,
            (Some("FMT"), _) | (None, 2) => io.layout = self.layout()?,
            (Some("END"), _) if io.reads => io.at_end = self.jump()?,
            (Some("ERR"), _) if io.reads => io.on_error = self.jump()?,
            (Some(keyword), _) => return Err(format!("{keyword}= cannot be ported here")),
            (None, _) => return self.scan.expected("`)`"),
        }
        Ok(())
    }

    fn layout(&mut self) -> Parsed<Layout> {
        if self.scan.eat("*") {
            return Ok(Layout::List);
        } else if self.scan.sees_digit() {
            return Ok(Layout::Format(self.scan.label()?));
        } else if let Some(text) = self.scan.constant() {
            girl_fortran_rt::internal::check(&text).map_err(|why| format!("bad FORMAT: {why}"))?;
            return Ok(Layout::Inline(text));
        }
        let format = self.argument()?;
        match format.form {
            Form::Name(sym)
                if self.routine.symbols[sym].is_array()
                    && format.ty.is_number()
                    && self.routine.symbols[sym].home != Home::Graph =>
            {
                Ok(Layout::Array(format))
            }
            _ => Err("a FORMAT is given by its label, or kept in an array of numbers".into()),
        }
    }

    /// If the parenthesis just opened is an implied DO, the length of the items before its control.
    pub(super) fn implied_do_items(&self) -> Option<usize> {
        self.scan.rest()[..self.scan.find(0, b'=')?].rfind(',')
    }

    fn item(&mut self, reads: bool) -> Parsed<Vec<Stmt>> {
        let before = self.scan.clone();
        if self.scan.eat("(") {
            if let Some(len) = self.implied_do_items() {
                return self.nested(|parser| parser.implied_do(len, reads));
            }
            // FORTRAN 66 lets a list stand in parentheses for no reason.
            let after = self
                .scan
                .find(0, b')')
                .map(|end| self.scan.rest().as_bytes().get(end + 1));
            let constant = !self.scan.sees_name() && !self.scan.sees("(");
            if !constant && matches!(after, Some(None | Some(b',' | b')'))) {
                let items = self.nested(|parser| parser.list(|parser| parser.item(reads)))?;
                self.scan.expect(")")?;
                return Ok(items.concat());
            }
            self.scan = before;
        }
        let item = self.argument()?;
        if let Form::Name(sym) = item.form {
            let symbol = &self.routine.symbols[sym];
            let open_ended = symbol.dimensions.last().is_some_and(|it| it.last.is_none());
            if symbol.routine.is_some()
                || open_ended
                || symbol.is_array() && symbol.home == Home::Graph
            {
                return Err(format!(
                    "{} cannot stand in a list by its name alone",
                    symbol.name
                ));
            }
        }
        if reads
            && item
                .variable()
                .is_some_and(|sym| self.routine.symbols[sym].home == Home::Graph)
        {
            let word = self.routine.add("SEQ_WORD", Type::Integer, self.card);
            let word = self.routine.name_of(word);
            return Ok(vec![
                self.stmt(Action::Get(word.clone())),
                self.stmt(Action::Assign(item, word)),
            ]);
        }
        let action = if reads {
            Action::Get(self.assignable(item)?)
        } else {
            Action::Put(item)
        };
        Ok(vec![self.stmt(action)])
    }

    fn implied_do(&mut self, len: usize, reads: bool) -> Parsed<Vec<Stmt>> {
        let control = self.scan.rest().len() - len;
        let mut body = Vec::new();
        while self.scan.rest().len() >= control {
            body.extend(self.item(reads)?);
            self.scan.expect(",")?;
        }
        let control = self.loop_control(String::new())?;
        self.scan.expect(")")?;
        Ok(vec![
            self.stmt(Action::Do(Box::new(Do { body, ..control }))),
        ])
    }
}
