//! Expressions.

use super::{Class, Writer};
use crate::analyse::{Place, Touch};
use crate::flow::{Binding, Code, Condition};
use crate::ir::{Expr, Form, Op, Operator, Routine, Sym, Type};

/// A value that has to be worked out first, as a block.
pub fn after(lets: &[String], value: Code) -> Code {
    if lets.is_empty() {
        value
    } else {
        Code::new(
            Binding::Block,
            format!("{{ {} {} }}", lets.join(" "), value.text),
        )
    }
}

pub fn spelling(op: Op) -> (&'static str, Binding) {
    match op {
        Op::Add => ("+", Binding::Sum),
        Op::Sub => ("-", Binding::Sum),
        Op::Mul | Op::Pow => ("*", Binding::Product),
        Op::Div => ("/", Binding::Product),
        Op::Rem => ("%", Binding::Product),
        Op::Lt => ("<", Binding::Compare),
        Op::Le => ("<=", Binding::Compare),
        Op::Eq => ("==", Binding::Compare),
        Op::Ne => ("!=", Binding::Compare),
        Op::Gt => (">", Binding::Compare),
        Op::Ge => (">=", Binding::Compare),
        Op::And => ("&", Binding::Bits),
        Op::Or => ("|", Binding::Bits),
        Op::Xor => ("^", Binding::Bits),
    }
}

fn opposite(op: Op) -> Option<Op> {
    let pairs = [(Op::Lt, Op::Ge), (Op::Gt, Op::Le), (Op::Eq, Op::Ne)];
    pairs
        .into_iter()
        .flat_map(|(a, b)| [(a, b), (b, a)])
        .find(|&(it, _)| it == op)
        .map(|(_, other)| other)
}

fn infix(op: Op, left: &Code, right: &Code) -> Code {
    let (sign, binding) = spelling(op);
    let (on_left, on_right) = match binding {
        // `a as f32 < b` would open a list of generic arguments.
        Binding::Compare
            if op == Op::Lt
                && ["i16", "i32", "i64", "f32", "f64"]
                    .iter()
                    .any(|ty| left.text.ends_with(&format!(" as {ty}"))) =>
        {
            (Binding::Prefix, Binding::Sum)
        }
        Binding::Sum => (Binding::Sum, Binding::Product),
        Binding::Product => (Binding::Product, Binding::Cast),
        _ => (Binding::Sum, Binding::Sum),
    };
    Code::new(
        binding,
        format!(
            "{} {sign} {}",
            left.at_least(on_left),
            right.at_least(on_right)
        ),
    )
}

/// `i` or `[i, j]`.
pub fn subscript_list(subscripts: &[String]) -> String {
    if let [only] = subscripts {
        only.clone()
    } else {
        format!("[{}]", subscripts.join(", "))
    }
}

impl Writer<'_> {
    /// Whether Rust could not tell the type of the expression from the expression itself.
    pub(super) fn is_untyped(&self, expr: &Expr) -> bool {
        match &expr.form {
            Form::Integer(_) | Form::Real(_) => true,
            Form::Name(sym) => self.counters.iter().any(|it| it.sym == *sym && it.untyped),
            Form::Apply(Operator::Binary(Op::Pow), operands) => {
                expr.ty.is_integer() && self.is_untyped(&operands[0])
            }
            Form::Apply(
                Operator::Binary(_)
                | Operator::Negate
                | Operator::Not
                | Operator::Group
                | Operator::Helper("sign" | "dim"),
                operands,
            ) => expr.ty != Type::Logical && operands.iter().all(|it| self.is_untyped(it)),
            _ => false,
        }
    }

    /// An expression in a place that gives it its type.
    pub(super) fn value(&mut self, expr: &Expr) -> Code {
        match &expr.form {
            Form::Text(text) => Code::atom(format!("{}({text:?})", self.import("hollerith"))),
            _ => self.code(expr, false),
        }
    }

    /// An expression in a place that would take any type.
    pub(super) fn typed(&mut self, expr: &Expr) -> Code {
        self.code(expr, self.is_untyped(expr))
    }

    /// With `suffix`, the first number gets its type as a suffix, unless that is Rust's default.
    pub(super) fn code(&mut self, expr: &Expr, suffix: bool) -> Code {
        let ty = expr.ty.rust(self.program.machine);
        let number = |text: &str| {
            let binding = if text.starts_with('-') {
                Binding::Prefix
            } else {
                Binding::Atom
            };
            Code::new(
                binding,
                if suffix && !matches!(ty, "i32" | "f64") {
                    format!("{text}_{ty}")
                } else {
                    text.into()
                },
            )
        };
        match &expr.form {
            Form::Integer(value) => number(&value.to_string()),
            Form::Real(text) => number(text),
            Form::Logical(value) => Code::atom(value.to_string()),
            Form::Text(text) => Code::atom(format!(
                "{}::<{}>({text:?})",
                self.import("hollerith"),
                self.rust_type(expr.ty)
            )),
            Form::Name(_) | Form::Element(..) => self.fetch(expr),
            Form::Call(sym, arguments) => self.call(*sym, arguments).into_value(&self.names),
            Form::Apply(operator, operands) => self.apply(expr, *operator, operands, suffix),
        }
    }

    fn apply(&mut self, expr: &Expr, operator: Operator, operands: &[Expr], suffix: bool) -> Code {
        match (operator, operands) {
            (Operator::Group, [inner]) => self.code(inner, suffix),
            (Operator::Not | Operator::Binary(_), _) if expr.ty == Type::Logical => {
                self.condition(expr).holds
            }
            (Operator::Not, [inner]) => Condition::of(self.code(inner, suffix)).fails,
            (Operator::Negate, [inner]) => self.negate(inner, suffix),
            (Operator::Binary(Op::Pow), [base, exponent]) => self.power(base, exponent, suffix),
            (Operator::Binary(Op::Div), _) if expr.ty.is_complex() => {
                self.helper("divide", operands, suffix)
            }
            (Operator::Binary(op), [left, right]) => {
                infix(op, &self.code(left, suffix), &self.code(right, false))
            }
            (Operator::Convert, [inner]) => self.conversion(inner, expr.ty, suffix),
            (Operator::Field(name), [inner]) => Code::atom(format!(
                "{}.{name}",
                self.typed(inner).at_least(Binding::Atom)
            )),
            (Operator::Method(name), [receiver, rest @ ..]) => {
                let rest: Vec<_> = rest.iter().map(|it| self.value(it).text).collect();
                self.method(receiver, name, rest)
            }
            (Operator::Helper(name), _) => self.helper(name, operands, suffix),
            (Operator::Graph(name), [only]) => Code::atom(format!(
                "{}.{name}({})",
                self.graph(),
                self.value(only).text
            )),
            _ => {
                let parts: Vec<_> = operands.iter().map(|it| self.value(it).text).collect();
                Code::atom(format!(
                    "{}::new({})",
                    self.rust_type(expr.ty),
                    parts.join(", ")
                ))
            }
        }
    }

    fn negate(&mut self, inner: &Expr, suffix: bool) -> Code {
        if let Form::Apply(Operator::Binary(op @ (Op::Mul | Op::Div)), sides) = &inner.form
            && !inner.ty.is_complex()
        {
            return infix(
                *op,
                &self.negate(&sides[0], suffix),
                &self.code(&sides[1], false),
            );
        }
        let inner = self.code(inner, suffix);
        let least = if inner.text.starts_with('-') {
            Binding::Atom
        } else {
            Binding::Prefix
        };
        Code::new(Binding::Prefix, format!("-{}", inner.at_least(least)))
    }

    fn helper(&mut self, name: &'static str, operands: &[Expr], suffix: bool) -> Code {
        let operand = |(place, it): (usize, &Expr)| match &it.form {
            Form::Text(text) if it.ty == Type::Text => format!("{text:?}"),
            _ => self.code(it, suffix && place == 0).text,
        };
        let operands: Vec<_> = operands.iter().enumerate().map(operand).collect();
        Code::atom(format!("{}({})", self.import(name), operands.join(", ")))
    }

    fn method(&mut self, receiver: &Expr, name: &str, mut rest: Vec<String>) -> Code {
        let code = self.code(receiver, false);
        if self.is_untyped(receiver) {
            rest.insert(0, code.text);
            return Code::atom(format!(
                "{}::{name}({})",
                self.rust_type(receiver.ty),
                rest.join(", ")
            ));
        }
        Code::atom(format!(
            "{}.{name}({})",
            code.at_least(Binding::Atom),
            rest.join(", ")
        ))
    }

    fn power(&mut self, base: &Expr, exponent: &Expr, suffix: bool) -> Code {
        let is_plain = matches!(exponent.form, Form::Integer(0..=64));
        if base.ty.is_integer() && !is_plain {
            return self.helper("power", &[base.clone(), exponent.clone()], suffix);
        }
        let mut code = self.value(exponent);
        let name = match exponent.ty {
            _ if base.ty.is_integer() => "pow",
            Type::Integer => "powi",
            ty if ty.is_complex() => "powc",
            _ => "powf",
        };
        if name == "powi" && self.rust_type(Type::Integer) != "i32" && !is_plain {
            code.text = format!("{} as i32", code.at_least(Binding::Cast));
        }
        self.method(base, name, vec![code.text])
    }

    fn conversion(&mut self, inner: &Expr, to: Type, suffix: bool) -> Code {
        let (from, to) = (self.rust_type(inner.ty), self.rust_type(to));
        let code = self.code(inner, suffix || self.is_untyped(inner));
        match (&*from, &*to) {
            _ if from == to && self.is_untyped(inner) => {
                Code::atom(format!("{to}::from({})", code.text))
            }
            _ if from == to => code,
            ("bool" | "i16", _) | ("i32" | "f32", "f64") => {
                Code::atom(format!("{to}::from({})", code.text))
            }
            _ => Code::new(
                Binding::Cast,
                format!("{} as {to}", code.at_least(Binding::Cast)),
            ),
        }
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Condition {
        let Form::Apply(operator, operands) = &expr.form else {
            return Condition::of(self.value(expr));
        };
        match (*operator, &operands[..]) {
            (Operator::Group, [inner]) => self.condition(inner),
            (Operator::Not, [inner]) => self.condition(inner).not(),
            // Both sides are evaluated if the second may do something.
            (Operator::Binary(op @ (Op::And | Op::Or)), [left, right])
                if !self.has_effects(right) =>
            {
                let (left, right) = (self.condition(left), self.condition(right));
                if op == Op::And {
                    left.and(&right)
                } else {
                    left.not().and(&right.not()).not()
                }
            }
            (Operator::Binary(op), [left, right]) => {
                let both_untyped = self.is_untyped(left) && self.is_untyped(right);
                let (left, right) = (self.code(left, both_untyped), self.code(right, false));
                let holds = infix(op, &left, &right);
                match opposite(op) {
                    Some(opposite) => Condition {
                        holds,
                        fails: infix(opposite, &left, &right),
                    },
                    None => Condition::of(holds),
                }
            }
            _ => Condition::of(self.value(expr)),
        }
    }

    /// Whether it calls anything but a statement function that only computes.
    fn has_effects(&self, expr: &Expr) -> bool {
        self.calls_impurely(self.index, expr)
    }

    fn calls_impurely(&self, routine: usize, expr: &Expr) -> bool {
        expr.any(&|it| {
            let Form::Call(sym, _) = it.form else {
                return it.is_random();
            };
            let callee = self.facts.links[&(routine, sym)][0];
            let Routine { name, body, .. } = &self.program.routines[callee];
            !name.contains('.') || self.calls_impurely(callee, body[0].exprs()[0])
        })
    }

    pub(super) fn hoist(&mut self, name: &str, value: &str, lets: &mut Vec<String>) -> String {
        let name = self.temporary(name);
        lets.push(format!("let {name} = {value};"));
        name
    }

    pub(super) fn touches(&self, expr: &Expr) -> Vec<Touch> {
        self.facts.touches(self.program, self.index, expr)
    }

    pub(super) fn touch(&self, sym: Sym, writes: bool) -> Touch {
        Touch {
            place: Place::of(self.program, self.index, sym),
            writes,
        }
    }

    /// A variable or element that is not shared, as a Rust place.
    pub(super) fn place(&mut self, expr: &Expr, writes: bool, lets: &mut Vec<String>) -> Code {
        let sym = expr.variable().expect("only a variable has a place");
        let path = self.path(sym);
        match &expr.form {
            Form::Element(_, subscripts) => {
                let mut at = self.index_of(expr);
                let touches: Vec<_> = subscripts.iter().flat_map(|it| self.touches(it)).collect();
                if self
                    .facts
                    .any_clash(self.index, &touches, &[self.touch(sym, writes)])
                {
                    at = self.hoist("at", &at, lets);
                }
                Code::atom(format!("{path}[{at}]"))
            }
            _ if self.class(sym) == Class::Reference => {
                Code::new(Binding::Prefix, format!("*{path}"))
            }
            _ => Code::atom(path),
        }
    }

    fn fetch(&mut self, expr: &Expr) -> Code {
        let sym = expr.variable().expect("only a variable is fetched");
        self.note_read(sym);
        let mut lets = Vec::new();
        let value = match self.class(sym) {
            Class::Shared => Code::atom(format!("{}.get({})", self.path(sym), self.index_of(expr))),
            Class::Graph => Code::atom(format!(
                "{}.{}({})",
                self.graph(),
                self.graph_field(sym),
                self.graph_index(expr, &mut lets)
            )),
            _ => self.place(expr, false, &mut lets),
        };
        after(&lets, value)
    }

    pub(super) fn graph_field(&self, sym: Sym) -> String {
        self.routine.symbols[sym].name.to_ascii_lowercase()
    }

    /// The subscript of SEQ, worked out first if a function in it may need the graph.
    pub(super) fn graph_index(&mut self, expr: &Expr, lets: &mut Vec<String>) -> String {
        let at = self.index_of(expr);
        if expr.has_call() {
            self.hoist("at", &at, lets)
        } else {
            at
        }
    }

    /// The subscripts of an element, or nothing for a variable.
    pub(super) fn index_of(&mut self, expr: &Expr) -> String {
        match expr.operands() {
            [] => String::new(),
            subscripts => subscript_list(
                &subscripts
                    .iter()
                    .map(|it| self.value(it).text)
                    .collect::<Vec<_>>(),
            ),
        }
    }
}
