//! The host's expressions. They are kept in postfix order, so a long one needs no deep recursion.

mod defined;
mod functions;
mod operators;
mod read;

use girl_compiler::diagnostic::Span;
use girl_compiler::syntax::Name;
use girl_runtime::taxl::Range;
use smol_str::SmolStr;

use super::datum::Datum;
use super::fault::Fault;
use super::ranges::{self, Filled};
use super::{Machine, ScriptStore};
pub use defined::{Defined, check_free, undefined};
use functions::Function;
pub use operators::{Operator, float, integer, is_true};

#[derive(Clone, Debug)]
pub struct Expression(Box<[(Operation, Span)]>);

/// Each takes its operands from the top of a stack, and leaves its result there.
#[derive(Clone, Debug)]
enum Operation {
    Constant(Datum),
    Variable(SmolStr),
    Negate,
    Not,
    Binary(Operator),
    Call(Function),
    /// A `DEF` function or an array, and how many arguments it is given.
    Apply(Box<Name>, usize),
    Count(Box<Filled<Range>>),
    Range(Box<Filled<Range>>),
    /// Assigns the top of the stack, and leaves it there.
    Assign(SmolStr),
}

impl Expression {
    pub fn evaluate<S: ScriptStore>(&self, machine: &mut Machine<S>) -> Result<Datum, Fault> {
        let mut stack = Vec::new();
        // A lone operand, which is the commonest expression, allocates nothing.
        let ((last, place), others) = self.0.split_last().expect("no expression is empty");
        for (operation, span) in others {
            let result = operation.apply(&mut stack, machine);
            stack.push(result.map_err(|fault| fault.at(*span))?);
        }
        last.apply(&mut stack, machine)
            .map_err(|fault| fault.at(*place))
    }

    pub fn evaluate_all<S: ScriptStore>(
        all: &[Self],
        machine: &mut Machine<S>,
    ) -> Result<Vec<Datum>, Fault> {
        all.iter().map(|it| it.evaluate(machine)).collect()
    }

    /// The `DEF` functions and arrays that it uses.
    pub fn applied(&self) -> impl Iterator<Item = Name> {
        self.0.iter().filter_map(|(operation, _)| match operation {
            Operation::Apply(name, _) => Some(Name::clone(name)),
            _ => None,
        })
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
            Self::Variable(name) => machine.operand(name),
            Self::Negate => Operator::Subtract.apply(&0.into(), &pop(stack), &machine.graph),
            Self::Not => Ok(i64::from(!is_true(&pop(stack), &machine.graph)?).into()),
            Self::Binary(operator) => {
                let right = pop(stack);
                operator.apply(&pop(stack), &right, &machine.graph)
            }
            Self::Call(function) => function.apply(&pop(stack), &mut machine.graph),
            Self::Apply(name, count) => {
                let arguments = stack.split_off(stack.len() - count);
                if let Some(function) = machine.functions.get(&name.text).cloned() {
                    return function.call(arguments, machine);
                }
                let array = machine
                    .arrays
                    .get(&name.text)
                    .ok_or_else(|| undefined(name))?;
                Ok(array.cells[array.place(&arguments, &machine.graph)?].clone())
            }
            Self::Count(range) => Ok((range.nodes(machine)?.len() as i64).into()),
            Self::Range(range) => {
                ranges::number(&range.taxl, &range.nodes(machine)?, &machine.graph)
            }
            Self::Assign(name) => {
                let datum = pop(stack);
                machine.set(name, datum.clone());
                Ok(datum)
            }
        }
    }
}
