//! The host's expressions. They are kept in postfix order, so a long one needs no deep recursion.

mod functions;
mod operators;
mod read;

use girl_compiler::diagnostic::Span;

use super::datum::Datum;
use super::fault::Fault;
use super::{Machine, ScriptStore};
use functions::Function;
pub use operators::{Operator, integer, is_true};

#[derive(Clone, Debug)]
pub struct Expression(Vec<(Operation, Span)>);

/// Each takes its operands from the top of a stack, and leaves its result there.
#[derive(Clone, Debug)]
enum Operation {
    Constant(Datum),
    Variable(String),
    Negate,
    Not,
    Binary(Operator),
    Call(Function),
    /// Assigns the top of the stack, and leaves it there.
    Assign(String),
}

impl Expression {
    pub fn evaluate<S: ScriptStore>(&self, machine: &mut Machine<S>) -> Result<Datum, Fault> {
        let mut stack = Vec::new();
        for (operation, span) in &self.0 {
            let result = operation.apply(&mut stack, machine);
            stack.push(result.map_err(|fault| fault.at(*span))?);
        }
        Ok(pop(&mut stack))
    }
}

fn pop(stack: &mut Vec<Datum>) -> Datum {
    stack
        .pop()
        .expect("each operation was read after its operands")
}

impl Operation {
    fn apply<S: ScriptStore>(
        &self,
        stack: &mut Vec<Datum>,
        machine: &mut Machine<S>,
    ) -> Result<Datum, Fault> {
        match self {
            Self::Constant(datum) => Ok(datum.clone()),
            Self::Variable(name) => machine.get(name),
            Self::Negate => Operator::Subtract.apply(&0.into(), &pop(stack), &machine.graph),
            Self::Not => Ok(i64::from(!is_true(&pop(stack), &machine.graph)?).into()),
            Self::Binary(operator) => {
                let right = pop(stack);
                operator.apply(&pop(stack), &right, &machine.graph)
            }
            Self::Call(function) => function.apply(&pop(stack), &mut machine.graph),
            Self::Assign(name) => {
                let datum = pop(stack);
                machine.set(name, datum.clone());
                Ok(datum)
            }
        }
    }
}
