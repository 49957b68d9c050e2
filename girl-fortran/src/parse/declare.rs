//! The first card of a routine, and the statements that describe its names.

use super::scan::Scanner;
use super::{Parsed, Parser};
use crate::ir::{Dimension, Expr, Form, Home, Kind, Machine, Run, Sym, Type};

const MOST_DIMENSIONS: usize = 7;
const MOST_ELEMENTS: i64 = 1 << 28;

const TYPES: &[(&str, Type)] = &[
    ("INTEGER", Type::Integer),
    ("REAL", Type::Real),
    ("DOUBLEPRECISION", Type::Double),
    ("DOUBLECOMPLEX", Type::DoubleComplex),
    ("DOUBLE", Type::Double),
    ("COMPLEX", Type::Complex),
    ("LOGICAL", Type::Logical),
];

/// A type, and whether it is a LOGICAL narrower than a word.
type Declared = (Type, bool);

fn type_word(scan: &mut Scanner) -> Option<Type> {
    TYPES
        .iter()
        .find(|(word, _)| scan.eat(word))
        .map(|&(_, ty)| ty)
}

/// Applies a length such as `*8`.
fn with_length(scan: &mut Scanner, (ty, narrow): Declared) -> Parsed<Declared> {
    if !scan.eat("*") {
        return Ok((ty, narrow));
    }
    Ok(match (ty, scan.number("a length")?) {
        (Type::Integer | Type::Short, 2) => (Type::Short, false),
        (Type::Integer | Type::Short, 4) => (Type::Integer, false),
        (Type::Real | Type::Double, 4) => (Type::Real, false),
        (Type::Real | Type::Double, 8) => (Type::Double, false),
        (Type::Complex | Type::DoubleComplex, 8) => (Type::Complex, false),
        (Type::Complex | Type::DoubleComplex, 16) => (Type::DoubleComplex, false),
        (Type::Logical, length @ (1 | 2 | 4)) => (Type::Logical, length < 4),
        (_, length) => {
            return Err(format!(
                "the length *{length} cannot be ported for this type"
            ));
        }
    })
}

/// The start of a routine's first card, up to its arguments.
pub(super) struct Header {
    pub kind: Kind,
    pub name: String,
    ty: Option<Type>,
}

pub(super) fn header(scan: &mut Scanner) -> Option<Header> {
    if scan.is_assignment() {
        return None;
    }
    let mut ty = type_word(scan)
        .map(|ty| with_length(scan, (ty, false)))
        .transpose()
        .ok()?;
    let kind = match ty {
        _ if scan.eat("FUNCTION") => Kind::Function(0),
        None if scan.eat("SUBROUTINE") => Kind::Subroutine,
        None if scan.eat("PROGRAM") => Kind::Main,
        None if scan.eat("BLOCKDATA") => Kind::BlockData,
        _ => return None,
    };
    let name = scan
        .name()
        .ok()
        .or((kind == Kind::BlockData).then(String::new))?;
    if let Some(declared) = ty {
        ty = Some(with_length(scan, declared).ok()?);
    }
    Some(Header {
        kind,
        name,
        ty: ty.map(|(ty, _)| ty),
    })
}

impl Parser<'_> {
    pub(super) fn begin(&mut self, header: Header) -> Parsed<()> {
        (self.routine.kind, self.routine.name) = (header.kind, header.name.clone());
        if let Kind::Function(_) = header.kind {
            let result = self.symbol(&header.name);
            self.routine.kind = Kind::Function(result);
            if let Some(ty) = header.ty {
                self.give_type(result, (ty, false));
            }
        }
        if self.scan.sees("(") {
            self.group(if header.kind == Kind::Main {
                Self::file
            } else {
                Self::parameter
            })?;
        }
        self.scan.end()
    }

    /// One file of a CDC PROGRAM card.
    fn file(&mut self) -> Parsed<()> {
        let unit = |name: &str| match name {
            "INPUT" => Some(5),
            "OUTPUT" => Some(6),
            _ => name.strip_prefix("TAPE")?.parse().ok(),
        };
        let name = self.scan.name()?;
        if !self.scan.eat("=") {
            return Ok(());
        } else if !self.scan.sees_name() {
            return self.scan.number("a file or a buffer size").map(drop);
        }
        let other = self.scan.name()?;
        let units = unit(&name).zip(unit(&other));
        self.routine
            .connections
            .extend(units.filter(|(unit, other)| unit != other));
        Ok(())
    }

    fn parameter(&mut self) -> Parsed<()> {
        if self
            .routine
            .result()
            .is_none_or(|_| self.routine.kind == Kind::Branching)
            && self.scan.eat("*")
        {
            self.routine.kind = Kind::Branching;
            return Ok(());
        }
        let name = self.scan.name()?;
        if self.names.contains_key(&name) {
            return Err(format!("{name} stands twice on this card"));
        }
        let sym = self.symbol(&name);
        self.routine.symbols[sym].home = Home::Argument;
        self.routine.parameters.push(sym);
        Ok(())
    }

    pub(super) fn give_type(&mut self, sym: Sym, (ty, narrow): Declared) {
        let short_is_a_word = ty == Type::Short && self.machine == Machine::Cdc;
        let symbol = &mut self.routine.symbols[sym];
        symbol.ty = if short_is_a_word { Type::Integer } else { ty };
        (symbol.narrow, symbol.declared) = (narrow, true);
    }

    /// Reads the statement if it describes names, and says whether it did.
    pub(super) fn declaration(&mut self) -> Parsed<bool> {
        if self.scan.is_assignment() {
            return Ok(false);
        } else if let Some(ty) = type_word(&mut self.scan) {
            let declared = with_length(&mut self.scan, (ty, false))?;
            self.scan.eat("::");
            self.list(|parser| parser.typed_name(declared))?;
        } else if self.scan.eat("DIMENSION") {
            self.list(Self::declarator)?;
        } else if self.scan.eat("COMMON") {
            self.common()?;
        } else if self.scan.eat("EQUIVALENCE") {
            self.equivalences
                .push((self.card, std::mem::take(&mut self.scan)));
        } else if self.scan.eat("DATA") {
            self.data
                .push((self.card, None, std::mem::take(&mut self.scan)));
        } else if self.scan.eat("EXTERNAL") || self.scan.eat("INTRINSIC") {
            self.list(|parser| parser.scan.name().and_then(|name| parser.callee(&name)))?;
        } else if self.scan.eat("IMPLICITNONE") || self.scan.eat("SAVE") {
            // Every variable that needs it is saved anyway.
            return Ok(true);
        } else if self.scan.eat("IMPLICIT") {
            self.list(Self::implicit)?;
        } else if self.scan.eat("PARAMETER") {
            self.group(Self::named_constant)?;
        } else {
            return Ok(false);
        }
        self.scan.end().map(|()| true)
    }

    fn typed_name(&mut self, declared: Declared) -> Parsed<()> {
        let name = self.scan.name()?;
        let sym = self.symbol(&name);
        let declared = with_length(&mut self.scan, declared)?;
        self.set_dimensions_aside(sym)?;
        self.give_type(sym, declared);
        if self.scan.sees("/") {
            self.data.push((self.card, Some(sym), self.scan.clone()));
            self.scan
                .skip(self.scan.find(1, b'/').ok_or("a closing `/` is missing")? + 1);
        }
        Ok(())
    }

    fn declarator(&mut self) -> Parsed<Sym> {
        let name = self.scan.name()?;
        let sym = self.symbol(&name);
        self.set_dimensions_aside(sym).map(|()| sym)
    }

    /// Dimensions are read once every name has its type.
    fn set_dimensions_aside(&mut self, sym: Sym) -> Parsed<()> {
        if self.scan.sees("(") {
            if self.dimensions.iter().any(|(_, other, _)| *other == sym) {
                return Err(format!(
                    "{} already has dimensions",
                    self.routine.symbols[sym].name
                ));
            }
            self.dimensions
                .push((self.card, sym, self.scan.set_aside()?));
        }
        Ok(())
    }

    fn common(&mut self) -> Parsed<()> {
        let mut block = String::new();
        while !self.scan.rest().is_empty() {
            if self.scan.eat("/") {
                block = self.scan.name().unwrap_or_else(|_| self.scan.digits());
                self.scan.expect("/")?;
            }
            let sym = self.declarator()?;
            self.commons.push((self.card, block.clone(), sym));
            self.scan.eat(",");
        }
        Ok(())
    }

    fn implicit(&mut self) -> Parsed<()> {
        let Some(ty) = type_word(&mut self.scan) else {
            return self
                .scan
                .expected("INTEGER, REAL, DOUBLE PRECISION, COMPLEX or LOGICAL");
        };
        let (ty, _) = with_length(&mut self.scan, (ty, false))?;
        self.group(|parser| {
            if parser.scan.eat("$") {
                return Ok(());
            }
            let first = parser.scan.name()?;
            let last = if parser.scan.eat("-") {
                parser.scan.name()?
            } else {
                first.clone()
            };
            let ([first], [last]) = (first.as_bytes(), last.as_bytes()) else {
                return Err("IMPLICIT takes single letters".into());
            };
            (*first..=*last).for_each(|letter| parser.implicit[usize::from(letter - b'A')] = ty);
            Ok(())
        })?;
        for symbol in self
            .routine
            .symbols
            .iter_mut()
            .filter(|symbol| !symbol.declared)
        {
            symbol.ty = self.implicit[usize::from(symbol.name.as_bytes()[0] - b'A')];
        }
        Ok(())
    }

    fn named_constant(&mut self) -> Parsed<()> {
        let name = self.scan.name()?;
        let sym = self.symbol(&name);
        self.scan.expect("=")?;
        let value = self.expr_of(self.routine.symbols[sym].ty)?;
        if value.any(&|it| it.variable().is_some()) || value.has_call() {
            return Err(format!("the value of {name} is not a constant"));
        }
        let value = self
            .routine
            .evaluate(&value)
            .map_or(value.clone(), |folded| Expr {
                form: Form::Integer(folded),
                ..value
            });
        let symbol = &mut self.routine.symbols[sym];
        (symbol.constant, symbol.data) = (
            true,
            vec![Run {
                card: self.card,
                start: 0,
                count: 1,
                value,
            }],
        );
        Ok(())
    }

    pub(super) fn read_dimensions(&mut self, sym: Sym) -> Parsed<()> {
        let dimensions = self.group(|parser| {
            let limit = |parser: &mut Self| match parser.scan.eat("*") {
                true => Ok(None),
                false => parser.expr_of(Type::Integer).map(Some),
            };
            let one = limit(parser)?;
            Ok(match parser.scan.eat(":") {
                true => Dimension {
                    first: one,
                    last: limit(parser)?,
                },
                false => Dimension {
                    first: None,
                    last: one,
                },
            })
        })?;
        let name = self.routine.symbols[sym].name.clone();
        if !(1..=MOST_DIMENSIONS).contains(&dimensions.len()) {
            return Err(format!(
                "an array has from 1 to {MOST_DIMENSIONS} dimensions"
            ));
        } else if dimensions.iter().rev().skip(1).any(|it| it.last.is_none()) {
            return Err("only the last dimension can be `*`".into());
        }
        self.routine.symbols[sym].dimensions = dimensions.clone();
        if self.routine.symbols[sym].home == Home::Argument {
            let is_indirect = |it: &Expr| matches!(it.form, Form::Element(..) | Form::Call(..));
            if self.routine.symbols[sym]
                .limits()
                .any(|limit| limit.any(&is_indirect))
            {
                return Err(format!(
                    "the dimensions of {name} must be made of constants and variables"
                ));
            }
            return Ok(());
        }
        self.routine.symbols[sym].bounds = vec![1..2; dimensions.len()];
        let bounds = dimensions.iter().map(|it| {
            let first = it
                .first
                .as_ref()
                .map_or(Some(1), |first| self.routine.evaluate(first))?;
            let last = self.routine.evaluate(it.last.as_ref()?)?;
            let small = first.abs().max(last.abs()) <= MOST_ELEMENTS;
            (small && first <= last).then_some(first..last + 1)
        });
        let bounds: Vec<_> = bounds.collect::<Option<_>>().unwrap_or_default();
        let len = bounds
            .iter()
            .fold(1_i64, |len, it| len.saturating_mul(it.end - it.start));
        if bounds.is_empty() || len > MOST_ELEMENTS {
            return Err(format!(
                "{name} is not an argument, so it needs constant dimensions and from 1 to {MOST_ELEMENTS} elements"
            ));
        }
        self.routine.symbols[sym].bounds = bounds;
        Ok(())
    }
}
