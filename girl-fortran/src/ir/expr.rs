//! Types and expressions.

/// The machine a program was written for, which fixes the size of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    /// Four bytes a word, as gfortran has.
    Modern,
    /// The CDC 6700's ten characters a word, kept in eight bytes.
    Cdc,
}

/// In the order in which mixed arithmetic promotes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Short,
    Integer,
    Real,
    Double,
    Complex,
    DoubleComplex,
    Logical,
    /// A Hollerith constant that has not yet met a variable to take its type from.
    Text,
}

impl Type {
    pub fn is_integer(self) -> bool {
        self <= Type::Integer
    }

    pub fn is_complex(self) -> bool {
        matches!(self, Type::Complex | Type::DoubleComplex)
    }

    pub fn is_number(self) -> bool {
        self < Type::Logical
    }

    /// The type of each half of a complex number.
    pub fn part(self) -> Type {
        match self {
            Type::Complex => Type::Real,
            Type::DoubleComplex => Type::Double,
            other => other,
        }
    }

    pub fn rust(self, machine: Machine) -> &'static str {
        match (self, machine) {
            (Type::Short, Machine::Modern) => "i16",
            (Type::Integer | Type::Text, Machine::Modern) => "i32",
            (Type::Short | Type::Integer | Type::Text, Machine::Cdc) => "i64",
            (Type::Real, Machine::Modern) => "f32",
            (Type::Real | Type::Double, _) => "f64",
            (Type::Complex, Machine::Modern) => "Complex32",
            (Type::Complex | Type::DoubleComplex, _) => "Complex64",
            (Type::Logical, _) => "bool",
        }
    }

    /// The bytes it takes in COMMON or EQUIVALENCE.
    pub fn size(self, machine: Machine) -> i64 {
        let word = if machine == Machine::Cdc { 8 } else { 4 };
        match self {
            Type::Short if machine == Machine::Modern => 2,
            Type::Double | Type::Complex => 2 * word,
            Type::DoubleComplex => 4 * word,
            _ => word,
        }
    }

    pub fn characters(self, machine: Machine) -> usize {
        match machine {
            Machine::Modern => self.size(machine) as usize,
            Machine::Cdc if self.is_complex() => 20,
            Machine::Cdc => 10,
        }
    }
}

/// An index into [`Routine::symbols`].
pub type Sym = usize;
/// A statement number, a GIRL label, or a name made up for a place that had none.
pub type Label = String;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
    Lt,
    Le,
    Eq,
    Ne,
    Gt,
    Ge,
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub ty: Type,
    pub form: Form,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Integer(i64),
    /// As Rust spells it, with the deck's digits.
    Real(String),
    Logical(bool),
    Text(String),
    /// A variable, a whole array, or a routine passed as an argument.
    Name(Sym),
    Element(Sym, Vec<Expr>),
    Call(Sym, Vec<Expr>),
    Apply(Operator, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Binary(Op),
    Negate,
    Not,
    /// Parentheses, which make a copy of a variable.
    Group,
    /// To the type of the expression.
    Convert,
    MakeComplex,
    Field(&'static str),
    Method(&'static str),
    /// A function of the run-time crate.
    Helper(&'static str),
    /// A method of the graph.
    Graph(&'static str),
}

impl Expr {
    pub fn integer(value: i64) -> Self {
        Self {
            ty: Type::Integer,
            form: Form::Integer(value),
        }
    }

    pub fn apply(ty: Type, operator: Operator, operands: impl Into<Vec<Expr>>) -> Self {
        Self {
            ty,
            form: Form::Apply(operator, operands.into()),
        }
    }

    pub fn compare(op: Op, left: Expr, right: Expr) -> Self {
        Self::apply(Type::Logical, Operator::Binary(op), [left, right])
    }

    pub fn operands(&self) -> &[Expr] {
        match &self.form {
            Form::Element(_, operands) | Form::Call(_, operands) | Form::Apply(_, operands) => {
                operands
            }
            _ => &[],
        }
    }

    /// The variable or array that this names, if it is one that can be assigned.
    pub fn variable(&self) -> Option<Sym> {
        match self.form {
            Form::Name(sym) | Form::Element(sym, _) => Some(sym),
            _ => None,
        }
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.operands()
            .iter()
            .for_each(|operand| operand.walk(visit));
    }

    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.any(test))
    }

    pub fn has_call(&self) -> bool {
        self.any(&|expr| matches!(expr.form, Form::Call(..)) || expr.is_random())
    }

    pub fn is_random(&self) -> bool {
        matches!(self.form, Form::Apply(Operator::Helper("rand"), _))
    }

    pub fn ungrouped(&self) -> &Expr {
        match &self.form {
            Form::Apply(Operator::Group, inner) => inner[0].ungrouped(),
            _ => self,
        }
    }
}
