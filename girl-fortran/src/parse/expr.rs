//! Expressions.

use super::typing::{binary, common, convert};
use super::{Parsed, Parser, intrinsics};
use crate::ir::{Expr, Form, Home, Kind, Machine, Op, Operator, Sym, Type};

const DEEPEST: usize = 200;
const NOT_LEVEL: u8 = 3;
const SUM_LEVEL: u8 = 5;

const OPERATORS: &[(&str, Op, u8)] = &[
    (".EQV.", Op::Eq, 0),
    (".NEQV.", Op::Xor, 0),
    (".XOR.", Op::Xor, 0),
    (".OR.", Op::Or, 1),
    (".O.", Op::Or, 1),
    (".AND.", Op::And, 2),
    (".A.", Op::And, 2),
    (".LT.", Op::Lt, 4),
    (".LE.", Op::Le, 4),
    (".EQ.", Op::Eq, 4),
    (".NE.", Op::Ne, 4),
    (".GT.", Op::Gt, 4),
    (".GE.", Op::Ge, 4),
    ("<=", Op::Le, 4),
    ("<", Op::Lt, 4),
    ("==", Op::Eq, 4),
    ("/=", Op::Ne, 4),
    (">=", Op::Ge, 4),
    (">", Op::Gt, 4),
    ("+", Op::Add, SUM_LEVEL),
    ("-", Op::Sub, SUM_LEVEL),
    ("**", Op::Pow, 7),
    ("*", Op::Mul, 6),
    ("/", Op::Div, 6),
];

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Parsed<Expr> {
        self.operation(0)
    }

    pub(super) fn expr_of(&mut self, ty: Type) -> Parsed<Expr> {
        convert(self.expr()?, ty)
    }

    /// Runs `read` one level deeper, within the limit of nesting.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST {
            return Err(format!("the statement is nested more than {DEEPEST} deep"));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn operation(&mut self, lowest: u8) -> Parsed<Expr> {
        let mut left = self.nested(|parser| parser.signed(lowest))?;
        while let Some(&(text, op, level)) = OPERATORS.iter().find(|it| self.scan.sees(it.0)) {
            if level < lowest {
                break;
            }
            self.scan.eat(text);
            let level = if op == Op::Pow { level } else { level + 1 };
            left = binary(op, left, self.nested(|parser| parser.operation(level))?)?;
        }
        Ok(left)
    }

    fn signed(&mut self, lowest: u8) -> Parsed<Expr> {
        if self.scan.eat(".NOT.") || self.scan.eat(".N.") {
            let operand = self.operation(NOT_LEVEL)?;
            if operand.ty != Type::Logical && !operand.ty.is_integer() {
                return Err(".NOT. needs a LOGICAL value".into());
            }
            return Ok(Expr::apply(operand.ty, Operator::Not, [operand]));
        }
        let negative = self.scan.eat("-");
        if !negative && !self.scan.eat("+") {
            return self.primary();
        }
        let operand = self.operation(lowest.max(SUM_LEVEL + 1))?;
        let ty = common([operand.ty])?;
        let operator = if negative {
            Operator::Negate
        } else {
            Operator::Group
        };
        Ok(Expr::apply(ty, operator, [convert(operand, ty)?]))
    }

    pub(super) fn primary(&mut self) -> Parsed<Expr> {
        for (text, value) in [
            (".TRUE.", true),
            (".T.", true),
            (".FALSE.", false),
            (".F.", false),
        ] {
            if self.scan.eat(text) {
                return Ok(Expr {
                    ty: Type::Logical,
                    form: Form::Logical(value),
                });
            }
        }
        if let Some(text) = self.scan.constant() {
            return Ok(Expr {
                ty: Type::Text,
                form: Form::Text(text),
            });
        } else if self.scan.sees_name() {
            return self.named();
        } else if !self.scan.eat("(") {
            return self.number();
        }
        let inner = self.expr()?;
        let imaginary = if self.scan.eat(",") {
            Some(self.expr()?)
        } else {
            None
        };
        self.scan.expect(")")?;
        match imaginary {
            None if inner.ty == Type::Text => Ok(inner),
            None => Ok(Expr::apply(inner.ty, Operator::Group, [inner])),
            Some(imaginary) => {
                let double = inner.ty.max(imaginary.ty) == Type::Double;
                intrinsics::call(
                    if double { "DCMPLX" } else { "CMPLX" },
                    vec![inner, imaginary],
                )
            }
        }
    }

    fn number(&mut self) -> Parsed<Expr> {
        let whole = self.scan.digits();
        let point = self.scan.sees(".") && !OPERATORS.iter().any(|it| self.scan.sees(it.0));
        let fraction = if point && self.scan.eat(".") {
            self.scan.digits()
        } else {
            String::new()
        };
        if whole.is_empty() && fraction.is_empty() {
            return self.scan.expected("a value");
        }
        let double = self.scan.eat("D");
        let mut exponent = String::new();
        if double || self.scan.eat("E") {
            let sign = if self.scan.eat("-") { -1 } else { 1 };
            self.scan.eat("+");
            exponent = format!("e{}", sign * self.scan.number("an exponent")?);
        } else if !point {
            return self.whole_number(&whole);
        }
        let ty = if double { Type::Double } else { Type::Real };
        let whole = whole.trim_start_matches('0');
        let exponent = if exponent == "e0" { "" } else { &exponent };
        let text = format!("{whole:0>1}.{fraction:0<1}{exponent}");
        let finite = match ty.rust(self.machine) {
            "f32" => text.parse().is_ok_and(f32::is_finite),
            _ => text.parse().is_ok_and(f64::is_finite),
        };
        if !finite {
            return Err(format!("{text} is too large for its type"));
        }
        Ok(Expr {
            ty,
            form: Form::Real(text),
        })
    }

    fn whole_number(&mut self, digits: &str) -> Parsed<Expr> {
        let radix = if self.scan.eat("B") { 8 } else { 10 };
        let value = i64::from_str_radix(digits, radix).ok();
        let fits = |&value: &i64| self.machine == Machine::Cdc || i32::try_from(value).is_ok();
        value
            .filter(fits)
            .map(Expr::integer)
            .ok_or(format!("{digits} does not fit an INTEGER"))
    }

    fn named(&mut self) -> Parsed<Expr> {
        let name = self.scan.name()?;
        let known = self.names.get(&name).map(|&sym| &self.routine.symbols[sym]);
        if self.scan.sees("(") && !known.is_some_and(|symbol| symbol.is_array()) {
            return self.function(&name);
        }
        let sym = self.symbol(&name);
        let symbol = &self.routine.symbols[sym];
        if self.scan.sees("(") {
            return self.element(sym);
        } else if symbol.is_array() || symbol.routine.is_some() {
            let what = if symbol.is_array() {
                "subscripts"
            } else {
                "arguments"
            };
            return Err(format!("{name} needs {what} here"));
        } else if let Some(&value) = self.counters.get(&sym) {
            return Ok(Expr::integer(value));
        } else if symbol.constant && self.expands_constants {
            return Ok(symbol.data[0].value.clone());
        }
        self.variables.insert(sym);
        Ok(self.routine.name_of(sym))
    }

    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.scan.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list in parentheses, which may be empty.
    pub(super) fn group<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.scan.expect("(")?;
        let items = if self.scan.sees(")") {
            Vec::new()
        } else {
            self.list(item)?
        };
        self.scan.expect(")")?;
        Ok(items)
    }

    fn element(&mut self, sym: Sym) -> Parsed<Expr> {
        let subscripts = self.group(|parser| parser.expr_of(Type::Integer))?;
        let symbol = &self.routine.symbols[sym];
        let (name, rank) = (&symbol.name, symbol.dimensions.len());
        if subscripts.len() != rank {
            return Err(format!(
                "{name} has {rank} dimensions, not {}",
                subscripts.len()
            ));
        }
        Ok(Expr {
            ty: symbol.ty,
            form: Form::Element(sym, subscripts),
        })
    }

    /// An expression, or the bare name of an array or a routine.
    pub(super) fn argument(&mut self) -> Parsed<Expr> {
        let mut after = self.scan.clone();
        let known = after
            .name()
            .ok()
            .and_then(|name| self.names.get(&name).copied());
        let Some(sym) = known
            .filter(|_| matches!(after.rest().bytes().next(), None | Some(b',' | b')' | b'/')))
        else {
            return self.expr();
        };
        let symbol = &self.routine.symbols[sym];
        if symbol.is_array() || symbol.routine.is_some() {
            self.scan = after;
            return Ok(self.routine.name_of(sym));
        }
        let constant = symbol.constant;
        let expr = self.expr()?;
        Ok(if constant {
            Expr::apply(expr.ty, Operator::Group, [expr])
        } else {
            expr
        })
    }

    /// Something that can be assigned.
    pub(super) fn assignable(&mut self, expr: Expr) -> Parsed<Expr> {
        let symbol = expr.variable().map(|sym| &self.routine.symbols[sym]);
        match (symbol, &expr.form) {
            (Some(symbol), _) if !symbol.constant && symbol.routine.is_none() => Ok(expr),
            (_, Form::Call(sym, _)) => Err(format!(
                "{} has no DIMENSION",
                self.routine.symbols[*sym].name
            )),
            _ => Err("only a variable or an element of an array can be given a value".into()),
        }
    }

    /// The symbol of a routine that is called or named in EXTERNAL.
    pub(super) fn callee(&mut self, name: &str) -> Parsed<Sym> {
        let sym = self.symbol(name);
        let symbol = &mut self.routine.symbols[sym];
        let stored = symbol.is_array() || !matches!(symbol.home, Home::Local | Home::Argument);
        if stored || self.variables.contains(&sym) || self.routine.kind == Kind::Function(sym) {
            return Err(format!(
                "{name} is used both as a variable and as a routine"
            ));
        }
        symbol.routine.get_or_insert_with(|| name.into());
        Ok(sym)
    }

    /// Whether `name` means what FORTRAN supplies, rather than something of the deck's.
    pub(super) fn is_supplied(&self, name: &str) -> bool {
        let symbol = self.names.get(name).map(|&sym| &self.routine.symbols[sym]);
        let own = symbol.is_some_and(|it| {
            it.home == Home::Argument || it.routine.as_ref().is_some_and(|it| it.contains('.'))
        });
        !own && (!self.defined.contains(name) || self.routine.name == name)
    }

    pub(super) fn function(&mut self, name: &str) -> Parsed<Expr> {
        if self.is_supplied(name) {
            match name {
                _ if intrinsics::is_intrinsic(name) => {
                    return intrinsics::call(name, self.group(Self::expr)?);
                }
                "LOC" | "LOCF" => {
                    return Err(format!("{name} cannot be ported: Rust gives no addresses"));
                }
                "SECOND" => {
                    self.group(Self::expr)?;
                    return convert(
                        Expr::apply(Type::Double, Operator::Helper("second"), []),
                        Type::Real,
                    );
                }
                "RAND" | "RAN" if self.machine == Machine::Modern => {
                    let flag = match &self.group(Self::expr)?[..] {
                        [] => Expr::integer(0),
                        // Other systems' RAN keeps its state in its argument.
                        [flag]
                            if flag.ty == Type::Integer && name == "RAND"
                                || self.routine.evaluate(flag).is_some() =>
                        {
                            flag.clone()
                        }
                        _ => {
                            return Err(format!(
                                "only gfortran's {name}(0) can be ported; add the deck's own {name}"
                            ));
                        }
                    };
                    return Ok(Expr::apply(Type::Real, Operator::Helper("rand"), [flag]));
                }
                "EOF" => {
                    let unit = self.group(|parser| parser.expr_of(Type::Integer))?;
                    if unit.len() != 1 {
                        return Err("EOF takes one argument, the unit".into());
                    }
                    return Ok(Expr::apply(Type::Double, Operator::Helper("eof"), unit));
                }
                _ => {}
            }
        }
        if let Some(call) = self.formula_call(name)? {
            return Ok(call);
        }
        let sym = self.callee(name)?;
        let arguments = self.group(Self::argument)?;
        Ok(Expr {
            ty: self.routine.symbols[sym].ty,
            form: Form::Call(sym, arguments),
        })
    }
}
