//! A FORTRAN program with its names and types settled.

mod expr;
mod statement;

pub use expr::*;
pub use statement::*;
use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dimension {
    pub first: Option<Expr>,
    /// Nothing for `*`.
    pub last: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Local,
    Argument,
    /// So many bytes into one of [`Program::blocks`].
    Block(usize, i64),
    /// SEQ, LVHOL or LVNOSV.
    Graph,
}

/// `count` elements from `start`, counted from 0, that DATA gives one value.
#[derive(Clone, Debug)]
pub struct Run {
    pub card: usize,
    pub start: i64,
    pub count: i64,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub card: usize,
    pub ty: Type,
    pub declared: bool,
    /// LOGICAL*1 or LOGICAL*2, whose size the port does not keep.
    pub narrow: bool,
    pub dimensions: Vec<Dimension>,
    /// The subscripts of each dimension, for an array that is not an argument.
    pub bounds: Vec<Range<i64>>,
    pub home: Home,
    /// For a routine, the name that [`Routine::name`] has.
    pub routine: Option<String>,
    pub constant: bool,
    pub data: Vec<Run>,
}

impl Symbol {
    pub fn is_array(&self) -> bool {
        !self.dimensions.is_empty()
    }

    pub fn len(&self) -> i64 {
        self.bounds
            .iter()
            .map(|bounds| bounds.end - bounds.start)
            .product()
    }

    pub fn bytes(&self, machine: Machine) -> i64 {
        self.len() * self.ty.size(machine)
    }

    pub fn limits(&self) -> impl DoubleEndedIterator<Item = &Expr> {
        self.dimensions
            .iter()
            .flat_map(|it| it.first.iter().chain(&it.last))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Main,
    Subroutine,
    /// A subroutine that gives the number of an alternate return, or 0.
    Branching,
    Function(Sym),
    /// A statement function: its body is one `Return`.
    Formula(Type),
    BlockData,
    /// Stands for whatever a library's user passes as an EXTERNAL argument.
    Unknown(Option<Type>),
}

#[derive(Clone, Debug, Default)]
pub struct Routine {
    /// `F.G` for the statement function G of F.
    pub name: String,
    pub card: usize,
    pub kind: Kind,
    pub comments: Vec<String>,
    pub parameters: Vec<Sym>,
    pub symbols: Vec<Symbol>,
    pub formats: Vec<(Label, String)>,
    pub body: Vec<Stmt>,
    /// The units that the PROGRAM card makes other names for 5 or 6.
    pub connections: Vec<(i64, i64)>,
}

impl Routine {
    pub fn add(&mut self, name: &str, ty: Type, card: usize) -> Sym {
        self.symbols.push(Symbol {
            name: name.into(),
            card,
            ty,
            declared: false,
            narrow: false,
            dimensions: Vec::new(),
            bounds: Vec::new(),
            home: Home::Local,
            routine: None,
            constant: false,
            data: Vec::new(),
        });
        self.symbols.len() - 1
    }

    pub fn name_of(&self, sym: Sym) -> Expr {
        Expr {
            ty: self.symbols[sym].ty,
            form: Form::Name(sym),
        }
    }

    pub fn result(&self) -> Option<Type> {
        match self.kind {
            Kind::Function(result) => Some(self.symbols[result].ty),
            Kind::Formula(ty) => Some(ty),
            Kind::Branching => Some(Type::Integer),
            Kind::Unknown(result) => result,
            _ => None,
        }
    }

    /// The value of an integer constant expression.
    pub fn evaluate(&self, expr: &Expr) -> Option<i64> {
        match &expr.form {
            _ if !expr.ty.is_integer() => None,
            Form::Integer(value) => Some(*value),
            Form::Name(sym) if self.symbols[*sym].constant => {
                self.evaluate(&self.symbols[*sym].data.first()?.value)
            }
            Form::Apply(operator, operands) => {
                let values: Option<Vec<_>> = operands.iter().map(|it| self.evaluate(it)).collect();
                match (operator, &values?[..]) {
                    (Operator::Group | Operator::Convert, &[a]) => Some(a),
                    (Operator::Negate, &[a]) => a.checked_neg(),
                    (Operator::Binary(Op::Add), &[a, b]) => a.checked_add(b),
                    (Operator::Binary(Op::Sub), &[a, b]) => a.checked_sub(b),
                    (Operator::Binary(Op::Mul), &[a, b]) => a.checked_mul(b),
                    (Operator::Binary(Op::Div), &[a, b]) => a.checked_div(b),
                    (Operator::Binary(Op::Pow), &[a, b]) => a.checked_pow(b.try_into().ok()?),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// A COMMON block, or local variables that share storage.
#[derive(Clone, Debug)]
pub struct Block {
    /// Empty for blank COMMON.
    pub name: String,
    pub common: bool,
    pub bytes: i64,
    /// Where a deck has put SEQ, LVHOL or LVNOSV in it.
    pub graph_bytes: Vec<Range<i64>>,
}

#[derive(Debug)]
pub struct Program {
    pub machine: Machine,
    pub routines: Vec<Routine>,
    pub blocks: Vec<Block>,
}
