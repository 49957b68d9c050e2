//! Statement functions. Each becomes a routine, whose further arguments are the variables it uses.

use super::typing::convert;
use super::{Parsed, Parser};
use crate::ir::{Action, Expr, Form, Home, Kind, Operator, Routine, Sym, Type};

pub(super) struct Formula {
    pub routine: Routine,
    types: Vec<Type>,
    captured: Vec<Sym>,
}

impl Parser<'_> {
    pub(super) fn sees_formula(&self) -> bool {
        let mut probe = self.scan.clone();
        let known = probe.name().ok().and_then(|name| self.names.get(&name));
        self.scan.is_assignment()
            && probe.sees("(")
            && known.is_none_or(|&sym| !self.routine.symbols[sym].is_array())
    }

    pub(super) fn formula(&mut self, comments: Vec<String>) -> Parsed<()> {
        let name = self.scan.name()?;
        let names = self.group(|parser| parser.scan.name());
        let names = names.map_err(|_| format!("{name} has no DIMENSION"))?;
        self.scan.expect("=")?;
        let function = self.callee(&name)?;
        let (mut parameters, mut hidden) = (Vec::new(), Vec::new());
        for name in &names {
            let outer = self.symbol(name);
            let own = self
                .routine
                .add(name, self.routine.symbols[outer].ty, self.card);
            self.names.insert(name.clone(), own);
            parameters.push(own);
            hidden.push((name.clone(), outer));
        }
        let value = self.expr_of(self.routine.symbols[function].ty);
        self.names.extend(hidden.into_iter().rev());
        let value = value?;
        self.scan.end()?;
        if value.any(&|it| matches!(it.form, Form::Call(sym, _) if sym == function)) {
            return Err(format!(
                "{name} has no DIMENSION, and a statement function cannot use itself"
            ));
        }

        let captured = self.captured(&value, &parameters);
        let key = format!("{}.{name}", self.routine.name);
        self.routine.symbols[function].routine = Some(key.clone());
        let mut symbols = self.routine.symbols.clone();
        let types = parameters.iter().map(|&sym| symbols[sym].ty).collect();
        parameters.extend(&captured);
        for (sym, symbol) in symbols.iter_mut().enumerate() {
            symbol.home = match symbol.home {
                Home::Graph => Home::Graph,
                _ if parameters.contains(&sym) => Home::Argument,
                _ => Home::Local,
            };
            symbol.data.retain(|_| symbol.constant);
        }
        let routine = Routine {
            name: key,
            card: self.card,
            kind: Kind::Formula(value.ty),
            body: vec![self.stmt(Action::Return(Some(value)))],
            comments,
            parameters,
            symbols,
            ..Routine::default()
        };
        self.formulas.push(Formula {
            routine,
            types,
            captured,
        });
        Ok(())
    }

    fn captured(&self, value: &Expr, parameters: &[Sym]) -> Vec<Sym> {
        let mut captured = Vec::new();
        let mut waiting = vec![value];
        while let Some(expr) = waiting.pop() {
            waiting.extend(expr.operands().iter().rev());
            let (Form::Name(sym) | Form::Element(sym, _) | Form::Call(sym, _)) = expr.form else {
                continue;
            };
            let symbol = &self.routine.symbols[sym];
            let is_global = symbol.home == Home::Graph
                || symbol.routine.is_some() && symbol.home != Home::Argument;
            if !is_global
                && !symbol.constant
                && !parameters.contains(&sym)
                && !captured.contains(&sym)
            {
                captured.push(sym);
                waiting.extend(symbol.limits());
            }
        }
        captured
    }

    pub(super) fn formula_call(&mut self, name: &str) -> Parsed<Option<Expr>> {
        let key = format!("{}.{name}", self.routine.name);
        let Some(formula) = self.formulas.iter().find(|it| it.routine.name == key) else {
            return Ok(None);
        };
        let (types, captured) = (formula.types.clone(), formula.captured.clone());
        let given = self.group(Self::expr)?;
        if given.len() != types.len() {
            return Err(format!(
                "{name} takes {} arguments, not {}",
                types.len(),
                given.len()
            ));
        }
        let copy = |(value, ty)| Ok(Expr::apply(ty, Operator::Group, [convert(value, ty)?]));
        let mut arguments = given
            .into_iter()
            .zip(types)
            .map(copy)
            .collect::<Parsed<Vec<_>>>()?;
        arguments.extend(captured.iter().map(|&sym| self.routine.name_of(sym)));
        let sym = self.symbol(name);
        Ok(Some(Expr {
            ty: self.routine.symbols[sym].ty,
            form: Form::Call(sym, arguments),
        }))
    }
}
