//! Statements.

use super::{Expr, Form, Label, Operator, Sym};

#[derive(Clone, Debug)]
pub struct Stmt {
    pub card: usize,
    pub action: Action,
}

#[derive(Clone, Debug)]
pub enum Action {
    Label(Label),
    Comment(String),
    Assign(Expr, Expr),
    /// A CALL, or a statement that the run-time crate carries out.
    Perform(Expr),
    Goto(Label),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    Switch(Switch),
    Do(Box<Do>),
    Io(Box<Io>),
    /// One item in the list of a READ.
    Get(Expr),
    /// One item in the list of a WRITE.
    Put(Expr),
    /// With the number of an alternate return.
    Return(Option<Expr>),
    Stop(Option<String>),
    Define(Vec<Expr>),
    Girl(Box<Girl>),
}

/// A GIRL statement, checked already, as the tokens it will have in Rust notation.
#[derive(Clone, Debug)]
pub struct Girl {
    pub pieces: Vec<Piece>,
    /// Whether it can run to its end.
    pub goes_on: bool,
    /// The jump that follows it on success (true) or on failure.
    pub test: Option<(bool, Vec<Stmt>)>,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Mark(&'static str),
    Literal(String),
    Operand(Operand),
    Name(Expr),
    Transfer {
        on_success: bool,
        names: Vec<Expr>,
        jump: Vec<Stmt>,
    },
}

/// FORTRAN inside a GIRL statement.
#[derive(Clone, Debug)]
pub struct Operand {
    /// The left side of `"J=J+1"`.
    pub assigned: Option<Expr>,
    pub value: Expr,
    /// Whether it must be marked as a number, not to be taken for an address.
    pub is_data: bool,
    /// Whether it is just an integer variable.
    pub is_bare: bool,
}

impl Piece {
    /// The variables that it names.
    pub fn names(&self) -> &[Expr] {
        match self {
            Piece::Name(variable) => std::slice::from_ref(variable),
            Piece::Transfer { names, .. } => names,
            _ => &[],
        }
    }

    fn targets(&self) -> &[Expr] {
        match self {
            Piece::Operand(operand) => operand.assigned.as_slice(),
            _ => self.names(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Switch {
    pub on: Expr,
    pub arms: Vec<(Vec<i64>, Vec<Stmt>)>,
    /// Whether any other value is a fault; if not, it goes on to the next statement.
    pub exhaustive: bool,
    /// Whether it follows the alternate returns of a CALL.
    pub of_call: bool,
}

#[derive(Clone, Debug)]
pub struct Do {
    /// The label it ends at, or nothing.
    pub name: Label,
    pub variable: Sym,
    pub first: Expr,
    pub last: Expr,
    pub step: Option<Expr>,
    pub body: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub struct Io {
    pub reads: bool,
    pub unit: Expr,
    pub layout: Layout,
    pub items: Vec<Stmt>,
    pub at_end: Vec<Stmt>,
    pub on_error: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub enum Layout {
    Format(Label),
    Inline(String),
    Array(Expr),
    List,
    Binary,
}

impl Stmt {
    /// The expressions of this statement itself, without those of the statements inside it.
    pub fn exprs(&self) -> Vec<&Expr> {
        match &self.action {
            Action::Assign(target, value) => vec![value, target],
            Action::Perform(expr)
            | Action::If(expr, ..)
            | Action::Get(expr)
            | Action::Put(expr)
            | Action::Return(Some(expr))
            | Action::Switch(Switch { on: expr, .. }) => vec![expr],
            Action::Do(it) => [&it.first, &it.last].into_iter().chain(&it.step).collect(),
            Action::Io(io) => match &io.layout {
                Layout::Array(format) => vec![&io.unit, format],
                _ => vec![&io.unit],
            },
            Action::Girl(girl) => {
                let values = girl.pieces.iter().filter_map(|piece| match piece {
                    Piece::Operand(operand) => Some(&operand.value),
                    _ => None,
                });
                values.chain(self.targets()).collect()
            }
            _ => self.targets(),
        }
    }

    /// Those of its expressions that it assigns.
    pub fn targets(&self) -> Vec<&Expr> {
        match &self.action {
            Action::Assign(target, _) | Action::Get(target) => vec![target],
            Action::Define(variables) => variables.iter().collect(),
            Action::Girl(girl) => girl.pieces.iter().flat_map(Piece::targets).collect(),
            _ => Vec::new(),
        }
    }

    pub fn uses_graph(&self) -> bool {
        match &self.action {
            Action::Perform(expr) => matches!(expr.form, Form::Apply(Operator::Graph(_), _)),
            action => matches!(action, Action::Girl(_) | Action::Define(_)),
        }
    }

    pub fn bodies(&self) -> Vec<&Vec<Stmt>> {
        match &self.action {
            Action::If(_, yes, no) => vec![yes, no],
            Action::Switch(switch) => switch.arms.iter().map(|(_, body)| body).collect(),
            Action::Do(it) => vec![&it.body],
            Action::Io(io) => vec![&io.items, &io.at_end, &io.on_error],
            Action::Girl(girl) => {
                let jumps = girl.pieces.iter().filter_map(|piece| match piece {
                    Piece::Transfer { jump, .. } => Some(jump),
                    _ => None,
                });
                jumps
                    .chain(girl.test.iter().map(|(_, jump)| jump))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn bodies_mut(&mut self) -> Vec<&mut Vec<Stmt>> {
        match &mut self.action {
            Action::If(_, yes, no) => vec![yes, no],
            Action::Switch(switch) => switch.arms.iter_mut().map(|(_, body)| body).collect(),
            Action::Do(it) => vec![&mut it.body],
            Action::Io(io) => vec![&mut io.items, &mut io.at_end, &mut io.on_error],
            Action::Girl(girl) => {
                let jumps = girl.pieces.iter_mut().filter_map(|piece| match piece {
                    Piece::Transfer { jump, .. } => Some(jump),
                    _ => None,
                });
                jumps
                    .chain(girl.test.iter_mut().map(|(_, jump)| jump))
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Visits every statement, outer before inner.
pub fn walk<'a>(body: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for stmt in body {
        visit(stmt);
        stmt.bodies()
            .into_iter()
            .for_each(|inner| walk(inner, visit));
    }
}

pub fn walk_mut(body: &mut [Stmt], visit: &mut impl FnMut(&mut Stmt)) {
    for stmt in body {
        visit(stmt);
        stmt.bodies_mut()
            .into_iter()
            .for_each(|inner| walk_mut(inner, visit));
    }
}
