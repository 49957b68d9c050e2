//! The types of mixed expressions.

use super::Parsed;
use crate::ir::{Expr, Form, Op, Operator, Type};

/// `expr` as a value of type `ty`.
pub fn convert(expr: Expr, ty: Type) -> Parsed<Expr> {
    let is_real = matches!(ty, Type::Real | Type::Double);
    let form = match expr.form {
        _ if expr.ty == ty => return Ok(expr),
        Form::Text(_) if ty == Type::Logical => {
            return Err("a Hollerith constant in a LOGICAL variable cannot be ported".into());
        }
        Form::Text(text) if expr.ty == Type::Text => Form::Text(text),
        Form::Integer(value) if is_real && value.abs() < 1 << 24 => {
            Form::Real(format!("{value}.0"))
        }
        Form::Integer(value) if ty == Type::Short && i16::try_from(value).is_ok() => expr.form,
        Form::Real(ref text) if is_real && is_exact_in_single(text) => expr.form,
        Form::Apply(Operator::Negate, inner)
            if matches!(inner[0].form, Form::Real(_)) && is_real =>
        {
            Form::Apply(Operator::Negate, vec![convert(inner[0].clone(), ty)?])
        }
        _ if ty == Type::Logical && expr.ty.is_integer() => {
            return binary(Op::Ne, expr, Expr::integer(0));
        }
        _ if ty == Type::Logical || expr.ty == Type::Logical && !ty.is_integer() => {
            return Err("a LOGICAL value and a number are mixed".into());
        }
        _ if ty.is_complex() && expr.ty.is_complex() && expr.has_call() => {
            return Err("assign a COMPLEX function's value before changing its precision".into());
        }
        _ if ty.is_complex() => {
            let imaginary = if expr.ty.is_complex() {
                part("im", &expr)
            } else {
                Expr::integer(0)
            };
            let parts = vec![convert(expr, ty.part())?, convert(imaginary, ty.part())?];
            Form::Apply(Operator::MakeComplex, parts)
        }
        _ if expr.ty.is_complex() => return convert(part("re", &expr), ty),
        _ => Form::Apply(Operator::Convert, vec![expr]),
    };
    Ok(Expr { ty, form })
}

pub fn part(name: &'static str, complex: &Expr) -> Expr {
    Expr::apply(complex.ty.part(), Operator::Field(name), [complex.clone()])
}

fn is_exact_in_single(text: &str) -> bool {
    text.parse::<f32>().map(f64::from).ok() == text.parse().ok()
}

/// The type in which values of these types are combined.
pub fn common(types: impl IntoIterator<Item = Type> + Clone) -> Parsed<Type> {
    let has = |ty| types.clone().into_iter().any(|it| it == ty);
    match types
        .clone()
        .into_iter()
        .filter(|&ty| ty != Type::Text)
        .max()
    {
        Some(Type::Logical) => Err("a LOGICAL value stands where a number is needed".into()),
        Some(Type::Complex) if has(Type::Double) => Ok(Type::DoubleComplex),
        widest => Ok(widest.unwrap_or(Type::Integer)),
    }
}

pub fn binary(op: Op, left: Expr, right: Expr) -> Parsed<Expr> {
    let logical = left.ty == Type::Logical && right.ty == Type::Logical;
    let ty = match op {
        Op::And | Op::Or | Op::Xor | Op::Eq | Op::Ne if logical => Type::Logical,
        _ => common([left.ty, right.ty])?,
    };
    let result = match op {
        Op::And | Op::Or | Op::Xor if !logical && !ty.is_integer() => {
            return Err("a logical operator needs two LOGICAL values, or two integers".into());
        }
        Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Rem if ty.is_complex() => {
            return Err("COMPLEX values have no order".into());
        }
        Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Eq | Op::Ne => Type::Logical,
        _ => ty,
    };
    let right_ty = if op == Op::Pow && right.ty.is_integer() {
        Type::Integer
    } else {
        ty
    };
    Ok(Expr::apply(
        result,
        Operator::Binary(op),
        [convert(left, ty)?, convert(right, right_ty)?],
    ))
}
