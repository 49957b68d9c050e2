//! The functions that FORTRAN supplies.

use super::Parsed;
use super::typing::{binary, common, convert, part};
use crate::ir::{Expr, Op, Operator, Type};

/// The generic name behind a name, and the type its arguments are taken in, if it fixes one.
fn generic(name: &str) -> Option<(&str, Option<Type>)> {
    const GENERIC: &str = "ABS SQRT EXP LOG LOG10 SIN COS TAN ASIN ACOS ATAN ATAN2 SINH COSH TANH \
        AINT ANINT NINT MOD SIGN DIM MAX MIN INT REAL DBLE CMPLX DCMPLX AIMAG CONJG DPROD \
        IAND IOR IEOR NOT";
    let known = |name: &str| GENERIC.split_whitespace().any(|it| it == name);
    let (integer, real, double) = (Some(Type::Integer), Some(Type::Real), Some(Type::Double));
    Some(match name {
        _ if known(name) => (name, None),
        "IABS" | "ISIGN" | "IDIM" => (&name[1..], integer),
        "ALOG" | "ALOG10" | "AMOD" => (&name[1..], real),
        "ARSIN" | "DARSIN" => ("ASIN", None),
        "ARCOS" | "DARCOS" => ("ACOS", None),
        "MAX0" | "AMAX0" => ("MAX", integer),
        "MIN0" | "AMIN0" => ("MIN", integer),
        "MAX1" | "AMAX1" => ("MAX", real),
        "MIN1" | "AMIN1" => ("MIN", real),
        "DMAX1" | "DMIN1" => (&name[1..4], double),
        "DINT" => ("AINT", double),
        "DNINT" => ("ANINT", double),
        "IDNINT" => ("NINT", double),
        "IFIX" | "IDINT" => ("INT", None),
        "FLOAT" | "SNGL" => ("REAL", None),
        "DFLOAT" | "DREAL" => ("DBLE", None),
        "DIMAG" | "IMAG" => ("AIMAG", None),
        "AND" => ("IAND", None),
        "OR" => ("IOR", None),
        "XOR" => ("IEOR", None),
        "CABS" | "CSQRT" | "CEXP" | "CLOG" | "CSIN" | "CCOS" => (&name[1..], Some(Type::Complex)),
        "CDABS" | "CDSQRT" | "CDEXP" | "CDLOG" => (&name[2..], Some(Type::DoubleComplex)),
        "DCONJG" => ("CONJG", Some(Type::DoubleComplex)),
        _ => (name.strip_prefix('D').filter(|name| known(name))?, double),
    })
}

pub fn is_intrinsic(name: &str) -> bool {
    generic(name).is_some()
}

/// The types of the arguments that the function has when it is itself passed as one.
pub fn parameters(name: &str) -> Option<Vec<Type>> {
    let (generic, ty) = generic(name)?;
    let count = if matches!(generic, "ATAN2" | "MOD" | "SIGN" | "DIM") {
        2
    } else {
        1
    };
    let usual = match generic {
        "MOD" => Type::Integer,
        "AIMAG" | "CONJG" => Type::Complex,
        _ => Type::Real,
    };
    Some(vec![ty.unwrap_or(usual); count])
}

pub fn call(name: &str, arguments: Vec<Expr>) -> Parsed<Expr> {
    let (generic, fixed) = generic(name).ok_or(format!("{name} is not an intrinsic function"))?;
    let ty = common(arguments.iter().map(|it| it.ty).chain(fixed))?;
    let all = |ty| {
        arguments
            .iter()
            .map(|it| convert(it.clone(), ty))
            .collect::<Parsed<Vec<_>>>()
    };
    let method = |method, ty| Ok(Expr::apply(ty, Operator::Method(method), all(ty)?));
    let helper = |helper| Ok(Expr::apply(ty, Operator::Helper(helper), all(ty)?));
    let (floating, ordered) = (ty.max(Type::Real), !ty.is_complex());
    let value = |expr, to| Ok(Expr::apply(to, Operator::Group, [convert(expr, to)?]));
    match (generic, &all(ty)?[..]) {
        ("ABS", [z]) if ty.is_complex() => Ok(Expr::apply(
            ty.part(),
            Operator::Method("norm"),
            [z.clone()],
        )),
        ("ABS", [_]) => method("abs", ty),
        ("SQRT", [_]) => method("sqrt", floating),
        ("EXP", [_]) => method("exp", floating),
        ("LOG", [_]) => method("ln", floating),
        ("SIN", [_]) => method("sin", floating),
        ("COS", [_]) => method("cos", floating),
        ("TAN", [_]) => method("tan", floating),
        ("LOG10", [_]) => method("log10", floating),
        ("ASIN", [_]) => method("asin", floating),
        ("ACOS", [_]) => method("acos", floating),
        ("ATAN", [_]) => method("atan", floating),
        ("SINH", [_]) => method("sinh", floating),
        ("COSH", [_]) => method("cosh", floating),
        ("TANH", [_]) => method("tanh", floating),
        ("ATAN2", [_, _]) if ordered => method("atan2", floating),
        ("AINT", [_]) if ordered => method("trunc", floating),
        ("ANINT", [_]) if ordered => method("round", floating),
        ("NINT", [_]) if ordered => convert(method("round", floating)?, Type::Integer),
        ("SIGN", [_, _]) if ty.is_integer() => helper("sign"),
        ("SIGN", [_, _]) if ordered => method("copysign", ty),
        ("DIM", [_, _]) if ordered => helper("dim"),
        ("MOD", [a, b]) => binary(Op::Rem, a.clone(), b.clone()),
        ("IAND", [a, b]) => binary(Op::And, a.clone(), b.clone()),
        ("IOR", [a, b]) => binary(Op::Or, a.clone(), b.clone()),
        ("IEOR", [a, b]) => binary(Op::Xor, a.clone(), b.clone()),
        ("NOT", [a]) if ty.is_integer() => Ok(Expr::apply(ty, Operator::Not, [a.clone()])),
        ("DPROD", [a, b]) => binary(Op::Mul, convert(a.clone(), Type::Double)?, b.clone()),
        ("MAX" | "MIN", [first, rest @ ..]) if ordered && !rest.is_empty() => {
            let pick = Operator::Method(if generic == "MAX" { "max" } else { "min" });
            let best = rest
                .iter()
                .fold(first.clone(), |a, b| Expr::apply(ty, pick, [a, b.clone()]));
            match name {
                "AMAX0" | "AMIN0" => convert(best, Type::Real),
                "MAX1" | "MIN1" => convert(best, Type::Integer),
                _ => Ok(best),
            }
        }
        ("INT", [a]) => value(a.clone(), Type::Integer),
        ("REAL", [z]) if ty.is_complex() => Ok(part("re", z)),
        ("REAL", [a]) => value(a.clone(), Type::Real),
        ("DBLE", [a]) => value(a.clone(), Type::Double),
        ("AIMAG", [z]) if ty.is_complex() => Ok(part("im", z)),
        ("CONJG", [_]) if ty.is_complex() => method("conj", ty),
        ("CMPLX" | "DCMPLX", [a, rest @ ..]) if rest.len() <= usize::from(ordered) => {
            let to = if generic == "CMPLX" {
                Type::Complex
            } else {
                Type::DoubleComplex
            };
            if rest.is_empty() {
                return value(a.clone(), to);
            }
            Ok(Expr::apply(to, Operator::MakeComplex, all(to.part())?))
        }
        _ => Err(format!("{name} does not take these arguments")),
    }
}
